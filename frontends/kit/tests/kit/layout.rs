//! Line ends and indentation.

use super::*;

#[words(": ( )")]
#[derive(logos::Logos, Clone, Copy, Debug, PartialEq)]
#[logos(skip r"\s+")]
#[logos(skip(r"#[^\n]*", allow_greedy = true))]
enum Token {
    #[regex("[a-z]+")]
    Word,
    LineEnd,
    Indent,
    Dedent,
}

impl kit::Token for Token {
    const LAYOUT: Option<Layout<Self>> = Some(Layout::lines(Token::LineEnd).indented(Token::Indent, Token::Dedent));
}

/// A line is a word, and then `:` and a block, or words in parentheses, or nothing.
fn outline<'a>(g: &'a Grammar<'a, Token>) -> Rule<'a, Token, Node<'a>> {
    let line = g.recursive(|line| {
        let word = g.phrase(g.name(Token::Word).map(Phrase::Word));
        let block = g.word(":").ignore_then(g.indented_or_one(line, "a word"));
        let parts = block.or(g.between("(", g.list(word.clone(), List::unseparated("a word")), ")"));
        g.phrase(g.name(Token::Word).then(parts).map(|(head, parts)| Phrase::Group(head, parts))).or(word)
    });
    g.phrase(g.lines(line, "a word").map(headless))
}

#[test]
fn indentation_makes_blocks() {
    for (text, tree) in [
        ("", "(do)"),
        ("a: b: c\nd:\n\u{A0}\u{A0}e\n  f", "(do (a (b c)) (d e f))"),
        ("a:\n  b:\n\n # aside\n      c\n  d\ne", "(do (a (b c) d) e)"),
        ("a:\n\tb:\n\t  c", "(do (a (b c)))"),
        ("a:\n  b (c\nd)\n  e\n", "(do (a (b c d) e))"),
    ] {
        assert_eq!(parsed(text, outline), tree);
    }
}

#[test]
fn each_mistake_gets_one_error() {
    for (text, errors) in [
        ("a:\nb\nc", "2:1: expected an indented line, found `b`"),
        (
            "a b (c\n  d\ne f",
            "1:3: expected the end of the line, found `b`\n3:3: expected the end of the line, found `f`",
        ),
        ("a (b\n   c\nd", "2:5: expected a word or `)`, found the end of the line"),
        ("a {\nb", "1:3: the character `{` cannot appear here"),
        ("a:", "1:3: expected an indented line, but the file ends"),
        ("a\n  b\n  c\nd", "2:3: expected a word, found an indented line"),
        ("a: )\n  c\nd", "1:4: expected the end of the line, found `)`"),
        (
            "a b:\n  c\nd e",
            "1:3: expected the end of the line, found `b`\n3:3: expected the end of the line, found `e`",
        ),
        ("a:\n    b\n  c\n  d\ne", "3:3: this line is indented like no open block"),
        ("a:\n  b\n\tc\n", "3:2: this line is indented like no open block"),
        ("a (b\nc:\n  d\n", "1:5: expected a word or `)`, found the end of the line"),
    ] {
        assert_eq!(parsed(text, outline), errors, "{text:?}");
    }
}
