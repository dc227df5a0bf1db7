//! Functions and methods that no Cool program writes but some need. Each is made the first time it is asked for.

use hourglass_ir::{Builder, Expr, FunctionId, MethodId, Type};
use hourglass_kit::{ClassRef, Routines};
use hourglass_source::Span;

use super::Lowering;
use crate::basic;

#[derive(Default)]
pub(super) struct Support {
    type_name: Option<MethodId>,
    new: Option<MethodId>,
    equality: Option<FunctionId>,
}

impl<'a> Lowering<'_, 'a> {
    /// `new C`: every attribute at its default, and then the initialisers.
    pub(super) fn instantiate(&self, b: Builder<'_, 'a>, class: ClassRef) -> Expr<'a> {
        let object = b.new_object(self.class(class), &[]);
        let Some(&initialiser) = self.initialisers.get(&class) else { return object };
        let mut statements = Vec::new();
        let object = b.temporary(&mut statements, object);
        statements.push(b.call(initialiser, &[b.variable(object)]));
        b.sequence(statements, b.variable(object))
    }

    /// A method of `Object` that every class overrides.
    fn method_of_every_class(
        &mut self,
        name: &str,
        result: Type,
        body: impl Fn(&Self, Builder<'_, 'a>, ClassRef) -> Expr<'a>,
    ) -> MethodId {
        let slot = self.program.add_method(name, self.class(basic::OBJECT), result);
        for &class in self.analysis.classes.preorder() {
            let function = self.function_on(class, name, Span::NONE, result);
            self.program.set_body(function, body(self, self.program.at(Span::NONE), class));
            let methods = self.program.class(self.class(class)).methods;
            self.program.set_methods(self.class(class), &[methods, &[(slot, function)]].concat());
        }
        slot
    }

    /// The name of a value's dynamic class. It is not void, and `known` is its static class.
    pub(super) fn type_name(&mut self, b: Builder<'_, 'a>, value: Expr<'a>, known: ClassRef) -> Expr<'a> {
        if basic::is_value(known) {
            return b.text(self.analysis.classes[known].name);
        }
        let make = |this: &mut Self| {
            this.method_of_every_class("class_name", Type::STRING, |this, b, class| {
                b.text(this.analysis.classes[class].name)
            })
        };
        let slot = self.support.type_name.unwrap_or_else(|| make(self));
        self.support.type_name = Some(slot);
        b.cannot_fail().call_method(slot, &[], value)
    }

    /// The method behind `new SELF_TYPE`.
    pub(super) fn new_method(&mut self) -> MethodId {
        let result = self.object_type(basic::OBJECT);
        let slot = self.support.new.unwrap_or_else(|| self.method_of_every_class("new", result, Self::instantiate));
        *self.support.new.insert(slot)
    }

    /// `=` on two `Object`s: the same object, or boxes of equal values.
    pub(super) fn equality(&mut self) -> FunctionId {
        let classes = [basic::OBJECT, basic::INT, basic::BOOL, basic::STRING]
            .map(|class| (self.analysis.classes[class].name, self.object_type(class)));
        let link = || Routines::link_seeing(self.program, &classes, "equality.hir", include_str!("equality.hir"));
        *self.support.equality.get_or_insert_with(|| link().function("equal_objects"))
    }
}
