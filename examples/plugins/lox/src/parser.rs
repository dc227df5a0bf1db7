//! The grammar.

use hourglass::prelude::*;

use crate::ast::{Node, Nodes, Phrase};
use crate::token::Token;

type Grammar<'a> = &'a hourglass::kit::Grammar<'a, Token>;
type Rule<'a, O = Node<'a>> = hourglass::kit::Rule<'a, Token, O>;

/// `program ::= declaration*`
pub fn program(g: Grammar<'_>) -> Rule<'_> {
    let expression = g.recursive(|itself| expression(g, itself));
    g.phrase(declarations(g, g.recursive(|itself| declaration(g, itself, expression))).map(Phrase::Program))
}

fn declarations<'a>(g: Grammar<'a>, declaration: Rule<'a>) -> Rule<'a, Nodes<'a>> {
    g.list(declaration, List::unseparated("a statement").or_empty())
}

/// ```text
/// declaration ::= "class" ID ("<" ID)? "{" function* "}" | "fun" function | var | statement
/// function ::= ID "(" ID, … ")" "{" declaration* "}"
/// ```
fn declaration<'a>(g: Grammar<'a>, declaration: Rule<'a>, expression: Rule<'a>) -> Rule<'a> {
    let parameter = g.phrase(g.name(Token::Identifier).map(Phrase::Parameter));
    let parameters = g.expect_between("(", g.list(parameter, List::separated("a parameter", ",").or_empty()), ")");
    let body = g.expect_between("{", declarations(g, declaration.clone()), "}");
    let function = |name: Rule<'a, Name<'a>>| {
        let parts = group((name, parameters.clone(), body.clone()));
        g.phrase(parts.map(|(name, parameters, body)| Phrase::Function(name, parameters, body)))
    };
    let superclass = g.phrase(g.expect_name(Token::Identifier, "the name of a class").map(Phrase::Variable));
    let methods = g.list(function(g.name(Token::Identifier).boxed()), List::unseparated("a method").or_empty());
    let class =
        group((named(g, "class"), g.word("<").ignore_then(superclass).or_not(), g.expect_between("{", methods, "}")));
    choice((
        g.phrase(class.map(|(name, superclass, methods)| Phrase::Class(name, superclass, methods))),
        function(named(g, "fun")),
        var(g, expression.clone()),
        g.recursive(|itself| statement(g, itself, declaration, expression)),
    ))
    .boxed()
}

/// `var ::= "var" ID ("=" expression)? ";"`
fn var<'a>(g: Grammar<'a>, expression: Rule<'a>) -> Rule<'a> {
    let value = g.word("=").ignore_then(g.required(expression, "an expression")).or_not();
    g.phrase(named(g, "var").then(value).then_ignore(g.expect(";")).map(|(name, value)| Phrase::Var(name, value)))
}

/// ```text
/// statement ::= expression ";" | "print" expression ";" | "return" expression? ";" | "{" declaration* "}"
///             | "if" "(" expression ")" statement ("else" statement)? | "while" "(" expression ")" statement
///             | "for" "(" (var | expression? ";") expression? ";" expression? ")" statement
/// ```
fn statement<'a>(g: Grammar<'a>, statement: Rule<'a>, declaration: Rule<'a>, optional: Rule<'a>) -> Rule<'a> {
    let body = g.required(statement, "a statement");
    let expression = g.required(optional.clone(), "an expression");
    let maybe = optional.clone().or_not();
    let semicolon = g.expect(";");
    let condition = g.required(g.between("(", expression.clone(), ")"), "`(`");
    let otherwise = g.word("else").ignore_then(body.clone()).or_not();
    let choose = group((g.word("if").ignore_then(condition.clone()), body.clone(), otherwise));
    let discard = g.phrase(optional.clone().then_ignore(semicolon.clone()).map(Phrase::Discard));
    let start = choice((var(g, optional).map(Some), discard.clone().map(Some), semicolon.clone().to(None)));
    let clauses = group((start, maybe.clone().then_ignore(semicolon.clone()), maybe.clone()));
    let count = g.word("for").ignore_then(g.expect_between("(", clauses, ")")).then(body.clone());
    let others = g.phrase(choice((
        g.word("print").ignore_then(expression).then_ignore(semicolon.clone()).map(Phrase::Print),
        g.word("return").ignore_then(maybe).then_ignore(semicolon).map(Phrase::Return),
        g.between("{", declarations(g, declaration), "}").map(Phrase::Block),
        choose.map(|(condition, then, otherwise)| Phrase::If(condition, then, otherwise)),
        g.word("while").ignore_then(condition).then(body).map(|(condition, body)| Phrase::While(condition, body)),
        count.map(|(clauses, body)| Phrase::For(clauses.into(), body)),
    )));
    others.or(discard).boxed()
}

/// ```text
/// expression ::= primary | expression "(" expression, … ")" | expression "." ID | operator expression
///              | expression operator expression
/// ```
fn expression<'a>(g: Grammar<'a>, expression: Rule<'a>) -> Rule<'a> {
    let arguments = g.between("(", g.list(expression.clone(), List::separated("an argument", ",").or_empty()), ")");
    let closer = |whole: Span| Span { start: whole.end - 1, ..whole };
    g.operators(primary(g, expression))
        .postfix(g.spanned(arguments), move |callee, (arguments, span)| Phrase::Call(callee, arguments, closer(span)))
        .postfix(g.word(".").ignore_then(g.expect_name(Token::Identifier, "the name of a property")), Phrase::Property)
        .prefix(g.any_word("! -"), Phrase::Unary)
        .left(g.any_word("* /"), Phrase::Binary)
        .left(g.any_word("+ -"), Phrase::Binary)
        .left(g.any_word("< <= > >="), Phrase::Binary)
        .left(g.any_word("== !="), Phrase::Binary)
        .left(g.any_word("and"), Phrase::Binary)
        .left(g.any_word("or"), Phrase::Binary)
        .right(g.word("="), |target, (), value| Phrase::Assign(target, value))
        .rule()
}

/// `primary ::= NUMBER | STRING | "true" | "false" | "nil" | "this" | ID | "super" "." ID | "(" expression ")"`
fn primary<'a>(g: Grammar<'a>, expression: Rule<'a>) -> Rule<'a> {
    let method = g.expect(".").ignore_then(g.expect_name(Token::Identifier, "the name of a method"));
    g.phrase(choice((
        g.name(Token::Identifier).map(Phrase::Variable),
        g.name(Token::Number).map(|digits| Phrase::Number(digits.text.parse().unwrap_or_default())),
        g.name(Token::String).map(|literal| Phrase::String(literal.text)),
        g.one_of(&[("true", true), ("false", false)]).map(Phrase::Boolean),
        g.one_of(&[("nil", Phrase::Nil), ("this", Phrase::This)]),
        g.word("super").ignore_then(method).map(Phrase::Super),
        g.between("(", g.required(expression, "an expression"), ")").map(Phrase::Parenthesised),
    )))
}

/// A keyword and the name that it declares.
fn named<'a>(g: Grammar<'a>, keyword: &str) -> Rule<'a, Name<'a>> {
    g.word(keyword).ignore_then(g.expect_name(Token::Identifier, "a name")).boxed()
}
