//! String literals and `+`, through the library's `String(char[])`, `concat` and `valueOf`.
//!
//! The course's first assignments replace `String` by a stub without those. A literal is then an object without
//! characters, and `+` fails if it is run.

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
        let string = self.analysis.string();
        let made = match self.analysis.routine(string, "String", &[Type::CHARS]) {
            Some(constructor) => b.call(self.new_string(constructor), &[b.text(&text)]),
            None => b.new_object(self.class(string), &[]),
        };
        let ty = self.ty(string);
        let kept = *self.literals.entry(text).or_insert_with(|| self.program.add_global("literal", Span::NONE, ty));
        b.block(&[b.when(b.equal(b.variable(kept), b.zero(ty)), b.assign(b.variable(kept), made)), b.variable(kept)])
    }

    /// The function that makes a `String` of one of the IR's strings.
    fn new_string(&mut self, constructor: Node<'a>) -> FunctionId {
        if let Some(function) = self.new_string {
            return function;
        }
        let program = self.program;
        let b = self.program.at(Span::NONE);
        let mut statements = Vec::new();
        let text = program.add_temporary(ir::Type::STRING);
        let length = || b.length(b.variable(text));
        let chars = b.temporary(&mut statements, self.new_array(b, Type::CHARS, length()));
        let index = b.temporary(&mut statements, b.int(ir::Type::INT32, 0));
        let place = b.element(self.elements(b, b.variable(chars), Type::CHARS), b.variable(index));
        let copy = b.assign(place, b.convert(ir::Type::INT32, b.element(b.variable(text), b.variable(index))));
        let step = b.assign(b.variable(index), b.add(b.variable(index), b.int(ir::Type::INT32, 1)));
        statements.push(b.while_loop(b.compare(Comparison::Lt, b.variable(index), length()), b.block(&[copy, step])));
        let string = self.new_object(b, constructor, &[b.variable(chars)]);
        let function = program.add_function("new_string", Span::NONE, &[text], string.ty);
        program.set_body(function, b.sequence(statements, string));
        *self.new_string.insert(function)
    }

    /// `left + right`, where one is a `String`.
    pub(super) fn join(&mut self, b: Builder<'_, 'a>, left: Node<'a>, right: Node<'a>) -> Expr<'a> {
        let mut statements = Vec::new();
        let left = b.temporary(&mut statements, self.spelt(b, left));
        let right = self.spelt(b, right);
        let receiver = b.require(b.variable(left), "`String.valueOf` has given `null`");
        let joined = match self.method_of_string(b, "concat", self.analysis.string()) {
            Ok(concat) => self.dispatch(b, concat, &[right], receiver),
            Err(failure) => failure,
        };
        b.sequence(statements, joined)
    }

    /// An operand of `+` as a `String` that is not null.
    fn spelt(&mut self, b: Builder<'_, 'a>, operand: Node<'a>) -> Expr<'a> {
        let ty = self.analysis.ty(operand);
        let string = self.analysis.string();
        let object = self.analysis.object();
        let value = self.value(operand);
        let mut value_of = |ty, value| match self.method_of_string(b, "valueOf", ty) {
            Ok(method) => b.call(self.function(method), &[value]),
            Err(failure) => failure,
        };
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

    /// A method that `+` needs; or else a failure that stands for its call.
    fn method_of_string(&mut self, b: Builder<'_, 'a>, name: &str, formal: Type<'a>) -> Result<Node<'a>, Expr<'a>> {
        let string = self.analysis.string();
        let is_static = name == "valueOf";
        let fits = |method: &Node<'a>| method.phrase.is("static") == is_static && self.analysis.ty(method) == string;
        self.analysis.routine(string, name, &[formal]).filter(fits).ok_or_else(|| {
            let modifier = if is_static { "static " } else { "" };
            let message = format!("`+` needs `String` to have `{modifier}String {name}({formal})`");
            b.typed(ir::Op::Block, self.ty(string), &[b.fail(&message, None)])
        })
    }
}
