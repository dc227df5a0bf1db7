//! The attributes of functions and variables: `uses`, `captures`, `callees` and `frame_size`.
//!
//! These are *collection* attributes, in JastAdd's sense: nodes anywhere in a body contribute to a value at its root, or
//! at a variable's declaration. `rules` defines them, and `collect` adds them up.
//!
//! Nodes never change, so a value is good for as long as its function has the same body.
//! The program keeps the values, and [`Program::attributes`] computes again only those of the bodies that are new.
//!
//! A node's own attributes, [`kinds`](crate::Node::kinds) and [`size`](crate::Node::size), are computed as it is built.

mod collect;
mod outliving;
mod rules;

use std::rc::Rc;

pub use outliving::Outliving;
use smallvec::SmallVec;

use crate::{Expr, FunctionId, Id, IdMap, Op, Program, VariableId};

/// What a node does with a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Access {
    /// Reads it or a part of it.
    Read,
    /// Assigns all of it.
    Assign,
    /// Assigns a part of it.
    AssignPart,
    /// Makes a reference to it or a part of it.
    Refer,
}

/// How many nodes access a variable in each way.
#[derive(Clone, Copy, Debug, Default)]
struct Counts([u32; 4]);

/// The `uses` of a variable.
#[derive(Clone, Copy, Debug, Default)]
pub struct Uses<'a> {
    owner: Option<FunctionId>,
    declaration: Option<Expr<'a>>,
    /// In its owner, and in the functions that capture it.
    own: Counts,
    captured: Counts,
}

impl<'a> Uses<'a> {
    /// The function that declares it; none for a global.
    pub fn owner(&self) -> Option<FunctionId> {
        self.owner
    }

    /// Its `let`; none for a parameter or a global.
    pub fn declaration(&self) -> Option<Expr<'a>> {
        self.declaration
    }

    /// What its `let` gives it.
    pub fn initial(&self) -> Option<Expr<'a>> {
        self.declaration?.operands.first().copied()
    }

    /// How many nodes access it in one way.
    #[inline]
    pub fn count(&self, access: Access) -> u32 {
        self.own.0[access as usize] + self.captured.0[access as usize]
    }

    /// Whether it is assigned, whole or in part.
    #[inline]
    pub fn is_assigned(&self) -> bool {
        self.count(Access::Assign) + self.count(Access::AssignPart) > 0
    }

    /// Whether a function other than its owner assigns it.
    #[inline]
    pub fn is_assigned_elsewhere(&self) -> bool {
        self.captured.0[Access::Assign as usize] + self.captured.0[Access::AssignPart as usize] > 0
    }

    /// Whether there is a reference to it or a part of it.
    #[inline]
    pub fn is_referred(&self) -> bool {
        self.count(Access::Refer) > 0
    }

    /// Whether a function other than its owner mentions it.
    #[inline]
    pub fn is_captured(&self) -> bool {
        self.captured.0 != [0; 4]
    }

    /// Whether it always has its first value.
    #[inline]
    pub fn is_immutable(&self) -> bool {
        !self.is_assigned() && !self.is_referred()
    }

    /// Whether a call, or a store through a reference, could change it.
    #[inline]
    pub fn is_volatile(&self) -> bool {
        self.is_referred() || self.is_assigned_elsewhere()
    }
}

/// The attributes at the root of one function's body. Functions nested in it have their own.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Summary<'a> {
    /// What they were computed from.
    body: Option<Expr<'a>>,
    parameters: &'a [VariableId],
    /// `captures`: each access to a global or to another function's variable.
    pub captures: Vec<(VariableId, Access)>,
    /// `callees`: the target of each direct call.
    pub callees: SmallVec<[FunctionId; 4]>,
    /// Each other operation that names a function, a method, a class to instantiate or static data.
    pub mentions: SmallVec<[Op; 2]>,
    /// `frame_size`: how many scalars its `let`s declare.
    pub frame_size: u32,
}

impl Summary<'_> {
    /// The functions that are nested directly in it.
    pub fn nested(&self) -> impl Iterator<Item = FunctionId> {
        self.mentions.iter().filter_map(|op| if let Op::Define(nested) = *op { Some(nested) } else { None })
    }

    /// The functions that it calls, or makes closures or values of.
    pub fn needed(&self) -> impl Iterator<Item = FunctionId> {
        let named = |op: &Op| if let Op::Closure(other) | Op::FunctionValue(other) = *op { Some(other) } else { None };
        self.callees.iter().copied().chain(self.mentions.iter().filter_map(named))
    }
}

/// The attributes of a program at one moment. A pass goes on reading them while it changes the program.
#[derive(Clone, Debug, Default)]
pub struct Attributes<'a> {
    variables: Vec<Uses<'a>>,
    functions: IdMap<FunctionId, Summary<'a>>,
    evaluations: u64,
}

impl<'a> Attributes<'a> {
    /// How a variable is used.
    ///
    /// # Panics
    /// If it has been made since these attributes were asked for.
    #[inline]
    pub fn uses(&self, variable: VariableId) -> &Uses<'a> {
        &self.variables[variable.index()]
    }

    /// A function's attributes. One without a body has nothing in them.
    #[inline]
    pub fn summary(&self, function: FunctionId) -> &Summary<'a> {
        &self.functions[function]
    }

    /// How many times a body has been visited to compute these and all their earlier values.
    pub fn evaluations(&self) -> u64 {
        self.evaluations
    }

    fn is_current(&self, program: &Program<'a>, id: FunctionId) -> bool {
        let function = program.function(id);
        let summary = self.summary(id);
        match (function.body, summary.body) {
            (Some(body), Some(before)) => body.id == before.id && function.parameters == summary.parameters,
            (body, before) => body.is_none() && before.is_none(),
        }
    }
}

impl<'a> Program<'a> {
    /// The attributes of the program as it now is.
    pub fn attributes(&self) -> Rc<Attributes<'a>> {
        let mut known = self.attributes.borrow_mut();
        let stale: Vec<_> = self.functions().filter(|&function| !known.is_current(self, function)).collect();
        if !stale.is_empty() || known.variables.len() < self.next_variable().index() {
            let attributes = Rc::make_mut(&mut known);
            attributes.variables.resize(self.next_variable().index(), Uses::default());
            for function in stale {
                attributes.collect(self, function);
            }
        }
        known.clone()
    }
}

#[cfg(test)]
mod tests {
    use hourglass_source::Span;

    use crate::{Arena, Program, Type};

    #[test]
    fn only_a_new_body_is_visited_again_and_its_old_contributions_go() {
        let arena = Arena::new();
        let program = Program::new(&arena);
        let b = program.at(Span::NONE);
        let count = program.add_variable("count", Span::NONE, Type::INT32);
        let inner = program.add_function("inner", Span::NONE, &[], Type::UNIT);
        program.set_body(inner, b.assign(b.variable(count), b.int(Type::INT32, 1)));
        program.set_body(program.entry(), b.block(&[b.declare(count), b.define(inner), b.write(b.variable(count))]));
        let before = program.attributes();
        assert!(before.uses(count).is_volatile() && program.attributes().evaluations() == 2);

        program.set_body(inner, b.nothing());
        let after = program.attributes();
        assert!(after.uses(count).is_immutable() && !after.uses(count).is_captured() && after.evaluations() == 3);
        assert!(before.uses(count).is_volatile());
    }
}
