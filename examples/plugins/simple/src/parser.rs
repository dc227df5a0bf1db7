//! The grammar.

use hourglass::prelude::*;

use crate::ast::{Node, Phrase};
use crate::token::Token;

type Grammar<'a> = &'a hourglass::kit::Grammar<'a, Token>;
type Rule<'a> = hourglass::kit::Rule<'a, Token, Node<'a>>;

/// `program ::= ("def" id "(" id, … ")" "=" expression); …`
pub fn program(g: Grammar<'_>) -> Rule<'_> {
    let name = g.word("def").ignore_then(g.expect_name(Token::Identifier, "the function's name"));
    let parameter = g.phrase(g.name(Token::Identifier).map(Phrase::Parameter));
    let parameters = g.expect_between("(", g.list(parameter, List::separated("a parameter", ",").or_empty()), ")");
    let parts = group((name, parameters, g.expect("=").ignore_then(g.recursive(|itself| expression(g, itself)))));
    let definition = g.phrase(parts.map(|(name, parameters, body)| Phrase::Definition(name, parameters, body)));
    g.phrase(g.list(definition, List::separated("`def`", ";").or_terminated()).map(Phrase::Definitions))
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
        g.number(Token::Integer, "F0004").map(Phrase::Integer),
        g.name(Token::Identifier).then(arguments).map(|(name, arguments)| Phrase::Call(name, arguments)),
        g.name(Token::Identifier).map(Phrase::Variable),
        conditional.map(|parts| Phrase::If(parts.into())),
    )));
    let operator = g.one_of(&[("+", Arithmetic::Add), ("-", Arithmetic::Subtract)]);
    let sum = g.operators(operand.or(g.between("(", expression, ")"))).left(operator, Phrase::Binary);
    g.required(sum.rule(), "an expression")
}
