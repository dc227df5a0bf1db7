//! String literals and `+`, through the library's `String(char[])`, `concat` and `valueOf`.

use std::rc::Rc;

use hourglass_ir as ir;
use hourglass_ir::{Builder, Comparison, Expr, FunctionId};
use hourglass_source::Span;

use super::Lowering;
use crate::ast::{Node, Phrase};
use crate::types::Type;

impl<'a> Lowering<'_, 'a> {
    /// Equal constants are one object, which is made when it is first needed.
    pub(super) fn literal(&mut self, b: Builder<'_, 'a>, text: Rc<[u8]>) -> Expr<'a> {
        let (ty, made) = (self.ty(self.analysis.string()), b.call(self.new_string(), &[b.text(&text)]));
        let kept = *self.literals.entry(text).or_insert_with(|| self.program.add_global("literal", Span::NONE, ty));
        b.block(&[b.when(b.equal(b.variable(kept), b.zero(ty)), b.assign(b.variable(kept), made)), b.variable(kept)])
    }

    /// The function that makes a `String` of one of the IR's strings.
    fn new_string(&mut self) -> FunctionId {
        if let Some(function) = self.new_string {
            return function;
        }
        let (program, b, mut statements) = (self.program, self.program.at(Span::NONE), Vec::new());
        let text = program.add_temporary(ir::Type::STRING);
        let length = || b.length(b.variable(text));
        let chars = b.temporary(&mut statements, self.new_array(b, Type::CHARS, length()));
        let index = b.temporary(&mut statements, b.int(ir::Type::INT32, 0));
        let place = b.element(self.elements(b, b.variable(chars), Type::CHARS), b.variable(index));
        let copy = b.assign(place, b.convert(ir::Type::INT32, b.element(b.variable(text), b.variable(index))));
        let step = b.assign(b.variable(index), b.add(b.variable(index), b.int(ir::Type::INT32, 1)));
        statements.push(b.while_loop(b.compare(Comparison::Lt, b.variable(index), length()), b.block(&[copy, step])));
        let string = self.new_object(b, self.of_string("String", Type::CHARS), &[b.variable(chars)]);
        let function = program.add_function("new_string", Span::NONE, &[text], string.ty);
        program.set_body(function, b.sequence(statements, string));
        *self.new_string.insert(function)
    }

    /// `left + right`, where one is a `String`.
    pub(super) fn join(&mut self, b: Builder<'_, 'a>, left: Node<'a>, right: Node<'a>) -> Expr<'a> {
        let mut statements = Vec::new();
        let left = b.temporary(&mut statements, self.spelt(b, left));
        let right = self.spelt(b, right);
        let concat = self.of_string("concat", self.analysis.string());
        let receiver = b.require(b.variable(left), "`String.valueOf` has given `null`");
        b.sequence(statements, self.dispatch(b, concat, &[right], receiver))
    }

    /// An operand of `+` as a `String` that is not null.
    fn spelt(&mut self, b: Builder<'_, 'a>, operand: Node<'a>) -> Expr<'a> {
        let (ty, string, object) = (self.analysis.ty(operand), self.analysis.string(), self.analysis.object());
        let value = self.value(operand);
        let mut value_of = |ty, value| b.call(self.function(self.of_string("valueOf", ty)), &[value]);
        match (operand.phrase, ty) {
            (Phrase::String(_) | Phrase::Binary { .. }, _) if ty == string => value,
            (_, Type::BOOLEAN | Type::CHAR) => value_of(ty, value),
            (_, Type::Primitive(_)) => value_of(Type::INT, value),
            // A string may be null, and so may the result of `toString`.
            _ => {
                let mut statements = Vec::new();
                let text = b.temporary(&mut statements, if ty == string { value } else { value_of(object, value) });
                let null = self.literal(b, Rc::from(*b"null"));
                b.sequence(statements, b.if_else(self.is_null(b, text), null, b.variable(text)))
            }
        }
    }

    fn of_string(&self, name: &str, formal: Type<'a>) -> Node<'a> {
        self.analysis.routine(self.analysis.string(), name, &[formal]).expect("the library has been checked")
    }
}
