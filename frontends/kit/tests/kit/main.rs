//! The kit, on small languages made for each part of it.

mod attributes;
mod habits;
mod layout;
mod lists;
mod operators;
mod routines;

use chumsky::prelude::{Parser, choice, group};
use hourglass_attributes::{Attribute, Tree};
use hourglass_ir::{Arena, Arithmetic, Program, Type};
use hourglass_kit::{self as kit, *};
use hourglass_plugin::{Job, Stopped};
use hourglass_source::{Diagnostic, Diagnostics, Sources, Span};
use kit::Phrase as _;

type Node<'a> = &'a kit::Node<Phrase<'a>>;

#[derive(Clone, Copy, Debug, Default, Phrase)]
enum Phrase<'a> {
    Word(Name<'a>),
    Group(Name<'a>, &'a [Node<'a>]),
    #[default]
    Error,
}

/// A tree as an S-expression.
fn written(node: Node) -> String {
    match node.phrase {
        Phrase::Group(head, parts) => {
            format!("({})", parts.iter().fold(head.to_string(), |all, part| format!("{all} {}", written(part))))
        }
        _ => node.name().to_string(),
    }
}

/// Runs a front end's steps on some text, and gives their result, or else each error with its line and column.
fn run(text: &str, steps: impl for<'a> FnOnce(&mut Job<'a>) -> Result<String, Stopped>) -> String {
    let mut sources = Sources::default();
    let arena = Arena::new();
    sources.add("a", text).unwrap();
    let mut job = Job::new(&sources, &arena);
    steps(&mut job).unwrap_or_else(|Stopped| {
        let errors = job.diagnostics.shown().iter().map(|error| {
            let place = sources.locate(error.span).unwrap();
            format!("{}:{}: {}", place.line, place.column, error.message)
        });
        errors.collect::<Vec<_>>().join("\n")
    })
}

fn parsed<T: kit::Token>(text: &str, rule: impl for<'a> FnOnce(&'a Grammar<'a, T>) -> Rule<'a, T, Node<'a>>) -> String {
    run(text, |job| job.parse(rule).map(written))
}

/// A list as a group with no head.
fn headless<'a>(parts: &'a [Node<'a>]) -> Phrase<'a> {
    Phrase::Group(Name { text: "do", span: Span::NONE }, parts)
}

#[test]
fn a_derived_phrase_has_every_child_and_word() {
    #[derive(Clone, Copy, Debug, Default, Phrase)]
    enum Rich<'a> {
        Text(&'a str, Arithmetic, Span, #[phrase(skip)] u8, #[phrase(show = char::from)] u8),
        Nested {
            first: Option<Name<'a>>,
            pairs: &'a [(Name<'a>, Link<'a>)],
            rest: [Option<Link<'a>>; 2],
        },
        #[default]
        Error,
    }
    type Link<'a> = &'a kit::Node<Rich<'a>>;

    assert_eq!(Rich::Text("\"a, (b)\"", Arithmetic::Add, Span::NONE, 1, 65).label(), "Text \"a, (b)\" Add A");
    let outline = run("a b c", |job| {
        let root = job.parse(|g| {
            let (word, leaf) = (g.name(lists::Token::Word), || g.node(Rich::Error, Span::NONE));
            g.phrase(group((word.clone(), word.clone(), word)).map(move |(a, b, c)| Rich::Nested {
                first: Some(a),
                pairs: g.slice(&[(b, leaf()), (c, leaf())]),
                rest: [None, Some(leaf())],
            }))
        })?;
        let ids: Vec<_> = Tree::new(root).nodes().iter().map(|node| node.id.0).collect();
        Ok(format!("{}, named {}: {ids:?}", root.label(), root.name()))
    });
    assert_eq!(outline, "Nested a b c, named a: [3, 0, 1, 2]");
}
