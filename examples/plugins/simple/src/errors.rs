//! The rules, as one table of cases.

use hourglass::prelude::*;

use crate::ast::Phrase::{Call, Definition, Definitions, Parameter, Variable};
use crate::attributes::Analysis;

pub const CODES: &[ErrorCode] = &[
    ErrorCode::new("F0001", "A name is a parameter of this function, or a function.", "def f(count) = cuont"),
    ErrorCode::new("F0002", "Functions have distinct names, as do one function's parameters.", "def f(x, x) = x"),
    ErrorCode::new("F0003", "A function is called with one argument for each parameter.", "def f(x) = f(x, x)"),
    ErrorCode::new("F0004", "Integers have 32 bits.", "def f() = 2147483648"),
];

pub fn collect(analysis: &Analysis, errors: &mut Diagnostics) {
    for &node in analysis.tree.nodes() {
        let name = node.name();
        let scope = analysis.environment(node);
        match (node.phrase, analysis.declaration(node).map(|declaration| declaration.phrase)) {
            (Definitions(list) | Definition(_, list, _), _) => report_duplicates("F0002", list, errors),
            (Variable(_) | Call(..), None) => errors.error_with(|| scope.undeclared("F0001", name)),
            (Call(..), Some(Parameter(found))) => errors.push(wrong_kind("F0003", name, "a function", found)),
            (Call(_, given), Some(Definition(_, wanted, _))) if given.len() == wanted.len() => {}
            (_, Some(Definition(found, wanted, _))) => errors.push(wrong_count("F0003", name, wanted.len(), found)),
            _ => {}
        }
    }
}
