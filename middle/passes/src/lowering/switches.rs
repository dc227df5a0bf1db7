//! Turns each `switch` into a binary search of its cases, with a jump table for each stretch where they are dense.
//!
//! Each branch follows a label, so that any number of tests can go to it:
//!
//! ```text
//! label end { label otherwise { label second { label first { search } first branch; exit end } second branch; … } … }
//! ```
//!
//! A table is a `switch` on an `int16` that is known to have a case. Its cases count from 0, and its branches are exits.

use hourglass_ir::{Builder, Case, Comparison, Expr, Kinds, LabelId, Op, Program, Type, VariableId};

use crate::rewrite::{holding, wherever};

/// Fewer cases than this are tested one by one.
const FEWEST: usize = 4;
/// A table has at most this many entries for each case, and this many in all.
const ENTRIES_FOR_A_CASE: i64 = 3;
const LARGEST_TABLE: i64 = 4096;

/// Lowers every switch. Without `has_jump_tables`, none is left.
pub fn lower_switches(program: &Program, has_jump_tables: bool) {
    wherever(program, holding(Kinds::SWITCH), |node| match (node.op, node.operands) {
        (Op::Switch(cases), &[value, ref branches @ ..]) => {
            let b = program.at(node.span);
            let mut statements = Vec::new();
            let value = b.temporary(&mut statements, value);
            let labels: Vec<_> = branches.iter().map(|_| program.add_label()).collect();
            let search = Search { b, value, labels: &labels, has_jump_tables }.among(program.cases(cases));
            b.sequence(statements, after_labels(program, node, search, &labels))
        }
        _ => node,
    });
}

/// `search`, inside a label for each branch of a switch, with each branch after its label.
fn after_labels<'a>(program: &Program<'a>, switch: Expr<'a>, search: Expr<'a>, labels: &[LabelId]) -> Expr<'a> {
    let b = program.at(switch.span);
    let end = program.add_label();
    let mut inner = search;
    for (&label, &branch) in labels.iter().zip(&switch.operands[1..]) {
        let leave = match branch.ty {
            Type::NEVER => branch,
            _ if switch.ty.has_value() => b.exit(end, Some(branch)),
            _ => b.block(&[branch, b.exit(end, None)]),
        };
        inner = b.block(&[b.label(label, Type::UNIT, inner), leave]);
    }
    b.label(end, switch.ty, inner)
}

fn are_dense(cases: &[Case]) -> bool {
    let entries = i64::from(cases[cases.len() - 1].value) - i64::from(cases[0].value) + 1;
    entries <= LARGEST_TABLE.min(ENTRIES_FOR_A_CASE * cases.len() as i64)
}

/// Where to divide some cases so as not to cut through a dense stretch.
fn gap_near_middle(cases: &[Case]) -> usize {
    let middle = cases.len() / 2;
    let mut gaps = Vec::new();
    let mut start = 0;
    for next in 1..cases.len() {
        if !are_dense(&cases[start..=next]) {
            gaps.push(next);
            start = next;
        }
    }
    gaps.into_iter().min_by_key(|gap| gap.abs_diff(middle)).unwrap_or(middle)
}

struct Search<'s, 'a> {
    b: Builder<'s, 'a>,
    value: VariableId,
    /// One for each branch, the last being for every other value.
    labels: &'s [LabelId],
    has_jump_tables: bool,
}

impl<'a> Search<'_, 'a> {
    fn test(&self, relation: Comparison, number: i32) -> Expr<'a> {
        let value = self.b.variable(self.value);
        self.b.compare(relation, value, self.b.int(value.ty, number))
    }

    fn go_to(&self, branch: usize) -> Expr<'a> {
        self.b.exit(self.labels[branch], None)
    }

    fn otherwise(&self) -> Expr<'a> {
        self.go_to(self.labels.len() - 1)
    }

    fn among(&self, cases: &[Case]) -> Expr<'a> {
        let b = self.b;
        if cases.len() < FEWEST {
            let test = |case: &Case| b.when(self.test(Comparison::Eq, case.value), self.go_to(case.branch));
            return b.sequence(cases.iter().map(test).collect(), self.otherwise());
        }
        let low = cases[0].value;
        let high = cases[cases.len() - 1].value;
        if self.has_jump_tables && are_dense(cases) {
            let is_outside = b.or_else(self.test(Comparison::Lt, low), self.test(Comparison::Gt, high));
            return b.block(&[b.when(is_outside, self.otherwise()), self.table(cases, low, high)]);
        }
        let (lower, upper) =
            cases.split_at(if self.has_jump_tables { gap_near_middle(cases) } else { cases.len() / 2 });
        b.if_else(self.test(Comparison::Lt, upper[0].value), self.among(lower), self.among(upper))
    }

    fn table(&self, cases: &[Case], low: i32, high: i32) -> Expr<'a> {
        let b = self.b.cannot_fail();
        let value = self.b.variable(self.value);
        let mut index = if value.ty == Type::BYTE { b.convert(Type::INT16, value) } else { value };
        if low != 0 {
            index = b.subtract(index, b.int(index.ty, low));
        }
        let entry = |value: i32| {
            let found = cases.binary_search_by_key(&value, |case| case.value);
            ([value - low], found.map_or_else(|_| self.otherwise(), |found| self.go_to(cases[found].branch)))
        };
        b.switch(b.convert(Type::INT16, index), (low..=high).map(entry), self.otherwise())
    }
}
