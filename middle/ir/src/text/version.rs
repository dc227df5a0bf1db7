//! Which version of the text form a program needs. It is written in the oldest that can say it, so that whatever reads
//! only that version goes on reading it.

use hourglass_source::Span;

use crate::{Expr, Id, Kinds, Op, Program, Type, TypeKind, VariableId};

/// The oldest version that has all of a program's forms.
pub(super) struct Needed {
    pub(super) version: u32,
    /// Where the program first uses what that version added. A type or a class has no place.
    pub(super) first_use: Span,
}

pub(super) fn needed_by(program: &Program) -> Needed {
    let mut needed = Needed { version: if declares_an_added_type(program) { 2 } else { 1 }, first_use: Span::NONE };
    for (_, body) in program.bodies() {
        body.walk(|node| {
            let version = version_of(node);
            if version > needed.version || version == needed.version && needed.first_use.is_none() {
                needed = Needed { version, first_use: node.span };
            }
        });
    }
    needed
}

/// The version that added a node's form.
fn version_of(node: Expr) -> u32 {
    let added_by_2 = Kinds::ELEMENTS
        | Kinds::STRING_ROUTINE
        | Kinds::SWITCH
        | Kinds::HALT
        | Kinds::FINE_INPUT
        | Kinds::FUNCTION_VALUE;
    match node.op {
        Op::Bitwise(_) | Op::Checked(_) | Op::CopyElements | Op::TailCall => 3,
        _ if node.has_own_message => 3,
        _ if node.ty == Type::FLOAT64 || Kinds::of_operation(node).meets(added_by_2) => 2,
        _ => 1,
    }
}

/// Whether a program has a type that version 2 added.
fn declares_an_added_type(program: &Program) -> bool {
    let has_added_type = |ty| match program.kind(ty) {
        TypeKind::Basic(_) | TypeKind::Object(_) => false,
        TypeKind::Record(_) | TypeKind::Array(..) => program.census(ty).floats > 0,
        TypeKind::Ref(target) => target == Type::FLOAT64,
        TypeKind::Closure(parameters, result) => result == Type::FLOAT64 || parameters.contains(&Type::FLOAT64),
        TypeKind::Vector(_) | TypeKind::Function(..) => true,
    };
    let variables = (0..program.next_variable().index()).map(|index| program.variable(VariableId::new(index)).ty);
    let fields = program.classes().flat_map(|class| program.class(class).fields).map(|&field| program.field(field).ty);
    let results = program.functions().map(|function| program.function(function).result);
    program.all_types().any(has_added_type)
        || program.has_aggregate_fields()
        || variables.chain(fields).chain(results).any(|ty| ty == Type::FLOAT64)
}
