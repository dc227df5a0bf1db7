//! The groups of operations that lowerings take away. Once a lowering has said that a form is gone, the verifier rejects
//! any node of it, whether that lowering missed it or a later pass brought it back.

use crate::{Expr, Input, Op, Program, Type};

/// A group of operations that some machine lacks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Form {
    /// Nested functions, closures and their calls.
    Closures,
    /// Every operation on objects, vectors and strings but `require`.
    Objects,
    /// Input and output.
    Console,
    /// Building records and arrays and selecting their parts, and `deref`.
    Aggregates,
    /// Arithmetic, order and conversion on `int32`.
    WideArithmetic,
    /// Function values and their calls.
    FunctionValues,
    /// Every operation on `float64` that is more than moving one.
    Floats,
    /// Operations on bits.
    Bits,
    /// Arithmetic on `int32` that fails if it overflows.
    CheckedArithmetic,
    /// Tail calls.
    TailCalls,
}

impl Form {
    /// Whether a node is of this form.
    pub fn includes(self, node: Expr) -> bool {
        use Op::*;
        let takes = |ty: Type| node.operands.first().is_some_and(|operand| operand.ty == ty);
        match (self, node.op) {
            (Form::Closures, op) => matches!(op, Define(_) | Closure(_) | CallClosure),
            (Form::Objects, New(_) | Attribute(_) | CallMethod(_) | Copy | Is(_) | Cast) => true,
            (Form::Objects, Text(_) | Length | Concat | Slice | ParseInteger | Read(Input::Line)) => true,
            (Form::Objects, NewVector | Element | CopyElements | ToString) => true,
            (Form::Objects, Compare(_) | Write) => takes(Type::STRING),
            (Form::FunctionValues, op) => matches!(op, FunctionValue(_) | CallValue),
            (Form::Floats, Float(_) | ParseFloat) => true,
            (Form::Floats, Arithmetic(_) | Compare(_) | Convert | Write | ToString) => {
                takes(Type::FLOAT64) || node.ty == Type::FLOAT64
            }
            (Form::Bits, Bitwise(_)) | (Form::CheckedArithmetic, Checked(_)) | (Form::TailCalls, TailCall) => true,
            (Form::Console, op) => matches!(op, Read(_) | Write),
            (Form::Aggregates, op) => matches!(op, Aggregate | Field(_) | Index | Deref),
            (Form::WideArithmetic, Arithmetic(_) | Convert) => takes(Type::INT32) || node.ty == Type::INT32,
            (Form::WideArithmetic, Compare(relation)) => takes(Type::INT32) && !relation.is_equality(),
            _ => false,
        }
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Form::Closures => "closures",
            Form::FunctionValues => "function values",
            Form::Floats => "floating-point operations",
            Form::Objects => "objects and strings",
            Form::Bits => "operations on bits",
            Form::CheckedArithmetic => "checked `int32` arithmetic",
            Form::TailCalls => "tail calls",
            Form::Console => "input and output",
            Form::Aggregates => "aggregates",
            Form::WideArithmetic => "`int32` arithmetic",
        }
    }
}

impl Program<'_> {
    /// Says that a lowering has left no node of a form.
    pub fn note_removed(&self, form: Form) {
        self.removed_forms.borrow_mut().push(form);
    }
}

#[cfg(test)]
mod tests {
    use hourglass_source::Span;

    use crate::{Arena, Form, Privilege, Program, verify};

    #[test]
    fn the_verifier_rejects_a_form_that_has_been_removed() {
        let arena = Arena::new();
        let program = Program::new(&arena);
        let b = program.at(Span::NONE);
        program.set_body(program.entry(), b.write(b.byte(b'x')));
        program.note_removed(Form::Objects);
        assert!(verify(&program, Privilege::Raw).is_ok());
        program.note_removed(Form::Console);
        assert!(verify(&program, Privilege::Raw).unwrap_err().message.contains("input and output should have been"));
    }
}
