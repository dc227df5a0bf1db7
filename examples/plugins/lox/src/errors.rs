//! What is rejected before a program runs, as one table of cases.

use hourglass::prelude::*;

use crate::ast::{Node, Nodes, Phrase};
use crate::attributes::Analysis;

/// The most parameters of a function, and the most arguments of a call.
const LONGEST_LIST: usize = 255;

pub const CODES: &[ErrorCode] = &[
    ErrorCode::new("X0001", "A string ends with a double quotation mark.", "print \"unfinished;"),
    ErrorCode::new("X0002", "Only a variable or a property can be assigned.", "a + b = 1;"),
    ErrorCode::new("X0003", "A block or a function declares each name once.", "fun f(a) { var a; }"),
    ErrorCode::new("X0004", "A local variable has no value until it is initialised.", "{ var a = a + 1; }"),
    ErrorCode::new("X0005", "`return` leaves a function. An `init` method returns `this`.", "return 1;"),
    ErrorCode::new("X0006", "`this` needs a method around it, and `super` a superclass too.", "print this;"),
    ErrorCode::new("X0007", "A class's superclass is another class.", "class Loop < Loop {}"),
];

pub fn collect<'a>(analysis: &Analysis<'a>, errors: &mut Diagnostics) {
    for &node in analysis.tree.nodes() {
        let locals = |lists: &[Nodes<'a>]| lists.concat().into_iter().filter(|node| analysis.is_local(node)).collect();
        let locals: Vec<_> = match node.phrase {
            Phrase::Block(statements) => locals(&[statements]),
            Phrase::Function(_, parameters, statements) => locals(&[parameters, statements]),
            _ => Vec::new(),
        };
        report_duplicates("X0003", &locals, errors);
        if let Some(error) = error(analysis, node) {
            errors.push(error);
        }
    }
}

fn error<'a>(analysis: &Analysis<'a>, node: Node<'a>) -> Option<Diagnostic> {
    let is_within = |outer: Node| outer.span.start <= node.span.start && node.span.end <= outer.span.end;
    Some(match node.phrase {
        Phrase::Assign(target, _) if !matches!(target.phrase, Phrase::Variable(_) | Phrase::Property(..)) => {
            Diagnostic::error("X0002", "this cannot be assigned", target.span).help("to compare, write `==`")
        }
        Phrase::Variable(name) if !analysis.is_target(node) => {
            let own = analysis
                .declaration(node)
                .filter(|found| matches!(found.phrase, Phrase::Var(..)) && is_within(found))?;
            Diagnostic::error("X0004", format!("`{name}` is read in its own initialiser"), name.span)
                .label(own.name().span, "this hides any outer one already")
        }
        Phrase::Return(_) if analysis.function(node).is_none() => {
            Diagnostic::error("X0005", "there is no function here to return from", node.span)
        }
        Phrase::Return(Some(value)) if analysis.is_initialiser(analysis.function(node)?) => {
            Diagnostic::error("X0005", "`init` cannot return a value", value.span).help("it always returns `this`")
        }
        Phrase::This if analysis.method(node).is_none() => {
            Diagnostic::error("X0006", "`this` is only for methods", node.span)
        }
        Phrase::Super(_) if analysis.superclass(node).is_none() => {
            Diagnostic::error("X0006", "`super` is only for the methods of a class with a superclass", node.span)
        }
        Phrase::Class(name, Some(superclass), _) if superclass.name().text == name.text => {
            Diagnostic::error("X0007", format!("`{name}` cannot inherit from itself"), superclass.span)
        }
        Phrase::Function(_, list, _) | Phrase::Call(_, list, _) => {
            let message = format!("this is one too many: the limit is {LONGEST_LIST}");
            Diagnostic::error("S0003", message, list.get(LONGEST_LIST)?.span)
        }
        _ => return None,
    })
}
