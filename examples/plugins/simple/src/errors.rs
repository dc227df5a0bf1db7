//! The rules, as one table of cases.

use hourglass::prelude::*;

use crate::ast::Phrase::{Call, Definition, Integer, Parameter, Program, Variable};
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
        let misused = |how: &str, declared: Name| {
            Diagnostic::error("F0003", format!("`{name}` {how}"), name.span).label(declared.span, "declared here")
        };
        let declaration = || analysis.declaration(node).map(|found| found.phrase);
        match node.phrase {
            Program(list) | Definition { parameters: list, .. } => report_duplicates("F0002", list, diagnostics),
            Variable(_) | Call(..) => match (node.phrase, declaration()) {
                (_, None) => diagnostics.error_with(|| analysis.environment(node).undeclared("F0001", name)),
                (Call(..), Some(Parameter(found))) => diagnostics.push(misused("is not a function", found)),
                (Call(_, given), Some(Definition { parameters, .. })) if given.len() == parameters.len() => {}
                (_, Some(Definition { name, parameters, .. })) => {
                    diagnostics.push(misused(&format!("must be called with {} argument(s)", parameters.len()), name))
                }
                _ => {}
            },
            Integer(digits) if digits.parse::<i32>().is_err() => {
                diagnostics.push(Diagnostic::error("F0004", "this number is too large", node.span))
            }
            _ => {}
        }
    }
}
