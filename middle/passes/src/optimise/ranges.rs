//! Uses [range analysis](crate::analysis::ranges) to mark the checks that cannot fail, and to replace what can have only
//! one value.
//!
//! Functions are taken callers first, and a parameter starts from all that the calls have passed it. If that grows after
//! its function has been taken, the function is taken again, to a fixed point.

use hourglass_attributes::NodeId;
use hourglass_ir::{Claim, Expr, FunctionId, IdMap, IdTable, Op, Program, VariableId};
use rustc_hash::FxHashMap;

use super::fold::fold;
use crate::analysis::ranges::{Ranges, claim_holds, is_tracked};
use crate::analysis::{Analysis, Effects, Interval};
use crate::dataflow::graph::Worklist;
use crate::dataflow::tree::{self, Forward, Step};
use crate::optimiser::Context;

pub fn run(context: &Context) {
    context.optimiser.parameters.replace(Prover::run(context.program, None));
}

/// Analyses a program and marks what is proven in it.
pub fn prove(program: &Program) -> Findings {
    let mut findings = Findings::default();
    Prover::run(program, Some(&mut findings));
    findings
}

/// What [`prove`] learnt of the nodes that it leaves in the program.
#[derive(Default)]
pub struct Findings {
    values: IdMap<NodeId, Option<(i32, i32)>>,
    /// Every value that a variable is given.
    assigned: FxHashMap<VariableId, Interval>,
}

impl Findings {
    /// The values that a number can have.
    pub fn range(&self, node: Expr) -> Interval {
        let found = node.constant().map(|value| (value, value)).or(self.values[node.id]);
        found.map_or(Interval::of(node.ty), |(low, high)| Interval::new(low.into(), high.into()))
    }

    pub(crate) fn assigned(&self, variable: VariableId) -> Option<Interval> {
        self.assigned.get(&variable).copied()
    }

    /// A node may stand in more than one place, so what is found of it adds up.
    fn note(&mut self, node: Expr, range: Interval) {
        let range = if self.values[node.id].is_some() { self.range(node).join(range) } else { range };
        self.values[node.id] = Some((range.low as i32, range.high as i32));
    }
}

/// All that each parameter is ever passed. No pass changes that, so it outlives the run that found it.
#[derive(Default)]
pub(crate) struct Parameters(FxHashMap<VariableId, Interval>);

impl Parameters {
    /// The facts at the start of a function.
    pub(crate) fn on_entry(&self, program: &Program, function: FunctionId) -> Ranges {
        let mut ranges = Ranges::default();
        for &parameter in program.function(function).parameters {
            if let Some(&range) = self.0.get(&parameter) {
                ranges.set(parameter, program.variable(parameter).ty, range);
            }
        }
        ranges
    }
}

struct Prover<'p, 'a> {
    analysis: &'p Analysis<'p, 'a>,
    parameters: Parameters,
    findings: Option<&'p mut Findings>,
    /// Each function's place in the order, and the places of those that are still to be taken.
    ranks: IdTable<FunctionId, usize>,
    pending: Worklist,
    has_begun: IdMap<FunctionId, bool>,
}

impl<'a> Prover<'_, 'a> {
    fn run(program: &Program<'a>, findings: Option<&mut Findings>) -> Parameters {
        let analysis = Analysis::new(program);
        let order: Vec<_> = analysis.calls().callees_first().iter().rev().copied().collect();
        let (parameters, ranks, has_begun) = Default::default();
        let pending = Worklist::full(order.len());
        let mut prover = Prover { analysis: &analysis, parameters, findings, ranks, pending, has_begun };
        for (rank, &function) in order.iter().enumerate() {
            prover.ranks.insert(function, rank);
            prover.allow_for_unknown_callers(function);
        }
        let mut rewritten = vec![None; order.len()];
        while let Some(rank) = prover.pending.pop() {
            rewritten[rank] = prover.function(order[rank]);
        }
        for (function, body) in order.into_iter().zip(rewritten) {
            if let Some(body) = body {
                program.set_body(function, body);
            }
        }
        prover.parameters
    }

    /// Of a call through a closure or a method, nothing is known but that a receiver is not null.
    fn allow_for_unknown_callers(&mut self, function: FunctionId) {
        let program = self.analysis.program;
        let calls = self.analysis.calls();
        if calls.escapes(function) {
            let parameters = program.function(function).parameters;
            for &parameter in parameters {
                let is_receiver = !calls.is_value(function) && parameters.last() == Some(&parameter);
                let range = if is_receiver { Interval::NOT_NULL } else { Interval::of(program.variable(parameter).ty) };
                self.parameters.0.insert(parameter, range);
            }
        }
    }

    /// A function's body rewritten, unless no call of it has been reached.
    fn function(&mut self, id: FunctionId) -> Option<Expr<'a>> {
        let program = self.analysis.program;
        let function = program.function(id);
        if function.parameters.first().is_some_and(|first| !self.parameters.0.contains_key(first)) {
            return None;
        }
        self.has_begun[id] = true;
        let on_entry = self.parameters.on_entry(program, id);
        Some(tree::rewrite(program, self, function.body?, on_entry))
    }

    fn pass(&mut self, callee: FunctionId, arguments: &[Interval]) {
        let program = self.analysis.program;
        for (&parameter, &argument) in program.function(callee).parameters.iter().zip(arguments) {
            let passed = self.parameters.0.entry(parameter).or_insert(Interval::EMPTY);
            if !argument.within(*passed) {
                let ty = program.variable(parameter).ty;
                *passed = if self.has_begun[callee] { passed.widen(argument, ty) } else { passed.join(argument) };
                self.pending.push(self.ranks[callee]);
            }
        }
    }

    fn note_assignment(&mut self, variable: VariableId, range: Interval) {
        if let Some(findings) = &mut self.findings
            && is_tracked(self.analysis, self.analysis.program.variable(variable).ty)
        {
            findings.assigned.entry(variable).and_modify(|before| *before = before.join(range)).or_insert(range);
        }
    }
}

impl<'a> Forward<'a> for Prover<'_, 'a> {
    type Facts = Ranges;
    type Value = Interval;

    fn knowing_nothing(&self) -> Option<Self::Facts> {
        Some(Default::default())
    }

    #[inline]
    fn transfer(&mut self, step: Step<'_, 'a, Interval>, ranges: &mut Ranges) -> Option<Interval> {
        match (step.node.op, step.node.operands) {
            (Op::Call(callee), _) => self.pass(callee, step.operands),
            (Op::Let(variable), _) => {
                self.note_assignment(variable, step.operands.first().copied().unwrap_or(Interval::only(0)))
            }
            (Op::Assign, [_, place]) => {
                if let Some(variable) = place.variable() {
                    self.note_assignment(variable, step.operands[0]);
                }
            }
            _ => {}
        }
        ranges.transfer(self.analysis, step)
    }

    fn assume(&mut self, step: Step<'_, 'a, Interval>, value: Interval, holds: bool, ranges: &mut Ranges) -> bool {
        ranges.assume(self.analysis, step, value, holds)
    }

    fn widen(&mut self, repetition: Expr<'a>, head: &mut Ranges, end: &Ranges) -> bool {
        head.widen(self.analysis, repetition, end)
    }

    #[inline]
    fn rewrite(&mut self, step: Step<'_, 'a, Interval>, mut node: Expr<'a>, value: Interval) -> Expr<'a> {
        if node.constant().is_some() {
            return node;
        }
        let program = self.analysis.program;
        let b = self.analysis.program.at(node.span);
        if let Some(claim) = Claim::open_to(node.op, node.ty)
            && !node.claims(claim)
            && claim_holds(self.analysis, step.node, step.operands)
        {
            node = b.claiming(claim).typed(node.op, node.ty, node.operands);
        }
        let is_number = !step.is_place && !value.is_empty() && node.ty.range().is_some();
        if let Some(only) = value.single().filter(|_| is_number && Effects::of(node.kinds).is_removable()) {
            return b.int(node.ty, only as i32);
        }
        if node.id != step.node.id {
            node = fold(program, node);
        }
        if let Some(findings) = self.findings.as_mut().filter(|_| is_number) {
            findings.note(node, value);
        }
        node
    }
}
