//! What is kept only because it was released: a copy of the attributes as plain tables. An [`Analysis`] costs less.

#![allow(deprecated)]

use hourglass_attributes::{Attribute, Evaluator};
use hourglass_ir::attributes::Access;
use hourglass_ir::{Expr, FunctionId, Id, IdMap, Kinds, Op, Program, VariableId};

use crate::analysis::{Analysis, Changes, Effects};

/// How a variable is used.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
#[deprecated(note = "ask an `Analysis`")]
pub struct VariableUse<'a> {
    /// The function that declares it; none for a global.
    pub owner: Option<FunctionId>,
    /// What its `let` gives it.
    pub initial: Option<Expr<'a>>,
    /// How many nodes read it or a part of it.
    pub reads: u32,
    /// Whether it is assigned, whole or in part.
    pub assigned: bool,
    /// Whether a part of it is assigned.
    pub assigned_in_part: bool,
    /// Whether a function other than its owner assigns it.
    pub assigned_elsewhere: bool,
    /// Whether a function other than its owner mentions it.
    pub captured: bool,
    /// Whether there is a reference to it or a part of it.
    pub referred: bool,
}

impl VariableUse<'_> {
    /// Whether it always has its first value.
    pub fn is_immutable(&self) -> bool {
        !self.assigned && !self.referred
    }

    /// Whether a call, or a store through a reference, could change it.
    pub fn is_volatile(&self) -> bool {
        self.referred || self.assigned_elsewhere
    }
}

/// How a function is used, and what it does.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
#[deprecated(note = "ask an `Analysis`")]
pub struct FunctionUse {
    /// The function that it is nested in.
    pub parent: Option<FunctionId>,
    /// The target of each direct call in it.
    pub callees: Vec<FunctionId>,
    /// How many direct calls of it there are.
    pub call_sites: u32,
    /// Whether it may be called through a closure, a method or an address.
    pub escapes: bool,
    /// Whether functions are nested in it.
    pub has_nested: bool,
    /// How many nodes its body has.
    pub size: u32,
    /// How many scalars its variables hold.
    pub frame_size: u32,
    /// Whether it, or anything it calls, may store outside its own variables.
    pub writes_memory: bool,
    /// Whether it, or anything it calls, may allocate and so start a collection.
    pub collects: bool,
}

/// The uses of every variable and function.
#[derive(Default)]
#[non_exhaustive]
#[deprecated(note = "ask an `Analysis`")]
pub struct Survey<'a> {
    /// By variable.
    pub variables: IdMap<VariableId, VariableUse<'a>>,
    /// By function.
    pub functions: IdMap<FunctionId, FunctionUse>,
    order: Vec<FunctionId>,
}

impl<'a> Survey<'a> {
    /// Surveys a program.
    pub fn new(program: &Program<'a>) -> Self {
        let analysis = Analysis::new(program);
        let mut survey = Survey { order: analysis.calls().callees_first().to_vec(), ..Survey::default() };
        for variable in (0..program.next_variable().index()).map(VariableId::new) {
            let uses = analysis.uses(variable);
            survey.variables[variable] = VariableUse {
                owner: uses.owner(),
                initial: uses.initial(),
                reads: uses.count(Access::Read),
                assigned: uses.is_assigned(),
                assigned_in_part: uses.count(Access::AssignPart) > 0,
                assigned_elsewhere: uses.is_assigned_elsewhere(),
                captured: uses.is_captured(),
                referred: uses.is_referred(),
            };
        }
        for (id, body) in program.bodies() {
            let summary = analysis.summary(id);
            let calls = analysis.calls();
            let function = &mut survey.functions[id];
            function.callees = summary.callees.to_vec();
            function.frame_size = summary.frame_size;
            function.call_sites = calls.call_sites(id);
            function.escapes = calls.escapes(id);
            function.writes_memory = calls.effects(id).any(Effects::STORES);
            function.collects = calls.effects(id).any(Effects::COLLECTS);
            body.walk(|_| function.size += 1);
            for nested in summary.nested() {
                survey.functions[id].has_nested = true;
                survey.functions[nested].parent = Some(id);
            }
        }
        survey
    }

    /// Whether a node itself may store anywhere but to a variable by name.
    pub fn writes_memory(&self, node: Expr<'a>) -> bool {
        self.own_effects(node).any(Effects::STORES)
    }

    /// What a tree may change.
    pub fn changes(&self, tree: Expr<'a>) -> Changes {
        Changes::of(tree, |node| self.writes_memory(node))
    }

    /// The functions, each after those that it calls except around a cycle.
    pub fn callees_first(&self, _program: &Program) -> Vec<FunctionId> {
        self.order.clone()
    }

    fn own_effects(&self, node: Expr<'a>) -> Effects {
        let Op::Call(callee) = node.op else { return Effects::of(Kinds::of_operation(node)) };
        Effects::OBSERVABLE
            | Effects::STORES.only_if(self.functions[callee].writes_memory)
            | Effects::COLLECTS.only_if(self.functions[callee].collects)
    }
}

/// The attribute `effects`, over one survey.
#[deprecated(note = "ask an `Analysis`")]
pub struct EffectsOf<'s, 'a> {
    survey: &'s Survey<'a>,
    effects: Attribute<Effects>,
}

impl<'s, 'a> EffectsOf<'s, 'a> {
    /// The attribute, with nothing computed yet.
    pub fn new(survey: &'s Survey<'a>) -> Self {
        EffectsOf { survey, effects: Evaluator::default().synthesised("effects") }
    }

    /// The effects of a node and its operands.
    pub fn tree(&self, node: Expr<'a>) -> Effects {
        self.effects
            .at(node, || node.operands.iter().fold(self.own(node), |effects, operand| effects | self.tree(operand)))
    }

    /// The effects of a node apart from its operands.
    pub fn own(&self, node: Expr<'a>) -> Effects {
        self.survey.own_effects(node)
    }
}
