//! The bodies of methods and constructors.

use hourglass_ir as ir;
use hourglass_ir::{Builder, Expr, FunctionId, Op};
use hourglass_source::Span;
use hourglass_source::limits::with_stack;

use super::Lowering;
use super::expressions::wrapped;
use crate::ast::{Node, Phrase};
use crate::types::Type;

impl<'a> Lowering<'_, 'a> {
    pub(super) fn define(&mut self, routine: Node<'a>, function: FunctionId) {
        let class = self.analysis.class(routine);
        let b = self.program.at(routine.name().span);
        let declared = self.program.function(function);
        self.this = declared.parameters.last().copied().filter(|_| !routine.phrase.is("static"));
        if let Some(misfit) = crate::errors::in_library_member(self.analysis, routine) {
            return self.program.set_body(function, b.fail(&misfit, None));
        }
        let body = match routine.phrase {
            Phrase::Constructor { body: Some(body), .. } => {
                let parent = self.analysis.superclass(class);
                let inherited =
                    parent.and_then(|parent| parent.constructors().find(|one| one.phrase.formals().is_empty()));
                let first =
                    inherited.map(|constructor| self.function(constructor)).into_iter().chain(self.initialiser(class));
                b.sequence(first.map(|function| b.call(function, &[self.this(b)])).collect(), self.statement(body))
            }
            Phrase::Method { body: Some(body), .. } if declared.result == ir::Type::UNIT => self.statement(body),
            Phrase::Method { body: Some(body), .. } => {
                b.block(&[self.statement(body), b.fail("a method has not returned", None)])
            }
            _ if class.is_interface() => self.select_implementation(b, routine, function),
            _ if routine.phrase.is("native") => self.native(b, routine),
            _ => b.fail("an abstract method has been called", None),
        };
        self.program.set_body(function, body);
    }

    /// What the library cannot write in Joos.
    fn native(&mut self, b: Builder<'_, 'a>, method: Node<'a>) -> Expr<'a> {
        match (self.analysis.packages.name_of(self.analysis.class(method)), method.name().text) {
            ("java.io.OutputStream", "nativeWrite") => {
                let code = wrapped(b, b.variable(self.variable(method.phrase.formals()[0])), 0, 256);
                b.block(&[b.write(b.cannot_fail().convert(ir::Type::BYTE, code)), b.int(ir::Type::INT32, 0)])
            }
            ("java.lang.Integer", "notANumber") => b.fail("this string is not the digits of an `int`", None),
            ("java.lang.Object", "clone") if !method.phrase.is("static") => {
                let may = self.is_instance(b, self.this(b), self.analysis.standard("java.lang.Cloneable"));
                b.if_else(may, b.node(Op::Copy, &[self.this(b)]), b.fail("this object is not `Cloneable`", None))
            }
            ("java.lang.Object", "getClass") if !method.phrase.is("static") => {
                self.class_object(b, self.analysis.ty(method))
            }
            (_, name) => b.fail(&format!("there is no code for the native method `{name}`"), None),
        }
    }

    /// The one object of the class `Class` for the type of `this`.
    fn class_object(&mut self, b: Builder<'_, 'a>, class: Type<'a>) -> Expr<'a> {
        let ty = self.ty(class);
        let mut statements = Vec::new();
        let all = self.program.add_global("classes", Span::NONE, self.program.vector_type(ty));
        let number = b.temporary(&mut statements, self.number_of(b, self.this(b)));
        let own = || b.element(b.variable(all), b.variable(number));
        let empty = b.new_vector(ty, b.int(ir::Type::INT32, self.numbering.count()));
        statements.push(b.when(b.equal(b.variable(all), b.zero(empty.ty)), b.assign(b.variable(all), empty)));
        statements.push(b.when(b.equal(own(), b.zero(ty)), b.assign(own(), b.new_object(self.holder(class), &[]))));
        b.sequence(statements, own())
    }

    fn statement(&mut self, node: Node<'a>) -> Expr<'a> {
        let b = self.program.at(node.span);
        with_stack(|| match node.phrase {
            Phrase::Local { value: Some(value), .. } => {
                b.bind(self.variable(node), self.value_as(value, self.analysis.ty(node)))
            }
            Phrase::Block(statements) => {
                let statements: Vec<_> = statements.iter().map(|statement| self.statement(statement)).collect();
                b.widen(ir::Type::UNIT, b.block(&statements))
            }
            Phrase::Empty => b.nothing(),
            Phrase::Evaluate(expression) => b.widen(ir::Type::UNIT, self.value(expression)),
            Phrase::If { condition, then, otherwise } => {
                let operands = [self.value(condition), self.statement(then), self.optional(b, otherwise)];
                b.typed(Op::If, ir::Type::UNIT, &operands)
            }
            Phrase::While { condition, body } => b.while_loop(self.value(condition), self.statement(body)),
            Phrase::For { start, condition, step, body } => {
                let start = self.optional(b, start);
                let condition = condition.map_or(b.bool(true), |condition| self.value(condition));
                b.block(&[start, b.while_loop(condition, b.block(&[self.statement(body), self.optional(b, step)]))])
            }
            Phrase::Return(value) => {
                b.return_with(value.map(|value| self.value_as(value, self.analysis.expected_type(value))))
            }
            _ => unreachable!("not a statement of a checked program"),
        })
    }

    fn optional(&mut self, b: Builder<'_, 'a>, statement: Option<Node<'a>>) -> Expr<'a> {
        statement.map_or(b.nothing(), |statement| self.statement(statement))
    }
}
