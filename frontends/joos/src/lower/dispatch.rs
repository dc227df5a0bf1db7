//! Virtual calls, calls through interfaces, and tests of type.
//!
//! A class's method has one slot in every subclass's table. An interface's cannot, since a class has many interfaces. So
//! every class and array type has a number, and an interface's method is one function that switches on the number of the
//! receiver's. That is a column of the selector-indexed table of the course's notes, with its gaps left out.

use hourglass_ir as ir;
use hourglass_ir::{Builder, Expr, FunctionId, MethodId};
use hourglass_source::Span;
use rustc_hash::FxHashMap;

use super::Lowering;
use crate::ast::{Node, Phrase};
use crate::attributes::Analysis;
use crate::types::{Class, Element, Type};

/// A number for each type that an object can have.
pub(super) struct Numbering<'a> {
    numbers: FxHashMap<Type<'a>, i32>,
    arrays: Vec<Type<'a>>,
    implementers: FxHashMap<Class<'a>, Vec<Class<'a>>>,
    /// The method that gives an object's number.
    slot: Option<MethodId>,
    /// By type, the function that tests for it.
    tests: FxHashMap<Type<'a>, FunctionId>,
}

impl<'a> Numbering<'a> {
    pub(super) fn new(analysis: &Analysis<'a>) -> Self {
        let mut numbers = FxHashMap::default();
        let mut arrays = Vec::new();
        let mut implementers = FxHashMap::<_, Vec<_>>::default();
        for &class in analysis.packages.classes.iter().filter(|class| !class.is_abstract()) {
            numbers.insert(Type::Class(class), numbers.len() as i32);
            for (_, &interface) in analysis.supertypes(class).iter().filter(|(_, above)| above.is_interface()) {
                implementers.entry(interface).or_default().push(class);
            }
        }
        let made = analysis.tree.nodes().iter().filter(|node| matches!(node.phrase, Phrase::NewArray { .. }));
        for ty in made.map(|node| analysis.ty(node)).chain([Type::CHARS]) {
            if ty != Type::Unknown && !numbers.contains_key(&ty) {
                numbers.insert(ty, numbers.len() as i32);
                arrays.push(ty);
            }
        }
        Numbering { numbers, arrays, implementers, slot: None, tests: FxHashMap::default() }
    }

    pub(super) fn count(&self) -> i32 {
        self.numbers.len() as i32
    }

    fn implementers(&self, interface: Class<'a>) -> Vec<Class<'a>> {
        self.implementers.get(&interface).cloned().unwrap_or_default()
    }
}

impl<'a> Lowering<'_, 'a> {
    /// A call of a method that is not static, on a receiver that is not null.
    pub(super) fn dispatch(
        &mut self,
        b: Builder<'_, 'a>,
        method: Node<'a>,
        arguments: &[Expr<'a>],
        receiver: Expr<'a>,
    ) -> Expr<'a> {
        let class = self.analysis.class(method);
        if class.is_interface() || class.0.phrase.is("final") || method.phrase.is("final") {
            return b.call(self.function(method), &[arguments, &[receiver]].concat());
        }
        b.cannot_fail().call_method(self.slot(method), arguments, receiver)
    }

    /// The highest declaration, in a class, of the method that one overrides.
    fn original(&self, mut method: Node<'a>) -> Node<'a> {
        let analysis = self.analysis;
        loop {
            // An interface's abstract method may stand in for a protected one in what a class contains.
            let ancestors =
                std::iter::successors(analysis.superclass(analysis.class(method)), |&class| analysis.superclass(class));
            let mut inherited = ancestors.map_while(|class| analysis.find(&analysis.methods(class), method));
            match inherited.find(|above| !analysis.class(above).is_interface()) {
                Some(above) => method = above,
                None => return method,
            }
        }
    }

    fn slot(&mut self, method: Node<'a>) -> MethodId {
        let original = self.original(method);
        if let Some(&slot) = self.slots.get(&original.id) {
            return slot;
        }
        let class = self.class(Type::Class(self.analysis.class(original)));
        let slot = self.program.add_method(original.name().text, class, self.type_of(original));
        self.slots.insert(original.id, slot);
        for overrider in self.overriders.remove(&original.id).unwrap_or_default() {
            self.offer(overrider);
        }
        slot
    }

    /// Puts a method in its class's table, now or when its slot is first called.
    pub(super) fn offer(&mut self, method: Node<'a>) {
        let original = self.original(method);
        let Some(&slot) = self.slots.get(&original.id) else {
            return self.overriders.entry(original.id).or_default().push(method);
        };
        let class = self.class(Type::Class(self.analysis.class(method)));
        let function = self.function(method);
        self.tables.entry(class).or_default().push((slot, function));
    }

    /// The body of an interface's method: a call of the receiver's implementation.
    pub(super) fn select_implementation(
        &mut self,
        b: Builder<'_, 'a>,
        method: Node<'a>,
        function: FunctionId,
    ) -> Expr<'a> {
        let analysis = self.analysis;
        let mut cases = Vec::<(Vec<i32>, _)>::new();
        let mut case_of = FxHashMap::default();
        let declared = self.program.function(function);
        for class in self.numbering.implementers(analysis.class(method)) {
            let implementation = analysis.find(&analysis.methods(class), method).expect("the class has been checked");
            let case = *case_of.entry(implementation.id).or_insert(cases.len());
            if case == cases.len() {
                let mut arguments: Vec<_> =
                    declared.parameters.iter().map(|&parameter| b.variable(parameter)).collect();
                arguments.pop();
                arguments
                    .push(b.cannot_fail().cast(self.ty(Type::Class(analysis.class(implementation))), self.this(b)));
                cases.push((Vec::new(), b.call(self.function(implementation), &arguments)));
            }
            cases[case].0.push(self.numbering.numbers[&Type::Class(class)]);
        }
        // An array is `Cloneable`, and has `Object`'s methods.
        let switch = b.switch(self.number_of(b, self.this(b)), cases, b.fail("this object has no such method", None));
        b.typed(switch.op, declared.result, switch.operands)
    }

    /// The number of the type of an object that is not null.
    pub(super) fn number_of(&mut self, b: Builder<'_, 'a>, object: Expr<'a>) -> Expr<'a> {
        let root = self.class(self.analysis.object());
        let slot =
            *self.numbering.slot.get_or_insert_with(|| self.program.add_method("type_number", root, ir::Type::INT32));
        b.cannot_fail().call_method(slot, &[], object)
    }

    /// Whether an object that is not null is of a type.
    pub(super) fn is_instance(&mut self, b: Builder<'_, 'a>, object: Expr<'a>, ty: Type<'a>) -> Expr<'a> {
        let interface = ty.class().filter(|class| class.is_interface());
        if interface.is_none() && !matches!(ty, Type::Array(Element::Class(_))) {
            return b.cannot_fail().is_instance(b.widen(self.ty(self.analysis.object()), object), self.class(ty));
        }
        if let Some(&test) = self.numbering.tests.get(&ty) {
            return b.call(test, &[object]);
        }
        let classes = interface.map(|interface| self.numbering.implementers(interface)).unwrap_or_default();
        let arrays = self.numbering.arrays.iter().copied().filter(|&array| self.analysis.is_assignable(ty, array));
        let numbers: Vec<_> =
            classes.into_iter().map(Type::Class).chain(arrays).map(|one| self.numbering.numbers[&one]).collect();
        let program = self.program;
        let inner = self.program.at(Span::NONE);
        let parameter = program.add_temporary(self.ty(self.analysis.object()));
        let name = format!("is_{ty}").replace("[]", "_array");
        let test = program.add_function(&name, Span::NONE, &[parameter], ir::Type::BOOL);
        let cases = (!numbers.is_empty()).then(|| (numbers, inner.bool(true)));
        program
            .set_body(test, inner.switch(self.number_of(inner, inner.variable(parameter)), cases, inner.bool(false)));
        self.numbering.tests.insert(ty, test);
        b.call(test, &[object])
    }

    /// Gives each class its table, once nothing more is to be lowered.
    pub(super) fn fill_tables(&mut self) {
        let program = self.program;
        let b = self.program.at(Span::NONE);
        for &(ty, class) in &self.classes {
            if let (Some(slot), Some(&number)) = (self.numbering.slot, self.numbering.numbers.get(&ty)) {
                let this = program.add_temporary(program.object_type(class));
                let name = format!("{}.type_number", program.class(class).name);
                let function = program.add_function(&name, Span::NONE, &[this], ir::Type::INT32);
                program.set_body(function, b.int(ir::Type::INT32, number));
                self.tables.entry(class).or_default().push((slot, function));
            }
        }
        for class in program.classes() {
            program.set_methods(class, self.tables.get(&class).map_or(&[], Vec::as_slice));
        }
    }
}
