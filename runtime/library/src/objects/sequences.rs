//! Strings and vectors. Each has its length in its second word, and its elements after that.

use hourglass_ir::{Claim, Comparison, Expr, Kinds, Op, Type, TypeKind, failure};
use hourglass_passes::rewrite::duplicate;

use super::{Lowering, not_null};
use crate::symbols::{Spelling, Vectors};

impl<'a> Lowering<'_, 'a> {
    /// A node lowered, if it is an operation on strings or vectors.
    pub(super) fn sequence_operation(&mut self, node: Expr<'a>) -> Expr<'a> {
        let program = self.program;
        let b = self.program.at(node.span);
        let core = self.core;
        match (node.op, node.operands) {
            (Op::Text(text), _) => {
                b.reinterpret(Type::STRING, b.node(Op::Address(self.statics.string(program, text)), &[]))
            }
            (Op::Length, &[sequence]) => b.convert(Type::INT32, self.length(node, not_null(program, node, sequence))),
            (Op::Element, &[sequence, index]) => self.element(node, sequence, index),
            (Op::NewVector, &[length]) => self.new_vector(node, length),
            (Op::CopyElements, _) => self.copy_elements(node),
            (Op::Concat, strings) => b.call(core.concat, strings),
            (Op::Slice, &[string, start, length]) => {
                let slice =
                    b.call(core.slice, &[string, b.call(core.to_word, &[start]), b.call(core.to_word, &[length])]);
                if node.claims(Claim::CannotFail) { slice } else { b.require(slice, &failure::wording(program, node)) }
            }
            (Op::ParseInteger, string) => b.call(core.parse_integer, string),
            (Op::ToString, &[value]) => self.string_of(node, value),
            (Op::Compare(relation), strings @ [left, _]) if left.ty == Type::STRING => match relation {
                Comparison::Eq => b.call(core.equal_strings, strings),
                Comparison::Ne => b.not(b.call(core.equal_strings, strings)),
                _ => b.compare(relation, b.call(Spelling::resolve(self.runtime).compare_strings, strings), b.word(0)),
            },
            _ => node,
        }
    }

    fn length(&self, node: Expr<'a>, sequence: Expr<'a>) -> Expr<'a> {
        self.program.at(node.span).memory(Type::WORD, sequence, self.machine.layout.word_size as i32)
    }

    /// An integer as a word, which is negative if it does not fit.
    fn as_word(&self, integer: Expr<'a>) -> Expr<'a> {
        let b = self.program.at(integer.span);
        match (integer.op, integer.operands) {
            _ if integer.ty != Type::INT32 => b.reinterpret(Type::WORD, integer),
            (Op::Constant(small @ 0..=32767), _) => b.word(small),
            (Op::Convert, &[narrow]) if narrow.ty != Type::INT32 => b.reinterpret(Type::WORD, narrow),
            _ => b.call(self.core.to_word, &[integer]),
        }
    }

    /// The sequence's address is taken last, because finding the index may move it.
    fn element(&self, node: Expr<'a>, mut sequence: Expr<'a>, index: Expr<'a>) -> Expr<'a> {
        let program = self.program;
        let b = self.program.at(node.span);
        let mut statements = Vec::new();
        let layout = self.machine.layout;
        let acts = Kinds::ASSIGNMENT | Kinds::STORE | Kinds::CALL | Kinds::UNKNOWN_CALL;
        if sequence.variable().is_none() || index.kinds.meets(acts) {
            sequence = b.variable(b.temporary(&mut statements, sequence));
        }
        let mut index = self.as_word(index);
        if !index.operands.is_empty() {
            index = b.variable(b.temporary(&mut statements, index));
        }
        if failure::can_fail(node) {
            let length = self.length(node, not_null(program, node, duplicate(program, sequence)));
            let is_inside = b.node(Op::Below, &[duplicate(program, index), length]);
            statements.push(b.if_else(is_inside, b.nothing(), b.fail(&failure::wording(program, node), None)));
        }
        let start = b.reinterpret(Type::WORD, sequence);
        let header = 2 * layout.word_size as i32;
        if sequence.ty == Type::STRING {
            return b.sequence(statements, b.node(Op::Octet, &[b.add(b.add(start, index), b.word(header))]));
        }
        let offset = match (layout.size(program, node.ty), index.constant()) {
            (1, _) => index,
            (size, Some(index @ 0..=3)) if size < 1 << 10 => b.word(index * size),
            (size, _) => b.multiply(index, b.word(size)),
        };
        b.memory(node.ty, b.sequence(statements, b.add(start, offset)), header)
    }

    fn new_vector(&mut self, node: Expr<'a>, mut length: Expr<'a>) -> Expr<'a> {
        let program = self.program;
        let b = self.program.at(node.span);
        let mut statements = Vec::new();
        if failure::can_fail(node) && length.constant().is_none_or(|length| length < 0) {
            let kept = b.temporary(&mut statements, length);
            let is_negative = b.compare(Comparison::Lt, b.variable(kept), b.zero(Type::INT32));
            statements.push(b.when(is_negative, b.fail(&failure::wording(program, node), None)));
            length = b.variable(kept);
        }
        let element = program.element_of(node.ty).expect("a vector has elements");
        let descriptor = b.node(Op::Address(self.statics.vector(program, self.machine.layout, element)), &[]);
        let new = b.call(Vectors::resolve(self.runtime).new_vector, &[descriptor, self.as_word(length)]);
        if program.census(element).strings == 0 {
            return b.sequence(statements, b.reinterpret(node.ty, new));
        }
        let vector = b.temporary(&mut statements, b.reinterpret(node.ty, new));
        let index = b.temporary(&mut statements, self.length(node, b.variable(vector)));
        let place = self.sequence_operation(b.cannot_fail().element(b.variable(vector), b.variable(index)));
        let mut turn = vec![b.assign(b.variable(index), b.subtract(b.variable(index), b.word(1)))];
        turn.extend(self.empty_strings.fill(b, place));
        statements.push(b.while_loop(b.compare(Comparison::Gt, b.variable(index), b.word(0)), b.block(&turn)));
        b.sequence(statements, b.variable(vector))
    }

    /// Nothing is checked until every operand has been evaluated.
    fn copy_elements(&self, node: Expr<'a>) -> Expr<'a> {
        let program = self.program;
        let b = self.program.at(node.span);
        let mut statements = Vec::new();
        let [from, start, to, at, count] =
            node.parts().map(|operand| b.variable(b.temporary(&mut statements, operand)));
        let element = program.element_of(from.ty).expect("a vector has elements");
        let size = b.word(self.machine.layout.size(program, element));
        let [from, to] = [from, to].map(|vector| b.reinterpret(Type::STRING, not_null(program, node, vector)));
        let [start, at, count] = [start, at, count].map(|number| self.as_word(number));
        let is_done = b.call(Vectors::resolve(self.runtime).copy_elements, &[from, start, to, at, count, size]);
        b.sequence(statements, b.if_else(is_done, b.nothing(), b.fail(&failure::wording(program, node), None)))
    }

    fn string_of(&self, node: Expr<'a>, value: Expr<'a>) -> Expr<'a> {
        let program = self.program;
        let b = self.program.at(node.span);
        let mut statements = Vec::new();
        let spelling = Spelling::resolve(self.runtime);
        match program.kind(value.ty) {
            TypeKind::Vector(_) => {
                b.call(spelling.string_of_vector, &[b.reinterpret(Type::STRING, not_null(program, node, value))])
            }
            TypeKind::Array(length, _) => {
                let copy = b.reinterpret(Type::WORD, b.reference(b.variable(b.temporary(&mut statements, value))));
                b.sequence(statements, b.call(spelling.string_of_array, &[copy, b.word(length as i32)]))
            }
            _ if value.ty == Type::BYTE => b.call(spelling.string_of_byte, &[value]),
            _ => b.call(spelling.string_of_integer, &[b.convert(Type::INT32, value)]),
        }
    }
}
