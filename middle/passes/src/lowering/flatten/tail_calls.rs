//! An aggregate argument is the address of a copy in the caller's frame, and a tail call leaves no such frame. So it puts
//! the copy in a global *buffer*, and any function that takes that type first copies it out again. Nothing is collected
//! in between, so the collector need not know of the buffers.

use hourglass_ir::{Builder, Expr, Kinds, Op, Program, Type, VariableId};
use hourglass_source::Span;
use rustc_hash::FxHashMap;

use super::{Address, Flattener, is_wide};
use crate::lowering::Layout;

/// For each type, as many buffers as one tail call has arguments of it.
pub(super) struct Buffers(FxHashMap<Type, Vec<VariableId>>);

impl Buffers {
    pub(super) fn new(program: &Program, layout: Layout) -> Self {
        let mut buffers = FxHashMap::<Type, Vec<VariableId>>::default();
        for (_, body) in program.bodies() {
            body.walk_to(Kinds::TAIL_CALL, |node| {
                let (Op::TailCall, &[call]) = (node.op, node.operands) else { return };
                for (ty, number) in wide_arguments(program, call) {
                    let of_type = buffers.entry(ty).or_default();
                    if of_type.len() == number {
                        let words = program.array_type(layout.words(program, ty), Type::WORD);
                        of_type.push(program.add_global("tail_argument", Span::NONE, words));
                    }
                }
            });
        }
        Buffers(buffers)
    }

    pub(super) fn may_hold(&self, ty: Type) -> bool {
        self.0.contains_key(&ty)
    }
}

/// The type of each argument that is wide, and how many of that type come before it.
fn wide_arguments(program: &Program, call: Expr) -> Vec<(Type, usize)> {
    let mut counts = FxHashMap::<Type, usize>::default();
    let mut arguments = Vec::new();
    for argument in call.operands.iter().filter(|argument| is_wide(program, argument.ty)) {
        let count = counts.entry(argument.ty).or_default();
        arguments.push((argument.ty, *count));
        *count += 1;
    }
    arguments
}

impl<'a> Flattener<'_, 'a> {
    /// A parameter that may be in a buffer becomes a variable. Gives the parameter that holds its address.
    pub(super) fn copied_parameter(&mut self, b: Builder<'_, 'a>, id: VariableId) -> VariableId {
        let parameter = self.program.variable(id);
        let passed = self.program.add_temporary(Type::WORD);
        let copy = self.copy(b, parameter.ty, Address { base: passed, offset: 0 }, Address { base: id, offset: 0 });
        self.prologue.extend([b.declare_unzeroed(id), copy]);
        passed
    }

    /// An aggregate result goes straight to where this function's was to go.
    pub(super) fn tail_call(&mut self, call: Expr<'a>) -> Expr<'a> {
        let program = self.program;
        let b = program.at(call.span);
        let mut statements = Vec::new();
        let mut operands = self.arguments(call);
        let wide = wide_arguments(program, call);
        if !wide.is_empty() {
            // An argument may make calls that use the buffers, so all are evaluated before any is filled.
            let kept: Vec<_> = operands.iter().map(|operand| b.temporary(&mut statements, operand)).collect();
            operands = kept.iter().map(|&variable| b.variable(variable)).collect();
            let positions = (0..kept.len()).filter(|&position| is_wide(program, call.operands[position].ty));
            for (position, (ty, number)) in positions.zip(wide) {
                let buffer = self.buffers.0[&ty][number];
                let from = Address { base: kept[position], offset: 0 };
                statements.push(self.copy(b, ty, from, Address { base: buffer, offset: 0 }));
                operands[position] = self.base(b, buffer);
            }
        }
        let call = match self.result {
            Some(result) => b.typed(call.op, Type::UNIT, &[&[b.variable(result)], &operands[..]].concat()),
            None => program.with_operands(call, &operands),
        };
        b.sequence(statements, b.tail_call(call))
    }
}
