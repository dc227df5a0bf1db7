//! A whole program: the tables of everything that nodes name.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use hourglass_attributes::NodeId;
use hourglass_source::Span;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::attributes::Attributes;
use crate::notation::Looks;
use crate::table::Table;
use crate::types::Types;
use crate::{
    Arena, CasesId, ClassId, DataId, Expr, FieldId, FloatId, Form, FunctionId, Id, LabelId, MethodId, Notation, TextId,
    Type, VariableId,
};

/// A parameter, a local variable or a global one.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Variable<'a> {
    /// Its name, which need not be unique.
    pub name: &'a str,
    /// Its type.
    pub ty: Type,
    /// Its declaration; [`Span::NONE`] for a temporary, which failure reports leave out.
    pub span: Span,
    /// Whether it lives for the whole run, outside any function.
    pub global: bool,
}

/// A function.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Function<'a> {
    /// Its name, which need not be unique.
    pub name: &'a str,
    /// Its declaration.
    pub span: Span,
    /// Its parameters.
    pub parameters: &'a [VariableId],
    /// The type that it gives.
    pub result: Type,
    /// Absent until it is set, and after the function is removed.
    pub body: Option<Expr<'a>>,
    /// Whether an [`Op::Define`](crate::Op::Define) places it inside another function.
    pub nested: bool,
    /// Whether it is seldom called, so that a call should cost the path around it nothing.
    pub cold: bool,
    /// Whether a back end's own instructions may call it, so that passes must keep it as it is even if no node does.
    pub exported: bool,
}

/// A class of objects.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Class<'a> {
    /// Its name.
    pub name: &'a str,
    /// The class that it inherits from, which has a smaller id.
    pub parent: Option<ClassId>,
    /// The fields that it adds.
    pub fields: &'a [FieldId],
    /// The methods that it introduces or overrides. Each function takes the receiver last.
    pub methods: &'a [(MethodId, FunctionId)],
}

/// A field of a class.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Field<'a> {
    /// Its name.
    pub name: &'a str,
    /// Its type.
    pub ty: Type,
    /// The class that declares it.
    pub class: ClassId,
}

/// A slot for virtual calls.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Method<'a> {
    /// Its name.
    pub name: &'a str,
    /// The class that introduces it.
    pub class: ClassId,
    /// The type that a call gives.
    pub result: Type,
}

/// One item of static data.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Datum {
    /// A word.
    Word(i32),
    /// A function's address.
    Code(FunctionId),
    /// The address of other static data.
    Address(DataId),
    /// A string's bytes as the machine packs them, padded to a whole word.
    Bytes(TextId),
}

/// One value that a switch has a branch for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Case {
    /// The value.
    pub value: i32,
    /// The branch, counted from 0.
    pub branch: usize,
}

/// A program, with its nodes in an arena. Everything is added through a shared reference, and read by copy.
///
/// A clone shares the nodes, which never change, so each back end can lower its own copy.
#[derive(Clone)]
pub struct Program<'a> {
    arena: &'a Arena,
    pub(crate) types: Types<'a>,
    pub(crate) node_count: Cell<u32>,
    label_count: Cell<usize>,
    variables: Table<VariableId, Variable<'a>>,
    functions: Table<FunctionId, Function<'a>>,
    classes: Table<ClassId, Class<'a>>,
    fields: Table<FieldId, Field<'a>>,
    methods: Table<MethodId, Method<'a>>,
    data: Table<DataId, (&'a str, &'a [Datum])>,
    cases: Table<CasesId, &'a [Case]>,
    texts: RefCell<IndexSet<&'a [u8], FxBuildHasher>>,
    /// As their bits.
    floats: RefCell<IndexSet<u64, FxBuildHasher>>,
    pub(crate) own_messages: RefCell<FxHashMap<NodeId, TextId>>,
    /// As they were when last asked for.
    pub(crate) attributes: RefCell<Rc<Attributes<'a>>>,
    pub(crate) removed_forms: RefCell<Vec<Form>>,
    pub(crate) looks: Looks,
    /// How failure reports write values.
    pub notation: Notation,
}

impl<'a> Program<'a> {
    /// A program with only an entry function, `main`, whose body is still to be set.
    pub fn new(arena: &'a Arena) -> Self {
        let program = Program {
            arena,
            types: Types::default(),
            node_count: Cell::new(0),
            label_count: Cell::new(0),
            variables: Table::default(),
            functions: Table::default(),
            classes: Table::default(),
            fields: Table::default(),
            methods: Table::default(),
            data: Table::default(),
            cases: Table::default(),
            texts: RefCell::default(),
            floats: RefCell::default(),
            own_messages: RefCell::default(),
            attributes: RefCell::default(),
            removed_forms: RefCell::default(),
            looks: Looks::default(),
            notation: Notation { null: "null", binds: ": " },
        };
        program.add_function("main", Span::NONE, &[], Type::UNIT);
        program
    }

    /// The arena that holds the nodes.
    pub fn arena(&self) -> &'a Arena {
        self.arena
    }

    /// The id that the next node will get. Ids only grow, so a tree with a lower id was made before now.
    pub fn next_node(&self) -> NodeId {
        NodeId(self.node_count.get())
    }

    /// The id that the next variable will get.
    pub fn next_variable(&self) -> VariableId {
        self.variables.next()
    }

    /// Whether any function holds a node of one of these kinds.
    pub fn holds(&self, kinds: crate::Kinds) -> bool {
        self.bodies().any(|(_, body)| body.kinds.meets(kinds))
    }

    /// The function that starts the program.
    pub fn entry(&self) -> FunctionId {
        FunctionId::new(0)
    }

    /// A new variable, to be a parameter or declared by a `let`.
    pub fn add_variable(&self, name: &str, span: Span, ty: Type) -> VariableId {
        self.variables.push(Variable { name: self.arena.alloc_str(name), ty, span, global: false })
    }

    /// A new variable that the source does not name.
    pub fn add_temporary(&self, ty: Type) -> VariableId {
        self.variables.push(Variable { name: "t", ty, span: Span::NONE, global: false })
    }

    /// A new variable with the name, the declaration and the type of another.
    pub fn add_variable_like(&self, other: VariableId) -> VariableId {
        self.variables.push(Variable { global: false, ..self.variable(other) })
    }

    /// A new variable that starts as zero and that every function sees.
    pub fn add_global(&self, name: &str, span: Span, ty: Type) -> VariableId {
        self.variables.push(Variable { name: self.arena.alloc_str(name), ty, span, global: true })
    }

    /// A new function without a body, so that calls to it can be built first.
    pub fn add_function(&self, name: &str, span: Span, parameters: &[VariableId], result: Type) -> FunctionId {
        let name = &*self.arena.alloc_str(name);
        let parameters = &*self.arena.alloc_slice_copy(parameters);
        let nested = false;
        let cold = false;
        let exported = false;
        self.functions.push(Function { name, span, parameters, result, body: None, nested, cold, exported })
    }

    /// Gives a function its body.
    pub fn set_body(&self, function: FunctionId, body: Expr<'a>) {
        self.functions.update(function, |function| function.body = Some(body));
    }

    /// A new class, without fields or methods.
    pub fn add_class(&self, name: &str, parent: Option<ClassId>) -> ClassId {
        self.classes.push(Class { name: self.arena.alloc_str(name), parent, fields: &[], methods: &[] })
    }

    /// Gives a class its own fields.
    pub fn set_fields<'n>(&self, class: ClassId, fields: impl IntoIterator<Item = (&'n str, Type)>) -> &'a [FieldId] {
        let add = |(name, ty)| self.fields.push(Field { name: self.arena.alloc_str(name), ty, class });
        let fields = &*self.arena.alloc_slice_copy(&fields.into_iter().map(add).collect::<Vec<_>>());
        self.classes.update(class, |class| class.fields = fields);
        fields
    }

    /// A new slot, which `class` must then fill with [`set_methods`](Self::set_methods).
    pub fn add_method(&self, name: &str, class: ClassId, result: Type) -> MethodId {
        self.methods.push(Method { name: self.arena.alloc_str(name), class, result })
    }

    /// Says which functions a class introduces or overrides its methods with.
    pub fn set_methods(&self, class: ClassId, methods: &[(MethodId, FunctionId)]) {
        self.classes.update(class, |class| class.methods = self.arena.alloc_slice_copy(methods));
    }

    /// A new block of static data. Raw.
    pub fn add_data(&self, name: &str, items: &[Datum]) -> DataId {
        self.data.push((self.arena.alloc_str(name), self.arena.alloc_slice_copy(items)))
    }

    /// The cases of a new switch, in any order.
    pub fn add_cases(&self, cases: &[Case]) -> CasesId {
        let cases = self.arena.alloc_slice_copy(cases);
        cases.sort_unstable();
        self.cases.push(cases)
    }

    /// A new label.
    pub fn add_label(&self) -> LabelId {
        LabelId::new(self.label_count.replace(self.label_count.get() + 1))
    }

    /// The id of a string of bytes.
    pub fn add_text(&self, text: impl AsRef<[u8]>) -> TextId {
        let mut texts = self.texts.borrow_mut();
        let known = texts.get_index_of(text.as_ref());
        TextId::new(known.unwrap_or_else(|| texts.insert_full(self.arena.alloc_slice_copy(text.as_ref())).0))
    }

    /// The id of a `float64`. No program can tell one NaN from another, so all have one id.
    pub fn add_float(&self, value: f64) -> FloatId {
        let value = if value.is_nan() { f64::NAN } else { value };
        FloatId::new(self.floats.borrow_mut().insert_full(value.to_bits()).0)
    }

    /// Changes a function. For passes.
    pub fn update_function(&self, id: FunctionId, change: impl FnOnce(&mut Function<'a>)) {
        let mut function = self.function(id);
        change(&mut function);
        self.functions.update(id, |entry| *entry = function);
    }

    /// Makes a variable global. For passes, which must also remove its `let`.
    pub fn make_global(&self, id: VariableId) {
        self.variables.update(id, |variable| variable.global = true);
    }

    /// Looks up a variable.
    #[inline]
    pub fn variable(&self, id: VariableId) -> Variable<'a> {
        self.variables.get(id)
    }

    /// Looks up a function.
    #[inline]
    pub fn function(&self, id: FunctionId) -> Function<'a> {
        self.functions.get(id)
    }

    /// Looks up a class.
    pub fn class(&self, id: ClassId) -> Class<'a> {
        self.classes.get(id)
    }

    /// Looks up a field.
    pub fn field(&self, id: FieldId) -> Field<'a> {
        self.fields.get(id)
    }

    /// Looks up a method.
    pub fn method(&self, id: MethodId) -> Method<'a> {
        self.methods.get(id)
    }

    /// Looks up static data: its name and its items.
    pub fn data(&self, id: DataId) -> (&'a str, &'a [Datum]) {
        self.data.get(id)
    }

    /// Looks up the cases of a switch, in the order of their values.
    pub fn cases(&self, id: CasesId) -> &'a [Case] {
        self.cases.get(id)
    }

    /// Looks up a `float64`.
    pub fn float(&self, id: FloatId) -> f64 {
        f64::from_bits(self.floats.borrow()[id.index()])
    }

    /// Looks up a string.
    pub fn text(&self, id: TextId) -> &'a [u8] {
        self.texts.borrow()[id.index()]
    }

    /// Looks up a string that is a message or a name.
    pub fn message(&self, id: TextId) -> std::borrow::Cow<'a, str> {
        String::from_utf8_lossy(self.text(id))
    }

    /// What a node is to fail with instead of the IR's own words, if [`or_fail`](crate::Builder::or_fail) has said.
    #[inline]
    pub fn own_message(&self, node: Expr) -> Option<TextId> {
        node.has_own_message.then(|| self.own_messages.borrow()[&node.id])
    }

    /// The functions that have bodies, nested ones included, with those bodies.
    pub fn bodies(&self) -> impl DoubleEndedIterator<Item = (FunctionId, Expr<'a>)> {
        self.functions.ids().filter_map(|id| Some((id, self.function(id).body?)))
    }

    /// Every function, with a body or without.
    pub fn functions(&self) -> impl DoubleEndedIterator<Item = FunctionId> + use<'a> {
        self.functions.ids()
    }

    /// The global variables.
    pub fn globals(&self) -> impl Iterator<Item = VariableId> {
        self.variables.ids().filter(|&id| self.variable(id).global)
    }

    /// The classes, each after its parent.
    pub fn classes(&self) -> impl DoubleEndedIterator<Item = ClassId> + use<'a> {
        self.classes.ids()
    }

    /// A class, its parent, and so on up.
    pub fn ancestry(&self, class: ClassId) -> impl Iterator<Item = ClassId> {
        std::iter::successors(Some(class), |&class| self.class(class).parent)
    }

    /// Every field of a class's objects, the ancestors' first.
    pub fn all_fields(&self, class: ClassId) -> Vec<FieldId> {
        let backwards = self.ancestry(class).flat_map(|class| self.class(class).fields.iter().rev().copied());
        let mut fields: Vec<_> = backwards.collect();
        fields.reverse();
        fields
    }

    /// Whether any class has a record or an array for a field.
    pub fn has_aggregate_fields(&self) -> bool {
        self.fields.ids().any(|field| self.is_aggregate(self.field(field).ty))
    }

    /// The type of a closure of a function.
    pub fn signature(&self, function: FunctionId) -> Type {
        self.closure_type(&self.parameter_types(function), self.function(function).result)
    }

    /// The type of each of a function's parameters.
    pub fn parameter_types(&self, function: FunctionId) -> Vec<Type> {
        self.function(function).parameters.iter().map(|&parameter| self.variable(parameter).ty).collect()
    }
}
