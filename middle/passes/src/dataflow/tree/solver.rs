//! Walks the tree in the order of evaluation, and carries the facts along.

use hourglass_ir::{Expr, LabelId, Op, Program, Type};
use hourglass_source::limits::with_stack;
use smallvec::SmallVec;

use super::loops::Loops;
use super::{Forward, Step};
use crate::dataflow::Lattice;

/// The facts at a point of the program, or `None` if nothing reaches it. A visit takes the point before its node, and
/// leaves there the point after it.
pub type Point<'a, A> = Option<<A as Forward<'a>>::Facts>;

/// A node as it has been rewritten, and what is known of its value.
pub struct Visited<'a, Value> {
    pub node: Expr<'a>,
    pub value: Value,
}

impl<'a, Value: Default> Visited<'a, Value> {
    fn without_value(node: Expr<'a>) -> Self {
        Visited { node, value: Value::default() }
    }
}

/// A label that the walk is inside, with what its exits have brought it so far.
struct OpenLabel<'a, A: Forward<'a>> {
    label: LabelId,
    point: Point<'a, A>,
    value: A::Value,
}

pub struct Solver<'s, 'a, A: Forward<'a>> {
    pub program: &'s Program<'a>,
    pub analysis: &'s mut A,
    /// False on a turn of a loop that is not expected to be the last.
    pub is_rewriting: bool,
    /// A stack of the values of the operands that are waiting for their operations.
    pub values: SmallVec<[A::Value; 16]>,
    pub loops: Loops<A::Facts>,
    labels: Vec<OpenLabel<'a, A>>,
}

impl<'s, 'a, A: Forward<'a>> Solver<'s, 'a, A> {
    pub fn new(program: &'s Program<'a>, analysis: &'s mut A, body: Expr<'a>, is_rewriting: bool) -> Self {
        Solver { program, analysis, is_rewriting, values: SmallVec::new(), loops: Loops::of(body), labels: Vec::new() }
    }

    /// Visits a node that is read or run.
    pub fn visit(&mut self, node: Expr<'a>, point: &mut Point<'a, A>) -> Visited<'a, A::Value> {
        self.visit_as(node, false, point)
    }

    fn visit_as(&mut self, node: Expr<'a>, is_place: bool, point: &mut Point<'a, A>) -> Visited<'a, A::Value> {
        let first = self.values.len();
        let visited = self.evaluate(node, is_place, point);
        self.values.truncate(first);
        visited
    }

    /// Visits a node, and leaves its operands' values on the stack.
    #[inline]
    pub fn evaluate(&mut self, node: Expr<'a>, is_place: bool, point: &mut Point<'a, A>) -> Visited<'a, A::Value> {
        let Some(facts) = point else { return Visited::without_value(node) };
        if !is_place && let Some(replacement) = self.analysis.enter(node, facts) {
            return Visited::without_value(if self.is_rewriting { replacement } else { node });
        }

        // First the operands, one of which may jump away.
        let first = self.values.len();
        let rebuilt = if node.operands.is_empty() { node } else { with_stack(|| self.operands(node, point)) };
        let Some(facts) = point else { return Visited::without_value(rebuilt) };

        // Then the node's own operation, which may be sure to fail.
        let step = Step { node, is_place, operands: &self.values[first..] };
        let Some(value) = self.analysis.transfer(step, facts) else {
            *point = None;
            return Visited::without_value(rebuilt);
        };

        // The facts at an exit go to its label, and not to what follows it.
        if let Op::Exit(label) = node.op {
            let open = self.labels.iter_mut().rfind(|open| open.label == label).expect("an exit is inside its label");
            open.point.join(point);
            open.value.join(&step.operands.first().copied().unwrap_or_default());
        }
        if node.ty == Type::NEVER {
            *point = None;
        }

        let node = if self.is_rewriting { self.analysis.rewrite(step, rebuilt, value) } else { rebuilt };
        Visited { node, value }
    }

    /// Visits a node's operands in the order and under the conditions that it evaluates them, and pushes their values.
    fn operands(&mut self, node: Expr<'a>, point: &mut Point<'a, A>) -> Expr<'a> {
        let visited = match node.op {
            Op::Block => self.block(node, point),
            Op::If => self.choice(node, point),
            Op::Switch(_) => self.switch(node, point),
            Op::While => Visited::without_value(self.repetition(node, point)),
            Op::Label(label) => self.labelled(node, label, point),
            _ => return self.each_operand(node, point),
        };
        self.values.push(visited.value);
        visited.node
    }

    fn each_operand(&mut self, node: Expr<'a>, point: &mut Point<'a, A>) -> Expr<'a> {
        let first = self.values.len();
        self.program.map_operands(node, |operand| {
            let position = self.values.len() - first;
            let is_place = matches!((node.op, position), (Op::Assign, 1) | (Op::Ref, 0));
            let visited = self.visit_as(operand, is_place, point);
            self.values.push(visited.value);
            visited.node
        })
    }

    /// Its value is its last statement's.
    fn block(&mut self, node: Expr<'a>, point: &mut Point<'a, A>) -> Visited<'a, A::Value> {
        let mut value = A::Value::default();
        let node = self.program.map_operands(node, |statement| {
            let visited = self.visit(statement, point);
            value = visited.value;
            visited.node
        });
        Visited { node, value }
    }

    /// `in[t] = true[c]`, `in[e] = false[c]`, and `out = out[t] ⊔ out[e]`.
    fn choice(&mut self, node: Expr<'a>, point: &mut Point<'a, A>) -> Visited<'a, A::Value> {
        let [condition, then, otherwise] = node.parts();
        let mut if_false = None;
        let condition = self.condition(condition, point, &mut if_false);
        let Visited { node: then, mut value } = self.visit(then, point);
        let otherwise = self.visit(otherwise, &mut if_false);
        point.join(&if_false);
        value.join(&otherwise.value);
        Visited { node: self.program.with_operands(node, &[condition, then, otherwise.node]), value }
    }

    /// `in[b] = out[v]` for each branch, and `out = ⊔ out[b]`.
    fn switch(&mut self, node: Expr<'a>, point: &mut Point<'a, A>) -> Visited<'a, A::Value> {
        let mut operands = vec![self.visit(node.operands[0], point).node];
        let before_branches = point.take();
        let mut value = A::Value::default();
        for branch in &node.operands[1..] {
            let mut in_branch = before_branches.clone();
            let branch = self.visit(branch, &mut in_branch);
            operands.push(branch.node);
            point.join(&in_branch);
            value.join(&branch.value);
        }
        Visited { node: self.program.with_operands(node, &operands), value }
    }

    /// `out = out[b] ⊔ in[x]` for each exit.
    fn labelled(&mut self, node: Expr<'a>, label: LabelId, point: &mut Point<'a, A>) -> Visited<'a, A::Value> {
        self.labels.push(OpenLabel { label, point: None, value: A::Value::default() });
        let Visited { node: body, mut value } = self.visit(node.operands[0], point);
        let exits = self.labels.pop().expect("this label is the innermost");
        point.join(&exits.point);
        value.join(&exits.value);
        Visited { node: self.program.with_operands(node, &[body]), value }
    }
}
