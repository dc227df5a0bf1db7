//! Turns function values into objects. Each function type becomes a class with one method, `call`, and each function
//! that is made a value gets a subclass, with a field for each of its *free* variables.
//!
//! A function that may outlive the frames around it is lifted out of them, as Johnsson does: its free variables become
//! parameters. One that is small and never changes is copied. Any other moves to a *cell* in the heap, which its `let`
//! makes anew. Where there are very many, [`environments`] first gathers them into one.
//!
//! ```text
//! free[f] = (what f names ∪ free[g] for each lifted g that f needs), without what f declares
//! ```

mod environments;

use std::collections::BTreeSet;

use hourglass_ir::attributes::{Attributes, Outliving};
use hourglass_ir::{
    Builder, ClassId, Expr, FieldId, Form, FunctionId, Id, IdMap, IdTable, Kinds, MethodId, Op, Privilege, Program,
    Type, TypeKind, VariableId,
};
use hourglass_source::Span;
use rustc_hash::FxHashMap;

use crate::check_after;
use crate::dataflow::Lattice;
use crate::dataflow::graph::{Direction, Flow};
use crate::rewrite::bottom_up;

/// A variable with more scalars than this is not copied, since that would be done again at every call.
const MOST_COPIED: u32 = 4;

/// Converts a verified program. Its result uses no raw operation, and one without function types is left as it is.
pub fn convert_function_values(program: &Program) {
    if !program.all_types().any(|ty| matches!(program.kind(ty), TypeKind::Function(..))) {
        return;
    }
    environments::gather(program);
    let attributes = program.attributes();
    let bodies = program.bodies().collect::<Vec<_>>();
    let outliving = Outliving::new(program, &attributes);
    let mut converter = Converter {
        program,
        free: free_variables(program, &attributes, &outliving),
        outliving,
        methods: base_classes(program),
        cell_fields: FxHashMap::default(),
        cells: IdTable::default(),
        copies: FxHashMap::default(),
        classes: IdMap::default(),
    };
    let mut is_called = IdMap::<FunctionId, bool>::default();
    for &(function, _) in &bodies {
        converter.plan(&attributes, function);
        for &callee in &attributes.summary(function).callees {
            is_called[callee] = true;
        }
    }
    for &(function, body) in &bodies {
        converter.convert(function, body);
    }
    for (function, _) in bodies {
        if let Some((class, method)) = converter.classes[function] {
            let has_other_callers = is_called[function] || !converter.outliving.includes(function);
            program.set_methods(class, &[(method, converter.method(function, class, has_other_callers))]);
        }
    }
    program.note_removed(Form::FunctionValues);
    check_after("converting function values", program, Privilege::Ordinary);
}

#[derive(Clone, Default)]
struct Variables(BTreeSet<VariableId>);

impl Lattice for Variables {
    fn join(&mut self, other: &Variables) -> bool {
        let before = self.0.len();
        self.0.extend(&other.0);
        self.0.len() > before
    }
}

/// The free variables of each lifted function. They are a backward dataflow problem on who needs whom.
fn free_variables(program: &Program, attributes: &Attributes, outliving: &Outliving) -> Vec<Variables> {
    let mut named = vec![Variables::default(); program.functions().count()];
    let mut edges = Vec::new();
    for function in program.functions() {
        let Some(home) = outliving.home(function) else { continue };
        named[home.index()].0.extend(outliving.shared_by(attributes, function));
        let needed = attributes.summary(function).needed().filter(|&other| outliving.includes(other));
        edges.extend(needed.map(|other| (home.index(), other.index())));
    }
    let without_its_own = |function: usize, free: &mut Variables| {
        free.0.retain(|&variable| outliving.is_outside(attributes, variable, FunctionId::new(function)))
    };
    let mut free = Flow::new(named.len(), Direction::Backward, edges.iter().copied()).solve(named, without_its_own);
    for (function, free) in free.iter_mut().enumerate() {
        without_its_own(function, free);
    }
    free
}

/// Makes each function type a class, and gives its `call`. No object is of just that class.
fn base_classes(program: &Program) -> FxHashMap<Type, MethodId> {
    let mut methods = FxHashMap::default();
    for ty in program.all_types() {
        let TypeKind::Function(parameters, result) = program.kind(ty) else { continue };
        let class = program.add_class_for(ty, "function");
        let parameters: Vec<_> = parameters.iter().chain([&ty]).map(|&ty| program.add_temporary(ty)).collect();
        let abstract_call = program.add_function("function.call", Span::NONE, &parameters, result);
        program.set_body(abstract_call, program.at(Span::NONE).fail("no function is here", None));
        let method = program.add_method("call", class, result);
        program.set_methods(class, &[(method, abstract_call)]);
        methods.insert(ty, method);
    }
    methods
}

struct Converter<'c, 'a> {
    program: &'c Program<'a>,
    outliving: Outliving,
    free: Vec<Variables>,
    methods: FxHashMap<Type, MethodId>,
    /// The one field of the class of cells for each type.
    cell_fields: FxHashMap<Type, FieldId>,
    /// For a variable that has moved, the one that its owner holds its cell in, and the field.
    cells: IdTable<VariableId, (VariableId, FieldId)>,
    /// What holds a free variable's value, or its cell, within a lifted function.
    copies: FxHashMap<(FunctionId, VariableId), VariableId>,
    /// The class of each function that is made a value, and the method that it overrides.
    classes: IdMap<FunctionId, Option<(ClassId, MethodId)>>,
}

impl<'a> Converter<'_, 'a> {
    fn plan(&mut self, attributes: &Attributes, function: FunctionId) {
        let program = self.program;
        for &id in &self.free[function.index()].0 {
            let variable = program.variable(id);
            let is_large = program.census(variable.ty).scalars > MOST_COPIED;
            if (is_large || attributes.uses(id).is_assigned()) && self.cells.get(id).is_none() {
                let new_class = || program.set_fields(program.add_class("cell", None), [("value", variable.ty)])[0];
                let field = *self.cell_fields.entry(variable.ty).or_insert_with(new_class);
                let cell_type = program.object_type(program.field(field).class);
                self.cells.insert(id, (program.add_variable(variable.name, variable.span, cell_type), field));
            }
            let original = self.cells.get(id).map_or(id, |&(holder, _)| holder);
            self.copies.insert((function, id), program.add_variable_like(original));
        }
    }

    /// What holds a variable's value, or its cell, as a function sees it.
    fn holder(&self, function: FunctionId, variable: VariableId) -> VariableId {
        let copy = self.outliving.home(function).and_then(|home| self.copies.get(&(home, variable)));
        copy.or(self.cells.get(variable).map(|(holder, _)| holder)).copied().unwrap_or(variable)
    }

    /// What holds each free variable of `lifted`, as a function sees them.
    fn holders(&self, function: FunctionId, lifted: FunctionId) -> impl Iterator<Item = VariableId> {
        self.free[lifted.index()].0.iter().map(move |&variable| self.holder(function, variable))
    }

    /// The statement that declares a variable's cell, if it has one.
    fn new_cell(&self, b: Builder<'_, 'a>, variable: VariableId, value: &[Expr<'a>]) -> Option<Expr<'a>> {
        let &(holder, field) = self.cells.get(variable)?;
        Some(b.bind(holder, b.new_object(self.program.field(field).class, value)))
    }

    fn convert(&mut self, id: FunctionId, body: Expr<'a>) {
        let program = self.program;
        let b = self.program.at(body.span);
        let parameters = self.program.function(id).parameters;
        let cells = parameters.iter().filter_map(|&parameter| self.new_cell(b, parameter, &[b.variable(parameter)]));
        let body = b.sequence(cells.collect(), bottom_up(program, body, &mut |node| self.rewrite(id, node)));
        let parameters: Vec<_> = parameters.iter().copied().chain(self.holders(id, id)).collect();
        program.update_function(id, |function| {
            function.body = Some(body);
            function.parameters = program.arena().alloc_slice_copy(&parameters);
            function.nested &= !self.outliving.includes(id);
        });
    }

    fn rewrite(&mut self, function: FunctionId, node: Expr<'a>) -> Expr<'a> {
        let program = self.program;
        let b = self.program.at(node.span);
        let is_lifted = |statement: &Expr| matches!(statement.op, Op::Define(id) if self.outliving.includes(id));
        let free_values = |lifted| self.holders(function, lifted).map(|holder| b.variable(holder));
        match (node.op, node.operands) {
            (Op::Variable(variable), _) => match (self.holder(function, variable), self.cells.get(variable)) {
                (holder, Some(&(_, field))) => b.cannot_fail().attribute(b.variable(holder), field),
                (holder, None) if holder != variable => b.variable(holder),
                _ => node,
            },
            (Op::Let(variable), value) => self.new_cell(b, variable, value).unwrap_or(node),
            (Op::Block, statements) if statements.iter().any(is_lifted) => {
                let kept: Vec<_> = statements.iter().copied().filter(|statement| !is_lifted(statement)).collect();
                program.with_operands(node, &kept)
            }
            (Op::Call(callee), arguments) => {
                program.with_operands(node, &arguments.iter().copied().chain(free_values(callee)).collect::<Vec<_>>())
            }
            (Op::FunctionValue(value), _) => {
                let fields: Vec<_> = free_values(value).collect();
                b.typed(Op::New(self.class(value, node.ty)), node.ty, &fields)
            }
            (Op::CallValue, [.., callee]) => {
                program.like(node).typed(Op::CallMethod(self.methods[&callee.ty]), node.ty, node.operands)
            }
            _ => node,
        }
    }

    /// The class of a function's values, which have the type `ty`.
    fn class(&mut self, function: FunctionId, ty: Type) -> ClassId {
        if let Some((class, _)) = self.classes[function] {
            return class;
        }
        let program = self.program;
        let class = program.add_class(program.function(function).name, program.class_of(ty));
        let holders = self.holders(function, function).map(|holder| program.variable(holder));
        program.set_fields(class, holders.map(|holder| (holder.name, holder.ty)));
        self.classes[function] = Some((class, self.methods[&ty]));
        class
    }

    /// A value's `call`, which takes the free variables from its fields. It is the function itself, unless that has
    /// other callers to take them from.
    fn method(&self, id: FunctionId, class: ClassId, has_other_callers: bool) -> FunctionId {
        let program = self.program;
        let function = self.program.function(id);
        let b = program.at(function.span);
        let receiver = program.add_temporary(program.object_type(class));
        let fields = program.class(class).fields;
        let (own, holders) = function.parameters.split_at(function.parameters.len() - fields.len());
        let fetches = fields.iter().map(|&field| b.cannot_fail().attribute(b.variable(receiver), field));
        if has_other_callers {
            let own: Vec<_> =
                own.iter().map(|&parameter| program.add_temporary(program.variable(parameter).ty)).collect();
            let arguments: Vec<_> = own.iter().map(|&parameter| b.variable(parameter)).chain(fetches).collect();
            let parameters = [&own[..], &[receiver]].concat();
            let method = program.add_function(function.name, function.span, &parameters, function.result);
            let call = b.call(id, &arguments);
            let may_be_in_a_chain = function.body.is_some_and(|body| body.kinds.meets(Kinds::TAIL_CALL));
            program.set_body(method, if may_be_in_a_chain { b.tail_call(call) } else { call });
            return method;
        }
        let prologue = holders.iter().zip(fetches).map(|(&holder, value)| b.bind(holder, value)).collect();
        program.update_function(id, |function| {
            function.parameters = program.arena().alloc_slice_copy(&[own, &[receiver]].concat());
            function.body = function.body.map(|body| b.sequence(prologue, body));
        });
        id
    }
}
