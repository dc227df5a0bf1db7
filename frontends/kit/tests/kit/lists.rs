//! Lists and their recovery.

use super::*;

#[words("loop if else end ; { }")]
#[derive(logos::Logos, Clone, Copy, Debug, PartialEq)]
#[logos(skip r"\s+")]
pub enum Token {
    #[regex("[a-z]+")]
    Word,
    #[regex("[0-9]+")]
    Number,
}

impl kit::Token for Token {
    const BRACKETS: &'static [(&'static str, &'static str)] = &[("{", "}"), ("if", "end")];
    const NESTED_COMMENTS: &'static [(&'static str, &'static str)] = &[("{-", "-}")];
}

/// Words, `keyword { list }` and `if list else list end`, in lists of some shape.
fn blocks(keyword: &'static str, shape: List, text: &str) -> String {
    parsed::<Token>(text, |g| {
        let list = |statement, shape| g.phrase(g.list(statement, shape).map(headless));
        let statement = g.recursive(|statement| {
            let block = g.required(g.between("{", list(statement.clone(), shape), "}"), "a block");
            let then = list(statement.clone(), shape.until(&["else", "end"]));
            let branches = then.then(g.word("else").ignore_then(list(statement, shape)).or_not());
            let choose = g.between("if", branches, "end");
            choice((
                g.word(keyword).ignore_then(block),
                g.phrase(choose.map(|(then, other)| headless(g.slice(&[&[then], other.as_slice()].concat())))),
                g.phrase(g.name(Token::Word).map(Phrase::Word)),
            ))
        });
        list(statement, shape)
    })
}

fn terminated(text: &str) -> String {
    blocks("loop", List::terminated("a statement", ";").or_empty().optional_after("}"), text)
}

#[test]
fn a_block_may_end_its_statement() {
    assert_eq!(terminated("loop { a; loop { } } b; loop { };"), "(do (do a (do)) b (do))");
    assert_eq!(terminated("loop { } a b;"), "1:12: expected `;`, found `b`");
}

#[test]
fn recovery_skips_a_group_whole() {
    assert_eq!(terminated("loop a { b; c; }; d;"), "1:6: expected a block, found `a`");
}

#[test]
fn a_list_ends_where_the_grammar_says() {
    let separated = |text| blocks("loop", List::separated("a statement", ";"), text);
    assert_eq!(separated("if a; b else c end; d"), "(do (do (do a b) (do c)) d)");
    assert_eq!(
        separated("if a 1 2 else c;\n 3 end; d"),
        "1:6: expected `;`, `else` or `end`, found `1`\n2:2: expected a statement, found `3`"
    );
}

#[test]
fn a_list_needs_no_separator() {
    let unseparated = |text| blocks("loop", List::unseparated("a statement"), text);
    assert_eq!(unseparated("a if b c else loop { d } end"), "(do a (do (do b c) (do (do d))))");
    assert_eq!(unseparated("loop { }"), "1:8: expected a statement, found `}`");
    assert_eq!(
        unseparated("a 1 { 2 }\nloop { b 3 }\nc }\nd"),
        "1:3: expected a statement, found `1`\n2:10: expected a statement or `}`, found `3`\n\
         3:3: expected a statement, found `}`"
    );
}

#[test]
fn comments_nest() {
    assert_eq!(terminated("a; {- b; {- é -} c; -} d;"), "(do a d)");
    assert_eq!(terminated("a {- b; {- c -} d;"), "1:3: this comment is never closed");
}

#[test]
#[should_panic(expected = "declare it with #[token(\"while\")]")]
fn a_keyword_without_a_token_is_not_taken_for_any_name() {
    blocks("while", List::unseparated("a statement"), "a");
}

#[test]
fn an_error_is_not_lost_when_its_rule_goes_on_to_fail() {
    fn item<'a>(g: &'a Grammar<'a, Token>) -> Rule<'a, Token, Node<'a>> {
        let name = g.word("loop").ignore_then(g.expect_name(Token::Word, "a name"));
        g.phrase(name.then_ignore(g.word("else")).map(Phrase::Word))
    }
    let in_a_list = parsed("loop 1 else; loop a else;", |g| {
        g.phrase(g.list(item(g), List::terminated("a loop", ";")).map(headless))
    });
    assert_eq!(in_a_list, "1:6: expected a name, found `1`");
    let before_another =
        parsed("loop", |g| item(g).or(g.phrase(g.word("loop").then(g.expect(";")).to(Phrase::Error))).boxed());
    assert_eq!(before_another, "1:5: expected something else, but the file ends");
}
