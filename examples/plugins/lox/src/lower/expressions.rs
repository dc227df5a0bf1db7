//! Expressions. One that is sure to be a number or a truth value is a plain `float64` or `bool` of the IR, and becomes an
//! object only where any value is needed. So `a * b + 1 < c` allocates nothing.

use hourglass::prelude::*;

use super::Lowering;
use crate::ast::{Node, Nodes, Phrase};

impl<'a> Lowering<'_, 'a> {
    /// An expression as an object.
    pub(super) fn value(&self, node: Node<'a>) -> Expr<'a> {
        self.boxed(self.expression(node))
    }

    /// Whether an expression is neither `false` nor `nil`.
    pub(super) fn condition(&self, node: Node<'a>) -> Expr<'a> {
        let b = self.program.at(node.span);
        with_stack(|| match node.phrase {
            Phrase::Binary(left, Name { text: "and", .. }, right) => {
                b.and_then(self.condition(left), self.condition(right))
            }
            Phrase::Binary(left, Name { text: "or", .. }, right) => {
                b.or_else(self.condition(left), self.condition(right))
            }
            _ => match self.expression(node) {
                truth if truth.ty == Type::BOOL => truth,
                other => self.runtime.call(b, "is_truthy", &[self.boxed(other)]),
            },
        })
    }

    fn boxed(&self, lowered: Expr<'a>) -> Expr<'a> {
        let b = self.program.at(lowered.span);
        match lowered.ty {
            Type::FLOAT64 => b.widen(self.value, b.new_object(self.runtime.class("Number"), &[lowered])),
            Type::BOOL => self.runtime.call(b, "boolean", &[lowered]),
            _ => b.widen(self.value, lowered),
        }
    }

    /// An operand as a `float64`. If it is no number, that fails at `b`.
    fn number(&self, b: Builder<'_, 'a>, operand: Expr<'a>) -> Expr<'a> {
        if operand.ty == Type::FLOAT64 { operand } else { self.runtime.call(b, "number", &[self.boxed(operand)]) }
    }

    /// An expression as a `float64`, a `bool` or an object.
    pub(super) fn expression(&self, node: Node<'a>) -> Expr<'a> {
        // Whatever has a name or an operator fails there.
        let b = self.program.at(node.name().span.or(node.span));
        let runtime = &self.runtime;
        let this = || b.variable(self.this(self.analysis.method(node).expect("`this` has been checked")));
        with_stack(|| match node.phrase {
            Phrase::Number(number) => b.float(number),
            Phrase::String(literal) => b.new_object(runtime.class("String"), &[b.text(&literal[1..literal.len() - 1])]),
            Phrase::Boolean(truth) => b.bool(truth),
            Phrase::Nil => self.nil(b),
            Phrase::This => this(),
            Phrase::Parenthesised(inner) => self.expression(inner),
            Phrase::Variable(name) => match self.analysis.declaration(node) {
                Some(declaration) => b.variable(self.local(declaration)),
                None => b.require(b.variable(self.global(name)), &format!("the variable `{name}` is not defined")),
            },
            Phrase::Property(object, name) => {
                let instance = runtime.call(b, "instance", &[self.value(object)]);
                b.require(
                    runtime.call(b, "get", &[instance, self.key(b, name)]),
                    &format!("there is no property `{name}`"),
                )
            }
            Phrase::Super(name) => {
                let superclass = self.superclass(self.analysis.superclass(node).expect("`super` has been checked"));
                let method = runtime.call(b, "method", &[b.variable(superclass), self.key(b, name), this()]);
                b.require(method, &format!("the superclass has no method `{name}`"))
            }
            Phrase::Assign(target, value) => self.assign(target, value),
            Phrase::Call(callee, arguments, closer) => self.call(self.program.at(closer), callee, arguments),
            Phrase::Unary(Name { text: "!", .. }, operand) => b.not(self.condition(operand)),
            Phrase::Unary(_, operand) => b.negate(self.number(b, self.expression(operand))),
            Phrase::Binary(left, Name { text: operator @ ("and" | "or"), .. }, right) => {
                let mut statements = Vec::new();
                let left = b.temporary(&mut statements, self.value(left));
                let holds = runtime.call(b, "is_truthy", &[b.variable(left)]);
                let decides = if operator == "or" { holds } else { b.not(holds) };
                b.sequence(statements, b.if_else(decides, b.variable(left), self.value(right)))
            }
            Phrase::Binary(left, operator, right) => {
                // Both operands are evaluated before either is checked.
                let mut statements = Vec::new();
                let [left, right] =
                    [left, right].map(|side| b.variable(b.temporary(&mut statements, self.expression(side))));
                b.sequence(statements, self.operation(b, left, operator.text, right))
            }
            _ => unreachable!("not an expression"),
        })
    }

    fn operation(&self, b: Builder<'_, 'a>, left: Expr<'a>, operator: &str, right: Expr<'a>) -> Expr<'a> {
        let arithmetic = |operation| b.arithmetic(operation, self.number(b, left), self.number(b, right));
        let compare = |relation| b.compare(relation, self.number(b, left), self.number(b, right));
        let routine = |name| self.runtime.call(b, name, &[self.boxed(left), self.boxed(right)]);
        match operator {
            "+" if left.ty == Type::FLOAT64 || right.ty == Type::FLOAT64 => arithmetic(Arithmetic::Add),
            "+" => b.require(routine("sum"), "`+` needs two numbers or two strings"),
            "-" => arithmetic(Arithmetic::Subtract),
            "*" => arithmetic(Arithmetic::Multiply),
            "/" => arithmetic(Arithmetic::Divide),
            "<" => compare(Comparison::Lt),
            "<=" => compare(Comparison::Le),
            ">" => compare(Comparison::Gt),
            ">=" => compare(Comparison::Ge),
            "==" => routine("equal"),
            _ => b.not(routine("equal")),
        }
    }

    fn assign(&self, target: Node<'a>, value: Node<'a>) -> Expr<'a> {
        let name = target.name();
        let b = self.program.at(target.name().span);
        if let Phrase::Property(object, _) = target.phrase {
            let instance = self.runtime.call(b, "instance", &[self.value(object)]);
            return self.runtime.call(b, "set", &[instance, self.key(b, name), self.value(value)]);
        }
        let variable = self.analysis.declaration(target).map_or_else(|| self.global(name), |local| self.local(local));
        let mut statements = Vec::new();
        let value = b.temporary(&mut statements, self.value(value));
        // Reading a global is what checks that it is defined.
        statements.extend([self.expression(target), b.assign(b.variable(variable), b.variable(value))]);
        b.sequence(statements, b.variable(value))
    }

    fn call(&self, b: Builder<'_, 'a>, callee: Node<'a>, arguments: Nodes<'a>) -> Expr<'a> {
        let class = self.function_class(arguments.len());
        let mut statements = Vec::new();
        let mut evaluate = |node| b.variable(b.temporary(&mut statements, self.value(node)));
        let callee = evaluate(callee);
        let arguments: Vec<_> = arguments.iter().copied().map(evaluate).collect();
        let checked = self.runtime.call(b, "callable", &[callee, b.int(Type::INT32, arguments.len() as i32)]);
        let function = b.temporary(&mut statements, b.cannot_fail().cast(self.program.object_type(class), checked));
        let [this, code] = [self.runtime.field("Function", "this"), self.program.class(class).fields[0]]
            .map(|field| b.cannot_fail().attribute(b.variable(function), field));
        b.sequence(statements, b.cannot_fail().call_value(&[&[this], &arguments[..]].concat(), code))
    }
}
