//! One walk over the whole program, counting how each variable and function is used.

use hourglass_ir::{Datum, Expr, FunctionId, IdMap, Input, Op, Program, VariableId};
use hourglass_source::limits::with_stack;

/// How a variable is used.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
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
pub struct Survey<'a> {
    /// By variable.
    pub variables: IdMap<VariableId, VariableUse<'a>>,
    /// By function.
    pub functions: IdMap<FunctionId, FunctionUse>,
}

/// What a stretch of code may change.
#[derive(Default)]
#[non_exhaustive]
pub struct Changes {
    /// The variables that it assigns or declares, sorted.
    pub variables: Vec<VariableId>,
    /// Those that it declares, sorted.
    pub declared: Vec<VariableId>,
    /// Whether it stores anywhere but to a variable by name, itself or through a call.
    pub memory: bool,
}

pub(super) fn allocates(op: Op) -> bool {
    matches!(op, Op::New(_) | Op::Copy | Op::Concat | Op::Slice | Op::Read(Input::Line))
}

pub(super) fn calls_unknown(op: Op) -> bool {
    matches!(op, Op::CallClosure | Op::CallMethod(_) | Op::CallIndirect)
}

impl<'a> Survey<'a> {
    /// Surveys a program.
    pub fn new(program: &Program<'a>) -> Self {
        let mut survey = Survey::default();
        let outermost = || program.bodies().filter(|&(id, _)| !program.function(id).nested);
        outermost().for_each(|(function, _)| survey.function(program, function));
        for &(_, function) in program.classes().flat_map(|class| program.class(class).methods) {
            survey.functions[function].escapes = true;
        }
        survey.spread_to_callers(program);
        survey
    }

    fn function(&mut self, program: &Program<'a>, id: FunctionId) {
        let function = program.function(id);
        function.parameters.iter().for_each(|&parameter| self.variables[parameter].owner = Some(id));
        let mut walk = Walk { program, survey: self, id, own: FunctionUse::default() };
        function.body.into_iter().for_each(|body| walk.value(body));
        let (own, known) = (walk.own, &mut self.functions[id]);
        let collects = own.collects || function.cold;
        *known = FunctionUse {
            parent: known.parent,
            call_sites: known.call_sites,
            escapes: known.escapes || function.exported,
            collects,
            ..own
        };
    }

    fn spread_to_callers(&mut self, program: &Program) {
        let mut pending: Vec<_> = program.bodies().map(|(id, _)| id).collect();
        let mut calls: Vec<_> = pending
            .iter()
            .flat_map(|&caller| self.functions[caller].callees.iter().map(move |&callee| (callee, caller)))
            .collect();
        calls.sort_unstable();
        while let Some(callee) = pending.pop() {
            let (writes, collects) = (self.functions[callee].writes_memory, self.functions[callee].collects);
            for &(_, id) in
                calls[calls.partition_point(|call| call.0 < callee)..].iter().take_while(|call| call.0 == callee)
            {
                let caller = &mut self.functions[id];
                if writes && !caller.writes_memory || collects && !caller.collects {
                    caller.writes_memory |= writes;
                    caller.collects |= collects;
                    pending.push(id);
                }
            }
        }
    }

    /// Whether a node itself may store anywhere but to a variable by name.
    pub fn writes_memory(&self, node: Expr<'a>) -> bool {
        match node.op {
            Op::Assign => node.operands[1].root().variable().is_none(),
            Op::Call(callee) => self.functions[callee].writes_memory,
            op => calls_unknown(op) || matches!(op, Op::Primitive(_)),
        }
    }

    /// What a tree may change.
    pub fn changes(&self, tree: Expr<'a>) -> Changes {
        let mut changes = Changes::default();
        tree.walk(|node| {
            changes.memory |= self.writes_memory(node);
            match node.op {
                Op::Assign => changes.variables.extend(node.operands[1].root().variable()),
                Op::Let(variable) => changes.declared.push(variable),
                _ => {}
            }
        });
        changes.declared.sort_unstable();
        changes.variables.extend(&changes.declared);
        changes.variables.sort_unstable();
        changes.variables.dedup();
        changes
    }

    /// The functions, each after those that it calls except around a cycle.
    pub fn callees_first(&self, program: &Program) -> Vec<FunctionId> {
        let (mut order, mut seen) = (Vec::new(), IdMap::<FunctionId, bool>::default());
        for (root, _) in program.bodies() {
            let mut path = if std::mem::replace(&mut seen[root], true) { Vec::new() } else { vec![(root, 0)] };
            while let Some((function, next)) = path.pop() {
                let Some(&callee) = self.functions[function].callees.get(next) else {
                    order.push(function);
                    continue;
                };
                path.push((function, next + 1));
                if !std::mem::replace(&mut seen[callee], true) {
                    path.push((callee, 0));
                }
            }
        }
        order
    }
}

/// The walk over one function.
struct Walk<'w, 'a> {
    program: &'w Program<'a>,
    survey: &'w mut Survey<'a>,
    id: FunctionId,
    own: FunctionUse,
}

impl<'a> Walk<'_, 'a> {
    fn mention(&mut self, variable: VariableId) -> &mut VariableUse<'a> {
        let uses = &mut self.survey.variables[variable];
        uses.captured |= uses.owner != Some(self.id);
        uses
    }

    /// Walks the operands of a place, and gives the variable that it is in.
    fn place(&mut self, mut place: Expr<'a>) -> Option<VariableId> {
        while let (Op::Field(_) | Op::Index, [whole, rest @ ..]) = (place.op, place.operands) {
            rest.iter().for_each(|index| self.value(index));
            place = whole;
        }
        self.own.size += 1;
        place.operands.iter().for_each(|operand| self.value(operand));
        place.variable()
    }

    fn value(&mut self, node: Expr<'a>) {
        self.own.size += 1;
        match node.op {
            Op::Constant(_) => {}
            Op::Variable(variable) => self.mention(variable).reads += 1,
            _ => with_stack(|| self.compound(node)),
        }
    }

    fn compound(&mut self, node: Expr<'a>) {
        match node.op {
            Op::Assign => {
                let [value, place] = node.parts();
                self.value(value);
                let (id, variable) = (self.id, self.place(place));
                self.own.writes_memory |= variable.is_none_or(|variable| {
                    let uses = &mut self.survey.variables[variable];
                    let foreign = uses.owner != Some(id);
                    uses.assigned = true;
                    uses.assigned_in_part |= place.variable().is_none();
                    uses.assigned_elsewhere |= foreign;
                    uses.captured |= foreign;
                    foreign
                });
                return;
            }
            Op::Ref => {
                return self
                    .place(node.operands[0])
                    .into_iter()
                    .for_each(|variable| self.mention(variable).referred = true);
            }
            Op::Let(variable) => {
                let uses = &mut self.survey.variables[variable];
                (uses.owner, uses.initial) = (Some(self.id), node.operands.first().copied());
                let scalars = self.program.census(self.program.variable(variable).ty).scalars;
                self.own.frame_size = self.own.frame_size.saturating_add(scalars);
            }
            Op::Define(nested) => {
                self.own.has_nested = true;
                self.survey.functions[nested].parent = Some(self.id);
                self.survey.function(self.program, nested);
            }
            Op::Call(callee) => {
                self.own.callees.push(callee);
                self.survey.functions[callee].call_sites += 1;
            }
            Op::Closure(function) | Op::Code(function) => self.survey.functions[function].escapes = true,
            Op::Address(data) => {
                for datum in self.program.data(data).1 {
                    if let &Datum::Code(function) = datum {
                        self.survey.functions[function].escapes = true;
                    }
                }
            }
            op => {
                self.own.writes_memory |= calls_unknown(op) || matches!(op, Op::Primitive(_));
                self.own.collects |= calls_unknown(op) || allocates(op);
            }
        }
        node.operands.iter().for_each(|operand| self.value(operand));
    }
}
