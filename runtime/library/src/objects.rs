//! Lowers each operation on objects to raw memory and calls of the library. The modules below do the same for strings,
//! vectors and the console.

mod console;
mod sequences;

use hourglass_ir::{
    Builder, Claim, ClassId, Expr, Form, FunctionId, Kinds, MethodId, Op, Program, Type, VariableId, failure,
};
use hourglass_passes::lowering::Layout;
use hourglass_passes::rewrite::{is_literal, where_holding};
use hourglass_source::Span;

use crate::classes::{Classes, NUMBER};
use crate::empty_strings::EmptyStrings;
use crate::symbols::{Console, Core};
use crate::{Machine, References, Runtime, Statics};

pub(crate) fn lower(runtime: &Runtime) {
    let program = runtime.program;
    let machine = runtime.machine;
    let mut statics = Statics::default();
    let b = program.at(Span::NONE);
    let empty = b.reinterpret(Type::STRING, b.node(Op::Address(statics.string(program, program.add_text(""))), &[]));
    let roots_size = roots_size(program, machine.layout);
    let mut lowering = Lowering {
        runtime,
        program,
        machine,
        core: Core::resolve(runtime),
        console: runtime.modules.reads(machine).then(|| Console::resolve(runtime)),
        function: program.entry(),
        classes: Classes::new(program, machine.layout),
        empty_strings: EmptyStrings::new(program, empty),
        statics,
    };
    for (function, body) in program.bodies() {
        lowering.function = function;
        let body = where_holding(program, body, Kinds::MANAGED | Kinds::CONSOLE, &mut |node| lowering.rewrite(node));
        program.set_body(function, body);
    }
    program.note_removed(Form::Objects);
    if !machine.has_console {
        program.note_removed(Form::Console);
    }

    let mut visits = Vec::new();
    let mut first = Vec::new();
    for global in program.globals().collect::<Vec<_>>() {
        let mut references = References::default();
        references.add_value(program, machine.layout, program.variable(global).ty, 0);
        if !references.is_empty() {
            let map = b.node(Op::Address(lowering.statics.map_of(program, machine.layout, &references)), &[]);
            let base = b.reinterpret(Type::WORD, b.reference(b.variable(global)));
            visits.push(b.call(lowering.core.visit_slots, &[base, map]));
            first.extend(lowering.empty_strings.fill(b, b.variable(global)));
        }
    }
    program.set_body(lowering.core.visit_globals, b.block(&visits));
    program.set_body(lowering.core.roots_size, b.word(roots_size));
    program.update_function(program.entry(), |entry| {
        entry.body = entry.body.map(|body| program.at(body.span).sequence(first, body))
    });
    // Descriptors name the methods now.
    for class in program.classes() {
        program.set_methods(class, &[]);
    }
}

/// How much storage outside the heap a collection may have to go through, apart from a deep stack. A little is as none.
fn roots_size(program: &Program, layout: Layout) -> i32 {
    const LITTLE: i32 = 1024;
    let size = |variable: VariableId| {
        let ty = program.variable(variable).ty;
        if program.census(ty).managed > 0 { layout.size(program, ty) } else { 0 }
    };
    let mut most = program.globals().map(size).fold(0, i32::saturating_add);
    for (_, body) in program.bodies() {
        body.walk_to(Kinds::LET, |node| {
            if let Op::Let(variable) = node.op {
                most = most.max(size(variable));
            }
        });
    }
    // It must fit in a word.
    let largest = if layout.int32_words > 1 { i16::MAX.into() } else { 1 << 30 };
    if most < LITTLE { 0 } else { most.min(largest) }
}

/// The object or the vector that a node works on, checked unless the node claims that it need not be.
fn not_null<'a>(program: &Program<'a>, node: Expr<'a>, operand: Expr<'a>) -> Expr<'a> {
    let is_sure = node.claims(Claim::CannotFail) || operand.ty == Type::STRING;
    if is_sure {
        operand
    } else {
        program.at(node.span).require(operand, &failure::own_or(program, node, failure::NULL))
    }
}

struct Lowering<'l, 'a> {
    runtime: &'l Runtime<'l, 'a>,
    program: &'l Program<'a>,
    machine: Machine,
    core: Core,
    console: Option<Console>,
    /// The function being lowered.
    function: FunctionId,
    classes: Classes,
    empty_strings: EmptyStrings<'l, 'a>,
    statics: Statics,
}

impl<'a> Lowering<'_, 'a> {
    fn is_of_class(&self, b: Builder<'_, 'a>, object: Expr<'a>, class: ClassId) -> Expr<'a> {
        let interval = self.classes.hierarchy.interval(class);
        let number =
            b.memory(Type::WORD, b.memory(Type::WORD, object, 0), NUMBER * self.machine.layout.word_size as i32);
        match (interval.start as i32, interval.len() as i32) {
            (only, 1) => b.equal(number, b.word(only)),
            (first, count) => b.node(Op::Below, &[b.subtract(number, b.word(first)), b.word(count)]),
        }
    }

    fn rewrite(&mut self, node: Expr<'a>) -> Expr<'a> {
        let program = self.program;
        let b = self.program.at(node.span);
        let mut statements = Vec::new();
        let (core, checked) = (self.core, |object| not_null(program, node, object));
        match (node.op, node.operands) {
            (Op::Block, inner) if inner.iter().any(|statement| self.zeroes_strings(statement).is_some()) => {
                for &statement in inner {
                    statements.push(statement);
                    if let Some(variable) = self.zeroes_strings(statement) {
                        statements.extend(self.empty_strings.fill(b, b.variable(variable)));
                    }
                }
                program.with_operands(node, &statements)
            }
            (Op::Aggregate, []) if program.census(node.ty).strings > 0 => {
                let zero = program.add_variable("zero", Span::NONE, node.ty);
                self.rewrite(b.block(&[b.declare(zero), b.variable(zero)]))
            }

            (Op::New(class), given) => self.new_object(node, class, given),
            (Op::Attribute(field), &[object]) => b.memory(node.ty, checked(object), self.classes.field_offsets[field]),
            (Op::CallMethod(method), &[ref arguments @ .., receiver]) => {
                self.dispatch(node, method, arguments, receiver)
            }
            (Op::Copy, &[object]) => {
                b.reinterpret(node.ty, b.call(core.copy_object, &[b.reinterpret(Type::STRING, checked(object))]))
            }
            (Op::Is(class), &[object]) => self.is_of_class(b, checked(object), class),
            (Op::Cast, &[object]) if node.claims(Claim::CannotFail) => b.reinterpret(node.ty, object),
            (Op::Cast, &[object]) => {
                let kept = b.temporary(&mut statements, object);
                let test =
                    self.is_of_class(b, b.variable(kept), program.class_of(node.ty).expect("a cast is to a class"));
                let passes = b.or_else(b.equal(b.variable(kept), b.zero(object.ty)), test);
                statements.push(b.if_else(passes, b.nothing(), b.fail(&failure::wording(program, node), None)));
                b.sequence(statements, b.reinterpret(node.ty, b.variable(kept)))
            }

            (Op::Write, &[value]) => self.write(node, value),
            (Op::Read(input), _) => self.read(node, input),
            (Op::Halt, &[status]) => self.halt(node, status),
            _ => self.sequence_operation(node),
        }
    }

    /// The fields' values are all computed first, since any of them may move the object.
    fn new_object(&mut self, node: Expr<'a>, class: ClassId, given: &[Expr<'a>]) -> Expr<'a> {
        let program = self.program;
        let b = self.program.at(node.span);
        let mut statements = Vec::new();
        let mut stores = Vec::new();
        for (position, field) in program.all_fields(class).into_iter().enumerate() {
            let value = match (given.get(position), program.field(field).ty) {
                (Some(&value), _) if is_literal(value) => value,
                (Some(&value), _) => b.variable(b.temporary(&mut statements, value)),
                (None, ty) if program.is_aggregate(ty) => self.rewrite(b.aggregate(ty, &[])),
                (None, ty) => self.rewrite(b.zero(ty)),
            };
            stores.push((self.classes.field_offsets[field], value));
        }
        let object = b.temporary(&mut statements, b.call(self.core.allocate, &[b.word(self.classes.sizes[class])]));
        stores.push((0, b.node(Op::Address(self.classes.descriptor(program, &mut self.statics, class)), &[])));
        for (offset, value) in stores {
            statements.push(b.assign(b.memory(value.ty, b.variable(object), offset), value));
        }
        b.sequence(statements, b.reinterpret(node.ty, b.variable(object)))
    }

    /// The receiver is both the last argument and where the code is found.
    fn dispatch(&self, node: Expr<'a>, method: MethodId, arguments: &[Expr<'a>], receiver: Expr<'a>) -> Expr<'a> {
        let program = self.program;
        let b = self.program.at(node.span);
        let mut statements = Vec::new();
        let checked = not_null(program, node, receiver);
        let (receiver, kept) = match receiver.variable() {
            Some(variable) => (checked, variable),
            None => {
                let kept = program.add_variable("receiver", Span::NONE, receiver.ty);
                statements.push(b.declare_unzeroed(kept));
                (b.block(&[b.assign(b.variable(kept), checked), b.variable(kept)]), kept)
            }
        };
        let descriptor = b.memory(Type::WORD, b.variable(kept), 0);
        let code = b.memory(Type::WORD, descriptor, self.classes.method_offsets[method]);
        b.sequence(statements, b.typed(Op::CallIndirect, node.ty, &[arguments, &[receiver, code]].concat()))
    }

    /// The variable that a statement declares as zero, if it holds strings.
    fn zeroes_strings(&self, statement: Expr<'a>) -> Option<VariableId> {
        let (Op::Let(variable), [], false) = (statement.op, statement.operands, statement.claims(Claim::Unzeroed))
        else {
            return None;
        };
        (self.program.census(self.program.variable(variable).ty).strings > 0).then_some(variable)
    }
}
