//! Classes, fields and arrays.

use hourglass_ir as ir;
use hourglass_ir::{Builder, ClassId, Expr, FunctionId, MethodId};
use hourglass_source::Span;
use hourglass_source::limits::with_stack;

use super::{Lowering, Pending};
use crate::ast::Node;
use crate::types::{Class, Element, Type};

impl<'a> Lowering<'_, 'a> {
    /// The class of the IR that holds every value of a reference type.
    pub(super) fn holder(&mut self, ty: Type<'a>) -> ClassId {
        match ty {
            Type::Class(class) if !class.is_interface() => self.class(ty),
            Type::Array(Element::Primitive(_)) => self.class(ty),
            Type::Array(Element::Class(_)) => self.references().0,
            _ => self.class(self.analysis.object()),
        }
    }

    /// The class of the objects that `new` makes of a type.
    pub(super) fn class(&mut self, ty: Type<'a>) -> ClassId {
        if let Some(&known) = self.class_of.get(&ty) {
            return known;
        }
        let parent = with_stack(|| match ty {
            Type::Class(class) => self.analysis.superclass(class).map(|parent| self.class(Type::Class(parent))),
            Type::Array(Element::Class(_)) => Some(self.references().0),
            _ => Some(self.class(self.analysis.object())),
        });
        let id = self.program.add_class(&ty.to_string().replace("[]", "_array"), parent);
        self.class_of.insert(ty, id);
        self.classes.push((ty, id));
        self.show_objects(ty, id);
        match ty {
            Type::Class(class) => self.pending.push(Pending::Fields(class)),
            Type::Array(element @ Element::Primitive(_)) => {
                self.program.set_fields(id, [("elements", self.program.vector_type(self.ty(element.ty())))]);
            }
            Type::Array(element) => {
                let accepts = self.references().1;
                let function = self.acceptor(id, |this, b, value| this.is_instance(b, value, element.ty()));
                self.tables.entry(id).or_default().push((accepts, function));
            }
            _ => unreachable!("only classes and arrays have objects"),
        }
        id
    }

    /// Java lets a `String[]` be used as an `Object[]`, so all arrays of references have one layout, and each store asks the
    /// array's own class whether it accepts the value.
    pub(super) fn references(&mut self) -> (ClassId, MethodId) {
        let object = self.class(self.analysis.object());
        if let Some(known) = self.references {
            return known;
        }
        let class = self.program.add_class("references", Some(object));
        self.program.set_fields(class, [("elements", self.program.vector_type(self.program.object_type(object)))]);
        let accepts = self.program.add_method("accepts", class, ir::Type::BOOL);
        let function = self.acceptor(class, |_, b, _| b.bool(true));
        self.tables.insert(class, vec![(accepts, function)]);
        *self.references.insert((class, accepts))
    }

    fn acceptor(
        &mut self,
        array: ClassId,
        test: impl FnOnce(&mut Self, Builder<'_, 'a>, Expr<'a>) -> Expr<'a>,
    ) -> FunctionId {
        let program = self.program;
        let b = self.program.at(Span::NONE);
        let parameters =
            [self.ty(self.analysis.object()), program.object_type(array)].map(|ty| program.add_temporary(ty));
        let name = format!("{}.accepts", program.class(array).name);
        let function = program.add_function(&name, Span::NONE, &parameters, ir::Type::BOOL);
        program.set_body(function, test(self, b, b.variable(parameters[0])));
        function
    }

    /// Gives a class its fields, and offers its methods to the slots that they fill.
    pub(super) fn declare_fields(&mut self, class: Class<'a>) {
        self.lay_out(class);
        for method in class.methods().filter(|method| !method.phrase.is("static")) {
            self.offer(method);
        }
    }

    fn lay_out(&mut self, class: Class<'a>) {
        let own: Vec<_> = class.fields().filter(|field| !field.phrase.is("static")).collect();
        if own.first().is_some_and(|first| self.declarations.find_field(first).is_none()) {
            let typed: Vec<_> = own.iter().map(|&field| (field, self.type_of(field))).collect();
            let id = self.class(Type::Class(class));
            self.declarations.declare_fields(id, &typed);
            for field in own {
                self.show_field(field);
            }
        }
    }

    /// A field as a place: of `object`, or of `this`, unless it is static.
    pub(super) fn field(&mut self, b: Builder<'_, 'a>, field: Node<'a>, object: Option<Expr<'a>>) -> Expr<'a> {
        if field.phrase.is("static") {
            let ty = self.type_of(field);
            self.show_declared(field);
            return b.variable(self.declarations.global(field, ty));
        }
        if self.declarations.find_field(field).is_none() {
            self.lay_out(self.analysis.class(field));
        }
        let object = object.map_or_else(
            || self.this(b),
            |object| b.require(object, &format!("`null` has no field `{}`", field.name())),
        );
        b.cannot_fail().attribute(object, self.declarations.field(field))
    }

    /// The function that runs the initialisers of a class's own fields, if it has any.
    pub(super) fn initialiser(&mut self, class: Class<'a>) -> Option<FunctionId> {
        if let Some(&known) = self.initialisers.get(&class) {
            return known;
        }
        let program = self.program;
        let name = class.name();
        let this = program.add_variable("this", name.span, self.ty(Type::Class(class)));
        let outer = self.this.replace(this);
        let own = class.fields().filter(|field| !field.phrase.is("static"));
        let assignments: Vec<_> = own.filter_map(|field| self.initialise(field)).collect();
        self.this = outer;
        let function = (!assignments.is_empty()).then(|| {
            let function = program.add_function(&format!("{name}.initialise"), name.span, &[this], ir::Type::UNIT);
            program.set_body(function, program.at(name.span).block(&assignments));
            function
        });
        *self.initialisers.entry(class).or_insert(function)
    }

    /// `new C(arguments)`
    pub(super) fn new_object(&mut self, b: Builder<'_, 'a>, constructor: Node<'a>, arguments: &[Expr<'a>]) -> Expr<'a> {
        let class = self.class(Type::Class(self.analysis.class(constructor)));
        let mut statements = Vec::new();
        let object = b.temporary(&mut statements, b.new_object(class, &[]));
        statements.push(b.call(self.function(constructor), &[arguments, &[b.variable(object)]].concat()));
        b.sequence(statements, b.variable(object))
    }

    /// `new T[length]`. Like any `Object`, it may have fields, if the user's library gives it some.
    pub(super) fn new_array(&mut self, b: Builder<'_, 'a>, ty: Type<'a>, length: Expr<'a>) -> Expr<'a> {
        let class = self.class(ty);
        let mut statements = Vec::new();
        let array = b.temporary(&mut statements, b.new_object(class, &[]));
        let elements = self.elements(b, b.variable(array), ty);
        statements.push(b.assign(elements, b.typed(ir::Op::NewVector, elements.ty, &[length])));
        b.sequence(statements, b.variable(array))
    }

    /// The vector in an array that is not null.
    pub(super) fn elements(&mut self, b: Builder<'_, 'a>, array: Expr<'a>, ty: Type<'a>) -> Expr<'a> {
        b.cannot_fail().attribute(array, self.program.class(self.holder(ty)).fields[0])
    }
}
