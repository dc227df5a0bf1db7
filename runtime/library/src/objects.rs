//! Lowers each operation on objects, strings and the console to raw memory and calls of the library.

use hourglass_ir::{Builder, ClassId, Comparison, Expr, Input, Op, Program, Type, TypeKind, failure};
use hourglass_passes::rewrite::{bottom_up, everywhere, is_literal};
use hourglass_source::Span;

use crate::classes::{Classes, NUMBER};
use crate::{Runtime, Statics};

/// What `read_integer` gives instead of a number, with the message for each.
const READ_FAULTS: [(i32, &str); 2] = [(40_000, failure::NO_INTEGER), (40_001, failure::INPUT_OVERFLOW)];

pub(crate) fn lower(runtime: &Runtime) {
    let program = runtime.program;
    let mut lowering = Lowering {
        runtime,
        program,
        classes: Classes::new(program, runtime.machine.layout),
        statics: Statics::default(),
    };
    let b = program.at(Span::NONE);
    let (mut visits, mut first) = (Vec::new(), Vec::new());
    for global in
        program.globals().filter(|&global| program.census(program.variable(global).ty).managed > 0).collect::<Vec<_>>()
    {
        let mut references = Vec::new();
        runtime.machine.layout.references(program, program.variable(global).ty, 0, &mut references);
        let map = b.node(Op::Address(lowering.statics.map(program, references)), &[]);
        visits.push(lowering.call(
            b,
            "visit_slots",
            &[b.reinterpret(Type::WORD, b.reference(b.variable(global))), map],
        ));
        lowering.empty_strings(b, &|| b.variable(global), &mut first);
    }
    program.set_body(runtime.function("visit_globals"), b.block(&visits));
    everywhere(program, |node| lowering.rewrite(node));
    let first =
        first.into_iter().map(|statement| bottom_up(program, statement, &mut |node| lowering.rewrite(node))).collect();
    program.update_function(program.entry(), |entry| {
        entry.body = entry.body.map(|body| program.at(body.span).sequence(first, body))
    });
    // Descriptors name the methods now.
    program.classes().for_each(|class| program.set_methods(class, &[]));
}

struct Lowering<'l, 'a> {
    runtime: &'l Runtime<'l, 'a>,
    program: &'l Program<'a>,
    classes: Classes,
    statics: Statics,
}

impl<'a> Lowering<'_, 'a> {
    fn call(&self, b: Builder<'_, 'a>, name: &str, arguments: &[Expr<'a>]) -> Expr<'a> {
        b.call(self.runtime.function(name), arguments)
    }

    /// Adds statements that set each string in a zeroed place to `""`, which is not all zero bits.
    fn empty_strings(&self, b: Builder<'_, 'a>, place: &dyn Fn() -> Expr<'a>, out: &mut Vec<Expr<'a>>) {
        let (program, ty) = (self.program, place().ty);
        hourglass_source::limits::with_stack(|| match program.kind(ty) {
            _ if program.census(ty).strings == 0 => {}
            TypeKind::Record(members) => (0..members.len() as u32)
                .for_each(|position| self.empty_strings(b, &|| b.field(place(), position), out)),
            TypeKind::Array(length, _) => {
                let (index, mut turn) = (b.temporary(out, b.word(length as i32)), Vec::new());
                turn.push(b.assign(b.variable(index), b.subtract(b.variable(index), b.word(1))));
                self.empty_strings(b, &|| b.proven().index(place(), b.variable(index)), &mut turn);
                out.push(b.while_loop(b.compare(Comparison::Gt, b.variable(index), b.word(0)), b.block(&turn)));
            }
            _ => out.push(b.assign(place(), b.text(""))),
        });
    }

    fn is_of_class(&self, b: Builder<'_, 'a>, object: Expr<'a>, class: ClassId) -> Expr<'a> {
        let interval = self.classes.hierarchy.interval(class);
        let number = b.memory(
            Type::WORD,
            b.memory(Type::WORD, object, 0),
            NUMBER * self.runtime.machine.layout.word_size as i32,
        );
        match (interval.start as i32, interval.len() as i32) {
            (only, 1) => b.equal(number, b.word(only)),
            (first, count) => b.node(Op::Below, &[b.subtract(number, b.word(first)), b.word(count)]),
        }
    }

    /// The value of `read`, which gives a word that is one of `faults` if the program is to fail.
    fn checked_read(&self, node: Expr<'a>, read: &str, faults: &[(i32, &str)]) -> Expr<'a> {
        let (b, mut statements) = (self.program.at(node.span), Vec::new());
        let value = b.temporary(&mut statements, self.call(b, read, &[]));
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
        let machine = self.runtime.machine;
        let checked = |object| if node.proven { object } else { b.require(object, failure::NULL) };
        match (node.op, node.operands) {
            (Op::Text(text), _) => {
                b.reinterpret(Type::STRING, b.node(Op::Address(self.statics.string(program, text)), &[]))
            }
            (Op::Block, inner) if inner.iter().any(|statement| self.zeroes_strings(statement).is_some()) => {
                for &statement in inner {
                    let mut fills = Vec::new();
                    self.zeroes_strings(statement)
                        .into_iter()
                        .for_each(|variable| self.empty_strings(b, &|| b.variable(variable), &mut fills));
                    statements.push(statement);
                    statements
                        .extend(fills.into_iter().map(|fill| bottom_up(program, fill, &mut |node| self.rewrite(node))));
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
                let object =
                    b.temporary(&mut statements, self.call(b, "allocate", &[b.word(self.classes.sizes[class])]));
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
                        statements.push(b.proven().declare(kept));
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
                b.reinterpret(node.ty, self.call(b, "copy_object", &[b.reinterpret(Type::STRING, checked(object))]))
            }
            (Op::Is(class), &[object]) => self.is_of_class(b, checked(object), class),
            (Op::Cast, &[object]) if node.proven => b.reinterpret(node.ty, object),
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
            (Op::Concat, strings) => self.call(b, "concat", strings),
            (Op::Slice, &[string, start, length]) => {
                let slice = self.call(
                    b,
                    "slice",
                    &[string, self.call(b, "to_word", &[start]), self.call(b, "to_word", &[length])],
                );
                if node.proven { slice } else { b.require(slice, failure::SLICE) }
            }
            (Op::ParseInteger, string) => self.call(b, "parse_integer", string),
            (Op::Compare(relation), strings @ [left, _]) if left.ty == Type::STRING => {
                let equal = self.call(b, "equal_strings", strings);
                if relation == Comparison::Eq { equal } else { b.not(equal) }
            }

            (Op::Write, &[value]) if value.ty == Type::STRING => self.call(b, "write_string", &[value]),
            (Op::Write, &[value]) if value.ty == Type::INT32 => self.call(b, "write_integer", &[value]),
            (Op::Read(Input::Line), _) => self.call(b, "read_line", &[]),
            _ if machine.has_console => node,
            (Op::Write, &[value]) if value.ty == Type::BYTE => self.call(b, "write_byte", &[value]),
            (Op::Write, &[value]) => self.call(b, "write_integer", &[b.convert(Type::INT32, value)]),
            (Op::Read(Input::Byte), _) => self.checked_read(node, "next_byte", &[(-1, failure::END_OF_INPUT)]),
            (Op::Read(Input::SkipLine), _) => self.checked_read(node, "skip_line", &[(-1, failure::END_OF_INPUT)]),
            (Op::Read(Input::Integer), _) => self.checked_read(node, "read_integer", &READ_FAULTS),
            (Op::Read(Input::AtLineEnd), _) => self.call(b, "at_line_end", &[]),
            (Op::Read(Input::AtInputEnd), _) => b.compare(Comparison::Lt, self.call(b, "peek_byte", &[]), b.word(0)),
            _ => node,
        }
    }

    /// The variable that a statement declares as zero, if it holds strings.
    fn zeroes_strings(&self, statement: Expr<'a>) -> Option<hourglass_ir::VariableId> {
        let (Op::Let(variable), [], false) = (statement.op, statement.operands, statement.proven) else { return None };
        (self.program.census(self.program.variable(variable).ty).strings > 0).then_some(variable)
    }
}
