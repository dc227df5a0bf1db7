//! Removes a parameter that is never read, or that every call gives the same constant. A routine that is always passed
//! the same procedure then calls it directly, and one that always works on the same array indexes it directly.

use std::ops::Range;

use hourglass_ir::{Expr, FunctionId, IdMap, Kinds, Op, Program, VariableId};
use hourglass_source::limits::with_stack;
use rustc_hash::FxHashMap;

use super::constants::is_constant;
use crate::analysis::Survey;
use crate::rewrite::{duplicate, holding, is_atom, wherever};

/// What the calls seen so far pass for one parameter.
#[derive(Clone, Copy, Default)]
enum Passed<'a> {
    #[default]
    Nothing,
    Always(Expr<'a>),
    /// Various values that cost nothing to leave out.
    Atoms,
    Anything,
}

pub fn run(program: &Program) {
    let survey = Survey::new(program);
    let mut calls = Calls {
        program,
        passed: IdMap::default(),
        passed_on: IdMap::default(),
        clock: 0,
        scopes: FxHashMap::default(),
    };
    program.bodies().filter(|&(id, _)| !program.function(id).nested).for_each(|(_, body)| calls.visit(body));

    let mut kept = IdMap::<FunctionId, Option<Vec<bool>>>::default();
    for (id, body) in program.bodies().filter(|&(id, _)| !survey.functions[id].escapes).collect::<Vec<_>>() {
        let (function, b, mut statements) = (program.function(id), program.at(body.span), Vec::new());
        let keep = function.parameters.iter().map(|&parameter| {
            match (calls.passed[parameter], &survey.variables[parameter]) {
                (_, uses) if !uses.is_immutable() => true,
                (Passed::Always(value), _) if calls.is_visible(value, id) => {
                    statements.push(b.bind(parameter, duplicate(program, value)));
                    false
                }
                (Passed::Always(_) | Passed::Atoms, uses) => uses.reads > calls.passed_on[parameter],
                _ => true,
            }
        });
        let keep: Vec<bool> = keep.collect();
        if keep.contains(&false) {
            program.update_function(id, |function| {
                function.parameters = program.arena().alloc_slice_copy(&retained(function.parameters, &keep))
            });
            program.set_body(id, b.sequence(statements, body));
            kept[id] = Some(keep);
        }
    }
    wherever(program, holding(Kinds::CALL), |node| match node.op {
        Op::Call(callee) => {
            kept[callee].as_ref().map_or(node, |keep| program.with_operands(node, &retained(node.operands, keep)))
        }
        _ => node,
    });
}

fn retained<T: Copy>(items: &[T], keep: &[bool]) -> Vec<T> {
    items.iter().zip(keep).filter(|(_, keep)| **keep).map(|(item, _)| *item).collect()
}

fn same(one: Expr, other: Expr) -> bool {
    (one.op, one.ty) == (other.op, other.ty)
        && with_stack(|| one.operands.iter().zip(other.operands).all(|(one, other)| same(one, other)))
}

struct Calls<'c, 'a> {
    program: &'c Program<'a>,
    passed: IdMap<VariableId, Passed<'a>>,
    /// How often a parameter is only handed on as itself, in a recursive call.
    passed_on: IdMap<VariableId, u32>,
    clock: u32,
    /// When each `let` and nested function comes into scope and goes out of it.
    scopes: FxHashMap<Op, Range<u32>>,
}

impl<'a> Calls<'_, 'a> {
    fn visit(&mut self, node: Expr<'a>) {
        let mut declared = Vec::new();
        for operand in node.operands {
            self.clock += 1;
            // Only a nested function can see a declaration, so only those in a block around one are noted.
            if node.kinds.meets(Kinds::CLOSURE) && operand.op.declares() {
                declared.push((operand.op, self.clock));
            }
            if operand.kinds.meets(Kinds::CALL | Kinds::CLOSURE) {
                with_stack(|| self.visit(operand));
            }
        }
        self.scopes.extend(declared.into_iter().map(|(declaration, start)| (declaration, start..self.clock + 1)));
        match node.op {
            Op::Define(function) => self.program.function(function).body.into_iter().for_each(|body| self.visit(body)),
            Op::Call(callee) => node
                .operands
                .iter()
                .zip(self.program.function(callee).parameters)
                .for_each(|(value, &to)| self.pass(value, to)),
            _ => {}
        }
    }

    fn pass(&mut self, value: Expr<'a>, parameter: VariableId) {
        if value.variable() == Some(parameter) {
            return self.passed_on[parameter] += 1;
        }
        self.passed[parameter] = match self.passed[parameter] {
            Passed::Nothing if is_constant(value) => Passed::Always(value),
            Passed::Always(before) if same(before, value) => Passed::Always(before),
            Passed::Nothing | Passed::Always(_) | Passed::Atoms if is_constant(value) || is_atom(value) => {
                Passed::Atoms
            }
            _ => Passed::Anything,
        };
    }

    /// Whether the names in a constant can be written in a function's body.
    fn is_visible(&self, value: Expr<'a>, function: FunctionId) -> bool {
        let declaration = match (value.op, value.operands.first().and_then(|place| place.root().variable())) {
            (Op::Closure(passed), _) if self.program.function(passed).nested => Op::Define(passed),
            (_, Some(variable)) if !self.program.variable(variable).global => Op::Let(variable),
            _ => return true,
        };
        self.scopes
            .get(&declaration)
            .zip(self.scopes.get(&Op::Define(function)))
            .is_some_and(|(scope, site)| scope.contains(&site.start))
    }
}
