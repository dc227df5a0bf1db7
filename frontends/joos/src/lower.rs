//! From a checked tree to IR. A class or a method is lowered only when something that has been lowered refers to it, so a
//! program carries only the library that it reaches.
//!
//! Every numeric type is an `int32`. A value of an interface's type is held as an `Object`. An array is an object around
//! a vector, since it is an `Object` too. A method takes `this` last, as the IR's methods do.

mod classes;
mod dispatch;
mod expressions;
mod looks;
mod statements;
mod strings;

use std::rc::Rc;

use hourglass_attributes::NodeId;
use hourglass_ir as ir;
use hourglass_ir::{Arena, Builder, ClassId, Expr, FunctionId, MethodId, Program, VariableId};
use hourglass_kit::Declarations;
use rustc_hash::FxHashMap;

use self::dispatch::Numbering;
use crate::ast::{Node, Phrase};
use crate::attributes::Analysis;
use crate::types::{Class, Type};

/// What becomes of the result of `test()`.
#[derive(Clone, Copy)]
pub enum TestResult {
    Written,
    /// Its low byte.
    ExitStatus,
}

/// Something that has been declared in the IR, and is still to be defined.
enum Pending<'a> {
    Fields(Class<'a>),
    /// A method or a constructor.
    Body(Node<'a>, FunctionId),
}

struct Lowering<'l, 'a> {
    analysis: &'l Analysis<'a>,
    program: &'l Program<'a>,
    declarations: Declarations<'l, 'a>,
    pending: Vec<Pending<'a>>,
    /// In the order that they were made.
    classes: Vec<(Type<'a>, ClassId)>,
    class_of: FxHashMap<Type<'a>, ClassId>,
    /// By class, the function that runs its fields' initialisers.
    initialisers: FxHashMap<Class<'a>, Option<FunctionId>>,
    /// By the highest declaration of a method: its slot once it has been called, and until then its overriders.
    slots: FxHashMap<NodeId, MethodId>,
    overriders: FxHashMap<NodeId, Vec<Node<'a>>>,
    tables: FxHashMap<ClassId, Vec<(MethodId, FunctionId)>>,
    numbering: Numbering<'a>,
    /// The class of all arrays of references, with its method that says whether a value may be stored.
    references: Option<(ClassId, MethodId)>,
    literals: FxHashMap<Rc<[u8]>, VariableId>,
    new_string: Option<FunctionId>,
    /// In the function being lowered.
    this: Option<VariableId>,
}

pub fn program<'a>(arena: &'a Arena, analysis: &Analysis<'a>, result: TestResult) -> Program<'a> {
    let mut program = Program::new(arena);
    program.notation.binds = " = ";
    let mut lowering = Lowering {
        analysis,
        program: &program,
        declarations: Declarations::new(&program),
        pending: Vec::new(),
        classes: Vec::new(),
        class_of: FxHashMap::default(),
        initialisers: FxHashMap::default(),
        slots: FxHashMap::default(),
        overriders: FxHashMap::default(),
        tables: FxHashMap::default(),
        numbering: Numbering::new(analysis),
        references: None,
        literals: FxHashMap::default(),
        new_string: None,
        this: None,
    };
    program.set_body(program.entry(), lowering.entry(result));
    while let Some(next) = lowering.pending.pop() {
        match next {
            Pending::Fields(class) => lowering.declare_fields(class),
            Pending::Body(routine, function) => lowering.define(routine, function),
        }
    }
    lowering.fill_tables();
    drop(lowering);
    program
}

impl<'a> Lowering<'_, 'a> {
    /// Initialises the static fields, those of `java.*` first, and calls the first file's `test()`.
    fn entry(&mut self, result: TestResult) -> Expr<'a> {
        let analysis = self.analysis;
        let mut statements = Vec::new();
        let mut classes = analysis.packages.classes.clone();
        let b = self.program.at(classes[0].name().span);
        classes.sort_by_key(|&class| !analysis.packages.package_of(class).starts_with("java."));
        for field in classes.iter().flat_map(|class| class.fields()).filter(|field| field.phrase.is("static")) {
            statements.extend(self.initialise(field));
        }
        let Some(test) = analysis.test() else {
            return b.fail("the first file's class has no `public static int test()` to run", None);
        };
        let value = b.call(self.function(test), &[]);
        match result {
            TestResult::Written => statements.extend([b.write(value), b.write(b.byte(b'\n'))]),
            TestResult::ExitStatus => {
                let low_byte = b.bitwise(ir::Bitwise::And, value, b.int(ir::Type::INT32, 0xFF));
                statements.push(b.halt(b.convert(ir::Type::BYTE, low_byte)));
            }
        }
        b.block(&statements)
    }

    /// The assignment of a field's initialiser, if it has one that can be run.
    fn initialise(&mut self, field: Node<'a>) -> Option<Expr<'a>> {
        let Phrase::Field { value: Some(value), .. } = field.phrase else { return None };
        if crate::errors::in_library_member(self.analysis, field).is_some() {
            return None;
        }
        let b = self.program.at(field.span);
        Some(b.assign(self.field(b, field, None), self.value_as(value, self.analysis.ty(field))))
    }

    /// How values of a type are held.
    fn ty(&mut self, ty: Type<'a>) -> ir::Type {
        match ty {
            Type::Void => ir::Type::UNIT,
            Type::BOOLEAN => ir::Type::BOOL,
            Type::Primitive(_) => ir::Type::INT32,
            _ => self.program.object_type(self.holder(ty)),
        }
    }

    fn type_of(&mut self, node: Node<'a>) -> ir::Type {
        self.ty(self.analysis.ty(node))
    }

    fn this(&self, b: Builder<'_, 'a>) -> Expr<'a> {
        b.variable(self.this.expect("a checked program has `this` only in members that are not static"))
    }

    fn variable(&mut self, declaration: Node<'a>) -> VariableId {
        let ty = self.type_of(declaration);
        self.show_declared(declaration);
        self.declarations.variable(declaration, ty)
    }

    /// The function for a method or a constructor. That of an interface's method finds the implementation.
    fn function(&mut self, routine: Node<'a>) -> FunctionId {
        if let Some(function) = self.declarations.find_function(routine) {
            return function;
        }
        let class = self.analysis.class(routine);
        let mut parameters: Vec<_> = routine.phrase.formals().iter().map(|formal| self.variable(formal)).collect();
        if !routine.phrase.is("static") {
            parameters.push(self.program.add_variable("this", routine.name().span, self.ty(Type::Class(class))));
        }
        let result = self.type_of(routine);
        self.show_declared(routine);
        let name = format!("{}.{}", class.name(), routine.name());
        let function = self.declarations.function_named(&name, routine, &parameters, result);
        self.pending.push(Pending::Body(routine, function));
        function
    }
}
