use hourglass::ir::Arithmetic::{Add, Divide, Multiply, Subtract};
use hourglass::kit::{Grammar, Rule};
use hourglass::prelude::*;

#[words("+ - * / % ( )")]
#[derive(logos::Logos, Clone, Copy, Debug, PartialEq)]
#[logos(skip r"\s+")]
enum Token {
    #[regex(r"[0-9]+(\.[0-9]+)?")]
    Number,
}

impl hourglass::kit::Token for Token {}

type Node<'a> = &'a hourglass::kit::Node<Phrase<'a>>;

#[derive(Clone, Copy, Debug, Default, Phrase)]
enum Phrase<'a> {
    Number(f64),
    Percent(Node<'a>),
    Negate(Node<'a>),
    Binary(Node<'a>, Arithmetic, Node<'a>),
    #[default]
    Error,
}

fn expression<'a>(g: &'a Grammar<'a, Token>) -> Rule<'a, Token, Node<'a>> {
    g.recursive(|expression| {
        let number = g.phrase(g.number(Token::Number, "N0001").map(Phrase::Number));
        let table = g
            .operators(number.or(g.between("(", expression, ")")))
            .postfix(g.word("%"), |operand, ()| Phrase::Percent(operand))
            .prefix(g.word("-"), |(), operand| Phrase::Negate(operand))
            .left(g.one_of(&[("*", Multiply), ("/", Divide)]), Phrase::Binary)
            .left(g.one_of(&[("+", Add), ("-", Subtract)]), Phrase::Binary);
        g.required(table.rule(), "an expression")
    })
}

fn lower<'a>(program: &Program<'a>, node: Node<'a>) -> Expr<'a> {
    let (b, lower) = (program.at(node.span), |part| lower(program, part));
    with_stack(|| match node.phrase {
        Phrase::Number(value) => b.float(value),
        Phrase::Percent(operand) => b.arithmetic(Divide, lower(operand), b.float(100.0)),
        Phrase::Negate(operand) => b.negate(lower(operand)),
        Phrase::Binary(left, operation, right) => b.arithmetic(operation, lower(left), lower(right)),
        Phrase::Error => unreachable!("a tree with errors is not lowered"),
    })
}

fn compile<'a>(job: &mut Job<'a>) -> Result<Program<'a>, Stopped> {
    let root = job.parse(expression)?;
    let program = Program::new(job.arena);
    program.set_body(program.entry(), program.at(root.span).write(lower(&program, root)));
    Ok(program)
}

#[test]
fn the_first_row_binds_most_tightly() {
    assert_eq!(super::run_source(compile, "10 - 2 - -(1 + 2) * 50%"), "9.5");
}
