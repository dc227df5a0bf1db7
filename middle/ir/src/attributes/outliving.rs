//! Which nested functions may run after the call around them has ended: those that are made values, and whatever nested
//! functions those need from outside themselves.

use super::Attributes;
use crate::{FunctionId, IdMap, Op, Program, VariableId};

/// The functions of a program that may outlive the frames around them.
pub struct Outliving {
    /// How many functions are around each.
    depths: IdMap<FunctionId, u32>,
    /// For each function, the innermost outliving one that it is or is inside.
    homes: IdMap<FunctionId, Option<FunctionId>>,
}

impl Outliving {
    /// Finds them in a program whose names are all in scope.
    pub fn new(program: &Program, attributes: &Attributes) -> Self {
        let mut depths = IdMap::<_, u32>::default();
        let mut homes = IdMap::<_, Option<FunctionId>>::default();
        let mut outermost_first = Vec::new();
        let mut pending = Vec::new();
        for (outermost, _) in program.bodies().filter(|&(id, _)| !program.function(id).nested) {
            outermost_first.extend(within(attributes, outermost));
        }
        for &function in &outermost_first {
            for &mention in &attributes.summary(function).mentions {
                match mention {
                    Op::Define(nested) => depths[nested] = depths[function] + 1,
                    Op::FunctionValue(value) => pending.push(value),
                    _ => {}
                }
            }
        }
        while let Some(function) = pending.pop() {
            if program.function(function).nested && homes[function].replace(function).is_none() {
                let needed = within(attributes, function).flat_map(|inner| attributes.summary(inner).needed());
                pending.extend(needed.filter(|&other| depths[other] <= depths[function]));
            }
        }
        for &function in &outermost_first {
            for nested in attributes.summary(function).nested() {
                homes[nested] = homes[nested].or(homes[function]);
            }
        }
        Outliving { depths, homes }
    }

    /// Whether a function is one of them.
    pub fn includes(&self, function: FunctionId) -> bool {
        self.home(function) == Some(function)
    }

    /// The innermost of them that a function is or is inside.
    pub fn home(&self, function: FunctionId) -> Option<FunctionId> {
        self.homes[function]
    }

    /// Whether a variable that a function sees is declared by a function around it.
    pub fn is_outside(&self, attributes: &Attributes, variable: VariableId, function: FunctionId) -> bool {
        attributes.uses(variable).owner().is_some_and(|owner| self.depths[owner] < self.depths[function])
    }

    /// The variables that a function names and that are outside its [`home`](Self::home), some of them more than once.
    pub fn shared_by(&self, attributes: &Attributes, function: FunctionId) -> impl Iterator<Item = VariableId> {
        let captured = attributes.summary(function).captures.iter().map(|&(variable, _)| variable);
        captured.filter(move |&variable| {
            self.home(function).is_some_and(|home| self.is_outside(attributes, variable, home))
        })
    }
}

/// A function and all those inside it, each before its own.
fn within(attributes: &Attributes, function: FunctionId) -> impl Iterator<Item = FunctionId> {
    let mut pending = vec![function];
    std::iter::from_fn(move || {
        let next = pending.pop()?;
        pending.extend(attributes.summary(next).nested());
        Some(next)
    })
}
