//! Inlining. Functions are taken callees first, so a body is copied with its own calls already inlined.

use hourglass_ir::{Expr, FunctionId, IdTable, Kinds, LabelId, Op, Program, VariableId};
use hourglass_source::limits::with_stack;
use smallvec::SmallVec;

use super::fold::fold;
use crate::analysis::Analysis;
use crate::optimiser::Context;
use crate::rewrite::{duplicate_at, in_place_of, is_constant, is_library, where_holding};

// The most nodes in a body that is inlined: anywhere, in a loop or a recursive function, and at its only call.
const ANYWHERE: u16 = 28;
const WHERE_HOT: u16 = 70;
const AT_ONLY_CALL: u16 = 150;
/// A caller takes only the smallest bodies once it has grown by this many nodes.
const GROWTH: u32 = 1500;
/// A callee with larger variables would swell each frame of a recursive caller.
const LARGEST_FRAME: u32 = 64;
/// The most nodes that a function may gain by being inlined into itself.
const SELF_GROWTH: usize = 120;

pub fn run(context: &Context) {
    inline(context.program, |_, _, _| true);
}

/// Inlines only the runtime library's functions; and the larger ones only into each other.
pub fn library(program: &Program) {
    inline(program, |caller, callee, size| {
        is_library(program, callee) && (size <= ANYWHERE || is_library(program, caller))
    });
}

/// Halves the calls that a small recursive function makes. That pays where a call saves registers and makes a frame.
pub fn recursion(context: &Context) {
    if !context.target.has_registers {
        return;
    }
    context.rewrite_bodies(Kinds::CALL, |analysis, function, body| {
        let calls = analysis.summary(function).callees.iter().filter(|&&callee| callee == function).count();
        let is_small = calls * usize::from(body.size) <= SELF_GROWTH;
        if calls == 0 || !is_small || body.kinds.meets(Kinds::TAIL_CALL) || !can_be_copied(analysis, function) {
            return body;
        }
        let mut copier = Copier::new(analysis);
        where_holding(context.program, body, Kinds::CALL, &mut |node| {
            if node.op == Op::Call(function) { copier.call(function, node, Position::Inner) } else { node }
        })
    });
}

fn can_be_copied(analysis: &Analysis, function: FunctionId) -> bool {
    let summary = analysis.summary(function);
    !analysis.program.function(function).cold
        && summary.nested().next().is_none()
        && summary.frame_size <= LARGEST_FRAME
}

/// `allows` is given a caller, a callee and the callee's size.
fn inline(program: &Program, allows: impl Fn(FunctionId, FunctionId, u16) -> bool) {
    let analysis = Analysis::new(program);
    // The size of each function that is finished and can be inlined.
    let mut sizes = IdTable::<FunctionId, u16>::default();
    let mut copier = Copier::new(&analysis);
    for &caller in analysis.calls().callees_first() {
        let Some(mut body) = program.function(caller).body else { continue };
        let callees = &analysis.summary(caller).callees;
        let is_recursive = callees.contains(&caller);
        let size_of = |callee| sizes.get(callee).copied().filter(|&size| allows(caller, callee, size));
        if callees.iter().any(|&callee| size_of(callee).is_some()) {
            body = Inliner { copier: &mut copier, size_of: &size_of, caller, growth: 0 }.rewrite(body, is_recursive);
            program.set_body(caller, body);
        }
        if !is_recursive && body.size <= AT_ONLY_CALL && can_be_copied(&analysis, caller) {
            sizes.insert(caller, body.size);
        }
    }
}

/// Chooses the calls in one function.
struct Inliner<'i, 'c, 'a> {
    copier: &'i mut Copier<'c, 'a>,
    size_of: &'i dyn Fn(FunctionId) -> Option<u16>,
    caller: FunctionId,
    growth: u32,
}

impl<'a> Inliner<'_, '_, 'a> {
    fn rewrite(&mut self, node: Expr<'a>, is_hot: bool) -> Expr<'a> {
        if !node.kinds.meets(Kinds::CALL) {
            return node;
        }
        let program = self.copier.analysis.program;
        let (Op::TailCall, &[call]) = (node.op, node.operands) else {
            let node = program.map_operands(node, |operand| self.rewrite(operand, is_hot || node.op == Op::While));
            return self.choose(node, is_hot).map_or(node, |callee| self.copier.call(callee, node, Position::Inner));
        };
        let call = program.map_operands(call, |operand| self.rewrite(operand, is_hot));
        let Some(callee) = self.choose(call, is_hot) else { return program.with_operands(node, &[call]) };
        // The entry's frame stays, and what is nested in it may pass references to its variables.
        let position = if self.caller == program.entry() { Position::Inner } else { Position::Tail };
        program.at(node.span).returning(self.copier.call(callee, call, position))
    }

    /// The function that a node calls, if that is to be inlined here.
    fn choose(&mut self, node: Expr<'a>, is_hot: bool) -> Option<FunctionId> {
        let calls = self.copier.analysis.calls();
        let Op::Call(callee) = node.op else { return None };
        let limit = if self.growth > GROWTH {
            ANYWHERE
        } else if calls.call_sites(callee) == 1 && !calls.escapes(callee) {
            AT_ONLY_CALL
        } else if is_hot {
            WHERE_HOT
        } else {
            ANYWHERE
        };
        self.growth += u32::from((self.size_of)(callee).filter(|&size| size <= limit)?);
        Some(callee)
    }
}

/// Where a call stands. Only the copy that replaces a tail call can make tail calls itself.
#[derive(Clone, Copy, PartialEq)]
enum Position {
    Inner,
    Tail,
}

/// What stands for one of the callee's variables in a copy.
#[derive(Clone, Copy)]
enum Renamed<'a> {
    Variable(VariableId),
    Argument(Expr<'a>),
}

/// Copies bodies, with new variables and labels. A body is small, so these are lists.
struct Copier<'c, 'a> {
    analysis: &'c Analysis<'c, 'a>,
    variables: Vec<(VariableId, Renamed<'a>)>,
    labels: Vec<(LabelId, LabelId)>,
    /// The label that a `return` leaves instead.
    end: Option<LabelId>,
    position: Position,
}

impl<'c, 'a> Copier<'c, 'a> {
    fn new(analysis: &'c Analysis<'c, 'a>) -> Self {
        Copier { analysis, variables: Vec::new(), labels: Vec::new(), end: None, position: Position::Inner }
    }

    fn call(&mut self, callee: FunctionId, call: Expr<'a>, position: Position) -> Expr<'a> {
        let program = self.analysis.program;
        let function = program.function(callee);
        let b = program.at(call.span);
        let mut statements = Vec::new();
        self.variables.clear();
        self.labels.clear();
        self.position = position;
        for (position, (&parameter, &argument)) in function.parameters.iter().zip(call.operands).enumerate() {
            if self.analysis.uses(parameter).is_immutable()
                && self.stays_the_same(argument, &call.operands[position + 1..])
            {
                self.variables.push((parameter, Renamed::Argument(argument)));
            } else {
                statements.push(b.bind(self.rename(parameter), argument));
            }
        }
        let body = self.copy(function.body.expect("only a function with a body has a size"));
        let body = self.end.take().map_or(body, |end| b.label(end, function.result, body));
        in_place_of(program, call, b.sequence(statements, body))
    }

    /// Whether an argument has the same value after the later ones, and all through the callee.
    fn stays_the_same(&self, argument: Expr<'a>, later: &[Expr<'a>]) -> bool {
        let Some(variable) = argument.variable() else { return is_constant(argument) };
        let uses = self.analysis.uses(variable);
        uses.is_immutable() || !uses.is_volatile() && !later.iter().any(|later| later.kinds.meets(Kinds::ASSIGNMENT))
    }

    fn rename(&mut self, variable: VariableId) -> VariableId {
        let new = self.analysis.program.add_variable_like(variable);
        self.variables.push((variable, Renamed::Variable(new)));
        new
    }

    fn call_and_exit(&mut self, call: Expr<'a>) -> Expr<'a> {
        let program = self.analysis.program;
        let b = program.at(call.span);
        let call = with_stack(|| self.copy(call));
        let end = *self.end.get_or_insert_with(|| program.add_label());
        if call.ty.has_value() { b.exit(end, Some(call)) } else { b.block(&[call, b.exit(end, None)]) }
    }

    fn copy(&mut self, node: Expr<'a>) -> Expr<'a> {
        let program = self.analysis.program;
        let op = match node.op {
            Op::Constant(_) | Op::Text(_) => return node,
            Op::Variable(variable) => match self.variables.iter().rfind(|renamed| renamed.0 == variable) {
                Some((_, Renamed::Variable(new))) => Op::Variable(*new),
                Some((_, Renamed::Argument(argument))) => return duplicate_at(program, argument, node.span),
                None => node.op,
            },
            Op::Let(variable) => Op::Let(self.rename(variable)),
            Op::Label(label) => {
                let new = program.add_label();
                self.labels.push((label, new));
                Op::Label(new)
            }
            Op::Exit(label) => {
                Op::Exit(self.labels.iter().rfind(|renamed| renamed.0 == label).expect("an exit is inside its label").1)
            }
            Op::Return => Op::Exit(*self.end.get_or_insert_with(|| program.add_label())),
            Op::TailCall if self.position == Position::Inner => return self.call_and_exit(node.operands[0]),
            op => op,
        };
        let operands: SmallVec<[_; 4]> =
            node.operands.iter().map(|operand| with_stack(|| self.copy(operand))).collect();
        let copied = match op {
            Op::Index | Op::TailCall => program.with_operands(node, &operands),
            _ => program.like(node).typed(op, node.ty, &operands),
        };
        fold(program, copied)
    }
}
