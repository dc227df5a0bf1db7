//! Floats live in memory. An operation loads its operands into the floating-point unit, and stores its result.

use hourglass_ir::{Expr, Op, Type};
use hourglass_library::FLOAT_PRIMITIVES;
use smallvec::SmallVec;

use super::Selector;
use crate::tac::{Opcode, Operand, Temp};
use crate::{FloatOperand, FloatOperator};

impl<'a> Selector<'_, '_, 'a> {
    /// Flattening has made each float an address, and put the address for a float result first.
    pub(super) fn float_primitive(&mut self, name: &str, node: Expr<'a>, into: Option<Temp>) -> Operand {
        let gives_float = node.ty == Type::UNIT;
        let operator = match FLOAT_PRIMITIVES.iter().find(|(known, _)| *known == name) {
            Some(&(_, Op::Arithmetic(operation))) => FloatOperator::Arithmetic(operation),
            Some(&(_, Op::Compare(relation))) => FloatOperator::Compare(relation),
            _ if gives_float => FloatOperator::FromInteger,
            _ => FloatOperator::Truncate,
        };
        // Every operand is evaluated before the unit is loaded, since any of them may use it.
        let mut operands = SmallVec::<[(Operand, i32); 3]>::new();
        for (position, &operand) in node.operands.iter().enumerate() {
            let (base, offset) =
                if operand.ty == Type::WORD { self.address(operand, 0) } else { (self.value(operand), 0) };
            operands.push((self.held(base, &node.operands[position + 1..]), offset));
        }
        let (result, sources) = operands.split_at(gives_float.into());
        let value = if operator == FloatOperator::FromInteger {
            self.effect(Opcode::Float(operator), node.ty, into, &[sources[0].0])
        } else {
            for (&(base, offset), float) in sources.iter().zip([FloatOperand::First, FloatOperand::Second]) {
                self.emit(Opcode::LoadFloat(float, offset), None, &[base]);
            }
            self.effect(Opcode::Float(operator), node.ty, into, &[])
        };
        if let &[(base, offset)] = result {
            self.emit(Opcode::StoreFloat(offset), None, &[base]);
        }
        value
    }
}
