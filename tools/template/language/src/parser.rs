//! The grammar. A rule may fail on its first token; after that, `expect` and `required` report what is missing and
//! carry on.

use hourglass::prelude::*;

use crate::ast::{Grammar, Phrase, Rule};
use crate::token::Token;

/// `program ::= (statement ";")*`
pub fn program(g: Grammar<'_>) -> Rule<'_> {
    let statements = g.list(statement(g), List::terminated("a statement", ";").or_empty());
    g.first(statements).make(Phrase::Block)
}

/// `statement ::= "let" name "=" expression | "print" expression`
fn statement(g: Grammar<'_>) -> Rule<'_> {
    let expression = g.recursive(|itself| expression(g, itself));
    let name = g.expect_name(Token::Identifier, "a name");
    g.choice([
        g.keyword("let").then(name).expect("=").then(expression.clone()).make(Phrase::Let),
        g.keyword("print").then(expression).make(Phrase::Print),
    ])
}

/// ```text
/// expression ::= operand | "-" expression | expression ("*" | "/" | "+" | "-") expression
/// operand ::= integer | name | "(" expression ")"
/// ```
fn expression<'a>(g: Grammar<'a>, expression: Rule<'a>) -> Rule<'a> {
    let operand = g.choice([
        g.first(g.number(Token::Integer, "L0002")).make(Phrase::Integer),
        g.first(g.name(Token::Identifier)).make(Phrase::Variable),
        g.between("(", expression, ")"),
    ]);
    // Each row binds less tightly than the one before.
    let operators = g
        .operators(operand)
        .prefix(g.word("-"), |(), operand| Phrase::Negate(operand))
        .left(g.one_of(&[("*", Arithmetic::Multiply), ("/", Arithmetic::Divide)]), Phrase::Binary)
        .left(g.one_of(&[("+", Arithmetic::Add), ("-", Arithmetic::Subtract)]), Phrase::Binary);
    g.required(operators.rule(), "an expression")
}
