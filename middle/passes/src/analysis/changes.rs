//! What a stretch of code may change, and whether one store can change what another node reads.

use hourglass_ir::{Expr, Kinds, Op, VariableId};

use super::Analysis;

/// What a stretch of code may change.
#[derive(Default)]
#[non_exhaustive]
pub struct Changes {
    /// The variables that it assigns or declares, sorted.
    pub variables: Vec<VariableId>,
    /// Those that it declares, sorted.
    pub declared: Vec<VariableId>,
    /// Whether it stores anywhere but to a variable by name, itself or through a call.
    pub memory: bool,
}

impl Changes {
    /// `stores` says whether a node itself stores anywhere but to a variable by name.
    pub(crate) fn of<'a>(tree: Expr<'a>, stores: impl Fn(Expr<'a>) -> bool) -> Changes {
        let mut changes = Changes::default();
        tree.walk_to(Kinds::LET | Kinds::ASSIGNMENT | Kinds::STORE | Kinds::CALL | Kinds::UNKNOWN_CALL, |node| {
            changes.memory |= stores(node);
            match node.op {
                Op::Assign => changes.variables.extend(node.operands[1].root().variable()),
                Op::Let(variable) => changes.declared.push(variable),
                _ => {}
            }
        });
        changes.declared.sort_unstable();
        changes.variables.extend(&changes.declared);
        changes.variables.sort_unstable();
        changes.variables.dedup();
        changes
    }
}

impl<'a> Analysis<'_, 'a> {
    /// What a tree may change.
    pub fn changes(&self, tree: Expr<'a>) -> Changes {
        Changes::of(tree, |node| self.stores(node))
    }

    /// Whether an expression reads anything that a call, or a store through a reference, could change.
    pub fn reads_memory(&self, expression: Expr<'a>) -> bool {
        let mut reads = false;
        expression.walk(|part| match part.op {
            Op::Deref | Op::Attribute(_) | Op::Element => reads = true,
            Op::Variable(variable) => reads |= self.uses(variable).is_volatile(),
            _ => {}
        });
        reads
    }

    /// Whether two places may share any storage.
    pub fn may_overlap(&self, one: Expr<'a>, other: Expr<'a>) -> bool {
        let share_a_root = match (one.root().op, other.root().op) {
            (Op::Variable(one), Op::Variable(other)) => one == other,
            (Op::Variable(variable), Op::Deref) | (Op::Deref, Op::Variable(variable)) => {
                self.uses(variable).is_referred()
            }
            (Op::Deref, Op::Deref) => true,
            // There are no references into the heap.
            (Op::Attribute(one), Op::Attribute(other)) => one == other,
            (Op::Element, Op::Element) => one.root().operands[0].ty == other.root().operands[0].ty,
            _ => false,
        };
        if !share_a_root || self.program.is_aggregate(one.ty) || self.program.is_aggregate(other.ty) {
            return share_a_root;
        }
        // A scalar is of one type, and is one particular field or else an element, whichever way it is reached.
        one.ty == other.ty && (one.op == other.op || one.op == Op::Deref || other.op == Op::Deref)
    }

    /// Whether storing to a place may change the value of an expression that has no effects.
    pub fn is_changed_by(&self, expression: Expr<'a>, stored: Expr<'a>) -> bool {
        self.may_overlap(expression, stored) || self.operands_are_changed_by(expression, stored)
    }

    /// As [`is_changed_by`](Self::is_changed_by), for which storage a place is and not for what it holds.
    pub fn operands_are_changed_by(&self, expression: Expr<'a>, stored: Expr<'a>) -> bool {
        match (expression.op, expression.operands) {
            (Op::Field(_) | Op::Index, [whole, index @ ..]) => {
                self.operands_are_changed_by(whole, stored)
                    || index.iter().any(|index| self.is_changed_by(index, stored))
            }
            (_, operands) => operands.iter().any(|operand| self.is_changed_by(operand, stored)),
        }
    }
}
