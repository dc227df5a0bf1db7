//! Copy propagation: after `let copy = original`, the original serves for the copy until it changes. The available copies
//! are a forward dataflow problem, and paths join by intersection.
//!
//! ```text
//! out[let x = y]      = in ∪ { x = y }, if x is never assigned
//! out[y ← e]          = in, without the copies of y
//! out[a store]        = in, without the copies of volatile variables
//! ```

use hourglass_ir::{Expr, Kinds, Op, VariableId};

use crate::analysis::{Analysis, Annotations, Effects};
use crate::dataflow::Known;
use crate::dataflow::tree::{self, Forward, Step};
use crate::optimiser::Context;

pub fn run(context: &Context) {
    context.rewrite_bodies(Kinds::COPY, |analysis, _, body| {
        let mut has_steady_copy = false;
        body.walk_to(Kinds::COPY, |node| has_steady_copy |= steady_copy(analysis, node).is_some());
        if has_steady_copy {
            tree::rewrite(context.program, &mut Copies(analysis), body, Known::default())
        } else {
            body
        }
    });
}

pub fn show(annotations: &mut Annotations) {
    let analysis = annotations.analysis;
    let name = |variable| analysis.program.variable(variable).name;
    annotations.dataflow("copies", &mut Copies(analysis), |available| {
        let copies: Vec<_> =
            available.iter().map(|(copy, original)| format!("{} of {}", name(copy), name(original))).collect();
        copies.join(", ")
    });
}

/// The copy that a node declares and its original, if the copy is never assigned.
fn steady_copy(analysis: &Analysis, node: Expr) -> Option<(VariableId, VariableId)> {
    let (Op::Let(copy), [value]) = (node.op, node.operands) else { return None };
    Some((copy, value.variable()?)).filter(|_| analysis.uses(copy).is_immutable())
}

struct Copies<'c, 'a>(&'c Analysis<'c, 'a>);

/// Each copy's original.
type Available = Known<VariableId, VariableId>;

impl<'a> Forward<'a> for Copies<'_, 'a> {
    type Facts = Available;
    type Value = ();

    fn knowing_nothing(&self) -> Option<Self::Facts> {
        Some(Default::default())
    }

    fn transfer(&mut self, Step { node, .. }: Step<'_, 'a, ()>, available: &mut Available) -> Option<()> {
        let assigned = match node.op {
            Op::Let(variable) => Some(variable),
            Op::Assign => node.operands[1].root().variable(),
            _ => None,
        };
        if let Some(assigned) = assigned {
            available.forget_if(|copy, original| original == assigned || copy == assigned);
        }
        if self.0.stores(node) {
            available.forget_if(|_, original| self.0.uses(original).is_volatile());
        }
        if let Some((copy, original)) = steady_copy(self.0, node) {
            available.learn(copy, available.get(original).unwrap_or(original));
        }
        Some(())
    }

    fn enter(&mut self, node: Expr<'a>, available: &mut Available) -> Option<Expr<'a>> {
        match (node.op, node.operands) {
            (Op::Variable(copy), _) => {
                available.get(copy).map(|original| self.0.program.at(node.span).variable(original))
            }
            // An array is read after its index is evaluated, and by then the original may have changed.
            (Op::Index, [_, index]) if self.0.effects(index).any(Effects::WRITES) => {
                available.forget_if(|copy, _| self.0.program.is_aggregate(self.0.program.variable(copy).ty));
                None
            }
            _ => None,
        }
    }
}
