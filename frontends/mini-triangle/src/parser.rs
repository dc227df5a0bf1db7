//! Mini-Triangle's grammar, one function for each nonterminal.

use chumsky::prelude::*;
use hourglass_kit::List;
use hourglass_triangle::ast::{Node, Phrase};

use crate::token::Token;

type Grammar<'a> = &'a hourglass_kit::Grammar<'a, Token>;
type Rule<'a> = hourglass_kit::Rule<'a, Token, Node<'a>>;

/// `Program ::= single-Command`
pub fn program(g: Grammar<'_>) -> Rule<'_> {
    g.required(g.recursive(|itself| single_command(g, itself)), "a command")
}

/// ```text
/// single-Command ::= Identifier "(" Expression ")" | Identifier ":=" Expression
///                  | "if" Expression "then" single-Command "else" single-Command
///                  | "while" Expression "do" single-Command
///                  | "let" single-Declaration (";" single-Declaration)* "in" single-Command
///                  | "begin" single-Command (";" single-Command)* "end"
/// ```
fn single_command<'a>(g: Grammar<'a>, itself: Rule<'a>) -> Rule<'a> {
    let expression = expression(g);
    let command = g.required(itself.clone(), "a command");
    let call = identifier(g, Token::Identifier).then(g.between("(", expression.clone(), ")"));
    let assign = identifier(g, Token::Identifier).then_ignore(g.expect(":=")).then(expression.clone());
    let choose = group((
        g.word("if").ignore_then(expression.clone()),
        g.expect("then").ignore_then(command.clone()),
        g.expect("else").ignore_then(command.clone()),
    ));
    let repeat = g.word("while").ignore_then(expression.clone()).then_ignore(g.expect("do")).then(command.clone());
    let declarations = g.list(single_declaration(g, expression), List::separated("a declaration", ";"));
    g.phrase(choice((
        call.map(|(callee, argument)| Phrase::CallCommand { callee, arguments: g.slice(&[argument]) }),
        assign.map(|(target, value)| Phrase::Assign { target, value }),
        choose.map(|(condition, then, otherwise)| Phrase::IfCommand { condition, then, otherwise }),
        repeat.map(|(condition, body)| Phrase::While { condition, body }),
        g.between("let", declarations, "in")
            .then(command)
            .map(|(declarations, body)| Phrase::LetCommand { declarations, body }),
        g.between("begin", g.list(itself, List::separated("a command", ";")), "end").map(Phrase::Sequence),
    )))
}

/// `Expression ::= primary-Expression (Operator primary-Expression)*`
fn expression<'a>(g: Grammar<'a>) -> Rule<'a> {
    g.recursive(|itself| {
        let primary = g.recursive(|primary| primary_expression(g, primary, itself));
        g.chain(primary, identifier(g, Token::Operator), |left, operator, right| Phrase::Binary {
            left,
            operator,
            right,
        })
    })
}

/// `primary-Expression ::= Integer-Literal | Identifier | Operator primary-Expression | "(" Expression ")"`
fn primary_expression<'a>(g: Grammar<'a>, primary: Rule<'a>, expression: Rule<'a>) -> Rule<'a> {
    let others = g.phrase(choice((
        g.name(Token::Integer).map(|literal| Phrase::Integer(literal.text)),
        identifier(g, Token::Operator).then(primary).map(|(operator, operand)| Phrase::Unary { operator, operand }),
        g.between("(", expression, ")").map(Phrase::Parenthesised),
    )));
    g.required(identifier(g, Token::Identifier).or(others), "an expression")
}

/// `single-Declaration ::= "const" Identifier "~" Expression | "var" Identifier ":" Identifier`
fn single_declaration<'a>(g: Grammar<'a>, expression: Rule<'a>) -> Rule<'a> {
    let name = g.expect_name(Token::Identifier, "a name");
    let constant = g.word("const").ignore_then(name.clone()).then_ignore(g.expect("~")).then(expression);
    let variable = g
        .word("var")
        .ignore_then(name)
        .then_ignore(g.expect(":"))
        .then(g.required(identifier(g, Token::Identifier), "a type"));
    g.phrase(choice((
        constant.map(|(name, value)| Phrase::Const { name, value }),
        variable.map(|(name, denoter)| Phrase::Var { name, denoter }),
    )))
}

fn identifier(g: Grammar<'_>, kind: Token) -> Rule<'_> {
    g.phrase(g.name(kind).map(|name| Phrase::Identifier(name.text)))
}
