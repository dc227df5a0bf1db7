//! What a pass knows of a program, as words at its nodes.

use hourglass_attributes::{Direction, NodeId};
use hourglass_ir::{Expr, Op};
use rustc_hash::FxHashMap;

use super::Analysis;
use crate::dataflow::tree::{self, Forward, Step};

/// Takes a pass's attributes and dataflow problems, to show them beside the built-in attributes.
#[non_exhaustive]
pub struct Annotations<'n, 'a> {
    /// The program and its attributes.
    pub analysis: &'n Analysis<'n, 'a>,
    pub(super) added: Vec<Annotation>,
}

/// The values of one attribute.
pub(super) struct Annotation {
    pub(super) name: &'static str,
    pub(super) direction: Direction,
    pub(super) values: FxHashMap<NodeId, String>,
}

impl<'a> Annotations<'_, 'a> {
    /// Shows an attribute at each node for which it gives something.
    pub fn attribute<V: ToString>(&mut self, name: &'static str, value_at: impl Fn(Expr<'a>) -> Option<V>) {
        let mut values = FxHashMap::default();
        for (_, body) in self.analysis.program.bodies() {
            body.walk(|node| values.extend(value_at(node).map(|value| (node.id, value.to_string()))));
        }
        self.added.push(Annotation { name, direction: Direction::Synthesised, values });
    }

    /// Solves a problem in each function, from the default facts, and shows those that reach each statement.
    pub fn dataflow<A: Forward<'a, Facts: Default>>(
        &mut self,
        name: &'static str,
        problem: &mut A,
        show: impl Fn(&A::Facts) -> String,
    ) {
        let program = self.analysis.program;
        let mut watched = Watched { problem, show: &show, values: FxHashMap::default() };
        for (_, body) in program.bodies() {
            body.walk(|node| {
                if node.op == Op::Block {
                    watched.values.extend(node.operands.iter().map(|statement| (statement.id, String::new())));
                }
            });
            tree::analyse(program, &mut watched, body, A::Facts::default());
        }
        self.added.push(Annotation { name, direction: Direction::Inherited, values: watched.values });
    }
}

/// A problem that also notes its facts on the way. In a loop the last visit is the true one.
struct Watched<'w, 'a, A: Forward<'a>> {
    problem: &'w mut A,
    show: &'w dyn Fn(&A::Facts) -> String,
    /// It starts with an entry for each statement.
    values: FxHashMap<NodeId, String>,
}

impl<'a, A: Forward<'a>> Forward<'a> for Watched<'_, 'a, A> {
    type Facts = A::Facts;
    type Value = A::Value;

    fn enter(&mut self, node: Expr<'a>, facts: &mut A::Facts) -> Option<Expr<'a>> {
        if let Some(value) = self.values.get_mut(&node.id) {
            *value = (self.show)(facts);
        }
        self.problem.enter(node, facts)
    }

    fn transfer(&mut self, step: Step<'_, 'a, A::Value>, facts: &mut A::Facts) -> Option<A::Value> {
        self.problem.transfer(step, facts)
    }

    fn assume(&mut self, step: Step<'_, 'a, A::Value>, value: A::Value, holds: bool, facts: &mut A::Facts) -> bool {
        self.problem.assume(step, value, holds, facts)
    }

    fn widen(&mut self, repetition: Expr<'a>, head: &mut A::Facts, end: &A::Facts) -> bool {
        self.problem.widen(repetition, head, end)
    }

    fn knowing_nothing(&self) -> Option<A::Facts> {
        self.problem.knowing_nothing()
    }
}
