use hourglass::kit::{Grammar, Rule};
use hourglass::prelude::*;

#[words("say twice :")]
#[derive(logos::Logos, Clone, Copy, Debug, PartialEq)]
#[logos(skip r"\s+")]
enum Token {
    #[regex("[a-z]+")]
    Word,
    LineEnd,
    Indent,
    Dedent,
}

impl hourglass::kit::Token for Token {
    const BRACKETS: &'static [(&'static str, &'static str)] = &[];
    const LAYOUT: Option<Layout<Self>> = Some(Layout::lines(Token::LineEnd).indented(Token::Indent, Token::Dedent));
}

type Node<'a> = &'a hourglass::kit::Node<Phrase<'a>>;

#[derive(Clone, Copy, Debug, Default, Phrase)]
enum Phrase<'a> {
    Say(Name<'a>),
    Repeat(usize, &'a [Node<'a>]),
    #[default]
    Error,
}

/// `statement ::= "say" word | "twice" ":" LINE_END INDENT statement… DEDENT`
fn statements<'a>(g: &'a Grammar<'a, Token>) -> Rule<'a, Token, Node<'a>> {
    let statement = g.recursive(|statement| {
        let block = g.expect(":").ignore_then(g.indented(statement, "a statement"));
        g.phrase(choice((
            g.word("say").ignore_then(g.expect_name(Token::Word, "a word")).map(Phrase::Say),
            g.word("twice").ignore_then(block).map(|body| Phrase::Repeat(2, body)),
        )))
    });
    g.phrase(g.lines(statement, "a statement").map(|body| Phrase::Repeat(1, body)))
}

fn lower<'a>(program: &Program<'a>, node: Node<'a>) -> Expr<'a> {
    let b = program.at(node.span);
    with_stack(|| match node.phrase {
        Phrase::Say(word) => b.write(b.text(word.text)),
        Phrase::Repeat(times, body) => {
            b.block(&body.repeat(times).iter().map(|statement| lower(program, statement)).collect::<Vec<_>>())
        }
        Phrase::Error => unreachable!("a tree with errors is not lowered"),
    })
}

fn compile<'a>(job: &mut Job<'a>) -> Result<Program<'a>, Stopped> {
    let root = job.parse(statements)?;
    let program = Program::new(job.arena);
    program.set_body(program.entry(), lower(&program, root));
    Ok(program)
}

#[test]
fn a_block_ends_where_its_indentation_does() {
    assert_eq!(super::run_source(compile, "twice:\n  say b\n  twice:\n    say o\nsay m\n"), "booboom");
}
