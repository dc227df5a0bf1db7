use hourglass::kit::{Grammar, Rule};
use hourglass::prelude::*;

#[words("if then elif else")]
#[derive(logos::Logos, Clone, Copy, Debug, PartialEq)]
#[logos(skip r"\s+")]
enum Token {
    #[regex("true|false")]
    Truth,
    /// An unclosed string is a token too, so that `fault` can say what is wrong with it.
    #[regex(r#""[^"\n]*"?"#)]
    String,
}

impl hourglass::kit::Token for Token {
    const BRACKETS: &'static [(&'static str, &'static str)] = &[];

    fn fault(self, text: &str, span: Span) -> Option<Diagnostic> {
        let is_unclosed = self == Token::String && !text[1..].ends_with('"');
        is_unclosed.then(|| Diagnostic::error("T0001", "this string is never closed", span))
    }

    fn advice(character: char) -> Option<&'static str> {
        (character == '\'').then_some("a string is written in double quotation marks")
    }
}

type Node<'a> = &'a hourglass::kit::Node<Phrase<'a>>;

#[derive(Clone, Copy, Debug, Default, Phrase)]
enum Phrase<'a> {
    Truth(bool),
    String(&'a str),
    /// Each condition with its value, and then the value after `else`.
    If(&'a [(Node<'a>, Node<'a>)], Node<'a>),
    #[default]
    Error,
}

/// `value ::= truth | string | "if" value "then" value ("elif" value "then" value)* "else" value`
fn value<'a>(g: &'a Grammar<'a, Token>) -> Rule<'a, Token, Node<'a>> {
    g.recursive(|value| {
        let arm = |word| g.word(word).ignore_then(value.clone()).then(g.expect("then").ignore_then(value.clone()));
        let arms = arm("if").then(arm("elif").repeated().collect::<Vec<_>>());
        let arms = arms.map(|(first, others)| g.slice(&[vec![first], others].concat()));
        let phrase = choice((
            g.name(Token::Truth).map(|word| Phrase::Truth(word.text == "true")),
            g.name(Token::String).map(|literal| Phrase::String(literal.text.trim_matches('"'))),
            arms.then(g.expect("else").ignore_then(value)).map(|(arms, otherwise)| Phrase::If(arms, otherwise)),
        ));
        g.required(g.phrase(phrase), "a value")
    })
}

/// `Unknown` fits anywhere, so that one mistake gives one message.
#[derive(Clone, Copy, Default, PartialEq)]
enum Sort {
    #[default]
    Unknown,
    Truth,
    String,
}

impl Show for Sort {
    fn show(&self) -> String {
        String::from(match self {
            Sort::Unknown => "",
            Sort::Truth => "a truth value",
            Sort::String => "a string",
        })
    }
}

#[derive(Attributes)]
struct Analysis<'a> {
    tree: Tree<Node<'a>>,
    #[synthesised(name = "type")]
    ty: Attribute<Sort>,
    #[inherited]
    expected_type: Attribute<Sort>,
}

impl<'a> Analysis<'a> {
    fn ty(&self, node: Node<'a>) -> Sort {
        self.ty.at(node, || match node.phrase {
            Phrase::Truth(_) => Sort::Truth,
            Phrase::String(_) => Sort::String,
            Phrase::If(arms, _) => self.ty(arms[0].1),
            Phrase::Error => Sort::Unknown,
        })
    }

    fn expected_type(&self, node: Node<'a>) -> Sort {
        self.expected_type.at(node, || match self.tree.parent(node).map(|parent| (parent, parent.phrase)) {
            Some((_, Phrase::If(arms, _))) if arms.iter().any(|(condition, _)| condition.id == node.id) => Sort::Truth,
            Some((parent, _)) => self.ty(parent),
            None => Sort::Unknown,
        })
    }
}

fn collect(analysis: &Analysis, errors: &mut Diagnostics) {
    for &node in analysis.tree.nodes() {
        let found = analysis.ty(node);
        let wanted = analysis.expected_type(node);
        if found != wanted && found != Sort::Unknown && wanted != Sort::Unknown {
            let error = Diagnostic::error("T0002", format!("{} is needed here", wanted.show()), node.span);
            errors.push(error.here(format!("this is {}", found.show())).help("all of an `if`'s values have one type"));
        }
    }
}

fn lower<'a>(program: &Program<'a>, node: Node<'a>) -> Expr<'a> {
    let (b, lower) = (program.at(node.span), |part| lower(program, part));
    with_stack(|| match node.phrase {
        Phrase::Truth(truth) => b.bool(truth),
        Phrase::String(text) => b.text(text),
        Phrase::If(arms, otherwise) => arms
            .iter()
            .rfold(lower(otherwise), |rest, &(condition, value)| b.if_else(lower(condition), lower(value), rest)),
        Phrase::Error => unreachable!("a tree with errors is not lowered"),
    })
}

fn compile<'a>(job: &mut Job<'a>) -> Result<Program<'a>, Stopped> {
    let root = job.parse(value)?;
    let analysis = job.analyse(root, Analysis::new, collect)?;
    let program = Program::new(job.arena);
    let b = program.at(root.span);
    let value = lower(&program, root);
    let text = if analysis.ty(root) == Sort::Truth { b.if_else(value, b.text("true"), b.text("false")) } else { value };
    program.set_body(program.entry(), b.write(text));
    Ok(program)
}

#[test]
fn what_flows_up_must_meet_what_flows_down() {
    assert_eq!(super::run_source(compile, r#"if false then "a" elif true then "b" else "c""#), "b");
    assert_eq!(super::run_source(compile, r#"if true then "a" else false"#), "line 1: a string is needed here");
}
