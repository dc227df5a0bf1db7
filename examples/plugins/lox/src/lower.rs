//! From the checked tree to IR: declarations and statements here, and expressions in the module below.
//!
//! A Lox function is a nested function of the IR, which takes `this` before its parameters. The IR keeps the variables
//! that it captures alive, so closures need no work here.

mod expressions;
mod looks;

use std::cell::RefCell;
use std::collections::HashMap;

use hourglass::prelude::*;

use crate::ast::{Node, Nodes, Phrase};
use crate::attributes::Analysis;

struct Lowering<'l, 'a> {
    program: &'l Program<'a>,
    analysis: &'l Analysis<'a>,
    declarations: Declarations<'l, 'a>,
    runtime: Routines<'l, 'a>,
    /// The type of every Lox value.
    value: Type,
    globals: RefCell<HashMap<&'a str, VariableId>>,
    /// A number for each name of a property.
    keys: RefCell<HashMap<&'a str, i32>>,
    /// By arity, the class of such functions.
    function_classes: RefCell<HashMap<usize, ClassId>>,
}

pub fn program<'a>(mut program: Program<'a>, analysis: &Analysis<'a>) -> Program<'a> {
    program.notation.null = "undefined";
    let runtime = Routines::link(&program, "runtime.hir", include_str!("runtime.hir"));
    let value = runtime.ty("value");
    let declarations = Declarations::new(&program);
    let (globals, keys, function_classes) = Default::default();
    let lowering =
        Lowering { program: &program, analysis, declarations, runtime, value, globals, keys, function_classes };
    program.set_body(program.entry(), lowering.statement(analysis.tree.root()));
    lowering.show_values();
    drop(lowering);
    program
}

impl<'a> Lowering<'_, 'a> {
    fn statement(&self, node: Node<'a>) -> Expr<'a> {
        let b = self.program.at(node.span);
        let optional = |part: Option<Node<'a>>| part.map_or(b.nothing(), |part| self.statement(part));
        with_stack(|| match node.phrase {
            Phrase::Program(statements) => {
                let clock = self.function_object(b, "<native fn>", self.runtime.function("clock"));
                let define_clock = b.assign(b.variable(self.global(Name { text: "clock", span: Span::NONE })), clock);
                b.block(&[self.runtime.call(b, "start", &[]), define_clock, self.block(b, statements)])
            }
            Phrase::Var(_, value) => self.define(node, value.map_or(self.nil(b), |value| self.value(value))),
            Phrase::Function(..) => self.define(node, self.function(node)),
            Phrase::Class(name, superclass, methods) => self.define(node, self.class(name, superclass, methods)),
            Phrase::Block(statements) => self.block(b, statements),
            Phrase::Discard(expression) => b.widen(Type::UNIT, self.expression(expression)),
            Phrase::Print(value) => self.runtime.call(b, "print", &[self.value(value)]),
            Phrase::Return(Some(value)) => b.return_with(Some(self.value(value))),
            Phrase::Return(None) => {
                b.return_with(self.analysis.function(node).map(|function| self.no_result(b, function)))
            }
            Phrase::If(condition, then, otherwise) => {
                b.if_else(self.condition(condition), b.widen(Type::UNIT, self.statement(then)), optional(otherwise))
            }
            Phrase::While(condition, body) => b.while_loop(self.condition(condition), self.statement(body)),
            Phrase::For([start, condition, step], body) => {
                let step = step.map_or(b.nothing(), |step| self.expression(step));
                let condition = condition.map_or(b.bool(true), |condition| self.condition(condition));
                let repeat = b.while_loop(condition, b.block(&[self.statement(body), step]));
                b.sequence(self.statements(start.as_slice()), repeat)
            }
            _ => unreachable!("not a statement"),
        })
    }

    /// Statements, with each local's variable declared before it, so that its own declaration can refer to it.
    fn statements(&self, nodes: &[Node<'a>]) -> Vec<Expr<'a>> {
        let mut statements = Vec::new();
        for &node in nodes {
            if self.analysis.is_local(node) {
                statements.push(self.program.at(node.span).declare(self.local(node)));
            }
            statements.push(self.statement(node));
        }
        statements
    }

    fn block(&self, b: Builder<'_, 'a>, statements: Nodes<'a>) -> Expr<'a> {
        b.widen(Type::UNIT, b.block(&self.statements(statements)))
    }

    /// Gives the name that a statement declares its value.
    fn define(&self, node: Node<'a>, value: Expr<'a>) -> Expr<'a> {
        let b = self.program.at(node.span);
        b.assign(
            b.variable(if self.analysis.is_local(node) { self.local(node) } else { self.global(node.name()) }),
            value,
        )
    }

    fn local(&self, declaration: Node<'a>) -> VariableId {
        self.declarations.variable(declaration, self.value)
    }

    fn global(&self, name: Name<'a>) -> VariableId {
        *self
            .globals
            .borrow_mut()
            .entry(name.text)
            .or_insert_with(|| self.program.add_global(name.text, name.span, self.value))
    }

    /// The first parameter of a method, which is keyed by the method's own node.
    fn this(&self, method: Node<'a>) -> VariableId {
        self.declarations.variable_named("this", method, self.value)
    }

    /// The variable that holds a class's superclass, which is keyed by the name after `<`.
    fn superclass(&self, name: Node<'a>) -> VariableId {
        self.declarations.variable_named("super", name, self.program.object_type(self.runtime.class("Class")))
    }

    fn nil(&self, b: Builder<'_, 'a>) -> Expr<'a> {
        b.variable(self.runtime.global("nil"))
    }

    fn key(&self, b: Builder<'_, 'a>, name: Name<'a>) -> Expr<'a> {
        let mut keys = self.keys.borrow_mut();
        let next = keys.len() as i32;
        b.int(Type::INT32, *keys.entry(name.text).or_insert(next))
    }

    /// What a function gives when it returns no value.
    fn no_result(&self, b: Builder<'_, 'a>, function: Node<'a>) -> Expr<'a> {
        if self.analysis.is_initialiser(function) { b.variable(self.this(function)) } else { self.nil(b) }
    }

    /// A function or a method, as a value.
    fn function(&self, node: Node<'a>) -> Expr<'a> {
        let Phrase::Function(name, parameters, body) = node.phrase else { unreachable!("not a function") };
        let b = self.program.at(node.span);
        let this = if self.analysis.is_method(node) { self.this(node) } else { self.program.add_temporary(self.value) };
        let parameters: Vec<_> = [this].into_iter().chain(parameters.iter().map(|node| self.local(node))).collect();
        let function = self.declarations.function(node, &parameters, self.value);
        self.program.set_body(function, b.sequence(self.statements(body), self.no_result(b, node)));
        b.block(&[b.define(function), self.function_object(b, &format!("<fn {name}>"), function)])
    }

    fn function_object(&self, b: Builder<'_, 'a>, label: &str, function: FunctionId) -> Expr<'a> {
        let arity = self.program.function(function).parameters.len() - 1;
        let fields = [b.text(label), b.int(Type::INT32, arity as i32), b.zero(self.value), b.function_value(function)];
        b.new_object(self.function_class(arity), &fields)
    }

    /// The class of the functions with `arity` parameters, which adds their code to `Function`.
    fn function_class(&self, arity: usize) -> ClassId {
        *self.function_classes.borrow_mut().entry(arity).or_insert_with(|| {
            let class = self.program.add_class(&format!("Function{arity}"), Some(self.runtime.class("Function")));
            self.program
                .set_fields(class, [("code", self.program.function_type(&vec![self.value; arity + 1], self.value))]);
            class
        })
    }

    fn class(&self, name: Name<'a>, superclass: Option<Node<'a>>, methods: Nodes<'a>) -> Expr<'a> {
        let b = self.program.at(name.span);
        let runtime = &self.runtime;
        let mut statements = Vec::new();
        let without_methods = match superclass {
            Some(written) => {
                let checked = runtime.call(self.program.at(written.span), "superclass", &[self.value(written)]);
                statements.push(b.bind(self.superclass(written), checked));
                runtime.call(b, "subclass", &[b.text(name.text), b.variable(self.superclass(written))])
            }
            None => {
                let init = self.function_object(b, "<fn init>", runtime.function("no_init"));
                b.new_object(runtime.class("Class"), &[b.text(name.text), b.zero(runtime.ty("properties")), init])
            }
        };
        let class = b.temporary(&mut statements, without_methods);
        for &method in methods {
            let function = b.temporary(&mut statements, self.function(method));
            let arguments = [b.variable(class), self.key(b, method.name()), b.variable(function)];
            statements.push(runtime.call(b, "add_method", &arguments));
            if self.analysis.is_initialiser(method) {
                statements.push(
                    b.assign(b.attribute(b.variable(class), runtime.field("Class", "init")), b.variable(function)),
                );
            }
        }
        b.sequence(statements, b.variable(class))
    }
}
