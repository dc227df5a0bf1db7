//! Values, addresses and checks.

use hourglass_ir::{Arithmetic, Bitwise, Comparison, Expr, Kinds, Op, Type, VariableId, failure};
use hourglass_passes::analysis::Effects;
use hourglass_source::limits::with_stack;
use smallvec::SmallVec;

use super::{Destination, Selector};
use crate::link::Address;
use crate::tac::Operand::Constant;
use crate::tac::{Failure, Opcode, Operand, Temp};
use crate::{Operator, Register, Symbol, Test, Width};

fn fixed(register: Register) -> Operand {
    Operand::Temp(Temp::fixed(register))
}

fn operator_on_bits(operation: Bitwise) -> Operator {
    match operation {
        Bitwise::And => Operator::And,
        Bitwise::Or => Operator::Or,
        Bitwise::Xor => Operator::Xor,
        Bitwise::ShiftLeft => Operator::ShiftLeft,
        Bitwise::ShiftRight => Operator::ShiftRight,
        Bitwise::ShiftRightUnsigned => Operator::ShiftRightUnsigned,
    }
}

impl<'a> Selector<'_, '_, 'a> {
    /// A node's value. It may be a variable's own temporary, so it holds only until something is assigned.
    pub(super) fn value(&mut self, node: Expr<'a>) -> Operand {
        match (node.op, node.operands) {
            (Op::Constant(value), _) => Constant(value),
            (Op::Block, &[ref earlier @ .., last]) if last.ty.has_value() => {
                for statement in earlier {
                    self.evaluate(statement, Destination::Nowhere);
                }
                with_stack(|| self.value(last))
            }
            (Op::Block | Op::If | Op::Label(_), _) => {
                let temp = self.new_temp(node.ty);
                self.evaluate(node, Destination::Into(temp));
                Operand::Temp(temp)
            }
            _ => {
                let outer = self.span;
                self.span = failure::span_within(node, outer);
                let value = with_stack(|| self.compute(node, None));
                self.span = outer;
                value
            }
        }
    }

    /// A value that stays as it is while `later` nodes are evaluated.
    pub(super) fn held(&mut self, value: Operand, later: &[Expr<'a>]) -> Operand {
        let Operand::Temp(temp) = value else { return value };
        let info = self.function.info(temp);
        let may_change = match info.variable {
            Some(variable) => {
                !self.lowered.analysis.uses(variable).is_immutable()
                    && later.iter().any(|node| node.kinds.meets(Kinds::ASSIGNMENT))
            }
            None => {
                self.function.processor.heap_registers.is_some_and(|heap| heap.map(Temp::fixed).contains(&temp))
                    && later.iter().any(|node| !matches!(node.op, Op::Constant(_) | Op::Variable(_)))
            }
        };
        if !may_change {
            return value;
        }
        let copy = self.function.new_temp(crate::tac::TempInfo { variable: None, ..info });
        self.emit(Opcode::Move, Some(copy), &[value]);
        Operand::Temp(copy)
    }

    pub(super) fn operands(&mut self, nodes: &[Expr<'a>]) -> SmallVec<[Operand; 4]> {
        let mut operands = SmallVec::new();
        for (position, node) in nodes.iter().enumerate() {
            let value = self.value(node);
            operands.push(self.held(value, &nodes[position + 1..]));
        }
        operands
    }

    fn result(&mut self, opcode: Opcode, into: Option<Temp>, ty: Type, operands: &[Operand]) -> Operand {
        let temp = into.unwrap_or_else(|| self.new_temp(ty));
        self.emit(opcode, Some(temp), operands);
        Operand::Temp(temp)
    }

    pub(super) fn binary(&mut self, operator: Operator, into: Option<Temp>, left: Operand, right: Operand) -> Operand {
        self.result(Opcode::Binary(operator), into, Type::WORD, &[left, right])
    }

    fn fail_if(&mut self, node: Expr<'a>, test: Test, left: Operand, right: Operand) {
        let message = self.lowered.program.add_text(failure::wording(self.lowered.program, node).as_bytes());
        self.emit(Opcode::FailIf(test, Failure { message, is_exhaustion: false }), None, &[left, right]);
    }

    /// Makes `node` fail unless a value is in its type's range, by one unsigned comparison.
    fn check_range(&mut self, node: Expr<'a>, value: Operand) {
        let (low, high) = node.ty.range().expect("a checked result is a number").into_inner();
        let from_low = if low == 0 { value } else { self.binary(Operator::Add, None, value, Constant(-low)) };
        self.fail_if(node, Test::NotBelow, from_low, Constant(high - low + 1));
    }

    /// Evaluates an operation that is not control flow, into a given temporary if that is convenient.
    pub(super) fn compute(&mut self, node: Expr<'a>, into: Option<Temp>) -> Operand {
        let program = self.lowered.program;
        match (node.op, node.operands) {
            (Op::Constant(value), _) => Constant(value),
            (Op::Variable(variable), _) => match self.temp_for(variable) {
                Some(temp) => Operand::Temp(temp),
                None => self.load(node, into),
            },
            (Op::Memory(_) | Op::Octet, _) => self.load(node, into),
            (Op::Ref | Op::Address(_), _) => match self.address(node, 0) {
                (base, 0) => base,
                (base, offset) => self.binary(Operator::Add, into, base, Constant(offset)),
            },
            (Op::Code(function), _) => self.result(Opcode::Address(Symbol::Code(function), 0), into, Type::WORD, &[]),
            // A word that becomes a reference needs a temporary that the collector knows of, unless it is static.
            (Op::Reinterpret, &[value])
                if program.census(node.ty).managed > program.census(value.ty).managed
                    && !matches!(value.op, Op::Address(_)) =>
            {
                let value = self.value(value);
                self.result(Opcode::Move, into, node.ty, &[value])
            }
            (Op::Reinterpret | Op::Convert | Op::Require(_), &[inner]) => {
                let value = match into {
                    Some(temp) if !inner.operands.is_empty() || matches!(inner.op, Op::Address(_)) => {
                        self.evaluate(inner, Destination::Into(temp));
                        Operand::Temp(temp)
                    }
                    _ => self.value(inner),
                };
                match node.op {
                    _ if !failure::can_fail(node) => {}
                    Op::Convert => self.check_range(node, value),
                    _ => self.fail_if(node, Test::Signed(Comparison::Eq), value, Constant(0)),
                }
                value
            }
            (Op::Arithmetic(operation), _) => self.arithmetic(node, operation, into),
            (Op::Bitwise(operation), _) => {
                let operands = self.operands(node.operands);
                self.binary(operator_on_bits(operation), into, operands[0], operands[1])
            }
            (Op::Compare(relation), _) => {
                let operands = self.operands(node.operands);
                self.comparison(relation, operands[0], operands[1], into)
            }
            (Op::Not, &[truth]) => {
                let truth = self.value(truth);
                self.binary(Operator::Xor, into, truth, Constant(1))
            }
            (Op::Below | Op::And | Op::Or, _) => {
                let operands = self.operands(node.operands);
                let operator = match node.op {
                    Op::Below => Operator::Below,
                    Op::And => Operator::And,
                    _ => Operator::Or,
                };
                self.binary(operator, into, operands[0], operands[1])
            }
            (Op::Call(_) | Op::CallIndirect, operands) => {
                let operands = self.operands(operands);
                let opcode = match node.op {
                    Op::Call(function) if program.function(function).cold => Opcode::ColdCall(function),
                    Op::Call(function) => {
                        let collects = self.lowered.analysis.calls().effects(function).any(Effects::COLLECTS);
                        Opcode::Call { function: Some(function), collects }
                    }
                    _ => Opcode::Call { function: None, collects: true },
                };
                self.effect(opcode, node.ty, into, &operands)
            }
            (Op::Primitive(name), _) if program.text(name).starts_with(b"float_") => {
                self.float_primitive(&program.message(name), node, into)
            }
            (Op::Primitive(name), operands) => match program.text(name) {
                b"frame_table" => self.result(Opcode::Address(Symbol::FrameTable, 0), into, Type::WORD, &[]),
                b"frame_table_end" => self.result(Opcode::Address(Symbol::FrameTableEnd, 0), into, Type::WORD, &[]),
                name => match (name, &self.operands(operands)[..]) {
                    (b"syscall", [Constant(number), arguments @ ..]) => {
                        self.effect(Opcode::Syscall(*number), node.ty, into, arguments)
                    }
                    (_, operands) => {
                        let own = self.function.processor.primitives.iter().position(|own| own.as_bytes() == name);
                        let number = own.unwrap_or_else(|| panic!("there is no primitive `{}`", name.escape_ascii()));
                        self.effect(Opcode::Primitive(number as u8), Type::UNIT, None, operands)
                    }
                },
            },
            (op, _) => unreachable!("{op:?} has been lowered"),
        }
    }

    pub(super) fn effect(&mut self, opcode: Opcode, ty: Type, into: Option<Temp>, operands: &[Operand]) -> Operand {
        if ty.has_value() {
            return self.result(opcode, into, ty, operands);
        }
        self.emit(opcode, None, operands);
        Constant(0)
    }

    fn arithmetic(&mut self, node: Expr<'a>, operation: Arithmetic, into: Option<Temp>) -> Operand {
        let operands = self.operands(node.operands);
        let left = operands[0];
        let right = operands[1];
        let checked = failure::can_fail(node);
        let power = if let Constant(value @ 1..) = right {
            (value.count_ones() == 1).then(|| Constant(value.ilog2() as i32))
        } else {
            None
        };
        if checked && operation.divides() {
            self.fail_if(node, Test::Signed(Comparison::Eq), right, Constant(0));
        }
        let (operator, right) = match (operation, power, right) {
            (Arithmetic::Add, ..) => (Operator::Add, right),
            (Arithmetic::Subtract, _, Constant(value)) => (Operator::Add, Constant(value.wrapping_neg())),
            (Arithmetic::Subtract, ..) => (Operator::Subtract, right),
            (Arithmetic::Multiply, Some(bits), _) => (Operator::ShiftLeft, bits),
            (Arithmetic::Multiply, ..) => (Operator::Multiply, right),
            // The shift is unsigned. Sizes are not negative, and `floats.hir` counts on this to select bits.
            (Arithmetic::Divide, Some(bits), _) if node.ty == Type::WORD => (Operator::ShiftRightUnsigned, bits),
            (Arithmetic::Divide, ..) => (Operator::Divide, right),
            (Arithmetic::Remainder, ..) => (Operator::Remainder, right),
        };
        let value = self.binary(operator, into, left, right);
        if checked && !operation.divides() {
            self.check_range(node, value);
        }
        value
    }

    fn comparison(&mut self, relation: Comparison, left: Operand, right: Operand, into: Option<Temp>) -> Operand {
        match relation {
            Comparison::Lt => self.binary(Operator::Less, into, left, right),
            Comparison::Gt => self.binary(Operator::Less, into, right, left),
            Comparison::Le | Comparison::Ge => {
                let opposite = self.comparison(relation.negated(), left, right, None);
                self.binary(Operator::Xor, into, opposite, Constant(1))
            }
            Comparison::Eq | Comparison::Ne => {
                let difference =
                    if right == Constant(0) { left } else { self.binary(Operator::Xor, None, left, right) };
                let (left, right) =
                    if relation == Comparison::Eq { (difference, Constant(1)) } else { (Constant(0), difference) };
                self.binary(Operator::Below, into, left, right)
            }
        }
    }

    /// The temporary that holds a variable, unless it is a global in memory.
    fn temp_for(&mut self, variable: VariableId) -> Option<Temp> {
        if self.lowered.program.variable(variable).global {
            self.lowered.register_of(variable).map(Temp::fixed)
        } else {
            Some(self.temp_of(variable))
        }
    }

    /// Something in the data segment plus an offset, as a base and what is left to add.
    fn in_data_segment(&mut self, address: Address, offset: i32) -> (Operand, i32) {
        match address {
            Address::Absolute(symbol) => (Operand::Address(symbol), offset),
            Address::Near(global_pointer, near) => (fixed(global_pointer), near.wrapping_add(offset)),
            Address::Far(symbol, far) => (self.result(Opcode::Address(symbol, far), None, Type::WORD, &[]), offset),
        }
    }

    fn variable_address(&mut self, variable: VariableId, offset: i32) -> (Operand, i32) {
        if self.lowered.program.variable(variable).global {
            let address = self.linker.global(variable);
            self.in_data_segment(address, offset)
        } else {
            (fixed(self.function.processor.convention.stack_pointer), self.offsets[&variable].wrapping_add(offset))
        }
    }

    /// An address plus an offset, as a base and what is left to add. Constants move into the offset.
    pub(super) fn address(&mut self, node: Expr<'a>, offset: i32) -> (Operand, i32) {
        with_stack(|| match (node.op, node.operands) {
            (Op::Reinterpret, &[inner]) => self.address(inner, offset),
            (Op::Ref, &[place]) => {
                self.variable_address(place.variable().expect("flattening leaves references only to variables"), offset)
            }
            (Op::Address(data), _) => {
                let address = self.linker.data(data);
                self.in_data_segment(address, offset)
            }
            (Op::Arithmetic(Arithmetic::Add), &[base, index]) => match index.constant() {
                Some(more) => self.address(base, offset.wrapping_add(more)),
                None => {
                    let (base, offset) = self.address(base, offset);
                    let base = self.held(base, &[index]);
                    let index = self.value(index);
                    (self.binary(Operator::Add, None, base, index), offset)
                }
            },
            _ => (self.value(node), offset),
        })
    }

    fn place(&mut self, place: Expr<'a>) -> (Width, Operand, i32) {
        let (base, offset) = match place.op {
            Op::Variable(global) => self.variable_address(global, 0),
            Op::Memory(offset) => self.address(place.operands[0], offset),
            _ => self.address(place.operands[0], 0),
        };
        (if place.op == Op::Octet { Width::Byte } else { Width::Word }, base, offset)
    }

    fn load(&mut self, place: Expr<'a>, into: Option<Temp>) -> Operand {
        let (width, base, offset) = self.place(place);
        self.result(Opcode::Load(width, offset), into, place.ty, &[base])
    }

    pub(super) fn assign(&mut self, value: Expr<'a>, place: Expr<'a>) {
        if let Some(temp) = place.variable().and_then(|variable| self.temp_for(variable)) {
            return self.evaluate(value, Destination::Into(temp));
        }
        let value = self.value(value);
        let value = self.held(value, place.operands);
        let (width, base, offset) = self.place(place);
        self.emit(Opcode::Store(width, offset), None, &[base, value]);
    }
}
