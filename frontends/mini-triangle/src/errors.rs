//! The one error of Mini-Triangle's own: using a construct that only Triangle has.

use hourglass_kit::Phrase as _;
use hourglass_plugin::Job;
use hourglass_source::{Diagnostic, Diagnostics, ErrorCode};
use hourglass_triangle::ast::{Node, Phrase};

pub const CODES: &[ErrorCode] = &[ErrorCode::new(
    "M0001",
    "Mini-Triangle has assignment, calls with one argument, `if`, `while`, `let` with `const` and `var`, and \
     `begin … end`. The rest belongs to Triangle. Its other errors have Triangle's codes.",
    "let proc twice(n: Integer) ~ putint(n * 2)\nin twice(4)\n",
)];

/// If a text that Mini-Triangle rejects is good Triangle, replaces its syntax errors with the constructs to blame.
/// Says whether it did.
pub fn blame_triangle(job: &mut Job) -> bool {
    if !job.diagnostics.has_errors() {
        return false;
    }
    let Ok(root) = hourglass_triangle::parse(&mut Job::new(job.sources, job.arena)) else { return false };
    let mut blamed = Diagnostics::default();
    let mut pending = vec![root];
    if let Phrase::Sequence([_, second, ..]) = root.phrase {
        blamed.push(only_in_triangle("a sequence of commands without `begin … end`", second));
    }
    while let Some(node) = pending.pop() {
        match construct(node) {
            Some(construct) => blamed.push(only_in_triangle(construct, node)),
            None => {
                let first = pending.len();
                node.phrase.children(|child| pending.push(child));
                pending[first..].reverse();
            }
        }
    }
    let is_replaced = blamed.has_errors();
    if is_replaced {
        job.diagnostics = blamed;
    }
    is_replaced
}

fn only_in_triangle(construct: &str, node: Node) -> Diagnostic {
    Diagnostic::error("M0001", format!("{construct} is part of Triangle, but not of Mini-Triangle"), node.span)
        .help("to use it, end the file's name in `.tri` or pass `--lang triangle`")
}

fn construct(node: Node) -> Option<&'static str> {
    Some(match node.phrase {
        Phrase::Skip => "the empty command",
        Phrase::CallCommand { arguments: [] | [_, _, ..], .. } => "a call without exactly one argument",
        Phrase::Routine { result: None, .. } => "a procedure declaration",
        Phrase::Routine { .. } => "a function declaration",
        Phrase::Type { .. } => "a type declaration",
        Phrase::Character(_) => "a character literal",
        Phrase::CallExpression { .. } => "a function call",
        Phrase::LetExpression { .. } => "`let` as an expression",
        Phrase::IfExpression { .. } => "`if` as an expression",
        Phrase::Select { .. } | Phrase::RecordAggregate(_) | Phrase::RecordType(_) => "a record",
        Phrase::Subscript { .. } | Phrase::ArrayAggregate(_) | Phrase::ArrayType { .. } => "an array",
        Phrase::VarActual(_) | Phrase::ProcActual(_) | Phrase::FuncActual(_) => "a `var`, `proc` or `func` argument",
        _ => return None,
    })
}
