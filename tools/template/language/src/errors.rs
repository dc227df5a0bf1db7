//! The rules, as one table of cases.

use hourglass::prelude::*;

use crate::ast::Phrase;
use crate::attributes::Analysis;

/// What `error CODE` prints. The tests check that each example gets its code.
pub const CODES: &[ErrorCode] = &[
    ErrorCode::new("L0001", "A variable is declared by `let` before it is used.", "print width;"),
    ErrorCode::new("L0002", "Integers have 32 bits.", "print 2147483648;"),
];

/// Examples for the codes that every language has: a stray character, a syntax error and a failure at run time.
pub const SHARED_EXAMPLES: &[(&str, &str)] =
    &[("S0002", "print 2 × 3;"), ("S0003", "print 1 +;"), ("R0001", "print 1 / 0;")];

pub fn collect(analysis: &Analysis, diagnostics: &mut Diagnostics) {
    for &node in analysis.tree.nodes() {
        match node.phrase {
            Phrase::Variable(name) if analysis.declaration(node).is_none() => {
                diagnostics.error_with(|| analysis.environment(node).undeclared("L0001", name));
            }
            // Each new rule is another case.
            _ => {}
        }
    }
}
