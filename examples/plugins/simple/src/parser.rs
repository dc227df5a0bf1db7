//! The grammar.

use hourglass::prelude::*;

use crate::ast::{Node, Phrase};
use crate::token::Token;

type Grammar<'a> = &'a hourglass::kit::Grammar<'a, Token>;
type Rule<'a> = hourglass::kit::Rule<'a, Token, Node<'a>>;

/// `program ::= ("def" id "(" id, … ")" "=" expression); …`
pub fn program(g: Grammar<'_>) -> Rule<'_> {
    let parameter = g.phrase(g.name(Token::Identifier).map(Phrase::Parameter));
    let definition = group((
        g.word("def").ignore_then(g.expect_name(Token::Identifier, "the function's name")),
        g.expect_between("(", g.list(parameter, List::separated("a parameter", ",").or_empty()), ")"),
        g.expect("=").ignore_then(g.recursive(|itself| expression(g, itself))),
    ));
    let definition = g.phrase(definition.map(|(name, parameters, body)| Phrase::Definition { name, parameters, body }));
    g.phrase(g.list(definition, List::separated("`def`", ";").or_terminated()).map(Phrase::Program))
}

/// ```text
/// expression ::= operand (("+" | "-") operand)*
/// operand ::= integer | id | id "(" expression, … ")" | "(" expression ")"
///           | "if" expression "=" expression "then" expression "else" expression
/// ```
fn expression<'a>(g: Grammar<'a>, expression: Rule<'a>) -> Rule<'a> {
    let after = |word| g.expect(word).ignore_then(expression.clone());
    let conditional = group((g.word("if").ignore_then(expression.clone()), after("="), after("then"), after("else")));
    let arguments = g.between("(", g.list(expression.clone(), List::separated("an argument", ",").or_empty()), ")");
    let operand = g.phrase(choice((
        g.name(Token::Integer).map(|digits| Phrase::Integer(digits.text)),
        g.name(Token::Identifier).then(arguments).map(|(name, arguments)| Phrase::Call(name, arguments)),
        g.name(Token::Identifier).map(Phrase::Variable),
        conditional.map(|parts| Phrase::If(parts.into())),
    )));
    let operand = g.required(operand.or(g.between("(", expression.clone(), ")")), "an expression");
    let operator = g.word("+").to(Arithmetic::Add).or(g.word("-").to(Arithmetic::Subtract));
    g.chain(operand, operator, |left, operation, right| Phrase::Binary(operation, [left, right]))
}
