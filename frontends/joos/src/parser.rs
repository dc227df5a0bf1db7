//! Joos's grammar: files, declarations and statements. Which modifiers go together is left to the weeder, in `errors`.

mod expressions;

use chumsky::prelude::*;
use hourglass_kit::{List, Name};

use self::expressions::{expression, type_ahead, type_name, written_type};
use crate::ast::{Node, Nodes, Phrase, Words};
use crate::errors::not_joos;
use crate::token::Token;

type Grammar<'a> = &'a hourglass_kit::Grammar<'a, Token>;
type Rule<'a, O = Node<'a>> = hourglass_kit::Rule<'a, Token, O>;

/// `unit ::= ("package" name ";")? ("import" name ("." "*")? ";")* type-declaration?`, once for each file.
pub fn program(g: Grammar<'_>) -> Rule<'_> {
    let path = path(g).or(g.absent("a name").to(&[][..]));
    let package = g.word("package").ignore_then(path.clone()).then_ignore(g.expect(";"));
    let import = g.word("import").ignore_then(path).then(g.word(".").then(g.expect("*")).or_not());
    let import =
        import.map(|(path, star)| if star.is_some() { Phrase::ImportOnDemand(path) } else { Phrase::Import(path) });
    let imports = repeated(g, g.phrase(import.then_ignore(g.expect(";"))));
    let semicolons = g.word(";").repeated();
    let declaration = g.required(type_declaration(g), "a class or an interface").padded_by(semicolons.clone());
    let second =
        g.forbidden(modifiers(g).then(g.any_word("class interface")), |at| not_joos("second type in a file", at.span));
    let nothing = semicolons.then(just(Token::FileEnd).rewind()).to(None);
    let unit = group((package.or_not(), imports, nothing.or(declaration.then_ignore(second.or_not()).map(Some))));
    let unit = unit.map(|(package, imports, declaration)| match declaration {
        Some(declaration) => Phrase::Unit { package: package.unwrap_or_default(), imports, declaration },
        None => Phrase::UnitWithoutType { imports },
    });
    g.phrase(repeated(g, g.file(g.phrase(unit))).map(Phrase::Program))
}

/// ```text
/// type-declaration ::= modifier* "class" ID ("extends" name)? ("implements" name, …)? "{" member* "}"
///                    | modifier* "interface" ID ("extends" name, …)? "{" member* "}"
/// ```
fn type_declaration(g: Grammar<'_>) -> Rule<'_> {
    let named = |keyword| g.word(keyword).ignore_then(identifier(g));
    let supertype = g.required(type_name(g), "the name of a class or an interface");
    let list_after = |keyword| {
        let list = g.word(keyword).ignore_then(supertype.clone().separated_by(g.word(",")).collect::<Vec<_>>());
        list.or_not().map(|list| g.slice(&list.unwrap_or_default()))
    };
    let members = g.expect_between("{", g.list(member(g), List::unseparated("a member").or_empty()), "}");
    let superclass = g.word("extends").ignore_then(supertype.clone()).or_not();
    let class = group((modifiers(g), named("class"), superclass, list_after("implements"), members.clone()));
    let interface = group((modifiers(g), named("interface"), list_after("extends"), members));
    g.phrase(choice((
        class.map(|(modifiers, name, superclass, interfaces, members)| Phrase::Class {
            modifiers,
            name,
            superclass,
            interfaces,
            members,
        }),
        interface.map(|(modifiers, name, interfaces, members)| Phrase::Interface {
            modifiers,
            name,
            interfaces,
            members,
        }),
    )))
}

/// ```text
/// member ::= modifier* type? ID "(" (type ID), … ")" (block | ";") | modifier* type ID ("=" expression)? ";" | ";"
/// ```
fn member(g: Grammar<'_>) -> Rule<'_> {
    let expression = g.recursive(|itself| expression(g, itself));
    let ty = written_type(g);
    let block = block(g, g.recursive(|itself| statement(g, itself, expression.clone())), expression.clone());
    let formal = no_final(g).ignore_then(ty.clone()).then(identifier(g)).map(|(ty, name)| Phrase::Formal { ty, name });
    let formals = g.between("(", g.list(g.phrase(formal), List::separated("a parameter", ",").or_empty()), ")");
    let routine = formals.then(g.word(";").to(None).or(g.required(block.clone(), "`{` or `;`").map(Some))).boxed();
    let constructor = group((modifiers(g), g.name(Token::Identifier), routine.clone()));
    let method = group((modifiers(g), ty.clone(), g.name(Token::Identifier), routine));
    let field = group((modifiers(g), ty, identifier(g), initialiser(g, expression).then_ignore(g.expect(";"))));
    let nested = g.forbidden(g.any_word("class interface"), |at| not_joos("nested types", at.span));
    let unnamed = g.forbidden(g.word("{"), |at| not_joos("initialiser blocks", at.span));
    g.phrase(choice((
        constructor.map(|(modifiers, name, (formals, body))| Phrase::Constructor { modifiers, name, formals, body }),
        method.map(|(modifiers, ty, name, (formals, body))| Phrase::Method { modifiers, ty, name, formals, body }),
        field.map(|(modifiers, ty, name, value)| Phrase::Field { modifiers, ty, name, value }),
        g.word(";").to(Phrase::Empty),
        modifiers(g).then(nested.ignored().or(unnamed)).to(Phrase::Error),
        modifiers(g).filter(|all| !all.is_empty()).then(g.absent("a type")).to(Phrase::Error),
    )))
}

/// `block ::= "{" (local ";" | statement)* "}"`
fn block<'a>(g: Grammar<'a>, statement: Rule<'a>, expression: Rule<'a>) -> Rule<'a> {
    let item = local(g, expression).then_ignore(g.expect(";")).or(statement);
    g.phrase(g.between("{", g.list(item, List::unseparated("a statement").or_empty()), "}").map(Phrase::Block))
}

/// `local ::= type ID ("=" expression)?`. Only the name after it tells a type from the start of an expression.
fn local<'a>(g: Grammar<'a>, expression: Rule<'a>) -> Rule<'a> {
    let keyword_as_name = just(Token::OnlyJava).then_ignore(g.word("="));
    let start = type_ahead(g).then(just(Token::Identifier).or(keyword_as_name)).rewind();
    let parts =
        group((no_final(g).then(start).ignore_then(written_type(g)), identifier(g), initialiser(g, expression)));
    g.phrase(parts.map(|(ty, name, value)| Phrase::Local { ty, name, value }))
}

/// ```text
/// statement ::= block | ";" | expression ";" | "return" expression? ";"
///             | "if" "(" expression ")" statement ("else" statement)? | "while" "(" expression ")" statement
///             | "for" "(" (local | expression)? ";" expression? ";" expression? ")" statement
/// ```
fn statement<'a>(g: Grammar<'a>, statement: Rule<'a>, expression: Rule<'a>) -> Rule<'a> {
    let body = g.required(statement.clone(), "a statement");
    let semicolon = g.expect(";");
    let condition = g.required(g.between("(", g.required(expression.clone(), "an expression"), ")"), "`(`");
    let evaluate = g.phrase(expression.clone().map(Phrase::Evaluate));
    let otherwise = g.word("else").ignore_then(body.clone()).or_not();
    let choose = group((g.word("if").ignore_then(condition.clone()), body.clone(), otherwise));
    let no_comma = g.forbidden(g.word(","), |at| not_joos("lists of expressions in a `for`", at.span)).or_not();
    let clauses = group((
        local(g, expression.clone()).or(evaluate.clone()).or_not().then_ignore(no_comma.clone()),
        semicolon.clone().ignore_then(expression.clone().or_not()),
        semicolon.clone().ignore_then(evaluate.clone().or_not()).then_ignore(no_comma),
    ));
    let count = g.word("for").ignore_then(g.expect_between("(", clauses, ")")).then(body.clone());
    let others = g.phrase(choice((
        g.word(";").to(Phrase::Empty),
        g.word("return").ignore_then(expression.clone().or_not()).then_ignore(semicolon.clone()).map(Phrase::Return),
        choose.map(|(condition, then, otherwise)| Phrase::If { condition, then, otherwise }),
        g.word("while").ignore_then(condition).then(body).map(|(condition, body)| Phrase::While { condition, body }),
        count.map(|((start, condition, step), body)| Phrase::For { start, condition, step, body }),
    )));
    choice((others, block(g, statement, expression), evaluate.then_ignore(semicolon))).boxed()
}

/// `("=" expression)?`, after the name of a field or a local variable.
fn initialiser<'a>(g: Grammar<'a>, expression: Rule<'a>) -> Rule<'a, Option<Node<'a>>> {
    let brackets = g.forbidden(g.word("[").then(g.word("]")), |at| not_joos("`[]` after a variable's name", at.span));
    let list = g.forbidden(g.word("{").rewind(), |at| not_joos("array initialisers", at.span));
    let another = g.forbidden(g.word(","), |at| not_joos("declarations of several variables", at.span));
    let value = g.word("=").then(list.or_not()).ignore_then(g.required(expression, "an expression"));
    brackets.or_not().ignore_then(value.or_not()).then_ignore(another.or_not()).boxed()
}

fn no_final(g: Grammar<'_>) -> Rule<'_, ()> {
    g.forbidden(g.word("final"), |at| not_joos("`final` variables", at.span)).or_not().ignored().boxed()
}

fn modifiers(g: Grammar<'_>) -> Rule<'_, Words<'_>> {
    // A modifier that only Java has is an error already, and is passed over.
    let modifier = g.any_word("public protected static abstract final native").or(g.name(Token::OnlyJava));
    modifier.repeated().collect::<Vec<_>>().map(|all| g.slice(&all)).boxed()
}

/// `name ::= ID ("." ID)*`
fn path(g: Grammar<'_>) -> Rule<'_, Words<'_>> {
    g.name(Token::Identifier).separated_by(g.word(".")).at_least(1).collect::<Vec<_>>().map(|all| g.slice(&all)).boxed()
}

fn identifier(g: Grammar<'_>) -> Rule<'_, Name<'_>> {
    g.expect_name(Token::Identifier, "a name").boxed()
}

fn repeated<'a>(g: Grammar<'a>, item: Rule<'a>) -> Rule<'a, Nodes<'a>> {
    item.repeated().collect::<Vec<_>>().map(|all| g.slice(&all)).boxed()
}
