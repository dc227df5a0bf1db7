//! Forward dataflow on the IR. The tree is its own flow graph, so the equations follow its structure:
//!
//! ```text
//! operation       each operand in turn, and then transfer
//! if c t e        in[t] = true[c]    in[e] = false[c]    out = out[t] ⊔ out[e]
//! switch v b…     in[b] = out[v] for each b    out = ⊔ out[b]
//! while c b       in[c] = in ⊔ out[b]    in[b] = true[c]    out = false[c]
//! label l b       out = out[b] ⊔ in[x] for each x that is an exit from l
//! ```
//!
//! Only a loop needs repeating, until `in[c]` stops changing. A pass can rewrite each node with the facts that reach it,
//! so none need be stored.

use hourglass_attributes::NodeId;
use hourglass_ir::{Expr, LabelId, Op, Program, Type};
use hourglass_source::limits::with_stack;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::Lattice;
use super::nests::outer_loops;

/// A node whose operands have been evaluated.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Step<'s, 'a, V> {
    /// The node, as it was before any rewriting.
    pub node: Expr<'a>,
    /// Whether it is assigned or referred to, and not read.
    pub is_place: bool,
    /// What is known of its operands. A block, a choice or a label has just one: the value that it ends with.
    pub operands: &'s [V],
}

/// A forward analysis of one function, and what a pass makes of it. In a loop a node is visited more than once, with
/// facts that only grow, and the last visit is the true one.
pub trait Forward<'a> {
    /// What is known at a point.
    type Facts: Lattice;
    /// What is known of a node's value. The default is that it has none.
    type Value: Lattice + Copy + Default;

    /// Changes the facts before a node's own operation to those after it, and gives its value; or `None` if the operation
    /// cannot finish.
    fn transfer(&mut self, step: Step<'_, 'a, Self::Value>, facts: &mut Self::Facts) -> Option<Self::Value>;

    /// Adds what follows if a condition that has just been evaluated came out as `holds`, and says whether it can have.
    fn assume(&mut self, _: Step<'_, 'a, Self::Value>, _value: Self::Value, _holds: bool, _: &mut Self::Facts) -> bool {
        true
    }

    /// Joins the facts at the end of a loop's body into those at its head, and says whether they changed. A lattice with
    /// long chains jumps ahead here.
    fn widen(&mut self, _repetition: Expr<'a>, head: &mut Self::Facts, end: &Self::Facts) -> bool {
        head.join(end)
    }

    /// The facts that hold anywhere, which is the top of the lattice. An analysis that gives them starts each outer loop
    /// of a very deep nest with them, and so goes through that loop only once.
    fn knowing_nothing(&self) -> Option<Self::Facts> {
        None
    }

    /// Sees a node that is about to be read or run, and may give something simple to stand for all of it.
    fn enter(&mut self, _node: Expr<'a>, _: &mut Self::Facts) -> Option<Expr<'a>> {
        None
    }

    /// What is to stand for a node. `rebuilt` is that node with its operands already rewritten.
    fn rewrite(&mut self, _: Step<'_, 'a, Self::Value>, rebuilt: Expr<'a>, _value: Self::Value) -> Expr<'a> {
        rebuilt
    }
}

/// Analyses a function's body, starting from `facts`, and gives it rewritten. What cannot be reached stays as it is.
pub fn rewrite<'a, A: Forward<'a>>(
    program: &Program<'a>,
    analysis: &mut A,
    body: Expr<'a>,
    facts: A::Facts,
) -> Expr<'a> {
    Solver::new(program, analysis, body, true).visit(body, false, &mut Some(facts)).0
}

/// As [`rewrite`], for what the analysis notes on the way. Nothing is rewritten.
pub fn analyse<'a, A: Forward<'a>>(program: &Program<'a>, analysis: &mut A, body: Expr<'a>, facts: A::Facts) {
    Solver::new(program, analysis, body, false).visit(body, false, &mut Some(facts));
}

/// The facts at a point, if it can be reached.
type Point<'a, A> = Option<<A as Forward<'a>>::Facts>;

struct Solver<'s, 'a, A: Forward<'a>> {
    program: &'s Program<'a>,
    analysis: &'s mut A,
    /// False on a turn of a loop that is not expected to be the last.
    is_rewriting: bool,
    /// The values of the operands that are waiting for their operations.
    values: SmallVec<[A::Value; 16]>,
    /// The enclosing labels, each with what its exits have brought it.
    labels: Vec<(LabelId, Point<'a, A>, A::Value)>,
    /// Where each inner loop got to on the last turn of those around it. Going on from there saves turns.
    heads: FxHashMap<NodeId, A::Facts>,
    is_in_loop: bool,
    outer_loops: FxHashSet<NodeId>,
}

impl<'s, 'a, A: Forward<'a>> Solver<'s, 'a, A> {
    fn new(program: &'s Program<'a>, analysis: &'s mut A, body: Expr<'a>, is_rewriting: bool) -> Self {
        let (values, labels, heads) = Default::default();
        Solver {
            program,
            analysis,
            is_rewriting,
            values,
            labels,
            heads,
            is_in_loop: false,
            outer_loops: outer_loops(body),
        }
    }

    /// Moves `point` past a node. Gives the node rewritten, and its value.
    fn visit(&mut self, node: Expr<'a>, is_place: bool, point: &mut Point<'a, A>) -> (Expr<'a>, A::Value) {
        let first = self.values.len();
        let visited = self.evaluate(node, is_place, point);
        self.values.truncate(first);
        visited
    }

    /// As [`visit`](Self::visit), leaving the operands' values in `self.values`.
    #[inline]
    fn evaluate(&mut self, node: Expr<'a>, is_place: bool, point: &mut Point<'a, A>) -> (Expr<'a>, A::Value) {
        let Some(facts) = point else { return (node, A::Value::default()) };
        if !is_place && let Some(replacement) = self.analysis.enter(node, facts) {
            return (if self.is_rewriting { replacement } else { node }, A::Value::default());
        }
        let first = self.values.len();
        let rebuilt = if node.operands.is_empty() { node } else { with_stack(|| self.operands(node, point)) };

        let Some(facts) = point else { return (rebuilt, A::Value::default()) };
        let step = Step { node, is_place, operands: &self.values[first..] };
        let Some(value) = self.analysis.transfer(step, facts) else {
            *point = None;
            return (rebuilt, A::Value::default());
        };
        if let Op::Exit(label) = node.op {
            let (_, after, result) =
                self.labels.iter_mut().rfind(|open| open.0 == label).expect("an exit is inside its label");
            after.join(point);
            result.join(&step.operands.first().copied().unwrap_or_default());
        }
        if node.ty == Type::NEVER {
            *point = None;
        }
        (if self.is_rewriting { self.analysis.rewrite(step, rebuilt, value) } else { rebuilt }, value)
    }

    /// Visits a node's operands in the order and under the conditions that it evaluates them.
    fn operands(&mut self, node: Expr<'a>, point: &mut Point<'a, A>) -> Expr<'a> {
        let (rebuilt, value) = match node.op {
            Op::If => self.choice(node, point),
            Op::Switch(_) => self.switch(node, point),
            Op::While => (self.repetition(node, point), A::Value::default()),
            Op::Label(label) => self.labelled(node, label, point),
            Op::Block => {
                let mut last = A::Value::default();
                let rebuilt = self.program.map_operands(node, |statement| {
                    let (statement, value) = self.visit(statement, false, point);
                    last = value;
                    statement
                });
                (rebuilt, last)
            }
            _ => {
                let first = self.values.len();
                return self.program.map_operands(node, |operand| {
                    let is_place = matches!((node.op, self.values.len() - first), (Op::Assign, 1) | (Op::Ref, 0));
                    let (operand, value) = self.visit(operand, is_place, point);
                    self.values.push(value);
                    operand
                });
            }
        };
        self.values.push(value);
        rebuilt
    }

    fn choice(&mut self, node: Expr<'a>, point: &mut Point<'a, A>) -> (Expr<'a>, A::Value) {
        let [condition, then, otherwise] = node.parts();
        let mut if_false = None;
        let condition = self.branch(condition, point, &mut if_false);
        let (then, mut value) = self.visit(then, false, point);
        let (otherwise, other_value) = self.visit(otherwise, false, &mut if_false);
        point.join(&if_false);
        value.join(&other_value);
        (self.program.with_operands(node, &[condition, then, otherwise]), value)
    }

    fn switch(&mut self, node: Expr<'a>, point: &mut Point<'a, A>) -> (Expr<'a>, A::Value) {
        let mut operands = vec![self.visit(node.operands[0], false, point).0];
        let chosen = point.take();
        let mut value = A::Value::default();
        for branch in &node.operands[1..] {
            let mut end = chosen.clone();
            let (branch, own_value) = self.visit(branch, false, &mut end);
            operands.push(branch);
            point.join(&end);
            value.join(&own_value);
        }
        (self.program.with_operands(node, &operands), value)
    }

    fn repetition(&mut self, node: Expr<'a>, point: &mut Point<'a, A>) -> Expr<'a> {
        let Some(mut head) = point.take() else { return node };
        if self.outer_loops.contains(&node.id)
            && let Some(nothing) = self.analysis.knowing_nothing()
        {
            let [condition, body] = node.parts();
            let mut end = Some(nothing);
            let condition = self.branch(condition, &mut end, point);
            return self.program.with_operands(node, &[condition, self.visit(body, false, &mut end).0]);
        }
        let was_rewriting = self.is_rewriting;
        let was_in_loop = std::mem::replace(&mut self.is_in_loop, true);
        let mut is_first_turn = true;
        if let Some(earlier) = self.heads.get(&node.id) {
            head.join(earlier);
            is_first_turn = false;
        }
        loop {
            self.is_rewriting = was_rewriting && !is_first_turn;
            let [condition, body] = node.parts();
            let mut end = Some(head.clone());
            let condition = self.branch(condition, &mut end, point);
            let (body, _) = self.visit(body, false, &mut end);
            let has_changed = end.is_some_and(|end| self.analysis.widen(node, &mut head, &end));
            if !has_changed && self.is_rewriting == was_rewriting {
                self.is_in_loop = was_in_loop;
                if was_in_loop {
                    self.heads.insert(node.id, head);
                }
                return self.program.with_operands(node, &[condition, body]);
            }
            is_first_turn = false;
        }
    }

    fn labelled(&mut self, node: Expr<'a>, label: LabelId, point: &mut Point<'a, A>) -> (Expr<'a>, A::Value) {
        self.labels.push((label, None, A::Value::default()));
        let (body, mut value) = self.visit(node.operands[0], false, point);
        let (_, after_exits, exits_value) = self.labels.pop().expect("this label is the innermost");
        point.join(&after_exits);
        value.join(&exits_value);
        (self.program.with_operands(node, &[body]), value)
    }

    /// Moves `point` past a condition to where it has come out true, and sets `if_false` to where it has not.
    fn branch(&mut self, node: Expr<'a>, point: &mut Point<'a, A>, if_false: &mut Point<'a, A>) -> Expr<'a> {
        let rebuilt = match (node.op, node.operands) {
            (Op::Not, &[inner]) => {
                let inner = with_stack(|| self.branch(inner, point, if_false));
                std::mem::swap(point, if_false);
                self.program.with_operands(node, &[inner])
            }
            // This is how "and then" and "or else" are written.
            (Op::If, &[first, then, otherwise]) => with_stack(|| {
                let mut second_way = None;
                let mut second_false = None;
                let first = self.branch(first, point, &mut second_way);
                let then = self.branch(then, point, if_false);
                let otherwise = self.branch(otherwise, &mut second_way, &mut second_false);
                point.join(&second_way);
                if_false.join(&second_false);
                self.program.with_operands(node, &[first, then, otherwise])
            }),
            _ => return self.test(node, point, if_false),
        };
        let step = Step { node, is_place: false, operands: &[] };
        if self.is_rewriting { self.analysis.rewrite(step, rebuilt, A::Value::default()) } else { rebuilt }
    }

    /// As [`branch`](Self::branch), for a condition that is not made of others.
    fn test(&mut self, node: Expr<'a>, point: &mut Point<'a, A>, if_false: &mut Point<'a, A>) -> Expr<'a> {
        let first = self.values.len();
        let (rebuilt, value) = self.evaluate(node, false, point);
        let step = Step { node, is_place: false, operands: &self.values[first..] };
        if_false.clone_from(point);
        for (holds, way) in [(true, point), (false, if_false)] {
            let is_ruled_out = node.constant() == Some((!holds).into());
            if is_ruled_out || way.as_mut().is_some_and(|facts| !self.analysis.assume(step, value, holds, facts)) {
                *way = None;
            }
        }
        self.values.truncate(first);
        rebuilt
    }
}
