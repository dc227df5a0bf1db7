//! The rules for types, globals, classes and the entry.

use hourglass_source::Span;
use hourglass_source::limits::VALUE_WORDS;

use super::{Check, Privilege, Verifier, ensure};
use crate::{ClassId, FunctionId, MethodId, Type, TypeKind};

impl Verifier<'_, '_> {
    pub(super) fn declarations(&self) -> Result<(), (Span, String)> {
        let program = self.program;
        let entry = program.function(program.entry());
        let starts = entry.body.is_some() && entry.parameters.is_empty() && entry.result == Type::UNIT && !entry.nested;
        ensure(starts, "the entry needs a body, no parameters and the result `unit`")
            .map_err(|fault| (entry.span, fault))?;
        program.all_types().try_for_each(|ty| self.composition(ty)).map_err(|fault| (entry.span, fault))?;
        for global in program.globals().map(|id| program.variable(id)) {
            let storable = ensure(self.is_storable(global.ty), "a global cannot be of this type");
            storable.and_then(|()| self.well_formed(global.ty)).map_err(|fault| (global.span, fault))?;
        }
        for (id, _) in program.bodies() {
            let function = program.function(id);
            let plain = self.privilege == Privilege::Raw || !(function.cold || function.exported);
            let returns =
                ensure(plain && function.result != Type::NEVER, "a function is cold, is exported or gives `never`");
            returns.and_then(|()| self.well_formed(function.result)).map_err(|fault| (function.span, fault))?;
        }
        for id in program.classes() {
            let class = program.class(id);
            let in_class =
                |span: Span, fault: String| (span.or(entry.span), format!("in class `{}`, {fault}", class.name));
            for field in class.fields.iter().map(|&field| program.field(field)) {
                ensure(self.is_storable(field.ty), "a field cannot be of this type")
                    .map_err(|fault| in_class(Span::NONE, fault))?;
            }
            for &(method, function) in class.methods {
                self.method(id, method, function).map_err(|fault| in_class(program.function(function).span, fault))?;
            }
        }
        Ok(())
    }

    /// What must hold of a type that is used. Its parts are covered by [`composition`](Self::composition).
    pub(super) fn well_formed(&self, ty: Type) -> Check {
        ensure(ty != Type::WORD || self.privilege == Privilege::Raw, "`word` is only for the runtime library")
    }

    fn is_storable(&self, ty: Type) -> bool {
        let raw = self.privilege == Privilege::Raw;
        ty.has_value() && (raw || ty != Type::WORD && !self.program.is_downward(ty))
    }

    fn composition(&self, ty: Type) -> Check {
        let sound = match self.program.kind(ty) {
            TypeKind::Record(members) => {
                !members.is_empty() && members.iter().all(|member| self.is_storable(member.ty))
            }
            TypeKind::Array(length, element) => length > 0 && self.is_storable(element),
            TypeKind::Ref(target) | TypeKind::Vector(target) => self.is_storable(target),
            TypeKind::Closure(parameters, result) | TypeKind::Function(parameters, result) => {
                parameters.iter().all(|parameter| parameter.has_value())
                    && (result == Type::UNIT || self.is_storable(result))
            }
            _ => true,
        };
        ensure(sound, "a type is empty, or has a part that cannot be stored")?;
        let small = self.privilege == Privilege::Raw || self.program.census(ty).scalars <= VALUE_WORDS;
        ensure(small, "a type is too large")
    }

    fn method(&self, class: ClassId, method: MethodId, function: FunctionId) -> Check {
        let program = self.program;
        let slot = self.program.method(method);
        let definitions = self.hierarchy.definitions(method);
        let (top, original) = definitions[0];
        ensure(
            top == slot.class && self.hierarchy.descends(class, top),
            "a method is not defined where it is introduced",
        )?;
        let number = |class| self.hierarchy.interval(class).start;
        let position = definitions.partition_point(|&(other, _)| number(other) < number(class));
        ensure(definitions.get(position + 1).is_none_or(|next| next.0 != class), "a method is defined twice")?;
        let (own, original) = (program.function(function), program.function(original));
        ensure(own.body.is_some() && !own.nested, "a method's function is nested or has no body")?;
        let Some((&receiver, parameters)) = own.parameters.split_last() else {
            return Err("a method has no receiver".into());
        };
        self.conforms(program.object_type(class), program.variable(receiver).ty)?;
        let same = own.parameters.len() == original.parameters.len()
            && parameters
                .iter()
                .zip(original.parameters)
                .all(|(&a, &b)| program.variable(a).ty == program.variable(b).ty);
        ensure(same, "an override changes the parameters")?;
        self.conforms(own.result, slot.result)
    }
}
