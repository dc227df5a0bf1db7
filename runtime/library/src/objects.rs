//! Lowers each operation on objects, strings and the console to raw memory and calls of the library.

use hourglass_ir::{
    Builder, Claim, ClassId, Comparison, Expr, Form, FunctionId, Input, Kinds, Op, Program, Type, VariableId, failure,
};
use hourglass_passes::rewrite::{is_literal, where_holding};
use hourglass_source::Span;

use crate::classes::{Classes, NUMBER};
use crate::empty_strings::EmptyStrings;
use crate::symbols::{Console, Core};
use crate::{Machine, References, Runtime, Statics};

/// What `read_integer` gives instead of a number, with the message for each.
const READ_FAULTS: [(i32, &str); 2] = [(40_000, failure::NO_INTEGER), (40_001, failure::INPUT_OVERFLOW)];

pub(crate) fn lower(runtime: &Runtime) {
    let (program, machine, mut statics) = (runtime.program, runtime.machine, Statics::default());
    let b = program.at(Span::NONE);
    let empty = b.reinterpret(Type::STRING, b.node(Op::Address(statics.string(program, program.add_text(""))), &[]));
    let mut lowering = Lowering {
        program,
        machine,
        core: Core::resolve(runtime),
        console: (!machine.has_console).then(|| Console::resolve(runtime)),
        classes: Classes::new(program, machine.layout),
        empty_strings: EmptyStrings::new(program, empty),
        statics,
    };
    for (function, body) in program.bodies() {
        let body = where_holding(program, body, Kinds::MANAGED | Kinds::CONSOLE, &mut |node| lowering.rewrite(node));
        program.set_body(function, body);
    }
    program.note_removed(Form::Objects);
    if !machine.has_console {
        program.note_removed(Form::Console);
    }

    let (mut visits, mut first) = (Vec::new(), Vec::new());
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
    program.update_function(program.entry(), |entry| {
        entry.body = entry.body.map(|body| program.at(body.span).sequence(first, body))
    });
    // Descriptors name the methods now.
    for class in program.classes() {
        program.set_methods(class, &[]);
    }
}

struct Lowering<'l, 'a> {
    program: &'l Program<'a>,
    machine: Machine,
    core: Core,
    console: Option<Console>,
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

    /// The value of `read`, which gives a word that is one of `faults` if the program is to fail.
    fn checked_read(&self, node: Expr<'a>, read: FunctionId, faults: &[(i32, &str)]) -> Expr<'a> {
        let (b, mut statements) = (self.program.at(node.span), Vec::new());
        let value = b.temporary(&mut statements, b.call(read, &[]));
        statements.extend(
            faults
                .iter()
                .map(|&(code, message)| b.when(b.equal(b.variable(value), b.word(code)), b.fail(message, None))),
        );
        b.sequence(
            statements,
            if node.ty == Type::UNIT { b.nothing() } else { b.reinterpret(node.ty, b.variable(value)) },
        )
    }

    fn rewrite(&mut self, node: Expr<'a>) -> Expr<'a> {
        let (program, b, mut statements) = (self.program, self.program.at(node.span), Vec::new());
        let (machine, core) = (self.machine, self.core);
        let checked = |object| if node.claims(Claim::CannotFail) { object } else { b.require(object, failure::NULL) };
        match (node.op, node.operands) {
            (Op::Text(text), _) => {
                b.reinterpret(Type::STRING, b.node(Op::Address(self.statics.string(program, text)), &[]))
            }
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

            (Op::New(class), given) => {
                let fields = program.all_fields(class);
                let mut value = |position: usize, ty| match given.get(position) {
                    Some(&value) if is_literal(value) => value,
                    Some(&value) => b.variable(b.temporary(&mut statements, value)),
                    None => self.rewrite(b.zero(ty)),
                };
                let values: Vec<_> = fields
                    .iter()
                    .enumerate()
                    .map(|(position, &field)| value(position, program.field(field).ty))
                    .collect();
                let object = b.temporary(&mut statements, b.call(core.allocate, &[b.word(self.classes.sizes[class])]));
                let descriptor = b.node(Op::Address(self.classes.descriptor(program, &mut self.statics, class)), &[]);
                let stores =
                    fields.iter().map(|&field| self.classes.field_offsets[field]).zip(values).chain([(0, descriptor)]);
                statements.extend(
                    stores.map(|(offset, value)| b.assign(b.memory(value.ty, b.variable(object), offset), value)),
                );
                b.sequence(statements, b.reinterpret(node.ty, b.variable(object)))
            }
            (Op::Attribute(field), &[object]) => b.memory(node.ty, checked(object), self.classes.field_offsets[field]),
            (Op::CallMethod(method), &[ref arguments @ .., receiver]) => {
                // The receiver is both the last argument and where the code is found.
                let (receiver, kept) = match receiver.variable() {
                    Some(variable) => (checked(receiver), variable),
                    None => {
                        let kept = program.add_variable("receiver", Span::NONE, receiver.ty);
                        statements.push(b.declare_unzeroed(kept));
                        (b.block(&[b.assign(b.variable(kept), checked(receiver)), b.variable(kept)]), kept)
                    }
                };
                let code = b.memory(
                    Type::WORD,
                    b.memory(Type::WORD, b.variable(kept), 0),
                    self.classes.method_offsets[method],
                );
                b.sequence(statements, b.typed(Op::CallIndirect, node.ty, &[arguments, &[receiver, code]].concat()))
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
                statements.push(b.if_else(passes, b.nothing(), b.fail(failure::CAST, None)));
                b.sequence(statements, b.reinterpret(node.ty, b.variable(kept)))
            }

            (Op::Length, &[string]) => {
                b.convert(Type::INT32, b.memory(Type::WORD, string, machine.layout.word_size as i32))
            }
            (Op::Concat, strings) => b.call(core.concat, strings),
            (Op::Slice, &[string, start, length]) => {
                let slice =
                    b.call(core.slice, &[string, b.call(core.to_word, &[start]), b.call(core.to_word, &[length])]);
                if node.claims(Claim::CannotFail) { slice } else { b.require(slice, failure::SLICE) }
            }
            (Op::ParseInteger, string) => b.call(core.parse_integer, string),
            (Op::Compare(relation), strings @ [left, _]) if left.ty == Type::STRING => {
                let equal = b.call(core.equal_strings, strings);
                if relation == Comparison::Eq { equal } else { b.not(equal) }
            }

            (Op::Write, &[value]) if value.ty == Type::STRING => b.call(core.write_string, &[value]),
            (Op::Write, &[value]) if value.ty == Type::INT32 => b.call(core.write_integer, &[value]),
            (Op::Read(Input::Line), _) => b.call(core.read_line, &[]),
            _ => self.console.map_or(node, |console| self.console_operation(console, node)),
        }
    }

    fn console_operation(&self, console: Console, node: Expr<'a>) -> Expr<'a> {
        let (b, at_end) = (self.program.at(node.span), [(-1, failure::END_OF_INPUT)]);
        match (node.op, node.operands) {
            (Op::Write, &[value]) if value.ty == Type::BYTE => b.call(console.write_byte, &[value]),
            (Op::Write, &[value]) => b.call(self.core.write_integer, &[b.convert(Type::INT32, value)]),
            (Op::Read(Input::Byte), _) => self.checked_read(node, console.next_byte, &at_end),
            (Op::Read(Input::SkipLine), _) => self.checked_read(node, console.skip_line, &at_end),
            (Op::Read(Input::Integer), _) => self.checked_read(node, console.read_integer, &READ_FAULTS),
            (Op::Read(Input::AtLineEnd), _) => b.call(console.at_line_end, &[]),
            (Op::Read(Input::AtInputEnd), _) => b.compare(Comparison::Lt, b.call(console.peek_byte, &[]), b.word(0)),
            _ => node,
        }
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
