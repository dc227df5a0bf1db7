//! Gathers shared variables into *environments*, where there are too many to pass one by one.
//!
//! A lifted function is passed its own free variables and those of every function that it calls. So in a chain of n
//! functions, each with a variable of its own, there would be n² parameters. If the variables are the fields of one
//! object, that object is all that is passed.
//!
//! Each run of a `let` must still make a new variable. So there is an environment for each *region*, in which no `let`
//! runs twice: a function's body, or a loop's condition or body, without the loops inside it.

use hourglass_ir::attributes::Outliving;
use hourglass_ir::{Builder, Expr, FieldId, FunctionId, IdMap, IdTable, Kinds, Op, Program, VariableId};
use hourglass_source::Span;
use hourglass_source::limits::with_stack;

use crate::rewrite::everywhere;

/// A region with no more shared variables than this has no environment.
const MOST_APART: usize = 24;
/// A larger variable stays apart, so that no environment is too large for one object.
const LARGEST_FIELD: u32 = 4096;

pub fn gather(program: &Program) {
    let attributes = program.attributes();
    let outliving = Outliving::new(program, &attributes);
    let mut is_shared = IdMap::<VariableId, bool>::default();
    let mut count = 0;
    for variable in program.functions().flat_map(|function| outliving.shared_by(&attributes, function)) {
        is_shared[variable] = program.census(program.variable(variable).ty).scalars <= LARGEST_FIELD;
        count += 1;
    }
    if count <= MOST_APART {
        return;
    }
    let mut gatherer = Gatherer { program, is_shared, homes: IdTable::default() };
    for (function, body) in program.bodies().collect::<Vec<_>>() {
        gatherer.function(function, body);
    }
    everywhere(program, |node| gatherer.moved(node));
}

struct Gatherer<'g, 'a> {
    program: &'g Program<'a>,
    is_shared: IdMap<VariableId, bool>,
    /// For a variable that has moved, the one that holds its environment, and its field there.
    homes: IdTable<VariableId, (VariableId, FieldId)>,
}

impl<'a> Gatherer<'_, 'a> {
    fn function(&mut self, function: FunctionId, body: Expr<'a>) {
        let program = self.program;
        let b = self.program.at(body.span);
        let mut parameters = program.function(function).parameters.to_vec();
        parameters.retain(|&parameter| self.is_shared[parameter]);
        let (mut statements, body) = self.region(body, parameters);
        if statements.is_empty() {
            return program.set_body(function, body);
        }
        // Each shared parameter becomes a `let`, which can move like any other.
        let mut passed = program.function(function).parameters.to_vec();
        for parameter in passed.iter_mut().filter(|parameter| self.is_shared[**parameter]) {
            let original = std::mem::replace(parameter, program.add_variable_like(*parameter));
            statements.push(b.bind(original, b.variable(*parameter)));
        }
        program.update_function(function, |function| {
            function.parameters = program.arena().alloc_slice_copy(&passed);
            function.body = Some(b.sequence(statements, body));
        });
    }

    /// The statement that makes a region's environment, if it is to have one; and the region, with those of its loops.
    fn region(&mut self, node: Expr<'a>, mut shared: Vec<VariableId>) -> (Vec<Expr<'a>>, Expr<'a>) {
        let program = self.program;
        let b = self.program.at(node.span);
        let node = self.collect(node, &mut shared);
        if shared.len() <= MOST_APART {
            return (Vec::new(), node);
        }
        let class = program.add_class("environment", None);
        let variables = shared.iter().map(|&id| program.variable(id));
        let fields = program.set_fields(class, variables.map(|variable| (variable.name, variable.ty)));
        let holder = program.add_variable("environment", Span::NONE, program.object_type(class));
        for (variable, &field) in shared.into_iter().zip(fields) {
            self.homes.insert(variable, (holder, field));
        }
        (vec![b.bind(holder, b.new_object(class, &[]))], node)
    }

    /// Adds to `shared` the shared variables that a part of a region declares.
    fn collect(&mut self, node: Expr<'a>, shared: &mut Vec<VariableId>) -> Expr<'a> {
        let program = self.program;
        match node.op {
            _ if !node.kinds.meets(Kinds::LET) => return node,
            Op::Let(variable) if self.is_shared[variable] => shared.push(variable),
            Op::While => {
                return program.map_operands(node, |part| {
                    let (statements, part) = with_stack(|| self.region(part, Vec::new()));
                    program.at(part.span).sequence(statements, part)
                });
            }
            _ => {}
        }
        program.map_operands(node, |operand| self.collect(operand, shared))
    }

    /// A node, with any variable that has moved replaced by its field. A new environment's fields are zero already.
    fn moved(&self, node: Expr<'a>) -> Expr<'a> {
        let b = self.program.at(node.span);
        let (Op::Variable(variable) | Op::Let(variable)) = node.op else { return node };
        match (self.field_of(b, variable), node.op, node.operands) {
            (Some(field), Op::Variable(_), _) => field,
            (Some(field), _, &[value]) => b.assign(field, value),
            (Some(_), ..) => b.nothing(),
            (None, ..) => node,
        }
    }

    fn field_of(&self, b: Builder<'_, 'a>, variable: VariableId) -> Option<Expr<'a>> {
        let &(holder, field) = self.homes.get(variable)?;
        Some(b.cannot_fail().attribute(b.variable(holder), field))
    }
}
