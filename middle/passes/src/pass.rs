//! What a pass is. The built-in ones are made in the same way as a plugin's.

use crate::analysis::Annotations;
use crate::optimise::{CONSTANTS, FOLD};
use crate::{Context, PASSES};

/// An optimisation: a rewrite that changes neither what a program writes nor where it fails.
///
/// ```
/// use hourglass_ir::{Arithmetic, Op};
/// use hourglass_passes::{Context, Pass, rewrite};
///
/// static PLUS_ZERO: Pass = Pass::new("plus-zero", "turns `x + 0` into `x`", run);
///
/// fn run(context: &Context) {
///     rewrite::everywhere(context.program, |node| match (node.op, node.operands) {
///         (Op::Arithmetic(Arithmetic::Add), &[left, right]) if right.constant() == Some(0) => left,
///         _ => node,
///     });
/// }
/// ```
#[derive(Debug)]
#[non_exhaustive]
pub struct Pass {
    /// The name for `--passes` and `--after`.
    pub name: &'static str,
    /// What it does.
    pub description: &'static str,
    pub(crate) rewrite: fn(&Context),
    pub(crate) show: fn(&mut Annotations),
    /// Whether a release build verifies the program after it, as a debug build does after every pass.
    pub(crate) is_always_verified: bool,
}

impl Pass {
    /// A pass that runs `rewrite`, which gives functions new bodies.
    pub const fn new(name: &'static str, description: &'static str, rewrite: fn(&Context)) -> Self {
        Pass { name, description, rewrite, show: |_| {}, is_always_verified: true }
    }

    /// The same, with what it knows of a program added to `show attributes --ir` and to the page.
    pub const fn showing(self, show: fn(&mut Annotations)) -> Self {
        Pass { show, ..self }
    }

    /// The trials have tried these, so a release build does not spend the time to verify after each.
    pub(crate) const fn built_in(self) -> Self {
        Pass { is_always_verified: false, ..self }
    }

    /// The built-in pass with this name.
    pub fn named(name: &str) -> Option<&'static Pass> {
        PASSES.iter().find(|pass| pass.name == name)
    }

    /// Whether this pass does all that another does.
    pub fn includes(&self, other: &Pass) -> bool {
        self.name == other.name || (self.name, other.name) == (CONSTANTS.name, FOLD.name)
    }
}
