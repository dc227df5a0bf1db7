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
/// expression ::= term (("+" | "-") term)*
/// term ::= factor (("*" | "/") factor)*
/// factor ::= integer | name | "(" expression ")"
/// ```
fn expression<'a>(g: Grammar<'a>, expression: Rule<'a>) -> Rule<'a> {
    let atom = g.phrase(choice((
        g.name(Token::Integer).map(|digits| Phrase::Integer(digits.text)),
        g.name(Token::Identifier).map(Phrase::Variable),
    )));
    let factor = g.required(atom.or(g.between("(", expression, ")")), "an expression");
    let binary = |left, operation, right| Phrase::Binary(operation, left, right);
    let times = g.word("*").to(Arithmetic::Multiply).or(g.word("/").to(Arithmetic::Divide));
    let plus = g.word("+").to(Arithmetic::Add).or(g.word("-").to(Arithmetic::Subtract));
    g.chain(g.chain(factor, times, binary), plus, binary)
}
