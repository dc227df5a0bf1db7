//! Expressions. Java evaluates every operand, left to right, before it checks any, and the IR evaluates a receiver or a
//! place last. So such operands go into temporaries first.

use hourglass_ir as ir;
use hourglass_ir::{Arithmetic, Builder, Comparison, Expr, Op};
use hourglass_source::limits::with_stack;

use super::Lowering;
use crate::ast::{Node, Nodes, Phrase};
use crate::attributes::{Constant, Meaning};
use crate::operators::{Infix, Prefix};
use crate::types::{Element, Type};

/// The number from `least` on, of `count`, that has the same low bits as another.
pub(super) fn wrapped<'a>(b: Builder<'_, 'a>, number: Expr<'a>, least: i32, count: i32) -> Expr<'a> {
    let int = |value| b.int(ir::Type::INT32, value);
    let reduced = |number| b.arithmetic(Arithmetic::Remainder, number, int(count));
    b.add(reduced(b.add(reduced(number), int(count - least))), int(least))
}

impl<'a> Lowering<'_, 'a> {
    /// An expression where one of a type that it is assignable to is needed.
    pub(super) fn value_as(&mut self, node: Node<'a>, wanted: Type<'a>) -> Expr<'a> {
        if self.analysis.ty(node) == Type::Null {
            self.program.at(node.span).zero(self.ty(wanted))
        } else {
            self.value(node)
        }
    }

    pub(super) fn value(&mut self, node: Node<'a>) -> Expr<'a> {
        // Whatever has a name or an operator fails there.
        let analysis = self.analysis;
        let b = self.program.at(node.name().span.or(node.span));
        match analysis.constant(node) {
            Some(Constant::Boolean(truth)) => b.bool(truth),
            Some(Constant::Number(number)) => b.int(ir::Type::INT32, number),
            Some(Constant::String { .. }) => self.literal(b, analysis.constant_text(node).into()),
            None => with_stack(|| self.expression(b, node)),
        }
    }

    fn expression(&mut self, b: Builder<'_, 'a>, node: Node<'a>) -> Expr<'a> {
        let analysis = self.analysis;
        let mut statements = Vec::new();
        let last = match node.phrase {
            Phrase::Null => b.zero(self.ty(Type::Null)),
            Phrase::This => self.this(b),
            Phrase::Parenthesised(inner) => self.value(inner),
            Phrase::Identifier(_) | Phrase::Select { .. } => self.place(b, node, &mut statements),
            Phrase::Index { .. } => b.cannot_fail().cast(self.type_of(node), self.place(b, node, &mut statements)),
            Phrase::Assign { target, value } => self.assign(target, value, &mut statements),
            Phrase::Call { receiver, arguments, .. } => self.call(b, node, receiver, arguments, &mut statements),
            Phrase::New { arguments, .. } => {
                let arguments = self.values(arguments);
                self.new_object(b, analysis.callee(node).expect("the call has been checked"), &arguments)
            }
            Phrase::NewArray { length, .. } => {
                let length = self.value(length);
                self.new_array(b, analysis.ty(node), length)
            }
            Phrase::Cast { operand, .. } => self.cast(b, operand, analysis.ty(node), &mut statements),
            Phrase::InstanceOf { operand, ty } => {
                let object = b.temporary(&mut statements, self.value(operand));
                b.and_then(b.not(self.is_null(b, object)), self.is_instance(b, b.variable(object), analysis.ty(ty)))
            }
            Phrase::Unary { operator, operand } if operator.kind == Prefix::Not => b.not(self.value(operand)),
            Phrase::Unary { operand, .. } => b.negate(self.value(operand)),
            Phrase::Binary { left, right, .. } if analysis.ty(node) == analysis.string() => self.join(b, left, right),
            Phrase::Binary { left, operator, right } => self.binary(b, left, operator.kind, right),
            _ => unreachable!("not an expression of a checked program"),
        };
        b.sequence(statements, last)
    }

    fn values(&mut self, nodes: Nodes<'a>) -> Vec<Expr<'a>> {
        nodes.iter().map(|node| self.value(node)).collect()
    }

    pub(super) fn is_null(&self, b: Builder<'_, 'a>, object: ir::VariableId) -> Expr<'a> {
        b.equal(b.variable(object), b.zero(self.program.variable(object).ty))
    }

    /// A variable, a field, an element or a length. Its operands are evaluated by `statements`, and checked by the result.
    fn place(&mut self, b: Builder<'_, 'a>, node: Node<'a>, statements: &mut Vec<Expr<'a>>) -> Expr<'a> {
        let analysis = self.analysis;
        match (node.phrase, analysis.meaning(node)) {
            (_, Meaning::Local(declaration)) => b.variable(self.variable(declaration)),
            (Phrase::Select { object, .. }, Meaning::Field(field))
                if !field.phrase.is("static") && !matches!(object.phrase, Phrase::This) =>
            {
                let object = b.temporary(statements, self.value(object));
                self.field(b, field, Some(b.variable(object)))
            }
            (_, Meaning::Field(field)) => self.field(b, field, None),
            (Phrase::Select { object, .. }, _) => {
                let array = b.require(self.value(object), "`null` has no length");
                b.cannot_fail().length(self.elements(b, array, analysis.ty(object)))
            }
            (Phrase::Index { array, index }, _) => {
                let [kept, index] = [array, index].map(|operand| b.temporary(statements, self.value(operand)));
                self.element(b, kept, analysis.ty(array), index)
            }
            _ => unreachable!("not a place"),
        }
    }

    fn element(&mut self, b: Builder<'_, 'a>, array: ir::VariableId, ty: Type<'a>, index: ir::VariableId) -> Expr<'a> {
        b.element(self.elements(b, b.require(b.variable(array), "`null` has no elements"), ty), b.variable(index))
    }

    fn assign(&mut self, target: Node<'a>, value: Node<'a>, statements: &mut Vec<Expr<'a>>) -> Expr<'a> {
        let ty = self.analysis.ty(target);
        let b = self.program.at(target.name().span.or(target.span));
        let may_be_narrower = |array| match self.analysis.ty(array) {
            Type::Array(Element::Class(class)) => !class.0.phrase.is("final"),
            _ => false,
        };
        let (place, checked) = match target.phrase {
            Phrase::Index { array, index } if may_be_narrower(array) => {
                let [kept, index] = [array, index].map(|operand| b.temporary(statements, self.value(operand)));
                (self.element(b, kept, ty.array(), index), Some((kept, index)))
            }
            _ => (self.place(b, target, statements), None),
        };
        let kept = b.temporary(statements, b.widen(self.ty(ty), self.value_as(value, ty)));
        if let Some((array, index)) = checked {
            let accepts = b.cannot_fail().call_method(self.references().1, &[b.variable(kept)], b.variable(array));
            let refuse = b.fail("this array was made for elements of a narrower type", None);
            // The index is checked first.
            statements.push(self.element(b, array, ty.array(), index));
            statements.push(b.when(b.not(b.or_else(self.is_null(b, kept), accepts)), refuse));
        }
        statements.push(b.assign(place, b.variable(kept)));
        b.variable(kept)
    }

    fn call(
        &mut self,
        b: Builder<'_, 'a>,
        node: Node<'a>,
        receiver: Option<Node<'a>>,
        arguments: Nodes<'a>,
        statements: &mut Vec<Expr<'a>>,
    ) -> Expr<'a> {
        let method = self.analysis.callee(node).expect("the call has been checked");
        if method.phrase.is("static") {
            return b.call(self.function(method), &self.values(arguments));
        }
        let receiver = match receiver.filter(|receiver| !matches!(receiver.phrase, Phrase::This)) {
            Some(receiver) => {
                let kept = b.temporary(statements, self.value(receiver));
                b.require(b.variable(kept), &format!("`{}` is called on `null`", method.name()))
            }
            None => self.this(b),
        };
        let arguments = self.values(arguments);
        self.dispatch(b, method, &arguments, receiver)
    }

    fn cast(
        &mut self,
        b: Builder<'_, 'a>,
        operand: Node<'a>,
        ty: Type<'a>,
        statements: &mut Vec<Expr<'a>>,
    ) -> Expr<'a> {
        let value = self.value_as(operand, ty);
        if self.analysis.is_assignable(ty, self.analysis.ty(operand)) {
            return b.widen(self.ty(ty), value);
        }
        if let Type::Primitive(narrow) = ty {
            return narrow.range().map_or(value, |(least, count)| wrapped(b, value, least, count));
        }
        let object = b.temporary(statements, b.widen(self.ty(self.analysis.object()), value));
        let fits = b.or_else(self.is_null(b, object), self.is_instance(b, b.variable(object), ty));
        statements.push(b.when(b.not(fits), b.fail(&format!("this object cannot be cast to `{ty}`"), None)));
        b.cannot_fail().cast(self.ty(ty), b.variable(object))
    }

    fn binary(&mut self, b: Builder<'_, 'a>, left: Node<'a>, operator: Infix, right: Node<'a>) -> Expr<'a> {
        let common = self.analysis.ty(left).is_reference().then(|| self.ty(self.analysis.object()));
        let [left, right] = [left, right].map(|operand| {
            let value = self.value(operand);
            b.widen(common.unwrap_or(value.ty), value)
        });
        match operator {
            Infix::Plus => b.add(left, right),
            Infix::Minus => b.subtract(left, right),
            Infix::Times => b.multiply(left, right),
            Infix::Divide => b.arithmetic(Arithmetic::Divide, left, right),
            Infix::Remainder => b.arithmetic(Arithmetic::Remainder, left, right),
            Infix::Less => b.compare(Comparison::Lt, left, right),
            Infix::LessOrEqual => b.compare(Comparison::Le, left, right),
            Infix::Greater => b.compare(Comparison::Gt, left, right),
            Infix::GreaterOrEqual => b.compare(Comparison::Ge, left, right),
            Infix::Equal => b.equal(left, right),
            Infix::NotEqual => b.compare(Comparison::Ne, left, right),
            Infix::And => b.node(Op::And, &[left, right]),
            Infix::Or => b.node(Op::Or, &[left, right]),
            Infix::AndThen => b.and_then(left, right),
            Infix::OrElse => b.or_else(left, right),
        }
    }
}
