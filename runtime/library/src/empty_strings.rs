//! The zero of `string` is `""`, which is not all zero bits. Storage that has been zeroed gets its strings here.

use hourglass_ir::{Builder, Comparison, Expr, FunctionId, Program, Type, TypeKind};
use hourglass_source::Span;
use hourglass_source::limits::with_stack;
use rustc_hash::FxHashMap;

/// Makes the statements. Each aggregate type gets one function, however often other types repeat it.
pub(crate) struct EmptyStrings<'e, 'a> {
    program: &'e Program<'a>,
    /// The empty string, already lowered.
    empty: Expr<'a>,
    functions: FxHashMap<Type, FunctionId>,
}

impl<'e, 'a> EmptyStrings<'e, 'a> {
    pub(crate) fn new(program: &'e Program<'a>, empty: Expr<'a>) -> Self {
        EmptyStrings { program, empty, functions: FxHashMap::default() }
    }

    /// A statement that sets each string in a place to `""`, if it has any.
    pub(crate) fn fill(&mut self, b: Builder<'_, 'a>, place: Expr<'a>) -> Option<Expr<'a>> {
        match place.ty {
            ty if self.program.census(ty).strings == 0 => None,
            Type::STRING => Some(b.assign(place, self.empty)),
            aggregate => Some(b.call(self.function(aggregate), &[b.reference(place)])),
        }
    }

    fn function(&mut self, ty: Type) -> FunctionId {
        if let Some(&function) = self.functions.get(&ty) {
            return function;
        }
        let program = self.program;
        let b = self.program.at(Span::NONE);
        let parameter = program.add_variable("place", Span::NONE, program.ref_type(ty));
        let whole = || b.deref(b.variable(parameter));
        let mut statements = Vec::new();
        if let TypeKind::Array(length, _) = program.kind(ty) {
            let index = b.temporary(&mut statements, b.word(length as i32));
            let mut turn = vec![b.assign(b.variable(index), b.subtract(b.variable(index), b.word(1)))];
            turn.extend(with_stack(|| self.fill(b, b.cannot_fail().index(whole(), b.variable(index)))));
            statements.push(b.while_loop(b.compare(Comparison::Gt, b.variable(index), b.word(0)), b.block(&turn)));
        } else {
            for position in 0..program.part_count(ty) {
                statements.extend(with_stack(|| self.fill(b, b.field(whole(), position))));
            }
        }
        let function = program.add_function("empty_strings", Span::NONE, &[parameter], Type::UNIT);
        program.set_body(function, b.block(&statements));
        self.functions.insert(ty, function);
        function
    }
}
