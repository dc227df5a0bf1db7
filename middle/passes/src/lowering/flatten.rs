//! Flattening: afterwards every value is one word, and records, arrays and references have become address arithmetic.
//!
//! A variable that is an aggregate or is referred to lives in memory: it is declared by `let!` and appears only under
//! `ref`. An aggregate argument is the address of a copy, and an aggregate result is stored through a first parameter.
//! A `float64` counts as an aggregate. A primitive changes none of its operands, so it is given their own addresses.

mod tail_calls;

use hourglass_ir::{
    Builder, Claim, Comparison, Expr, Form, IdMap, Kinds, LabelId, Op, Program, Type, VariableId, failure,
};
use hourglass_source::Span;
use hourglass_source::limits::with_stack;

use self::tail_calls::Buffers;
use super::Layout;
use crate::analysis::{Analysis, Effects};

/// Values up to this many words are copied, zeroed and compared without a loop.
const UNROLLED: u32 = 6;

/// Flattens a program whose closures, objects, switches and operations on floats have been lowered.
pub fn flatten(program: &Program, layout: Layout) {
    program.note_removed(Form::Aggregates);
    let analysis = Analysis::new(program);
    let (addresses, destinations) = Default::default();
    let mut flattener = Flattener {
        program,
        layout,
        analysis: &analysis,
        addresses,
        destinations,
        first_new: program.next_variable(),
        buffers: Buffers::new(program, layout),
        result: None,
        prologue: Vec::new(),
    };
    for (id, body) in program.bodies() {
        let function = program.function(id);
        let b = program.at(body.span);
        let is_flat = |&parameter: &VariableId| !flattener.in_memory(parameter);
        let has_work = body.kinds.meets(Kinds::COMPOUND | Kinds::FLOAT | Kinds::GLOBAL);
        if !has_work && function.parameters.iter().all(is_flat) && !is_wide(program, function.result) {
            continue;
        }
        flattener.result =
            is_wide(program, function.result).then(|| program.add_variable("result", Span::NONE, Type::WORD));
        let own: Vec<_> = function.parameters.iter().map(|&parameter| flattener.parameter(b, parameter)).collect();
        let parameters: Vec<_> = flattener.result.into_iter().chain(own).collect();
        let body = match flattener.result {
            Some(result) => flattener.store(body, Address { base: result, offset: 0 }),
            None if has_work => flattener.value(body),
            None => body,
        };
        program.update_function(id, |function| {
            function.parameters = program.arena().alloc_slice_copy(&parameters);
            function.result = if flattener.result.is_some() { Type::UNIT } else { function.result };
            function.body = Some(b.sequence(std::mem::take(&mut flattener.prologue), body));
        });
    }
}

fn is_wide(program: &Program, ty: Type) -> bool {
    ty == Type::FLOAT64 || program.is_aggregate(ty)
}

/// An address that can be written more than once: an offset from a variable's own storage, or from what it holds.
#[derive(Clone, Copy)]
struct Address {
    base: VariableId,
    offset: i32,
}

struct Flattener<'f, 'a> {
    program: &'f Program<'a>,
    layout: Layout,
    analysis: &'f Analysis<'f, 'a>,
    /// For an aggregate parameter, the parameter that now holds its address.
    addresses: IdMap<VariableId, Option<VariableId>>,
    /// Where the aggregate value of each label goes.
    destinations: IdMap<LabelId, Option<Address>>,
    first_new: VariableId,
    buffers: Buffers,
    result: Option<VariableId>,
    prologue: Vec<Expr<'a>>,
}

impl<'a> Flattener<'_, 'a> {
    fn in_memory(&self, variable: VariableId) -> bool {
        // The variables made since the analysis are the flattener's own, and it refers to none but aggregates.
        let is_referred = variable < self.first_new && self.analysis.uses(variable).is_referred();
        is_referred || is_wide(self.program, self.program.variable(variable).ty)
    }

    fn parameter(&mut self, b: Builder<'_, 'a>, id: VariableId) -> VariableId {
        let parameter = self.program.variable(id);
        if self.buffers.may_hold(parameter.ty) {
            return self.copied_parameter(b, id);
        }
        if is_wide(self.program, parameter.ty) {
            return *self.addresses[id].insert(self.program.add_variable(parameter.name, parameter.span, Type::WORD));
        }
        if !self.in_memory(id) {
            return id;
        }
        let passed = self.program.add_variable(parameter.name, parameter.span, parameter.ty);
        self.prologue.extend([
            b.declare_unzeroed(id),
            b.assign(self.at(b, parameter.ty, Address { base: id, offset: 0 }), b.variable(passed)),
        ]);
        passed
    }

    fn base(&self, b: Builder<'_, 'a>, variable: VariableId) -> Expr<'a> {
        match self.addresses[variable] {
            Some(address) => b.variable(address),
            None if self.in_memory(variable) => b.reinterpret(Type::WORD, b.reference(b.variable(variable))),
            None => b.variable(variable),
        }
    }

    fn at(&self, b: Builder<'_, 'a>, ty: Type, address: Address) -> Expr<'a> {
        b.memory(ty, self.base(b, address.base), address.offset)
    }

    fn pointer(&self, b: Builder<'_, 'a>, (base, offset): (Expr<'a>, i32)) -> Expr<'a> {
        if offset == 0 { base } else { b.add(base, b.word(offset)) }
    }

    /// Evaluates an address into a variable.
    fn settle(&self, b: Builder<'_, 'a>, statements: &mut Vec<Expr<'a>>, (base, offset): (Expr<'a>, i32)) -> Address {
        Address { base: b.temporary(statements, base), offset }
    }

    /// The address of new storage that holds an aggregate value.
    fn copy_of(&mut self, node: Expr<'a>) -> Expr<'a> {
        let b = self.program.at(node.span);
        let base = self.program.add_variable("value", Span::NONE, node.ty);
        self.prologue.push(b.declare_unzeroed(base));
        b.block(&[self.store(node, Address { base, offset: 0 }), self.base(b, base)])
    }

    /// The address of a place or of an aggregate value, as a word and a constant to add to it.
    fn address(&mut self, node: Expr<'a>) -> (Expr<'a>, i32) {
        let program = self.program;
        let b = self.program.at(node.span);
        with_stack(|| match (node.op, node.operands) {
            (Op::Variable(variable), _) => (self.base(b, variable), 0),
            (Op::Deref, &[reference]) => (b.reinterpret(Type::WORD, self.value(reference)), 0),
            (Op::Memory(offset), &[base]) => (b.reinterpret(Type::WORD, self.value(base)), offset),
            (Op::Reinterpret, &[same]) if is_wide(program, same.ty) => self.address(same),
            (Op::Field(position), &[record]) => {
                let (base, offset) = self.address(record);
                (base, offset.wrapping_add(self.layout.offset(program, record.ty, position)))
            }
            (Op::Index, &[array, index]) => {
                let (base, offset) = self.address(array);
                let size = self.layout.size(program, node.ty);
                let length = program.part_count(array.ty) as i32;
                if let Some(index) = index.constant().filter(|index| (0..length).contains(index)) {
                    return (base, offset.wrapping_add(index.wrapping_mul(size)));
                }
                let mut index = b.reinterpret(Type::WORD, self.value(index));
                if let Some(message) = failure::message(program, node) {
                    let mut statements = Vec::new();
                    let kept = b.temporary(&mut statements, index);
                    statements.push(b.if_else(
                        b.node(Op::Below, &[b.variable(kept), b.word(length)]),
                        b.nothing(),
                        b.fail(&message, None),
                    ));
                    index = b.sequence(statements, b.variable(kept));
                }
                (b.add(base, b.multiply(index, b.word(size))), offset)
            }
            _ => (self.copy_of(node), 0),
        })
    }

    /// A statement that evaluates a node into storage that nothing in the node can see.
    fn store(&mut self, node: Expr<'a>, to: Address) -> Expr<'a> {
        let program = self.program;
        let b = self.program.at(node.span);
        if node.ty == Type::NEVER {
            return self.value(node);
        }
        with_stack(|| match (node.op, node.operands) {
            _ if !is_wide(program, node.ty) => b.assign(self.at(b, node.ty, to), self.value(node)),
            (Op::Aggregate, []) => self.each_word(b, node.ty, [to], |[word]| b.assign(word, b.word(0))),
            (Op::Aggregate, parts) => {
                let at = |position| Address {
                    offset: to.offset.wrapping_add(self.layout.offset(program, node.ty, position)),
                    ..to
                };
                let targets: Vec<_> = (0..parts.len() as u32).map(at).collect();
                b.block(&parts.iter().zip(targets).map(|(part, target)| self.store(part, target)).collect::<Vec<_>>())
            }
            (Op::Block, [earlier @ .., last]) => b.sequence(self.statements(earlier), self.store(last, to)),
            (Op::If, &[condition, then, otherwise]) => {
                b.typed(Op::If, Type::UNIT, &[self.value(condition), self.store(then, to), self.store(otherwise, to)])
            }
            (Op::Label(label), &[body]) => {
                self.destinations[label] = Some(to);
                b.label(label, Type::UNIT, self.store(body, to))
            }
            (Op::Reinterpret, &[same]) => self.store(same, to),
            (Op::Call(_) | Op::CallIndirect | Op::Primitive(_), _) => {
                let result = self.pointer(b, (self.base(b, to.base), to.offset));
                b.typed(node.op, Type::UNIT, &[&[result], &self.arguments(node)[..]].concat())
            }
            _ => {
                let mut statements = Vec::new();
                let from = self.address(node);
                let from = self.settle(b, &mut statements, from);
                b.sequence(statements, self.copy(b, node.ty, from, to))
            }
        })
    }

    /// As [`store`](Self::store), for a destination that may hold the first parts of another value. Those are still
    /// wanted if a jump abandons this one halfway, so a value that holds a jump is finished elsewhere first.
    fn store_whole(&mut self, value: Expr<'a>, to: Address) -> Expr<'a> {
        if !value.kinds.meets(Kinds::JUMP) {
            return self.store(value, to);
        }
        let b = self.program.at(value.span);
        let mut statements = Vec::new();
        let finished = self.copy_of(value);
        let from = self.settle(b, &mut statements, (finished, 0));
        b.sequence(statements, self.copy(b, value.ty, from, to))
    }

    fn copy(&self, b: Builder<'_, 'a>, ty: Type, from: Address, to: Address) -> Expr<'a> {
        self.each_word(b, ty, [from, to], |[from, to]| b.assign(to, from))
    }

    /// A statement that does something for each word of values at several addresses.
    fn each_word<const N: usize>(
        &self,
        b: Builder<'_, 'a>,
        ty: Type,
        starts: [Address; N],
        action: impl Fn([Expr<'a>; N]) -> Expr<'a>,
    ) -> Expr<'a> {
        let words = self.layout.words(self.program, ty);
        let step = self.layout.word_size as i32;
        let word = |starts: [Address; N], index: u32| {
            action(starts.map(|start| {
                self.at(b, Type::WORD, Address { offset: start.offset.wrapping_add(index as i32 * step), ..start })
            }))
        };
        if words <= UNROLLED {
            return b.block(&(0..words).map(|index| word(starts, index)).collect::<Vec<_>>());
        }
        // The odd words first, then four to a turn.
        let mut statements: Vec<_> = (0..words % 4).map(|index| word(starts, index)).collect();
        let rest = |start: Address| {
            self.pointer(b, (self.base(b, start.base), start.offset.wrapping_add((words % 4) as i32 * step)))
        };
        let cursors = starts.map(|start| Address { base: b.temporary(&mut statements, rest(start)), offset: 0 });
        let end = b.temporary(
            &mut statements,
            b.add(b.variable(cursors[0].base), b.word(((words / 4 * 4) as i32).wrapping_mul(step))),
        );
        let advance =
            cursors.map(|cursor| b.assign(b.variable(cursor.base), b.add(b.variable(cursor.base), b.word(4 * step))));
        let turn: Vec<_> = (0..4).map(|index| word(cursors, index)).chain(advance).collect();
        b.sequence(
            statements,
            b.while_loop(b.compare(Comparison::Ne, b.variable(cursors[0].base), b.variable(end)), b.block(&turn)),
        )
    }

    fn arguments(&mut self, call: Expr<'a>) -> Vec<Expr<'a>> {
        let mut arguments = Vec::new();
        for (position, &argument) in call.operands.iter().enumerate() {
            let writes = |later: &Expr<'a>| self.analysis.effects(later).any(Effects::WRITES);
            arguments.push(match call.op {
                _ if !is_wide(self.program, argument.ty) => self.value(argument),
                Op::Primitive(_) if !call.operands[position + 1..].iter().any(writes) => {
                    let address = self.address(argument);
                    self.pointer(self.program.at(argument.span), address)
                }
                _ => self.copy_of(argument),
            });
        }
        arguments
    }

    fn statements(&mut self, statements: &[Expr<'a>]) -> Vec<Expr<'a>> {
        let mut flattened = Vec::with_capacity(statements.len());
        for &statement in statements {
            let b = self.program.at(statement.span);
            match statement.op {
                Op::Let(base) if self.in_memory(base) => {
                    let to = Address { base, offset: 0 };
                    let ty = self.program.variable(base).ty;
                    flattened.push(b.declare_unzeroed(base));
                    flattened.extend(match statement.operands {
                        [value] => Some(self.store(value, to)),
                        _ => (!statement.claims(Claim::Unzeroed))
                            .then(|| self.each_word(b, ty, [to], |[word]| b.assign(word, b.word(0)))),
                    });
                }
                _ => flattened.push(self.value(statement)),
            }
        }
        flattened
    }

    /// The address of an aggregate that is read before `later` is evaluated.
    fn read_before(&mut self, value: Expr<'a>, later: Expr<'a>, statements: &mut Vec<Expr<'a>>) -> Address {
        let address = if self.analysis.effects(later).any(Effects::WRITES) {
            (self.copy_of(value), 0)
        } else {
            self.address(value)
        };
        self.settle(self.program.at(value.span), statements, address)
    }

    /// A node whose value is one word or none. An aggregate that is not used is evaluated for its effects.
    fn value(&mut self, node: Expr<'a>) -> Expr<'a> {
        let program = self.program;
        let b = self.program.at(node.span);
        let mut statements = Vec::new();
        let wide = |operand: Expr| is_wide(program, operand.ty);
        with_stack(|| match (node.op, node.operands) {
            _ if wide(node) => self.address(node).0,
            (Op::Variable(variable), _) if !self.in_memory(variable) => node,
            (Op::Variable(_) | Op::Field(_) | Op::Index | Op::Deref, _) => {
                let (base, offset) = self.address(node);
                b.memory(node.ty, base, offset)
            }
            (Op::Ref, &[place]) => {
                let address = self.address(place);
                b.reinterpret(node.ty, self.pointer(b, address))
            }
            (Op::Block, inner) => program.with_operands(node, &self.statements(inner)),
            (Op::Call(_) | Op::CallIndirect | Op::Primitive(_), _) => {
                program.with_operands(node, &self.arguments(node))
            }
            (Op::TailCall, &[call]) => self.tail_call(call),
            (Op::Assign, &[value, place]) if wide(value) => {
                let is_zero = value.op == Op::Aggregate && value.operands.is_empty();
                let from = (!is_zero).then(|| self.read_before(value, place, &mut statements));
                let to = self.address(place);
                let to = self.settle(b, &mut statements, to);
                b.sequence(
                    statements,
                    from.map(|from| self.copy(b, value.ty, from, to)).unwrap_or_else(|| self.store(value, to)),
                )
            }
            (Op::Compare(relation), &[left, right]) if wide(left) => {
                let left = self.read_before(left, right, &mut statements);
                let right = self.address(right);
                let right = self.settle(b, &mut statements, right);
                let end = program.add_label();
                let equal = relation == Comparison::Eq;
                let differs = |[one, other]: [Expr<'a>; 2]| {
                    b.when(b.compare(Comparison::Ne, one, other), b.exit(end, Some(b.bool(!equal))))
                };
                statements.push(self.each_word(b, node.operands[0].ty, [left, right], differs));
                b.label(end, Type::BOOL, b.sequence(statements, b.bool(equal)))
            }
            (Op::Exit(_) | Op::Return, &[value]) if wide(value) => {
                let to = if let Op::Exit(label) = node.op {
                    self.destinations[label]
                } else {
                    self.result.map(|base| Address { base, offset: 0 })
                };
                let to = to.expect("an aggregate result has a destination");
                b.block(&[self.store_whole(value, to), b.node(node.op, &[])])
            }
            _ => program.map_operands(node, |operand| self.value(operand)),
        })
    }
}
