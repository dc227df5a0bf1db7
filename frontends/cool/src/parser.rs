//! Cool's grammar. It recovers at classes, features, `let` bindings and block items, because each of those is a list.

use chumsky::prelude::*;
use hourglass_kit::{List, Name};

use crate::ast::{Node, Nodes, Operator, Phrase};
use crate::errors;
use crate::token::Token;

type Grammar<'a> = &'a hourglass_kit::Grammar<'a, Token>;
type Rule<'a, O = Node<'a>> = hourglass_kit::Rule<'a, Token, O>;

/// `program ::= (class ";")+`
pub fn program(g: Grammar<'_>) -> Rule<'_> {
    g.phrase(g.list(class(g), List::terminated("a class", ";").resuming_at("class")).map(Phrase::Program))
}

/// `class ::= "class" TYPE ("inherits" TYPE)? "{" (feature ";")* "}"`
fn class(g: Grammar<'_>) -> Rule<'_> {
    let name = g.word("class").ignore_then(g.expect_name(Token::TypeName, "a class name (with a capital)"));
    let parent = g.word("inherits").ignore_then(type_name(g)).or_not();
    let features = g.list(feature(g), List::terminated("a feature (named in lower case)", ";").or_empty());
    let parts = group((name, parent, g.expect_between("{", features, "}")));
    g.phrase(parts.map(|(name, parent, features)| Phrase::Class { name, parent, features }))
}

/// ```text
/// feature ::= ID "(" formal, … ")" ":" TYPE "{" expr "}" | ID ":" TYPE ("<-" expr)?
/// formal ::= ID ":" TYPE
/// ```
fn feature(g: Grammar<'_>) -> Rule<'_> {
    let expression = g.required(g.recursive(|itself| expression(g, itself)), "an expression");
    let formal = g.phrase(declaration(g).map(|(name, declared)| Phrase::Formal { name, declared }));
    let method = group((
        g.name(Token::ObjectName),
        g.between("(", g.list(formal, List::separated("a parameter", ",").or_empty()), ")"),
        g.expect(":").ignore_then(type_name(g)),
        g.expect_between("{", expression.clone().map(Some), "}"),
    ));
    let attribute = declaration(g).then(g.word("<-").ignore_then(expression).or_not());
    g.phrase(choice((
        method.map(|(name, formals, result, body)| {
            body.map_or(Phrase::Error, |body| Phrase::Method { name, formals, result, body })
        }),
        attribute.map(|((name, declared), value)| Phrase::Attribute { name, declared, value }),
    )))
}

/// ```text
/// expr ::= primary | expr ("@" TYPE)? "." ID "(" expr, … ")" | "~" expr | "isvoid" expr | expr operator expr
///        | "not" expr | ID "<-" expr | "let" binding, … "in" expr
/// binding ::= ID ":" TYPE ("<-" expr)?
/// ```
/// The rows are the manual's table of precedence.
fn expression<'a>(g: Grammar<'a>, optional: Rule<'a>) -> Rule<'a> {
    let class = g.word(".").to(None).or(g.word("@").ignore_then(type_name(g).map(Some)).then_ignore(g.expect(".")));
    let method = g.expect_name(Token::ObjectName, "the name of a method");
    let call = group((class, method, g.expect_between("(", arguments(g, optional.clone()), ")")));
    let assigned = g.name(Token::ObjectName).then_ignore(g.word("<-"));
    let target = assigned.map(|name| g.node(Phrase::Identifier(name.text), name.span));
    let binding = declaration(g).then(g.word("<-").ignore_then(g.required(optional.clone(), "an expression")).or_not());
    let binding = g.phrase(binding.map(|((name, declared), value)| Phrase::Binding { name, declared, value }));
    let bindings = g.between("let", g.list(binding, List::separated("a variable (named in lower case)", ",")), "in");
    let any_of = |operators: &[Operator]| {
        g.spanned(g.one_of(&operators.iter().map(|&operator| (operator.symbol(), operator)).collect::<Vec<_>>()))
    };
    let binary = |left, (operator, at), right| Phrase::Binary { left, operator, at, right };
    g.operators(primary(g, optional))
        .postfix(call, |receiver, (class, method, arguments)| Phrase::Dispatch {
            receiver: Some(receiver),
            class,
            method,
            arguments,
        })
        .prefix(g.word("~"), |(), operand| Phrase::Negate(operand))
        .prefix(g.word("isvoid"), |(), operand| Phrase::IsVoid(operand))
        .left(any_of(&[Operator::Times, Operator::Divide]), binary)
        .left(any_of(&[Operator::Plus, Operator::Minus]), binary)
        .when_chained(errors::chained_comparison)
        .non_associative(any_of(&[Operator::Less, Operator::LessOrEqual, Operator::Equal]), binary)
        .prefix(g.word("not"), |(), operand| Phrase::Not(operand))
        .prefix(target, |target, value| Phrase::Assign { target, value })
        .prefix(bindings, |bindings, body| Phrase::Let { bindings, body })
        .rule()
}

/// ```text
/// primary ::= ID | ID "(" expr, … ")" | integer | string | "true" | "false" | "new" TYPE | "(" expr ")"
///           | "{" (expr ";")+ "}" | "if" expr "then" expr "else" expr "fi" | "while" expr "loop" expr "pool"
///           | "case" expr "of" (ID ":" TYPE "=>" expr ";")+ "esac"
/// ```
fn primary<'a>(g: Grammar<'a>, optional: Rule<'a>) -> Rule<'a> {
    let expression = g.required(optional.clone(), "an expression");
    let after = |keyword| g.expect(keyword).ignore_then(expression.clone());
    let named = g.name(Token::ObjectName).then(g.between("(", arguments(g, optional.clone()), ")").or_not());
    let branch =
        declaration(g).then(after("=>")).map(|((name, declared), body)| Phrase::Branch { name, declared, body });
    let branches = g.expect("of").ignore_then(g.list(g.phrase(branch), List::terminated("a branch", ";")));
    let phrase = g.phrase(choice((
        named.map(|(name, arguments)| match arguments {
            Some(arguments) => Phrase::Dispatch { receiver: None, class: None, method: name, arguments },
            None => Phrase::Identifier(name.text),
        }),
        g.name(Token::Integer).map(|literal| Phrase::Integer(literal.text)),
        g.name(Token::String).map(|literal| Phrase::String(literal.text)),
        g.name(Token::Boolean).map(|literal| Phrase::Boolean(literal.text.starts_with('t'))),
        g.word("new").ignore_then(type_name(g)).map(Phrase::New),
        g.between("{", g.list(optional, List::terminated("an expression", ";")), "}").map(Phrase::Block),
        g.between("if", group((expression.clone(), after("then"), after("else"))), "fi")
            .map(|(condition, then, otherwise)| Phrase::If { condition, then, otherwise }),
        g.between("while", expression.clone().then(after("loop")), "pool")
            .map(|(condition, body)| Phrase::While { condition, body }),
        g.between("case", expression.clone().then(branches), "esac")
            .map(|(subject, branches)| Phrase::Case { subject, branches }),
    )));
    phrase.or(g.between("(", expression, ")")).boxed()
}

fn arguments<'a>(g: Grammar<'a>, expression: Rule<'a>) -> Rule<'a, Nodes<'a>> {
    g.list(expression, List::separated("an argument", ",").or_empty())
}

/// `ID ":" TYPE`
fn declaration<'a>(g: Grammar<'a>) -> Rule<'a, (Name<'a>, Node<'a>)> {
    g.name(Token::ObjectName).then_ignore(g.expect(":")).then(type_name(g)).boxed()
}

fn type_name(g: Grammar<'_>) -> Rule<'_> {
    g.phrase(g.expect_name(Token::TypeName, "a type name (with a capital)").map(|name| Phrase::TypeName(name.text)))
}
