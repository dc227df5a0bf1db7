//! Range and nullness analysis: runs each function on intervals instead of values, marks the checks that cannot fail,
//! and replaces what can have only one value.
//!
//! A loop's variables start from what they were on entry, joined with what the last run saw at the loop's end. A
//! parameter starts from what the calls have passed. If either grows, the function is run again, to a fixed point.

mod facts;
mod transfer;

use std::collections::BTreeSet;

use hourglass_attributes::NodeId;
use hourglass_ir::{Expr, FunctionId, IdMap, Op, Program, Type, VariableId};
use hourglass_source::limits::with_stack;
use rustc_hash::FxHashMap;

use self::facts::{Fact, Facts};
use crate::analysis::{EffectsOf, Interval, Survey};

/// After this many runs of one function, its loops are assumed to do anything to their variables.
const PATIENCE: u32 = 8;

/// What [`prove`] learnt of the nodes that it leaves in the program.
#[derive(Default)]
pub struct Findings {
    values: IdMap<NodeId, Option<(i32, i32)>>,
    /// Whether a node's proof holds already where its innermost loop starts.
    safe_before_loop: IdMap<NodeId, Option<bool>>,
    /// Every value that a variable is given.
    assigned: IdMap<VariableId, Option<Interval>>,
}

impl Findings {
    /// The values that a number can have.
    pub fn range(&self, node: Expr) -> Interval {
        let found = node.constant().map(|value| (value, value)).or(self.values[node.id]);
        found.map_or(Interval::of(node.ty), |(low, high)| Interval::new(low.into(), high.into()))
    }

    pub(crate) fn is_safe_before_loop(&self, node: Expr) -> bool {
        self.safe_before_loop[node.id] == Some(true)
    }

    pub(crate) fn assigned(&self, variable: VariableId) -> Option<Interval> {
        self.assigned[variable]
    }
}

/// Analyses a program and marks what is proven in it.
pub fn prove(program: &Program) -> Findings {
    let survey = Survey::new(program);
    let mut order = survey.callees_first(program);
    order.reverse();
    let mut flow = Flow {
        program,
        survey: &survey,
        effects: EffectsOf::new(&survey),
        facts: Facts::default(),
        findings: Findings::default(),
        loop_ends: FxHashMap::default(),
        passed: IdMap::default(),
        rank: IdMap::default(),
        runs: IdMap::default(),
        pending: (0..order.len()).collect(),
        current: program.entry(),
    };
    order.iter().enumerate().for_each(|(rank, &function)| flow.rank[function] = rank);
    let mut rewritten = IdMap::<FunctionId, Option<Expr>>::default();
    while let Some(rank) = flow.pending.pop_first() {
        rewritten[order[rank]] = flow.function(order[rank]);
    }
    order
        .iter()
        .filter_map(|&function| Some((function, rewritten[function]?)))
        .for_each(|(function, body)| program.set_body(function, body));
    flow.findings
}

struct Flow<'f, 'a> {
    program: &'f Program<'a>,
    survey: &'f Survey<'a>,
    effects: EffectsOf<'f, 'a>,
    facts: Facts,
    findings: Findings,
    /// What each loop's variables have been when it goes round again.
    loop_ends: FxHashMap<(NodeId, VariableId), Interval>,
    /// What each parameter has been passed.
    passed: IdMap<VariableId, Option<Interval>>,
    /// Functions are run callers first.
    rank: IdMap<FunctionId, usize>,
    runs: IdMap<FunctionId, u32>,
    pending: BTreeSet<usize>,
    current: FunctionId,
}

impl<'a> Flow<'_, 'a> {
    /// Runs a function, unless no call of it has been reached.
    fn function(&mut self, id: FunctionId) -> Option<Expr<'a>> {
        let function = self.program.function(id);
        self.facts.restart();
        if !self.survey.functions[id].escapes {
            for &parameter in function.parameters {
                self.set(parameter, self.passed[parameter]?);
            }
        }
        self.current = id;
        self.runs[id] += 1;
        Some(self.value(function.body?).0)
    }

    fn fact(&self, variable: VariableId, ty: Type) -> Fact {
        self.facts.get(variable).unwrap_or(Fact::unknown(ty))
    }

    fn set(&mut self, variable: VariableId, range: Interval) {
        self.facts.set(variable, range, self.survey.variables[variable].is_volatile());
    }

    fn pass(&mut self, callee: FunctionId, arguments: &[Fact]) {
        for (&parameter, argument) in self.program.function(callee).parameters.iter().zip(arguments) {
            let before = self.passed[parameter].unwrap_or(Interval::EMPTY);
            if self.passed[parameter].is_none() || !argument.range.within(before) {
                let ty = self.program.variable(parameter).ty;
                self.passed[parameter] = Some(match self.runs[callee] {
                    0 => before.join(argument.range),
                    _ => before.widen(argument.range, ty),
                });
                self.pending.insert(self.rank[callee]);
            }
        }
    }

    /// Runs a node, giving it rewritten and what is known of its value.
    fn value(&mut self, node: Expr<'a>) -> (Expr<'a>, Fact) {
        if self.facts.unreachable {
            return (node, Fact::NONE);
        }
        let (node, fact) = match node.op {
            Op::Constant(value) => return (node, Fact::of(Interval::only(value.into()))),
            Op::Variable(variable) => (node, self.fact(variable, node.ty)),
            Op::If => with_stack(|| self.choice(node)),
            Op::While => (with_stack(|| self.repetition(node)), Fact::NONE),
            Op::Label(_) => (with_stack(|| self.labelled(node)), Fact::unknown(node.ty)),
            _ => with_stack(|| self.operation(node)),
        };
        self.facts.unreachable |= node.ty == Type::NEVER;
        if node.ty.range().is_none() || fact.range.is_empty() {
            return (node, fact);
        }
        if let Some(value) = fact.range.single().filter(|_| self.effects.tree(node).is_removable()) {
            return (self.program.at(node.span).int(node.ty, value as i32), fact);
        }
        let known = self.findings.values[node.id].map_or(fact.range, |_| self.findings.range(node).join(fact.range));
        self.findings.values[node.id] = Some((known.low as i32, known.high as i32));
        (node, fact)
    }

    fn choice(&mut self, node: Expr<'a>) -> (Expr<'a>, Fact) {
        let [condition, then, otherwise] = node.parts();
        let (condition, truth) = self.value(condition);
        let mut branch = |body: Expr<'a>, taken: bool| {
            let start = self.facts.mark();
            self.assume(condition, truth, taken);
            let (body, fact) = self.value(body);
            (body, if self.facts.unreachable { Fact::NONE } else { fact }, self.facts.undo(start))
        };
        let ((then, one, after_then), (otherwise, other, after_otherwise)) =
            (branch(then, true), branch(otherwise, false));
        self.facts.merge(after_then, after_otherwise);
        // Which branch gave the value depends on the condition, so nothing of it is known before the loop.
        let fact = if node.ty.has_value() {
            Fact { range: one.range.join(other.range), depth: self.facts.depth }
        } else {
            Fact::NONE
        };
        (self.program.with_operands(node, &[condition, then, otherwise]), fact)
    }

    fn repetition(&mut self, node: Expr<'a>) -> Expr<'a> {
        let (changes, [condition, body]) = (self.survey.changes(node), node.parts());
        if changes.memory {
            self.facts.forget_volatile();
        }
        self.facts.depth += 1;
        let mut starts = Vec::new();
        for &variable in &changes.variables {
            let Some(entry) = self.facts.get(variable) else { continue };
            let ty = self.program.variable(variable).ty;
            let end = if self.runs[self.current] > PATIENCE {
                Some(Interval::of(ty))
            } else {
                self.loop_ends.get(&(node.id, variable)).copied()
            };
            let start = end.map_or(entry.range, |end| entry.range.join(end));
            self.set(variable, start);
            starts.push((variable, ty, start));
        }
        let (condition, truth) = self.value(condition);
        let tested = self.facts.mark();
        self.assume(condition, truth, true);
        let (body, _) = self.value(body);
        for (variable, ty, start) in starts {
            let end = self.fact(variable, ty).range;
            if !self.facts.unreachable && !end.within(start) {
                self.loop_ends.insert((node.id, variable), start.widen(end, ty));
                self.pending.insert(self.rank[self.current]);
            }
        }
        self.facts.undo(tested);
        self.facts.depth -= 1;
        self.assume(condition, truth, false);
        self.program.with_operands(node, &[condition, body])
    }

    /// An exit may come from anywhere in the body, so afterwards nothing is known of what the body changes.
    fn labelled(&mut self, node: Expr<'a>) -> Expr<'a> {
        let start = self.facts.mark();
        let (body, _) = self.value(node.operands[0]);
        self.facts.undo(start);
        let changes = self.survey.changes(node);
        changes.variables.iter().for_each(|&variable| self.facts.forget(variable));
        if changes.memory {
            self.facts.forget_volatile();
        }
        self.program.with_operands(node, &[body])
    }
}
