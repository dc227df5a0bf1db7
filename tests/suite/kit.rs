//! The parsing kit, on a language of nested blocks.

use hourglass::ir::{Arena, Stage};
use hourglass::kit::{self, Grammar, Rule};
use hourglass::prelude::*;

#[derive(logos::Logos, Clone, Copy, Debug, PartialEq)]
#[logos(skip r"\s+")]
#[rustfmt::skip]
enum Token {
    #[regex("[a-z]+")] Word,
    #[token("loop")] Loop,
    #[token(";")] Semicolon,
    #[token("{")] Open,
    #[token("}")] Close,
}

impl kit::Token for Token {
    const BRACKETS: &'static [(&'static str, &'static str)] = &[("{", "}")];
}

type Node<'a> = &'a kit::Node<Block<'a>>;

#[derive(Clone, Copy, Debug, Default)]
struct Block<'a>(&'a [Node<'a>]);

impl<'a> kit::Phrase<'a> for Block<'a> {
    fn children(self, visit: impl FnMut(Node<'a>)) {
        self.0.iter().copied().for_each(visit);
    }
}

fn program<'a>(g: &'a Grammar<'a, Token>, keyword: &'static str) -> Rule<'a, Token, Node<'a>> {
    let statements = |statement| g.list(statement, List::terminated("a statement", ";").or_empty().optional_after("}"));
    let statement = g.recursive(|statement| {
        let block = g.required(g.phrase(g.between("{", statements(statement), "}").map(Block)), "a block");
        g.word(keyword).ignore_then(block).or(g.phrase(g.name(Token::Word).to(Block(&[]))))
    });
    g.phrase(statements(statement).map(Block))
}

fn errors(keyword: &'static str, text: &str) -> Vec<String> {
    let (mut sources, arena) = (hourglass::source::Sources::default(), Arena::new());
    sources.add("a", text).unwrap();
    let mut job = Job::new(&sources, &arena);
    job.goal = Stage::Syntax;
    _ = job.parse(|g| program(g, keyword));
    job.diagnostics.shown().iter().map(|error| error.message.to_string()).collect()
}

#[test]
fn a_block_may_end_its_statement() {
    assert_eq!(errors("loop", "loop { a; loop { } } b; loop { }; loop { }"), [""; 0]);
    assert_eq!(errors("loop", "loop { } a b;"), ["expected `;`, found `b`"]);
}

#[test]
fn recovery_skips_a_group_whole() {
    assert_eq!(errors("loop", "loop a { b; c; }; d;"), ["expected a block, found `a`"]);
}

#[test]
#[should_panic(expected = "declare it with #[token(\"while\")]")]
fn a_keyword_without_a_token_is_not_taken_for_any_name() {
    errors("while", "a;");
}
