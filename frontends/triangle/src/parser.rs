//! Triangle's grammar, left-factored so that one token decides each choice, or two where the first is a name.

use chumsky::prelude::*;
use hourglass_kit::{List, Name};

use crate::ast::{Node, Nodes, Phrase};
use crate::extensions::{Extensions, Nonterminal};
use crate::token::Token;

pub type Grammar<'a> = &'a hourglass_kit::Grammar<'a, Token>;
pub type Rule<'a, O = Node<'a>> = hourglass_kit::Rule<'a, Token, O>;

/// `Program ::= Command`
pub fn program<'a>(g: Grammar<'a>, x: &Extensions) -> Rule<'a> {
    g.phrase(commands(g, g.recursive(|command| single_command(g, x, command))))
}

/// A nonterminal's rule, with the alternatives that the extensions `x` add to it.
fn extended<'a>(g: Grammar<'a>, x: &Extensions, nonterminal: Nonterminal<'a>, plain: Rule<'a>) -> Rule<'a> {
    x.iter().filter_map(|extension| extension.syntax(g, &nonterminal)).fold(plain, |rule, more| more.or(rule).boxed())
}

/// `Command ::= single-Command (";" single-Command)*`
pub fn commands<'a>(g: Grammar<'a>, command: Rule<'a>) -> Rule<'a, Phrase<'a>> {
    g.list(command, List::separated("a command", ";")).map(Phrase::Sequence).boxed()
}

/// ```text
/// single-Command ::= V-name ":=" Expression | Identifier "(" Actuals ")" | "begin" Command "end"
///                  | "let" Declaration "in" single-Command | "while" Expression "do" single-Command
///                  | "if" Expression "then" single-Command "else" single-Command | empty
/// ```
fn single_command<'a>(g: Grammar<'a>, x: &Extensions, command: Rule<'a>) -> Rule<'a> {
    let optional = g.recursive(|itself| expression(g, x, itself, command.clone()));
    let expression = g.required(optional.clone(), "an expression");
    let call =
        callee(g).then(actuals(g, x, optional)).map(|(callee, arguments)| Phrase::CallCommand { callee, arguments });
    let assign = v_name(g, x, expression.clone()).then_ignore(g.expect(":=")).then(expression.clone());
    let block = declarations(g, x, expression.clone(), command.clone()).then(command.clone());
    let repeat = g.word("while").ignore_then(expression.clone()).then_ignore(g.expect("do")).then(command.clone());
    let ends = choice((g.word(";"), g.word("end"), g.word("else"), end()));
    let bare_name = g.forbidden(g.name(Token::Identifier).then_ignore(ends.rewind()), crate::errors::bare_name);
    let parts = Nonterminal::Command { command: command.clone(), expression: expression.clone() };
    let plain = g.phrase(choice((
        call,
        bare_name.to(Phrase::Error),
        assign.map(|(target, value)| Phrase::Assign { target, value }),
        g.between("begin", commands(g, command.clone()), "end"),
        block.map(|(declarations, body)| Phrase::LetCommand { declarations, body }),
        conditional(g, expression, command).map(|(condition, then, otherwise)| Phrase::IfCommand {
            condition,
            then,
            otherwise,
        }),
        repeat.map(|(condition, body)| Phrase::While { condition, body }),
        empty().to(Phrase::Skip),
    )));
    extended(g, x, parts, plain)
}

/// `"if" Expression "then" branch "else" branch`
fn conditional<'a>(g: Grammar<'a>, expression: Rule<'a>, branch: Rule<'a>) -> Rule<'a, (Node<'a>, Node<'a>, Node<'a>)> {
    let then = g.expect("then").ignore_then(branch.clone());
    let otherwise = g.expect("else").ignore_then(branch);
    group((g.word("if").ignore_then(expression), then, otherwise)).boxed()
}

/// ```text
/// Expression ::= primary (Operator primary)* | "let" Declaration "in" Expression
///              | "if" Expression "then" Expression "else" Expression
/// ```
fn expression<'a>(g: Grammar<'a>, x: &Extensions, optional: Rule<'a>, command: Rule<'a>) -> Rule<'a> {
    let expression = g.required(optional.clone(), "an expression");
    let primary = g.recursive(|itself| primary_expression(g, x, itself, optional));
    let chain = g.chain(primary, identifier(g, Token::Operator), |left, operator, right| Phrase::Binary {
        left,
        operator,
        right,
    });
    let block = declarations(g, x, expression.clone(), command).then(expression.clone());
    let choose = conditional(g, expression.clone(), expression);
    choice((
        chain,
        g.phrase(block.map(|(declarations, body)| Phrase::LetExpression { declarations, body })),
        g.phrase(choose.map(|(condition, then, otherwise)| Phrase::IfExpression { condition, then, otherwise })),
    ))
    .boxed()
}

/// ```text
/// primary ::= Integer-Literal | Character-Literal | V-name | Identifier "(" Actuals ")" | Operator primary
///           | "(" Expression ")" | "{" Identifier "~" Expression, … "}" | "[" Expression, … "]"
/// ```
fn primary_expression<'a>(g: Grammar<'a>, x: &Extensions, primary: Rule<'a>, optional: Rule<'a>) -> Rule<'a> {
    let expression = g.required(optional.clone(), "an expression");
    let call = callee(g).then(actuals(g, x, optional.clone()));
    let unary = identifier(g, Token::Operator).then(g.required(primary.clone(), "an operand"));
    let others = choice((
        g.name(Token::Character).map(|literal| Phrase::Character(literal.text.as_bytes()[1])),
        g.name(Token::BadCharacter).to(Phrase::Error),
        g.between("(", expression.clone(), ")").map(Phrase::Parenthesised),
        unary.map(|(operator, operand)| Phrase::Unary { operator, operand }),
        g.between("{", fields(g, "~", expression.clone()), "}").map(Phrase::RecordAggregate),
        g.between("[", g.list(optional, List::separated("an expression", ",")), "]").map(Phrase::ArrayAggregate),
    ));
    let call = g.phrase(call.map(|(callee, arguments)| Phrase::CallExpression { callee, arguments }));
    let plain = choice((call, v_name(g, x, expression), integer(g), g.phrase(others))).boxed();
    extended(g, x, Nonterminal::Primary { primary }, plain)
}

/// `V-name ::= Identifier ("." Identifier | "[" Expression "]")*`
fn v_name<'a>(g: Grammar<'a>, x: &Extensions, expression: Rule<'a>) -> Rule<'a> {
    enum Selector<'a> {
        Field(Name<'a>),
        Index((Node<'a>, Option<Node<'a>>)),
    }
    let field = g.word(".").ignore_then(g.expect_name(Token::Identifier, "the name of a field")).map(Selector::Field);
    let more = Nonterminal::LastIndex { expression: expression.clone() };
    let last =
        x.ask(|extension| extension.syntax(g, &more)).map_or(empty().to(None).boxed(), |last| last.or_not().boxed());
    let selector = field.or(g.between("[", expression.then(last), "]").map(Selector::Index));
    let select = |whole, selector| match selector {
        Selector::Field(field) => Phrase::Select { record: whole, field },
        Selector::Index((index, None)) => Phrase::Subscript { array: whole, index },
        Selector::Index((first, Some(last))) => Phrase::Substring { string: whole, first, last },
    };
    identifier(g, Token::Identifier)
        .foldl_with(selector.repeated(), move |whole, selector, extra| {
            g.node(select(whole, selector), g.span(extra.span()))
        })
        .boxed()
}

/// `Actuals ::= ( Expression | "var" V-name | "proc" Identifier | "func" Identifier ), …`
fn actuals<'a>(g: Grammar<'a>, x: &Extensions, optional: Rule<'a>) -> Rule<'a, Nodes<'a>> {
    let expression = g.required(optional.clone(), "an expression");
    let variable = g.required(v_name(g, x, expression.clone()), "a variable");
    let routine = g.required(identifier(g, Token::Identifier), "the name of a routine");
    let marked = g.phrase(choice((
        g.word("var").ignore_then(variable.clone()).map(Phrase::VarActual),
        g.word("proc").ignore_then(routine.clone()).map(Phrase::ProcActual),
        g.word("func").ignore_then(routine).map(Phrase::FuncActual),
    )));
    let actual = extended(g, x, Nonterminal::Actual { expression, v_name: variable }, optional.or(marked).boxed());
    g.between("(", g.list(actual, List::separated("an argument", ",").or_empty()), ")")
}

/// ```text
/// Declaration ::= single-Declaration (";" single-Declaration)*
/// single-Declaration ::= "const" Identifier "~" Expression | "var" Identifier ":" Type-denoter
///                      | "proc" Identifier "(" Formals ")" "~" single-Command
///                      | "func" Identifier "(" Formals ")" ":" Type-denoter "~" Expression
///                      | "type" Identifier "~" Type-denoter
/// ```
/// The `let` and `in` around them are included.
fn declarations<'a>(g: Grammar<'a>, x: &Extensions, expression: Rule<'a>, command: Rule<'a>) -> Rule<'a, Nodes<'a>> {
    let denoter = type_denoter(g, x);
    let formals = formals(g, g.recursive(|itself| formal(g, x, itself, denoter.clone())));
    let typed = g.expect(":").ignore_then(denoter.clone());
    let is = g.expect("~");
    let procedure = group((named(g, "proc"), formals.clone(), empty().to(None), is.clone().ignore_then(command)));
    let function =
        group((named(g, "func"), formals.clone(), typed.clone().map(Some), is.clone().ignore_then(expression.clone())));
    let plain = g.phrase(choice((
        named(g, "const")
            .then_ignore(is.clone())
            .then(expression.clone())
            .map(|(name, value)| Phrase::Const { name, value }),
        named(g, "var").then(typed).map(|(name, denoter)| Phrase::Var { name, denoter }),
        procedure.or(function).map(|(name, formals, result, body)| Phrase::Routine { name, formals, result, body }),
        named(g, "type").then_ignore(is).then(denoter.clone()).map(|(name, denoter)| Phrase::Type { name, denoter }),
    )));
    let declaration = g.recursive(|declaration| {
        extended(g, x, Nonterminal::Declaration { declaration, expression, denoter, formals }, plain)
    });
    g.between("let", g.list(declaration, List::separated("a declaration", ";")), "in")
}

/// `Formals ::= Formal, …`, with the parentheses.
fn formals<'a>(g: Grammar<'a>, formal: Rule<'a>) -> Rule<'a, Nodes<'a>> {
    g.expect_between("(", g.list(formal, List::separated("a parameter", ",").or_empty()), ")")
}

/// ```text
/// Formal ::= Identifier ":" Type-denoter | "var" Identifier ":" Type-denoter
///          | "proc" Identifier "(" Formals ")" | "func" Identifier "(" Formals ")" ":" Type-denoter
/// ```
fn formal<'a>(g: Grammar<'a>, x: &Extensions, formal: Rule<'a>, denoter: Rule<'a>) -> Rule<'a> {
    let formals = formals(g, formal);
    let typed = g.expect(":").ignore_then(denoter.clone());
    let procedure = group((named(g, "proc"), formals.clone(), empty().to(None)));
    let function = group((named(g, "func"), formals, typed.clone().map(Some)));
    let plain = g.phrase(choice((
        g.name(Token::Identifier).then(typed.clone()).map(|(name, denoter)| Phrase::ConstFormal { name, denoter }),
        named(g, "var").then(typed).map(|(name, denoter)| Phrase::VarFormal { name, denoter }),
        procedure.or(function).map(|(name, formals, result)| Phrase::RoutineFormal { name, formals, result }),
    )));
    extended(g, x, Nonterminal::Formal { denoter }, plain)
}

/// `Type-denoter ::= Identifier | "array" Integer-Literal "of" Type-denoter | "record" Identifier ":" Type-denoter, … "end"`
fn type_denoter<'a>(g: Grammar<'a>, x: &Extensions) -> Rule<'a> {
    g.recursive(|denoter| {
        let length = g.word("array").ignore_then(g.required(integer(g), "the number of elements"));
        let array = length.then_ignore(g.expect("of")).then(denoter.clone());
        let composite = g.phrase(choice((
            array.map(|(length, element)| Phrase::ArrayType { length, element }),
            g.between("record", fields(g, ":", denoter), "end").map(Phrase::RecordType),
        )));
        let plain = identifier(g, Token::Identifier).or(composite).boxed();
        g.required(extended(g, x, Nonterminal::TypeDenoter, plain), "a type")
    })
}

/// `Identifier mark content, …`
fn fields<'a>(g: Grammar<'a>, mark: &'static str, content: Rule<'a>) -> Rule<'a, Nodes<'a>> {
    let field = g.name(Token::Identifier).then_ignore(g.expect(mark)).then(content);
    g.list(g.phrase(field.map(|(name, content)| Phrase::Field { name, content })), List::separated("a field", ","))
}

/// A keyword and the name that it declares.
pub fn named<'a>(g: Grammar<'a>, keyword: &str) -> Rule<'a, Name<'a>> {
    g.word(keyword).ignore_then(g.expect_name(Token::Identifier, "a name")).boxed()
}

/// An identifier that a `(` follows.
fn callee(g: Grammar<'_>) -> Rule<'_> {
    g.phrase(g.name(Token::Identifier).then_ignore(g.word("(").rewind()).map(|name| Phrase::Identifier(name.text)))
}

fn identifier(g: Grammar<'_>, kind: Token) -> Rule<'_> {
    g.phrase(g.name(kind).map(|name| Phrase::Identifier(name.text)))
}

pub fn integer(g: Grammar<'_>) -> Rule<'_> {
    g.phrase(g.name(Token::Integer).map(|literal| Phrase::Integer(literal.text)))
}
