//! The call graph, and the effects of calling each function. Those are a backward dataflow problem on it:
//!
//! ```text
//! effects[f] = own[f] ∪ effects[g] for each g that f calls
//! ```

use hourglass_ir::attributes::{Access, Attributes};
use hourglass_ir::{Datum, FunctionId, Id, Op, Program};

use super::Effects;
use crate::dataflow::graph::{Direction, Flow};

/// How each function is called, and what a call of it may do.
pub struct CallGraph {
    callers: Vec<Callers>,
    effects: Vec<Effects>,
    callees_first: Vec<FunctionId>,
}

#[derive(Clone, Copy, Default)]
struct Callers {
    direct: u32,
    is_method: bool,
    /// Whether there is a closure of it, or its address is taken or exported.
    is_value: bool,
}

impl CallGraph {
    pub(super) fn new(program: &Program, attributes: &Attributes) -> Self {
        let own: Vec<_> = program.functions().map(|function| own_effects(program, attributes, function)).collect();
        let mut edges = Vec::new();
        for caller in program.functions() {
            edges.extend(attributes.summary(caller).callees.iter().map(|callee| (caller.index(), callee.index())));
        }
        let effects = Flow::new(own.len(), Direction::Backward, edges.iter().copied()).solve(own, |_, _| {});
        let callees_first = postorder(program, attributes, effects.len());
        CallGraph { callers: callers(program, attributes, effects.len()), effects, callees_first }
    }

    /// How many direct calls of a function there are.
    pub fn call_sites(&self, function: FunctionId) -> u32 {
        self.callers[function.index()].direct
    }

    /// Whether a function may be called through a closure, a method or an address.
    pub fn escapes(&self, function: FunctionId) -> bool {
        self.callers[function.index()].is_method || self.is_value(function)
    }

    /// Whether it may be called through a closure or an address.
    pub fn is_value(&self, function: FunctionId) -> bool {
        self.callers[function.index()].is_value
    }

    /// Whether it, or anything that it calls, [stores](Effects::STORES) outside itself or [collects](Effects::COLLECTS).
    #[inline]
    pub fn effects(&self, function: FunctionId) -> Effects {
        self.effects[function.index()]
    }

    /// The functions, each after those that it calls except around a cycle.
    pub fn callees_first(&self) -> &[FunctionId] {
        &self.callees_first
    }
}

fn own_effects(program: &Program, attributes: &Attributes, id: FunctionId) -> Effects {
    let function = program.function(id);
    let body = function.body.map_or(Effects::NONE, |body| Effects::of(body.kinds));
    let is_assignment = |&(_, access): &(_, Access)| matches!(access, Access::Assign | Access::AssignPart);
    let stores = body.any(Effects::STORES) || attributes.summary(id).captures.iter().any(is_assignment);
    Effects::STORES.only_if(stores) | Effects::COLLECTS.only_if(body.any(Effects::COLLECTS) || function.cold)
}

fn callers(program: &Program, attributes: &Attributes, count: usize) -> Vec<Callers> {
    let mut callers = vec![Callers::default(); count];
    for function in program.functions() {
        callers[function.index()].is_value |= program.function(function).exported;
        for callee in &attributes.summary(function).callees {
            callers[callee.index()].direct += 1;
        }
        for &mention in &attributes.summary(function).mentions {
            match mention {
                Op::Closure(other) | Op::FunctionValue(other) | Op::Code(other) => {
                    callers[other.index()].is_value = true
                }
                Op::Address(data) => {
                    for datum in program.data(data).1 {
                        if let Datum::Code(other) = datum {
                            callers[other.index()].is_value = true;
                        }
                    }
                }
                _ => {}
            }
        }
    }
    for (_, function) in program.classes().flat_map(|class| program.class(class).methods) {
        callers[function.index()].is_method = true;
    }
    callers
}

/// A depth-first search, with its own stack because a chain of calls may be as long as the program.
fn postorder(program: &Program, attributes: &Attributes, count: usize) -> Vec<FunctionId> {
    let mut order = Vec::new();
    let mut is_seen = vec![false; count];
    let mut path = Vec::new();
    for (root, _) in program.bodies() {
        if !std::mem::replace(&mut is_seen[root.index()], true) {
            path.push((root, attributes.summary(root).callees.iter()));
        }
        while let Some((function, callees)) = path.last_mut() {
            if let Some(&callee) = callees.find(|callee| !is_seen[callee.index()]) {
                is_seen[callee.index()] = true;
                path.push((callee, attributes.summary(callee).callees.iter()));
            } else {
                order.push(*function);
                path.pop();
            }
        }
    }
    order
}
