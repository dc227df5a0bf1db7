//! Lowers each operation on `float64` to a call of the library, or to a primitive on a machine with floating point.
//! What is left only moves floats about, as values of several words.

use hourglass_ir::float::{ABOVE_INT32, BELOW_INT32};
use hourglass_ir::{Arithmetic, Builder, Comparison, Datum, Expr, Form, FunctionId, Kinds, Op, Type, failure};
use hourglass_passes::rewrite::{holding, wherever};
use rustc_hash::FxHashMap;

use crate::Runtime;
use crate::symbols::{Decimals, HardFloats, SoftFloats};

/// The primitives of a machine with floating point, each with the operation that it is.
pub const FLOAT_PRIMITIVES: [(&str, Op); 11] = [
    ("float_add", Op::Arithmetic(Arithmetic::Add)),
    ("float_subtract", Op::Arithmetic(Arithmetic::Subtract)),
    ("float_multiply", Op::Arithmetic(Arithmetic::Multiply)),
    ("float_divide", Op::Arithmetic(Arithmetic::Divide)),
    ("float_eq", Op::Compare(Comparison::Eq)),
    ("float_ne", Op::Compare(Comparison::Ne)),
    ("float_lt", Op::Compare(Comparison::Lt)),
    ("float_le", Op::Compare(Comparison::Le)),
    ("float_gt", Op::Compare(Comparison::Gt)),
    ("float_ge", Op::Compare(Comparison::Ge)),
    ("float_convert", Op::Convert),
];

/// What does the arithmetic.
#[derive(Clone, Copy)]
enum Unit {
    Library(SoftFloats),
    Machine(HardFloats),
}

struct Lowering<'l, 'a> {
    runtime: &'l Runtime<'l, 'a>,
    decimals: Decimals,
    unit: Unit,
}

pub(crate) fn lower_operations(runtime: &Runtime) {
    if !runtime.modules.floats {
        return;
    }
    let unit = match runtime.machine.floats {
        Some(_) => Unit::Machine(HardFloats::resolve(runtime)),
        None => Unit::Library(SoftFloats::resolve(runtime)),
    };
    let lowering = Lowering { runtime, decimals: Decimals::resolve(runtime), unit };
    wherever(runtime.program, holding(Kinds::FLOAT), |node| lowering.rewrite(node));
}

/// Makes each constant static data. This comes last, because an object's fields may start as constants.
pub(crate) fn lower_constants(runtime: &Runtime) {
    let program = runtime.program;
    let mut data = FxHashMap::default();
    wherever(program, holding(Kinds::FLOAT), |node| {
        let (Op::Float(id), b) = (node.op, program.at(node.span)) else { return node };
        let words = || match (program.float(id).to_bits(), runtime.machine.floats) {
            (bits, Some(_)) => vec![bits as i32, (bits >> 32) as i32],
            (bits, None) => parts(bits).to_vec(),
        };
        let new = || program.add_data("float", &words().into_iter().map(Datum::Word).collect::<Vec<_>>());
        b.memory(Type::FLOAT64, b.node(Op::Address(*data.entry(id).or_insert_with(new)), &[]), 0)
    });
    program.note_removed(Form::Floats);
}

/// The words of a float as `rounding.hir` keeps it, from its bits as IEEE 754 does.
fn parts(bits: u64) -> [i32; 6] {
    let exponent = (bits >> 52 & 0x7FF) as i32;
    let fraction = bits & ((1 << 52) - 1);
    let significand = if matches!(exponent, 0 | 0x7FF) { fraction } else { fraction | 1 << 52 };
    let digit = |position: u32| (significand >> (14 * position) & 0x3FFF) as i32;
    [(bits >> 63) as i32, (exponent - 1).max(0), digit(0), digit(1), digit(2), digit(3)]
}

impl<'a> Lowering<'_, 'a> {
    fn rewrite(&self, node: Expr<'a>) -> Expr<'a> {
        let program = self.runtime.program;
        let b = self.runtime.program.at(node.span);
        match (node.op, node.operands) {
            _ if !Form::Floats.includes(node) => node,
            (Op::Write, value) => self.call(b, self.decimals.write_float, value, node.ty),
            (Op::ToString, value) => self.call(b, self.decimals.string_of_float, value, node.ty),
            (Op::ParseFloat, text) => self.call(b, self.decimals.parse_float, text, node.ty),
            (Op::Convert, &[value]) if failure::can_fail(node) => {
                let mut statements = Vec::new();
                let kept = b.temporary(&mut statements, value);
                let is = |relation, bound| self.rewrite(b.compare(relation, b.variable(kept), b.float(bound)));
                let fits = b.and_then(is(Comparison::Gt, BELOW_INT32), is(Comparison::Lt, ABOVE_INT32));
                statements.push(b.if_else(fits, b.nothing(), b.fail(&failure::wording(program, node), None)));
                b.sequence(statements, self.rewrite(b.cannot_fail().convert(node.ty, b.variable(kept))))
            }
            (Op::Float(_), _) => node,
            (op, operands) => match self.unit {
                Unit::Library(library) => self.in_software(b, library, node),
                Unit::Machine(_) => {
                    let (name, _) =
                        FLOAT_PRIMITIVES.iter().find(|(_, known)| *known == op).expect("it has been verified");
                    b.typed(Op::Primitive(program.add_text(name)), node.ty, operands)
                }
            },
        }
    }

    fn in_software(&self, b: Builder<'_, 'a>, library: SoftFloats, node: Expr<'a>) -> Expr<'a> {
        let function = match node.op {
            Op::Arithmetic(Arithmetic::Add) => library.float_add,
            Op::Arithmetic(Arithmetic::Subtract) => library.float_subtract,
            Op::Arithmetic(Arithmetic::Multiply) => library.float_multiply,
            Op::Arithmetic(_) => library.float_divide,
            Op::Compare(relation) => {
                // With a NaN, the order is one that makes every relation but `ne` false.
                let unordered = b.word(if matches!(relation, Comparison::Gt | Comparison::Ge) { -1 } else { 1 });
                let operands = [node.operands, &[unordered]].concat();
                return b.compare(relation, self.call(b, library.float_compare, &operands, Type::WORD), b.word(0));
            }
            _ if node.ty == Type::FLOAT64 => library.float_of_int32,
            _ => library.float_truncate,
        };
        self.call(b, function, node.operands, node.ty)
    }

    /// Calls a function that takes and gives floats as their parts.
    fn call(&self, b: Builder<'_, 'a>, function: FunctionId, operands: &[Expr<'a>], result: Type) -> Expr<'a> {
        let unpack = |(&operand, parameter): (&Expr<'a>, Type)| match (operand.ty, self.unit) {
            (Type::FLOAT64, Unit::Machine(own)) => b.call(own.unpack_float, &[operand]),
            _ => b.reinterpret(parameter, operand),
        };
        let parameters = self.runtime.program.parameter_types(function);
        let call = b.call(function, &operands.iter().zip(parameters).map(unpack).collect::<Vec<_>>());
        match (result, self.unit) {
            (Type::FLOAT64, Unit::Machine(own)) => b.call(own.pack_float, &[call]),
            _ => b.reinterpret(result, call),
        }
    }
}
