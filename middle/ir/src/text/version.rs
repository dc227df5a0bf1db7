//! Which version of the text form a program needs. One that version 1 can say is written in it, so that whatever reads
//! only that version goes on reading it.

use hourglass_source::Span;

use crate::{Id, Kinds, Program, Type, TypeKind, VariableId};

/// Where a program first uses what version 2 added, if it does. A type or a class has no place.
pub(super) fn first_form_of_version_2(program: &Program) -> Option<Span> {
    let added = Kinds::FLOAT
        | Kinds::ELEMENTS
        | Kinds::STRING_ROUTINE
        | Kinds::SWITCH
        | Kinds::HALT
        | Kinds::FINE_INPUT
        | Kinds::FUNCTION_VALUE;
    let mut first = None;
    for (_, body) in program.bodies() {
        body.walk_to(added, |node| {
            if first.is_none() && (node.ty == Type::FLOAT64 || Kinds::of_operation(node).meets(added)) {
                first = Some(node.span);
            }
        });
    }
    first.or_else(|| declares_an_added_type(program).then_some(Span::NONE))
}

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
