//! Common-subexpression elimination by value numbering. Equal operations on equal numbers get the same number, and a
//! variable or memory gets a new one whenever it may have changed.
//!
//! The first evaluation stays where it is, and so fails where it did; it also keeps its value for the later ones.

use hourglass_ir::{Expr, IdMap, Op, Program, Target, Type, VariableId};
use hourglass_source::Span;
use hourglass_source::limits::with_stack;
use rustc_hash::FxHashMap;

use crate::analysis::Survey;
use crate::rewrite::{each_body, is_literal, is_place_operand};

/// On a stack machine, keeping a value costs about as much as computing this many nodes again.
const WORTH_A_SLOT: u32 = 8;
/// Each kept value takes a word of the frame for the whole call on such a machine.
const MOST_SLOTS: usize = 16;

pub fn run(program: &Program, target: &Target) {
    let survey = Survey::new(program);
    let (smallest, most) = if target.has_registers { (2, usize::MAX) } else { (WORTH_A_SLOT, MOST_SLOTS) };
    let mut versions = IdMap::default();
    each_body(program, |_, body| {
        let (numbers, available, scope, repeats) = Default::default();
        let mut finder = Finder {
            program,
            survey: &survey,
            smallest,
            clock: 0,
            memory: 0,
            versions: &mut versions,
            numbers,
            available,
            scope,
            repeats,
        };
        finder.visit(body, false);
        let (mut roles, mut declarations) = (FxHashMap::default(), Vec::new());
        for repeat in finder.repeats.into_iter().take(most) {
            let role = *roles.entry(repeat.first).or_insert_with(|| {
                let variable = program.add_variable("common", Span::NONE, repeat.ty);
                declarations.push(program.at(body.span).declare(variable));
                (variable, None)
            });
            roles.insert(repeat.start, (role.0, Some(repeat.end)));
        }
        if roles.is_empty() {
            body
        } else {
            program.at(body.span).sequence(declarations, Rewriter { program, roles, clock: 0 }.rewrite(body))
        }
    });
}

/// A node that has the value of an earlier one. Nodes are named by their positions in preorder.
struct Repeat {
    first: u32,
    start: u32,
    end: u32,
    ty: Type,
}

type Number = u32;

struct Finder<'f, 'a> {
    program: &'f Program<'a>,
    survey: &'f Survey<'a>,
    smallest: u32,
    clock: u32,
    /// When memory, and each variable, last changed.
    memory: u32,
    versions: &'f mut IdMap<VariableId, u32>,
    numbers: FxHashMap<(Op, Type, [Number; 3]), Number>,
    /// The first node with each number, of those sure to have been evaluated here; and those numbers in order.
    available: FxHashMap<Number, u32>,
    scope: Vec<Number>,
    repeats: Vec<Repeat>,
}

impl<'a> Finder<'_, 'a> {
    /// Gives the node's value number, if it has no effects.
    fn visit(&mut self, node: Expr<'a>, is_place: bool) -> Option<Number> {
        let (start, earlier_repeats, earlier_scope) = (self.clock, self.repeats.len(), self.scope.len());
        self.clock += 1;
        if node.op == Op::While {
            let changes = self.survey.changes(node);
            changes.variables.iter().for_each(|&variable| self.assign(variable));
            self.memory += u32::from(changes.memory);
        }
        let mut key = Some([0; 3]);
        for (position, &operand) in node.operands.iter().enumerate() {
            let outer = self.scope.len();
            let number = with_stack(|| self.visit(operand, is_place_operand(node, position)));
            key = key.zip(number).filter(|_| position < 2).map(|(mut key, number)| {
                key[position] = number;
                key
            });
            if matches!((node.op, position), (Op::If | Op::While, 1..) | (Op::Label(_), _)) {
                self.leave(outer);
            }
        }
        match node.op {
            _ if self.survey.writes_memory(node) => self.memory += 1,
            Op::Assign => node.operands[1].root().variable().into_iter().for_each(|variable| self.assign(variable)),
            _ => {}
        }
        let mut key = key?;
        match node.op {
            Op::Variable(variable) => {
                key = [
                    self.versions[variable],
                    if self.survey.variables[variable].is_volatile() { self.memory } else { 0 },
                    0,
                ]
            }
            Op::Deref | Op::Attribute(_) => key[2] = self.memory,
            Op::Arithmetic(_) | Op::Convert | Op::Field(_) | Op::Index | Op::Length => {}
            _ if is_literal(node) => {}
            _ => return None,
        }
        let next = self.numbers.len() as Number;
        let number = *self.numbers.entry((node.op, node.ty, key)).or_insert(next);
        let holds_in_a_word = !self.program.is_aggregate(node.ty)
            && (self.smallest < WORTH_A_SLOT || self.program.census(node.ty).managed == 0);
        if !is_place && self.clock - start >= self.smallest && holds_in_a_word {
            if let Some(&first) = self.available.get(&number) {
                // The whole node goes, so nothing inside it is kept or reused.
                self.repeats.truncate(earlier_repeats);
                self.leave(earlier_scope);
                self.repeats.push(Repeat { first, start, end: self.clock, ty: node.ty });
            } else {
                self.available.insert(number, start);
                self.scope.push(number);
            }
        }
        Some(number)
    }

    fn assign(&mut self, variable: VariableId) {
        self.versions[variable] += 1;
        self.memory += u32::from(self.survey.variables[variable].referred);
    }

    fn leave(&mut self, scope: usize) {
        for number in self.scope.drain(scope..) {
            self.available.remove(&number);
        }
    }
}

struct Rewriter<'r, 'a> {
    program: &'r Program<'a>,
    /// The variable that a node keeps its value in; or, with the position after the node, takes it from.
    roles: FxHashMap<u32, (VariableId, Option<u32>)>,
    clock: u32,
}

impl<'a> Rewriter<'_, 'a> {
    fn rewrite(&mut self, node: Expr<'a>) -> Expr<'a> {
        let (b, role) = (self.program.at(node.span), self.roles.get(&self.clock).copied());
        self.clock += 1;
        if let Some((variable, Some(end))) = role {
            self.clock = end;
            return b.variable(variable);
        }
        let node = self.program.map_operands(node, |operand| self.rewrite(operand));
        role.map_or(node, |(variable, _)| b.block(&[b.assign(b.variable(variable), node), b.variable(variable)]))
    }
}
