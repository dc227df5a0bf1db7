//! The grammar. A rule may fail on its first token; after that, `expect` and `required` report what is missing and
//! carry on.

use hourglass::prelude::*;

use crate::ast::{Node, Phrase};
use crate::token::Token;

type Grammar<'a> = &'a hourglass::kit::Grammar<'a, Token>;
type Rule<'a> = hourglass::kit::Rule<'a, Token, Node<'a>>;

/// `program ::= (statement ";")*`
pub fn program(g: Grammar<'_>) -> Rule<'_> {
    let statements = g.list(statement(g), List::terminated("a statement", ";").or_empty());
    g.phrase(statements.map(Phrase::Block))
}

/// `statement ::= "let" name "=" expression | "print" expression`
fn statement(g: Grammar<'_>) -> Rule<'_> {
    let expression = g.recursive(|itself| expression(g, itself));
    let name = g.word("let").ignore_then(g.expect_name(Token::Identifier, "a name"));
    let declaration = name.then_ignore(g.expect("=")).then(expression.clone());
    g.phrase(choice((
        declaration.map(|(name, value)| Phrase::Let(name, value)),
        g.word("print").ignore_then(expression).map(Phrase::Print),
    )))
}

/// ```text
/// expression ::= operand | "-" expression | expression ("*" | "/" | "+" | "-") expression
/// operand ::= integer | name | "(" expression ")"
/// ```
fn expression<'a>(g: Grammar<'a>, expression: Rule<'a>) -> Rule<'a> {
    let atom = g.phrase(choice((
        g.number(Token::Integer, "L0002").map(Phrase::Integer),
        g.name(Token::Identifier).map(Phrase::Variable),
    )));
    // Each row binds less tightly than the one before.
    let operators = g
        .operators(atom.or(g.between("(", expression, ")")))
        .prefix(g.word("-"), |(), operand| Phrase::Negate(operand))
        .left(g.one_of(&[("*", Arithmetic::Multiply), ("/", Arithmetic::Divide)]), Phrase::Binary)
        .left(g.one_of(&[("+", Arithmetic::Add), ("-", Arithmetic::Subtract)]), Phrase::Binary);
    g.required(operators.rule(), "an expression")
}
