//! The grammar.

use hourglass::prelude::*;

use crate::ast::{Grammar, Phrase, Rule};
use crate::token::Token;

/// `program ::= ("def" id "(" id, … ")" "=" expression); …`
pub fn program(g: Grammar<'_>) -> Rule<'_> {
    let name = g.expect_name(Token::Identifier, "the function's name");
    let parameter = g.first(g.name(Token::Identifier)).make(Phrase::Parameter);
    let parameters = g.expect_between("(", g.list(parameter, List::separated("a parameter", ",").or_empty()), ")");
    let body = g.recursive(|itself| expression(g, itself));
    let definition = g.keyword("def").then(name).then(parameters).expect("=").then(body).make(Phrase::Definition);
    g.first(g.list(definition, List::separated("`def`", ";").or_terminated())).make(Phrase::Definitions)
}

/// ```text
/// expression ::= operand (("+" | "-") operand)*
/// operand ::= integer | id | id "(" expression, … ")" | "(" expression ")"
///           | "if" expression "=" expression "then" expression "else" expression
/// ```
fn expression<'a>(g: Grammar<'a>, expression: Rule<'a>) -> Rule<'a> {
    let e = || expression.clone();
    let arguments = g.between("(", g.list(e(), List::separated("an argument", ",").or_empty()), ")");
    let condition = g.keyword("if").then(e()).expect("=").then(e());
    let operand = g.choice([
        g.first(g.number(Token::Integer, "F0004")).make(Phrase::Integer),
        g.first(g.name(Token::Identifier)).then(arguments).make(Phrase::Call),
        g.first(g.name(Token::Identifier)).make(Phrase::Variable),
        g.between("(", e(), ")"),
        condition.expect("then").then(e()).expect("else").then(e()).make(Phrase::If),
    ]);
    let operator = g.one_of(&[("+", Arithmetic::Add), ("-", Arithmetic::Subtract)]);
    let sum = g.operators(operand).left(operator, Phrase::Binary);
    g.required(sum.rule(), "an expression")
}
