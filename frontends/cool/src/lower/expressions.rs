//! Expressions. Each is lowered to the type that its context wants, so a value that is thrown away is never boxed.

use hourglass_ir::{Arithmetic, Builder, Comparison, Expr, Op, Type};
use hourglass_kit::ClassRef;
use hourglass_source::limits::with_stack;

use super::{Lowering, VALUE_CLASSES, value_type};
use crate::ast::{Node, Nodes, Operator, Phrase};
use crate::basic;
use crate::classes;
use crate::token::string_value;

impl<'a> Lowering<'_, 'a> {
    pub(super) fn receiver(&self, b: Builder<'_, 'a>) -> Expr<'a> {
        b.variable(self.receiver.expect("expressions stand only in methods and initialisers"))
    }

    /// Where an attribute, a parameter or a variable is kept.
    pub(super) fn place(&self, b: Builder<'_, 'a>, declaration: Node<'a>) -> Expr<'a> {
        match self.declarations.find_field(declaration) {
            Some(field) => b.cannot_fail().attribute(self.receiver(b), field),
            None => b.variable(self.variable(declaration)),
        }
    }

    /// A value where `wanted` is needed, boxed if it is plain and an object is wanted.
    pub(super) fn coerce(&self, value: Expr<'a>, wanted: Type) -> Expr<'a> {
        match VALUE_CLASSES.into_iter().find(|&class| value_type(class) == Some(value.ty)) {
            Some(class) if wanted != value.ty && wanted != Type::UNIT => {
                self.program.at(value.span).new_object(self.class(class), &[value])
            }
            _ => value,
        }
    }

    pub(super) fn value(&mut self, node: Node<'a>) -> Expr<'a> {
        self.value_as(node, self.type_of(node))
    }

    /// An expression as a type that it conforms to, or as `unit` for its effects alone.
    pub(super) fn value_as(&mut self, node: Node<'a>, wanted: Type) -> Expr<'a> {
        let lowered = with_stack(|| self.expression(node, wanted));
        self.coerce(lowered, wanted)
    }

    fn expression(&mut self, node: Node<'a>, wanted: Type) -> Expr<'a> {
        let b = self.program.at(node.span);
        match node.phrase {
            Phrase::Integer(digits) => b.int(Type::INT32, digits.parse().unwrap_or_default()),
            Phrase::String(literal) => b.text(string_value(literal).unwrap_or_default()),
            Phrase::Boolean(value) => b.bool(value),
            Phrase::Identifier("self") => self.receiver(b),
            Phrase::Identifier(_) => b.cannot_fail().cast(self.type_of(node), self.named_place(b, node)),
            Phrase::Assign { target, value } => {
                let place = self.named_place(b, target);
                if wanted == Type::UNIT {
                    return b.assign(place, self.value_as(value, place.ty));
                }
                let mut statements = Vec::new();
                let kept = b.temporary(&mut statements, self.value(value));
                statements.push(b.assign(place, self.coerce(b.variable(kept), place.ty)));
                b.sequence(statements, b.variable(kept))
            }
            Phrase::Dispatch { .. } => self.dispatch(node),
            Phrase::If { condition, then, otherwise } => b.typed(
                Op::If,
                wanted,
                &[self.value(condition), self.value_as(then, wanted), self.value_as(otherwise, wanted)],
            ),
            Phrase::While { condition, body } => {
                let repeat = b.while_loop(self.value(condition), self.value_as(body, Type::UNIT));
                if wanted == Type::UNIT { repeat } else { b.block(&[repeat, b.zero(wanted)]) }
            }
            Phrase::Block([earlier @ .., last]) => b.sequence(
                earlier.iter().map(|item| self.value_as(item, Type::UNIT)).collect(),
                self.value_as(last, wanted),
            ),
            Phrase::Let { bindings, body } => {
                b.sequence(bindings.iter().map(|binding| self.binding(binding)).collect(), self.value_as(body, wanted))
            }
            Phrase::Case { subject, branches } => self.case(b, subject, branches, wanted),
            Phrase::New(class) => match self.analysis.ty(class) {
                classes::Type::Class(class) => {
                    value_type(class).map_or_else(|| self.instantiate(b, class), |ty| b.zero(ty))
                }
                _ => b
                    .cannot_fail()
                    .cast(self.type_of(node), b.cannot_fail().call_method(self.new_method(), &[], self.receiver(b))),
            },
            Phrase::IsVoid(operand) => match self.value(operand) {
                object if self.program.class_of(object.ty).is_some() => b.equal(object, b.zero(object.ty)),
                plain => b.block(&[plain, b.bool(false)]),
            },
            Phrase::Negate(operand) => b.subtract(b.int(Type::INT32, 0), self.value(operand)),
            Phrase::Not(operand) => b.not(self.value(operand)),
            Phrase::Binary { left, operator, at, right } => self.binary(self.program.at(at), left, operator, right),
            _ => unreachable!("only expressions are lowered as expressions"),
        }
    }

    fn named_place(&self, b: Builder<'_, 'a>, identifier: Node<'a>) -> Expr<'a> {
        self.place(b, self.analysis.declaration(identifier).expect("a checked program declares every name"))
    }

    fn binding(&mut self, binding: Node<'a>) -> Expr<'a> {
        let b = self.program.at(binding.span);
        let ty = self.type_of(binding);
        let value = if let Phrase::Binding { value: Some(value), .. } = binding.phrase {
            self.value_as(value, ty)
        } else {
            b.zero(ty)
        };
        b.bind(self.variable(binding), value)
    }

    fn binary(&mut self, b: Builder<'_, 'a>, left: Node<'a>, operator: Operator, right: Node<'a>) -> Expr<'a> {
        let may_be_boxes = [left, right].iter().all(|operand| self.analysis.ty(operand) == classes::Type::OBJECT);
        let (left, right) = (self.value(left), self.value(right));
        match operator {
            Operator::Plus => b.add(left, right),
            Operator::Minus => b.subtract(left, right),
            Operator::Times => b.multiply(left, right),
            Operator::Divide => b.arithmetic(Arithmetic::Divide, left, right),
            Operator::Less => b.compare(Comparison::Lt, left, right),
            Operator::LessOrEqual => b.compare(Comparison::Le, left, right),
            Operator::Equal if may_be_boxes => b.call(self.equality(), &[left, right]),
            Operator::Equal => b.equal(left, right),
        }
    }

    /// Tests the branches from the deepest class up, so the first that matches is the closest ancestor.
    fn case(&mut self, b: Builder<'_, 'a>, subject: Node<'a>, branches: Nodes<'a>, wanted: Type) -> Expr<'a> {
        let analysis = self.analysis;
        let mut statements = Vec::new();
        let class_of = |node: Node<'a>| analysis.ty(node).class().unwrap_or_default();
        let known = class_of(subject);
        let value = self.value(subject);
        let kept = b.temporary(
            &mut statements,
            if basic::is_value(known) { value } else { b.require(value, "`case` on void") },
        );

        // Preorder puts ancestors first. Of those that always match, only the last can be chosen.
        let mut branches = branches.to_vec();
        branches.sort_by_key(|branch| analysis.classes[class_of(branch)].interval.start);
        let certain = branches.iter().rfind(|branch| analysis.classes.descends(known, class_of(branch)));
        let mut chain = match certain {
            Some(branch) => self.branch(branch, b.variable(kept), wanted),
            None => {
                b.fail("no `case` branch matches an object of class ", Some(self.type_name(b, b.variable(kept), known)))
            }
        };
        for branch in branches
            .iter()
            .filter(|branch| class_of(branch) != known && analysis.classes.descends(class_of(branch), known))
        {
            let b = self.program.at(branch.span);
            let class = class_of(branch);
            let test = b.cannot_fail().is_instance(b.variable(kept), self.class(class));
            let narrowed = if basic::is_value(class) {
                self.unbox(b, b.variable(kept), class)
            } else {
                b.cannot_fail().cast(self.object_type(class), b.variable(kept))
            };
            chain = b.typed(Op::If, wanted, &[test, self.branch(branch, narrowed, wanted), chain]);
        }
        b.widen(wanted, b.sequence(statements, chain))
    }

    fn branch(&mut self, branch: Node<'a>, subject: Expr<'a>, wanted: Type) -> Expr<'a> {
        let Phrase::Branch { body, .. } = branch.phrase else { unreachable!("a case has only branches") };
        let b = self.program.at(branch.span);
        b.block(&[
            b.bind(self.variable(branch), self.coerce(subject, self.type_of(branch))),
            self.value_as(body, wanted),
        ])
    }

    /// The plain value in an object that is known to be of `Int`, `Bool` or `String`.
    pub(super) fn unbox(&self, b: Builder<'_, 'a>, object: Expr<'a>, class: ClassRef) -> Expr<'a> {
        b.cannot_fail().attribute(
            b.cannot_fail().cast(self.object_type(class), object),
            self.program.class(self.class(class)).fields[0],
        )
    }
}
