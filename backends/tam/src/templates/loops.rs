//! The template for loops, and a special case for those that count.
//!
//! The top of the stack is TAM's one register: a variable that is there is changed with no `LOAD` or `STORE`. So a
//! loop's counter moves there for as long as the loop runs.

use hourglass_ir::{Expr, Kinds, Op, VariableId};
use hourglass_source::limits::with_stack;

use super::Generator;
use super::addresses::Place;
use crate::code::Item;
use crate::update::Update;

impl<'a> Generator<'_, 'a> {
    pub(super) fn repetition(&mut self, node: Expr<'a>, condition: Expr<'a>, body: Expr<'a>) {
        let counting = if self.optimise { self.counting(body) } else { None };
        match counting {
            Some((rest, update)) if self.is_on_top(update.variable) => self.repeat(condition, rest, Some(update)),
            Some((rest, update)) if self.pays_to_move(update.variable, node) => {
                let address = self.addresses[update.variable];
                let height = self.routine.height;
                let scope = self.routine.scope;
                self.load(Place::at(address), 1);
                self.declare(update.variable, height);
                self.repeat(condition, rest, Some(update));
                self.store(Place::at(address), 1);
                self.addresses.insert(update.variable, address);
                self.routine.scope = scope;
            }
            _ => self.repeat(condition, body, None),
        }
    }

    /// `JUMP h; g: execute C; h: evaluate E; JUMPIF(1) g`
    fn repeat(&mut self, condition: Expr<'a>, body: Expr<'a>, update: Option<Update<'a>>) {
        let (again, test) = (self.new_label(), self.new_label());
        if !(self.optimise && condition.constant() == Some(1)) {
            self.jump(test);
        }
        self.mark(Item::Label(again));
        self.statement(body);
        if let Some(update) = update {
            self.update_on_top(update);
        }
        self.mark(Item::Label(test));
        self.branch(condition, true, again);
    }

    /// If a body ends by updating a variable from outside it: the rest of the body, and that update.
    fn counting(&self, body: Expr<'a>) -> Option<(Expr<'a>, Update<'a>)> {
        let b = self.program.at(body.span);
        if let (Op::Block, [earlier @ .., last]) = (body.op, body.operands) {
            let (rest, update) = with_stack(|| self.counting(last))?;
            return Some((b.sequence(earlier.to_vec(), rest), update));
        }
        let update = Update::of(body)?;
        let is_outside = |variable| self.addresses.get(variable).is_some();
        (is_outside(update.variable) && update.step().variable().is_none_or(is_outside)).then(|| (b.nothing(), update))
    }

    /// Whether a loop tests a variable, and nothing would look for that in its old place.
    fn pays_to_move(&self, variable: VariableId, repetition: Expr<'a>) -> bool {
        let uses = self.uses(variable);
        let condition = repetition.operands[0];
        condition.operands.iter().any(|operand| operand.variable() == Some(variable))
            && !(self.program.variable(variable).global || uses.is_captured() || uses.is_referred())
            && !repetition.kinds.meets(Kinds::JUMP)
    }

    pub(super) fn is_on_top(&self, variable: VariableId) -> bool {
        let address = self.addresses[variable];
        // A global is in the frame at level 0, like the entry's own variables.
        address.level == self.routine.level && address.displacement == self.routine.height - 1
    }

    /// `evaluate y; CALL op`
    pub(super) fn update_on_top(&mut self, update: Update<'a>) {
        let height = self.routine.height;
        let outer = self.span;
        self.span = hourglass_ir::failure::span_within(update.value, outer);
        self.value(update.step());
        self.arithmetic(update.value, update.operation);
        self.set_height(height);
        self.span = outer;
    }
}
