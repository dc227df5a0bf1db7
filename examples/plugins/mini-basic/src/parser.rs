//! The grammar.

use hourglass::ir::Arithmetic::{Add, Divide, Multiply, Subtract};
use hourglass::ir::Comparison::{Eq, Ge, Gt, Le, Lt, Ne};
use hourglass::prelude::*;

use crate::ast::{Node, Phrase};
use crate::token::Token;

type Grammar<'a> = &'a hourglass::kit::Grammar<'a, Token>;
type Rule<'a> = hourglass::kit::Rule<'a, Token, Node<'a>>;

/// ```text
/// Program ::= Command*
/// Command ::= Variable "=" Expression | "read" Variable | "write" Expression | "go" Label
///           | "if" Expression Relational-Op Expression "go" Label | "stop"
/// ```
pub fn program(g: Grammar<'_>) -> Rule<'_> {
    let variable = g.phrase(g.name(Token::Variable).map(Phrase::Variable));
    let value = g.recursive(|itself| expression(g, variable.clone(), itself));
    let relation = g.one_of(&[("=", Eq), (r"\=", Ne), ("<", Lt), ("=<", Le), (">=", Ge), (">", Gt)]);
    let comparison = group((value.clone(), relation.or(g.absent("a relation, such as `<`").to(Eq)), value.clone()));
    let condition = g.phrase(comparison.map(|(left, relation, right)| Phrase::Compare(left, relation, right)));
    let go = g.word("go").to(None).or(g.word("if").ignore_then(condition.map(Some)).then_ignore(g.expect("go")));
    let command = g.phrase(choice((
        variable.clone().then_ignore(g.expect("=")).then(value.clone()).map(|(to, value)| Phrase::Assign(to, value)),
        g.word("read").ignore_then(g.required(variable, "a variable")).map(Phrase::Read),
        g.word("write").ignore_then(value).map(Phrase::Write),
        go.then(g.expect_name(Token::Numeral, "a label")).map(|(condition, label)| Phrase::Go(condition, label)),
        g.word("stop").to(Phrase::Stop),
    )));
    g.phrase(g.lines(command, "a command").map(Phrase::Program))
}

/// `Expression ::= primary (Arithmetic-Op primary)*`, `primary ::= Numeral | Variable | "(" Expression ")"`
fn expression<'a>(g: Grammar<'a>, variable: Rule<'a>, expression: Rule<'a>) -> Rule<'a> {
    let numeral = g.name(Token::Numeral).map(|digits| Phrase::Numeral(digits.text.parse().unwrap_or_default()));
    let primary = choice((g.phrase(numeral), variable, g.between("(", expression, ")")));
    let operator = g.one_of(&[("+", Add), ("-", Subtract), ("*", Multiply), ("/", Divide)]);
    g.required(g.operators(primary).left(operator, Phrase::Binary).rule(), "an expression")
}
