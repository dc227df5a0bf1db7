//! Makes references findable on a machine whose stack the collector cannot read.
//!
//! First, a reference that waits as an operand while a later operand may collect is given a variable. Then each variable
//! that holds references across a collection moves into a record at the base of its function's frame. The records form
//! a chain, and each starts with the link and with the map of its references.

use std::ops::Range;

use hourglass_ir::{Builder, Claim, Comparison, Expr, FunctionId, IdMap, Op, Program, Type, VariableId};
use hourglass_passes::analysis::{Effects, EffectsOf, Survey};
use hourglass_passes::rewrite::{bottom_up, each_body, everywhere, is_literal, is_place_operand};
use hourglass_source::Span;
use hourglass_source::limits::with_stack;

use crate::symbols::{Core, ShadowStack};
use crate::{References, Runtime, Statics};

pub(crate) fn lower(runtime: &Runtime) {
    let program = runtime.program;
    if program.function(Core::resolve(runtime).refill).body.is_none() {
        return;
    }
    let top = ShadowStack::resolve(runtime).shadow_top;
    let survey = Survey::new(program);
    let effects = EffectsOf::new(&survey);
    everywhere(program, |node| name_waiting_operands(program, &effects, node));

    let mut planner = Planner {
        runtime,
        survey: &survey,
        effects: &effects,
        collections: 0,
        declared_at: IdMap::default(),
        is_root: IdMap::default(),
    };
    let (mut homes, mut frames) = (IdMap::default(), IdMap::<FunctionId, Option<Frame>>::default());
    for (function, body) in program.bodies().filter(|&(function, _)| survey.functions[function].collects) {
        frames[function] = planner.plan(function, body, &mut homes);
    }
    let mut statics = Statics::default();
    each_body(program, |function, body| {
        let end = frames[function].as_ref().map(|_| program.add_label());
        let record = |variable: VariableId| {
            frames[survey.variables[variable].owner.unwrap_or(function)].as_ref().map(|frame| frame.record)
        };
        let home = |span, variable: VariableId| {
            let (b, offset): (_, i32) = (program.at(span), homes[variable]?);
            Some(b.memory(program.variable(variable).ty, b.reference(b.variable(record(variable)?)), offset))
        };
        let body = bottom_up(program, body, &mut |node| {
            let b = program.at(node.span);
            match (node.op, node.operands, end) {
                (Op::Variable(variable), ..) => home(node.span, variable).unwrap_or(node),
                (Op::Let(variable), [], _) if node.claims(Claim::Unzeroed) && homes[variable].is_some() => b.nothing(),
                (Op::Let(variable), value, _) => home(node.span, variable).map_or(node, |place| {
                    let zero = || {
                        if program.is_aggregate(place.ty) {
                            b.aggregate(place.ty, &[])
                        } else {
                            b.reinterpret(place.ty, b.word(0))
                        }
                    };
                    b.assign(place, value.first().copied().unwrap_or_else(zero))
                }),
                (Op::Return, value, Some(end)) => b.node(Op::Exit(end), value),
                _ => node,
            }
        });
        let (Some(frame), Some(end)) = (&frames[function], end) else { return body };
        let (function, b) = (program.function(function), program.at(body.span));
        let word = |offset| b.memory(Type::WORD, b.reference(b.variable(frame.record)), offset);
        let step = runtime.machine.layout.word_size as i32;
        let map = b.node(Op::Address(statics.map_of(program, runtime.machine.layout, &frame.references)), &[]);
        let mut statements =
            vec![b.declare_unzeroed(frame.record), b.assign(word(0), b.variable(top)), b.assign(word(step), map)];
        statements.extend(frame.references.extents().map(|range| clear(program, b, frame.record, range, step)));
        statements.push(b.assign(b.variable(top), b.reinterpret(Type::WORD, b.reference(b.variable(frame.record)))));
        statements.extend(
            function
                .parameters
                .iter()
                .filter_map(|&parameter| Some(b.assign(home(body.span, parameter)?, b.variable(parameter)))),
        );
        let body = b.label(end, function.result, body);
        let result = function.result.has_value().then(|| b.variable(b.temporary(&mut statements, body)));
        statements.extend(result.is_none().then_some(body));
        statements.push(b.assign(b.variable(top), word(0)));
        statements.extend(result);
        b.block(&statements)
    });
}

/// A statement that makes a run of a record's words null.
fn clear<'a>(program: &Program<'a>, b: Builder<'_, 'a>, record: VariableId, run: Range<i32>, step: i32) -> Expr<'a> {
    const UNROLLED: usize = 8;
    let null = |base, offset| b.assign(b.memory(Type::WORD, base, offset), b.word(0));
    let base = || b.reference(b.variable(record));
    if run.len() <= UNROLLED * step as usize {
        return b.block(&run.step_by(step as usize).map(|offset| null(base(), offset)).collect::<Vec<_>>());
    }
    let offset = program.add_variable("offset", Span::NONE, Type::WORD);
    let turn = [
        null(b.add(b.reinterpret(Type::WORD, base()), b.variable(offset)), 0),
        b.assign(b.variable(offset), b.add(b.variable(offset), b.word(step))),
    ];
    b.block(&[
        b.bind(offset, b.word(run.start)),
        b.while_loop(b.compare(Comparison::Lt, b.variable(offset), b.word(run.end)), b.block(&turn)),
    ])
}

fn holds_references(program: &Program, node: Expr) -> bool {
    let is_static = is_literal(node) || node.op == Op::Reinterpret && is_literal(node.operands[0]);
    !is_static && program.census(node.ty).managed > 0
}

/// Evaluates a node's operands into variables first, if a reference would otherwise wait through a collection.
fn name_waiting_operands<'a>(program: &Program<'a>, effects: &EffectsOf<'_, 'a>, node: Expr<'a>) -> Expr<'a> {
    if node.operands.len() < 2 || matches!(node.op, Op::Block | Op::If | Op::While) {
        return node;
    }
    let Some(last) = node.operands.iter().rposition(|operand| effects.tree(operand).any(Effects::COLLECTS)) else {
        return node;
    };
    let stays = |position: usize| is_place_operand(node, position) && node.operands[position].is_place();
    let waits = |position: usize| !stays(position) && holds_references(program, node.operands[position]);
    if !(0..last).any(waits) {
        return node;
    }
    let (b, mut statements, mut operands) = (program.at(node.span), Vec::new(), node.operands.to_vec());
    for position in (0..=last).filter(|&position| !is_literal(node.operands[position])) {
        let operand = node.operands[position];
        operands[position] = match operand.op {
            _ if !stays(position) => b.variable(b.temporary(&mut statements, operand)),
            Op::Memory(_) | Op::Octet => {
                program.with_operands(operand, &[b.variable(b.temporary(&mut statements, operand.operands[0]))])
            }
            _ => b.deref(b.variable(b.temporary(&mut statements, b.reference(operand)))),
        };
    }
    b.sequence(statements, program.with_operands(node, &operands))
}

/// One function's record.
struct Frame {
    record: VariableId,
    references: References,
}

struct Planner<'p, 'a> {
    runtime: &'p Runtime<'p, 'a>,
    survey: &'p Survey<'a>,
    effects: &'p EffectsOf<'p, 'a>,
    /// How many points that may collect have been passed, now and when each variable was declared.
    collections: u32,
    declared_at: IdMap<VariableId, u32>,
    is_root: IdMap<VariableId, bool>,
}

impl<'a> Planner<'_, 'a> {
    fn find_roots(&mut self, node: Expr<'a>) {
        // In a loop, what comes after a use also comes before it.
        self.collections += u32::from(node.op == Op::While && self.effects.tree(node).any(Effects::COLLECTS));
        node.operands.iter().for_each(|operand| with_stack(|| self.find_roots(operand)));
        match node.op {
            Op::Let(variable) => self.declare(variable),
            Op::Variable(variable) if self.declared_at[variable] != self.collections => self.mark(variable),
            _ => self.collections += u32::from(self.effects.own(node).any(Effects::COLLECTS)),
        }
    }

    fn declare(&mut self, variable: VariableId) {
        let (program, uses) = (self.runtime.program, &self.survey.variables[variable]);
        self.declared_at[variable] = self.collections;
        if uses.captured || uses.referred || program.is_aggregate(program.variable(variable).ty) {
            self.mark(variable);
        }
    }

    fn mark(&mut self, id: VariableId) {
        let variable = self.runtime.program.variable(id);
        self.is_root[id] = !variable.global && self.runtime.program.census(variable.ty).managed > 0;
    }

    /// Gives each root an offset. Single references come first, and those of separate blocks share their words.
    fn plan(
        &mut self,
        function: FunctionId,
        body: Expr<'a>,
        homes: &mut IdMap<VariableId, Option<i32>>,
    ) -> Option<Frame> {
        let (program, layout) = (self.runtime.program, self.runtime.machine.layout);
        let parameters = program.function(function).parameters;
        parameters.iter().for_each(|&parameter| self.declare(parameter));
        self.find_roots(body);

        let word = layout.word_size as i32;
        let (mut end, mut whole_life) = (2 * word, Vec::new());
        let mut place = |variable: VariableId, next: &mut i32| match self.is_root[variable] {
            true if program.is_aggregate(program.variable(variable).ty) || self.survey.variables[variable].referred => {
                whole_life.push(variable)
            }
            true => {
                homes[variable] = Some(std::mem::replace(next, *next + word));
                end = end.max(*next);
            }
            false => {}
        };
        let mut first = 2 * word;
        parameters.iter().for_each(|&parameter| place(parameter, &mut first));
        let mut pending = vec![(body, first)];
        while let Some((node, mut next)) = pending.pop() {
            for &operand in node.operands {
                pending.push((operand, next));
                if let Op::Let(variable) = operand.op {
                    place(variable, &mut next);
                }
            }
        }
        let mut references = References::default();
        references.add_run(2 * word..end);
        for variable in whole_life {
            let ty = program.variable(variable).ty;
            homes[variable] = Some(end);
            references.add_value(program, layout, ty, end);
            end = end.saturating_add(layout.size(program, ty));
        }
        let record = program.add_variable("roots", Span::NONE, program.array_type((end / word) as u32, Type::WORD));
        (!references.is_empty()).then_some(Frame { record, references })
    }
}
