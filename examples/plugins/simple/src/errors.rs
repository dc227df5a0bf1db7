//! The rules, as one table of cases.

use hourglass::prelude::*;

use crate::ast::Phrase;
use crate::attributes::Analysis;

pub const CODES: &[ErrorCode] = &[
    ErrorCode::new("F0001", "A name is a parameter of this function, or a function.", "def f(count) = cuont"),
    ErrorCode::new("F0002", "Functions have distinct names, as do one function's parameters.", "def f(x, x) = x"),
    ErrorCode::new("F0003", "A function is called with one argument for each parameter.", "def f(x) = f(x, x)"),
    ErrorCode::new("F0004", "Integers have 32 bits.", "def f() = 2147483648"),
];

pub fn collect(analysis: &Analysis, diagnostics: &mut Diagnostics) {
    for &node in analysis.tree.nodes() {
        let name = node.name();
        let misused = |how: String, declared: Span| {
            Diagnostic::error("F0003", format!("`{name}` {how}"), name.span).label(declared, "declared here")
        };
        match node.phrase {
            Phrase::Program(declared) | Phrase::Definition { parameters: declared, .. } => {
                for (again, first) in duplicates(declared.iter().map(|node| node.name())) {
                    diagnostics.push(
                        Diagnostic::error("F0002", format!("`{again}` is declared twice"), again.span)
                            .label(first.span, "first here"),
                    );
                }
            }
            Phrase::Variable(_) | Phrase::Call(..) => {
                match (node.phrase, analysis.declaration(node).map(|found| found.phrase)) {
                    (_, None) => diagnostics.error_with(|| {
                        Diagnostic::error("F0001", format!("`{name}` is not declared"), name.span)
                            .suggest(name.text, analysis.environment(node).names())
                    }),
                    (Phrase::Call(..), Some(Phrase::Parameter(found))) => {
                        diagnostics.push(misused("is not a function".into(), found.span))
                    }
                    (Phrase::Call(_, given), Some(Phrase::Definition { parameters, .. }))
                        if given.len() == parameters.len() => {}
                    (_, Some(Phrase::Definition { name, parameters, .. })) => diagnostics
                        .push(misused(format!("must be called with {} argument(s)", parameters.len()), name.span)),
                    _ => {}
                }
            }
            Phrase::Integer(digits) if digits.parse::<i32>().is_err() => {
                diagnostics.push(Diagnostic::error("F0004", "this number is too large", node.span))
            }
            _ => {}
        }
    }
}
