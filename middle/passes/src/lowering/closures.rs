//! Closure conversion: afterwards no function is nested, and none mentions another's variables.
//!
//! A function with others inside it keeps the variables that they use in a record, whose first part is its own static
//! link. Each of those others takes that record's address as a last parameter. The entry runs only once, so what is
//! captured from it becomes global instead, as do its aggregates. A closure is the address of a pair: code and link.
//!
//! That pair is in the frame that makes the closure. If a tail call may take that frame away, it is in the record that
//! the link points to instead.

use hourglass_ir::{Builder, Expr, Form, FunctionId, IdMap, Kinds, Op, Program, Type, VariableId};
use hourglass_source::Span;

use crate::analysis::Analysis;
use crate::rewrite::bottom_up;

/// Converts a program in which every function is reachable.
pub fn convert_closures(program: &Program) {
    program.note_removed(Form::Closures);
    if !program.holds(Kinds::CLOSURE | Kinds::COMPOUND) {
        return;
    }
    let analysis = Analysis::new(program);
    let (parents, links, frames, slots, pairs) = Default::default();
    let mut converter = Converter { program, analysis: &analysis, parents, links, frames, slots, pairs };
    let bodies: Vec<_> = program.bodies().collect();
    let mut is_closed_over = IdMap::<FunctionId, bool>::default();
    let mut needs_lasting_pair = IdMap::<FunctionId, bool>::default();
    for &(function, body) in &bodies {
        for &mention in &analysis.summary(function).mentions {
            match mention {
                Op::Closure(other) => {
                    is_closed_over[other] = true;
                    needs_lasting_pair[other] |= body.kinds.meets(Kinds::TAIL_CALL);
                }
                Op::Define(nested) => converter.parents[nested] = Some(function),
                _ => {}
            }
        }
    }
    for &(function, body) in &bodies {
        converter.plan(function, body, is_closed_over[function], &needs_lasting_pair);
        if needs_lasting_pair[function] && converter.enclosing(function).is_none() {
            let global = program.add_global("closure", Span::NONE, converter.pair_type());
            converter.pairs[function] = Some(Pair::Global(global));
        }
    }
    for &(id, body) in bodies.iter().filter(|&&(id, body)| converter.has_work(id, body)) {
        let mut prologue = converter.prologue(id, program.at(body.span));
        let converted = bottom_up(program, body, &mut |node| converter.rewrite(id, node, &mut prologue));
        program.set_body(id, program.at(body.span).sequence(prologue, converted));
    }
    for (id, _) in bodies {
        program.update_function(id, |function| {
            function.nested = false;
            if let Some(link) = converter.links[id] {
                function.parameters = program.arena().alloc_slice_copy(&[function.parameters, &[link]].concat());
            }
        });
    }
}

/// Where a pair is that lasts as long as its link is good.
#[derive(Clone, Copy)]
enum Pair {
    Global(VariableId),
    /// A part of a function's record.
    Part(FunctionId, u32),
}

struct Converter<'c, 'a> {
    program: &'c Program<'a>,
    analysis: &'c Analysis<'c, 'a>,
    parents: IdMap<FunctionId, Option<FunctionId>>,
    /// Each function's static-link parameter and record of captured variables, if it needs them.
    links: IdMap<FunctionId, Option<VariableId>>,
    frames: IdMap<FunctionId, Option<VariableId>>,
    /// Where each captured variable is in its owner's record.
    slots: IdMap<VariableId, Option<u32>>,
    pairs: IdMap<FunctionId, Option<Pair>>,
}

impl<'a> Converter<'_, 'a> {
    fn enclosing(&self, function: FunctionId) -> Option<FunctionId> {
        self.parents[function].filter(|&parent| parent != self.program.entry())
    }

    /// Whether a function has anything to do with closures, static links or variables that move.
    fn has_work(&self, function: FunctionId, body: Expr<'a>) -> bool {
        let summary = self.analysis.summary(function);
        function == self.program.entry()
            || body.kinds.meets(Kinds::CLOSURE)
            || !summary.captures.is_empty()
            || summary.callees.iter().any(|&callee| self.links[callee].is_some())
    }

    fn pair_type(&self) -> Type {
        self.program.array_type(2, Type::WORD)
    }

    fn plan(
        &mut self,
        function: FunctionId,
        body: Expr<'a>,
        closed_over: bool,
        needs_lasting_pair: &IdMap<FunctionId, bool>,
    ) {
        let program = self.program;
        if closed_over || self.enclosing(function).is_some() {
            self.links[function] = Some(program.add_variable("static_link", Span::NONE, Type::WORD));
        }
        if function != program.entry() && self.analysis.summary(function).nested().next().is_none() {
            return;
        }
        let mut variables = program.function(function).parameters.to_vec();
        body.walk_to(Kinds::LET, |node| {
            if let Op::Let(variable) = node.op {
                variables.push(variable)
            }
        });
        let mut parts = vec![("static_link", Type::WORD)];
        for id in variables {
            let variable = program.variable(id);
            let captured = self.analysis.uses(id).is_captured();
            if function == program.entry() && (captured || program.is_aggregate(variable.ty)) {
                program.make_global(id);
            } else if captured {
                self.slots[id] = Some(parts.len() as u32);
                parts.push((variable.name, variable.ty));
            }
        }
        if function != program.entry() {
            for nested in self.analysis.summary(function).nested().filter(|&nested| needs_lasting_pair[nested]) {
                self.pairs[nested] = Some(Pair::Part(function, parts.len() as u32));
                parts.push(("closure", self.pair_type()));
            }
            self.frames[function] = Some(program.add_variable("frame", Span::NONE, program.record_type(parts)));
        }
    }

    /// Declares a function's record, and puts its link and its captured parameters there.
    fn prologue(&self, function: FunctionId, b: Builder<'_, 'a>) -> Vec<Expr<'a>> {
        let Some(frame) = self.frames[function] else { return Vec::new() };
        let parameters = self
            .program
            .function(function)
            .parameters
            .iter()
            .filter_map(|&parameter| Some((parameter, self.slots[parameter]?)));
        let stored = self.links[function].map(|link| (link, 0)).into_iter().chain(parameters);
        let stores = stored.map(|(variable, slot)| b.assign(b.field(b.variable(frame), slot), b.variable(variable)));
        std::iter::once(b.declare_unzeroed(frame)).chain(stores).collect()
    }

    /// The record of `owner`, as seen from a function that is `owner` or is inside it.
    fn frame(&self, b: Builder<'_, 'a>, mut from: FunctionId, owner: FunctionId) -> Expr<'a> {
        let frame = self.frames[owner].expect("a function with captured variables has a record");
        let Some(link) = self.links[from].filter(|_| from != owner) else { return b.variable(frame) };
        let mut address = b.variable(link);
        while let Some(parent) = self.enclosing(from).filter(|&parent| parent != owner) {
            address = b.memory(Type::WORD, address, 0);
            from = parent;
        }
        b.memory(self.program.variable(frame).ty, address, 0)
    }

    fn static_link(&self, b: Builder<'_, 'a>, from: FunctionId, callee: FunctionId) -> Expr<'a> {
        self.enclosing(callee)
            .map_or_else(|| b.word(0), |parent| b.reinterpret(Type::WORD, b.reference(self.frame(b, from, parent))))
    }

    /// Where a variable has moved to, if it has.
    fn home(&self, b: Builder<'_, 'a>, from: FunctionId, variable: VariableId) -> Option<Expr<'a>> {
        let owner = self.analysis.uses(variable).owner()?;
        match self.slots[variable] {
            Some(slot) => Some(b.field(self.frame(b, from, owner), slot)),
            None => self.program.variable(variable).global.then(|| b.variable(variable)),
        }
    }

    fn rewrite(&self, function: FunctionId, node: Expr<'a>, prologue: &mut Vec<Expr<'a>>) -> Expr<'a> {
        let program = self.program;
        let b = self.program.at(node.span);
        match (node.op, node.operands) {
            (Op::Variable(variable), _) => self.home(b, function, variable).unwrap_or(node),
            // An aggregate without parts stands for zero until it is flattened, so that no second copy is needed.
            (Op::Let(variable), value) => self.home(b, function, variable).map_or(node, |place| {
                let zero =
                    || if program.is_aggregate(place.ty) { b.aggregate(place.ty, &[]) } else { b.zero(place.ty) };
                b.assign(place, value.first().copied().unwrap_or_else(zero))
            }),
            (Op::Define(_), _) => b.nothing(),
            (Op::Call(callee), arguments) if self.links[callee].is_some() => {
                b.call(callee, &[arguments, &[self.static_link(b, function, callee)]].concat())
            }
            (Op::Closure(callee), _) => {
                let pair = match self.pairs[callee] {
                    Some(Pair::Global(global)) => b.variable(global),
                    Some(Pair::Part(owner, position)) => b.field(self.frame(b, function, owner), position),
                    None => {
                        let own = program.add_variable("closure", Span::NONE, self.pair_type());
                        prologue.push(b.declare_unzeroed(own));
                        b.variable(own)
                    }
                };
                let parts = [b.node(Op::Code(callee), &[]), self.static_link(b, function, callee)];
                let fill = (0..).zip(parts).map(|(at, part)| b.assign(b.cannot_fail().index(pair, b.word(at)), part));
                b.sequence(fill.collect(), b.reinterpret(node.ty, b.reference(pair)))
            }
            (Op::CallClosure, &[ref arguments @ .., closure]) => {
                let pair = program.add_variable("closure", Span::NONE, closure.ty);
                prologue.push(b.declare_unzeroed(pair));
                let part = |at| b.cannot_fail().index(b.memory(self.pair_type(), b.variable(pair), 0), b.word(at));
                let link = b.block(&[b.assign(b.variable(pair), closure), part(1)]);
                b.typed(Op::CallIndirect, node.ty, &[arguments, &[link, part(0)]].concat())
            }
            _ => node,
        }
    }
}
