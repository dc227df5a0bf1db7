//! Types and expressions.

use chumsky::prelude::*;
use hourglass_kit::{Extra, List};

use super::{Grammar, Rule, identifier, path};
use crate::ast::{Node, Phrase};
use crate::errors::not_joos;
use crate::operators::{Infix, Operator, Prefix};
use crate::token::Token;
use crate::types::Primitive;

/// Any of some marks, as the operator that is paired with it.
fn operator<'a, Kind: Copy + 'a>(
    g: Grammar<'a>,
    marks: &[(&str, Kind)],
) -> impl Parser<'a, &'a [Token], Operator<'a, Kind>, Extra> + use<'a, Kind> {
    g.one_of(marks).map_with(move |kind, extra| Operator { kind, mark: g.name_at(extra.span()) })
}

pub fn type_name(g: Grammar<'_>) -> Rule<'_> {
    g.phrase(path(g).map(Phrase::TypeName))
}

/// `simple-type ::= "boolean" | "byte" | "short" | "char" | "int" | "void" | name`
fn simple_type(g: Grammar<'_>) -> Rule<'_> {
    let primitive = g.one_of(&Primitive::ALL.map(|primitive| (primitive.keyword(), Phrase::Primitive(primitive))));
    g.phrase(primitive.or(g.word("void").to(Phrase::Void))).or(type_name(g)).boxed()
}

/// `type ::= simple-type ("[" "]")?`
pub fn written_type(g: Grammar<'_>) -> Rule<'_> {
    let brackets = g.word("[").then(g.word("]"));
    let more = g.forbidden(brackets.clone().repeated().at_least(1), |at| not_joos("arrays of arrays", at.span));
    let parts = g.spanned(simple_type(g).then(brackets.then(more.or_not()).or_not()));
    parts.map(|((simple, array), span)| array.map_or(simple, |_| g.node(Phrase::ArrayType(simple), span))).boxed()
}

/// The words of a type, for looking ahead without making nodes.
pub fn type_ahead(g: Grammar<'_>) -> Rule<'_, ()> {
    let name = just(Token::Identifier).separated_by(g.word(".")).at_least(1);
    let simple = g.any_word("boolean byte short char int void").ignored().or(name);
    simple.then(g.word("[").then(g.word("]")).repeated()).ignored().boxed()
}

/// ```text
/// expression ::= primary | expression "." ID arguments? | expression "[" expression "]" | "(" type ")" expression
///              | operator expression | expression operator expression | expression "instanceof" type
/// ```
pub fn expression<'a>(g: Grammar<'a>, optional: Rule<'a>) -> Rule<'a> {
    use Infix::*;
    let subscript = g.between("[", g.required(optional.clone(), "an expression"), "]");
    let arguments = g.between("(", g.list(optional.clone(), List::separated("an argument", ",").or_empty()), ")");
    let class_literal = g.forbidden(g.any_word("class this"), |at| not_joos(&format!("`.{at}`"), at.span));
    let member = g.word(".").ignore_then(class_literal.or(identifier(g))).then(arguments.clone().or_not());
    let plus = g.forbidden(g.any_word("+"), |at| not_joos("unary `+`", at.span));
    let plus = plus.map(|mark| Operator { kind: Prefix::Negate, mark });
    let binary = |left, operator, right| Phrase::Binary { left, operator, right };
    g.operators(primary(g, optional, arguments, subscript.clone()))
        .postfix(member, |object, (name, arguments)| match arguments {
            Some(arguments) => Phrase::Call { receiver: Some(object), name, arguments },
            None => Phrase::Select { object, name },
        })
        .postfix(subscript, |array, index| Phrase::Index { array, index })
        .prefix(operator(g, &[("-", Prefix::Negate), ("!", Prefix::Not)]).or(plus), |operator, operand| Phrase::Unary {
            operator,
            operand,
        })
        .prefix(cast(g), |ty, operand| Phrase::Cast { ty, operand })
        .left(operator(g, &[("*", Times), ("/", Divide), ("%", Remainder)]), binary)
        .left(operator(g, &[("+", Plus), ("-", Minus)]), binary)
        .left(operator(g, &[("<", Less), ("<=", LessOrEqual), (">", Greater), (">=", GreaterOrEqual)]), binary)
        .postfix(g.word("instanceof").ignore_then(g.required(written_type(g), "a type")), |operand, ty| {
            Phrase::InstanceOf { operand, ty }
        })
        .left(operator(g, &[("==", Equal), ("!=", NotEqual)]), binary)
        .left(operator(g, &[("&", And)]), binary)
        .left(operator(g, &[("|", Or)]), binary)
        .left(operator(g, &[("&&", AndThen)]), binary)
        .left(operator(g, &[("||", OrElse)]), binary)
        .right(g.word("="), |target, (), value| Phrase::Assign { target: without_parentheses(target), value })
        .rule()
}

/// `(n)` is the variable `n` itself, so it can be assigned.
fn without_parentheses(mut node: Node) -> Node {
    while let Phrase::Parenthesised(inner) = node.phrase {
        node = inner;
    }
    node
}

/// `"(" type ")"`. A plain name in parentheses is a cast only if an operand follows, and `(a) - b` is a subtraction.
fn cast(g: Grammar<'_>) -> Rule<'_> {
    let name = just(Token::Identifier).separated_by(g.word(".")).at_least(1).then(g.word(")"));
    let literal = one_of([Token::Identifier, Token::Integer, Token::Character, Token::String]).ignored();
    let operand = literal.or(g.any_word("( ! this new null true false").ignored());
    let is_operand = name.then(operand.not());
    let ahead = g.word("(").then(is_operand.not()).then(type_ahead(g)).then(g.word(")"));
    ahead.rewind().ignore_then(g.between("(", written_type(g), ")")).boxed()
}

/// ```text
/// primary ::= literal | "this" | ID arguments? | "(" expression ")" | "new" simple-type (arguments | "[" expression "]")
/// ```
fn primary<'a>(
    g: Grammar<'a>,
    optional: Rule<'a>,
    arguments: Rule<'a, crate::ast::Nodes<'a>>,
    subscript: Rule<'a>,
) -> Rule<'a> {
    let new = g.word("new").ignore_then(g.required(simple_type(g), "a type"));
    let second_dimension = g.forbidden(g.word("["), |at| not_joos("arrays of arrays", at.span));
    let new_array = new.clone().then(subscript).then_ignore(second_dimension.or_not());
    let new_object = new.then(arguments.clone().or(g.absent("`(` or `[`").to(&[][..])));
    let explicit_call =
        g.forbidden(g.word("this").then_ignore(g.word("(").rewind()), |at| not_joos("`this(…)`", at.span));
    g.phrase(choice((
        g.name(Token::Identifier).then(arguments.clone().or_not()).map(|(name, arguments)| match arguments {
            Some(arguments) => Phrase::Call { receiver: None, name, arguments },
            None => Phrase::Identifier(name),
        }),
        g.name(Token::Integer).map(|literal| Phrase::Integer(literal.text)),
        g.name(Token::Character).map(|literal| Phrase::Character(literal.text)),
        g.name(Token::String).map(|literal| Phrase::String(literal.text)),
        explicit_call.then(arguments).to(Phrase::Error),
        g.one_of(&[("this", Phrase::This), ("null", Phrase::Null)]),
        g.one_of(&[("true", true), ("false", false)]).map(Phrase::Boolean),
        g.between("(", g.required(optional, "an expression"), ")").map(Phrase::Parenthesised),
        new_array.map(|(element, length)| Phrase::NewArray { element, length }),
        new_object.map(|(class, arguments)| Phrase::New { class, arguments }),
        just(Token::OtherNumber).to(Phrase::Error),
    )))
}
