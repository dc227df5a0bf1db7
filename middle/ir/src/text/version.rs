//! Which version of the text form a program needs. One that version 1 can say is written in it, so that whatever reads
//! only that version goes on reading it.

use hourglass_source::Span;

use crate::{Kinds, Program, TypeKind};

/// Where a program first uses what version 2 added, if it does. A type or a class has no place.
pub(super) fn first_form_of_version_2(program: &Program) -> Option<Span> {
    let added = Kinds::ELEMENTS
        | Kinds::STRING_ROUTINE
        | Kinds::SWITCH
        | Kinds::HALT
        | Kinds::FINE_INPUT
        | Kinds::FUNCTION_VALUE;
    let mut first = None;
    for (_, body) in program.bodies() {
        body.walk_to(added, |node| {
            if first.is_none() && Kinds::of_operation(node).meets(added) {
                first = Some(node.span);
            }
        });
    }
    let is_added = |ty| matches!(program.kind(ty), TypeKind::Vector(_) | TypeKind::Function(..));
    first.or_else(|| (program.all_types().any(is_added) || program.has_aggregate_fields()).then_some(Span::NONE))
}
