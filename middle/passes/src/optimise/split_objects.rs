//! Escape analysis and scalar replacement. An object that is made in a `let`, and then only has its fields used and its
//! class tested, is never seen by anything else. It needs no allocation: each field becomes a variable.

use hourglass_ir::attributes::Access;
use hourglass_ir::{ClassId, Expr, FieldId, Kinds, Op, Type, VariableId};
use hourglass_source::Span;
use hourglass_source::limits::with_stack;
use rustc_hash::FxHashMap;

use super::fold::fold;
use crate::analysis::Analysis;
use crate::optimiser::Context;

const MOST_FIELDS: usize = 8;

pub fn run(context: &Context) {
    context.rewrite_bodies(Kinds::NEW, |analysis, _, body| {
        let mut splitter = Splitter { analysis, objects: Vec::new(), names: FxHashMap::default() };
        splitter.find(body);
        splitter.names.retain(|_, object| splitter.objects[*object].other_reads == 0);
        if splitter.names.is_empty() { body } else { splitter.rewrite(body) }
    });
}

struct Object {
    class: ClassId,
    /// How many reads of its names have not been found harmless. Any of those might let it escape.
    other_reads: u32,
    fields: Vec<(FieldId, VariableId)>,
}

struct Splitter<'s, 'a> {
    analysis: &'s Analysis<'s, 'a>,
    objects: Vec<Object>,
    /// The variables that always hold one of those objects, each with its index.
    names: FxHashMap<VariableId, usize>,
}

impl<'a> Splitter<'_, 'a> {
    fn is_instance(&self, object: usize, class: ClassId) -> bool {
        self.analysis.program.ancestry(self.objects[object].class).any(|ancestor| ancestor == class)
    }

    /// The object that a node gives, if it is one of these and getting it cannot fail.
    fn object(&self, mut node: Expr<'a>) -> Option<usize> {
        let mut casts = smallvec::SmallVec::<[Type; 2]>::new();
        while let (Op::Require(_) | Op::Cast, &[inner]) = (node.op, node.operands) {
            casts.push(node.ty);
            node = inner;
        }
        let object = *self.names.get(&node.variable()?)?;
        let passes =
            |&ty: &Type| self.analysis.program.class_of(ty).is_some_and(|class| self.is_instance(object, class));
        casts.iter().all(passes).then_some(object)
    }

    fn is_small(&self, class: ClassId) -> bool {
        let program = self.analysis.program;
        let fields = self.analysis.program.all_fields(class);
        fields.len() <= MOST_FIELDS && !fields.iter().any(|&field| program.is_aggregate(program.field(field).ty))
    }

    fn is_steady(&self, variable: VariableId) -> bool {
        self.analysis.uses(variable).is_immutable() && !self.analysis.uses(variable).is_captured()
    }

    fn name(&mut self, variable: VariableId, object: usize) {
        self.names.insert(variable, object);
        self.objects[object].other_reads += self.analysis.uses(variable).count(Access::Read);
    }

    /// Finds the objects and their names, and counts off each harmless read.
    fn find(&mut self, node: Expr<'a>) {
        let harmless = match (node.op, node.operands) {
            _ if self.names.is_empty() && !node.kinds.meets(Kinds::NEW) => return,
            (Op::Let(variable), &[value]) if self.is_steady(variable) => {
                if let Op::New(class) = value.op
                    && self.is_small(class)
                {
                    self.objects.push(Object { class, other_reads: 0, fields: Vec::new() });
                    self.name(variable, self.objects.len() - 1);
                }
                self.object(value).inspect(|&object| self.name(variable, object))
            }
            (Op::Attribute(_) | Op::Is(_), &[object]) => self.object(object),
            _ => None,
        };
        if let Some(object) = harmless {
            self.objects[object].other_reads -= 1;
            return;
        }
        for operand in node.operands {
            match self.object(operand).filter(|_| is_discarded(node, operand)) {
                Some(object) => self.objects[object].other_reads -= 1,
                None => with_stack(|| self.find(operand)),
            }
        }
    }

    fn rewrite(&mut self, node: Expr<'a>) -> Expr<'a> {
        let program = self.analysis.program;
        let b = self.analysis.program.at(node.span);
        let object = node.operands.first().and_then(|operand| self.object(operand));
        match (node.op, object) {
            (Op::Attribute(field), Some(object)) => {
                let found = self.objects[object].fields.iter().find(|own| own.0 == field);
                b.variable(found.expect("every cast on the way passes, so the object has the field").1)
            }
            (Op::Is(class), Some(object)) => b.bool(self.is_instance(object, class)),
            (Op::Block, _) => with_stack(|| self.block(node)),
            _ => fold(program, program.map_operands(node, |operand| self.rewrite(operand))),
        }
    }

    fn block(&mut self, block: Expr<'a>) -> Expr<'a> {
        let mut statements = Vec::new();
        for &statement in block.operands {
            match (statement.op, statement.operands) {
                (Op::Let(name), &[value]) if self.names.contains_key(&name) => {
                    if matches!(value.op, Op::New(_)) {
                        self.declare_fields(self.names[&name], value, &mut statements);
                    }
                }
                _ if is_discarded(block, statement) && self.object(statement).is_some() => {}
                _ => statements.push(self.rewrite(statement)),
            }
        }
        self.analysis.program.with_operands(block, &statements)
    }

    fn declare_fields(&mut self, object: usize, new: Expr<'a>, statements: &mut Vec<Expr<'a>>) {
        let program = self.analysis.program;
        let b = self.analysis.program.at(new.span);
        for (position, id) in program.all_fields(self.objects[object].class).into_iter().enumerate() {
            let field = program.field(id);
            let variable = program.add_variable(field.name, Span::NONE, field.ty);
            let value = new.operands.get(position).map_or_else(|| b.zero(field.ty), |value| self.rewrite(value));
            statements.push(b.bind(variable, value));
            self.objects[object].fields.push((id, variable));
        }
    }
}

/// Whether an operand is a statement whose value nothing uses.
fn is_discarded(node: Expr, operand: Expr) -> bool {
    node.op == Op::Block && node.operands.last().is_some_and(|last| last.id != operand.id)
}
