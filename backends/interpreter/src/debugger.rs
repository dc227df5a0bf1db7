//! Lets an observer follow a run phrase by phrase.
//!
//! `points` chooses the phrases before the run, and `view` describes the machine at each. A run that has no observer
//! has no points, and pays nothing.

mod points;
mod view;

use hourglass_host::Observer;
use hourglass_ir::{Expr, FieldId, FunctionId, IdMap, Op, Program, VariableId};
use hourglass_source::{Sources, Span};

pub use self::points::{points, spans};
use self::view::View;
use crate::heap::Value;
use crate::machine::{Addresses, Event, Machine, Point, Slots, Watcher};

struct Call<'a> {
    function: FunctionId,
    frame: Slots,
    /// A function of the library's reaches none.
    reached: Option<Point<'a>>,
}

pub struct Debugger<'w, 'a> {
    observe: Observer<'w>,
    addresses: &'w Addresses,
    /// All but those of the language's library.
    globals: Vec<VariableId>,
    calls: Vec<Call<'a>>,
    /// The last step's node, and how many calls there were then.
    last: Option<(Expr<'a>, usize)>,
    /// A class with one field that is only ever set by `new` is a box, and is shown as its content.
    is_assigned: IdMap<FieldId, bool>,
}

impl<'w, 'a> Debugger<'w, 'a> {
    pub fn new(program: &Program<'a>, sources: &Sources, addresses: &'w Addresses, observe: Observer<'w>) -> Self {
        let mut is_assigned = IdMap::default();
        for (_, body) in program.bodies() {
            body.walk(|node| match (node.op, node.operands) {
                (Op::Assign, [_, place]) => {
                    if let Op::Attribute(field) = place.op {
                        is_assigned[field] = true;
                    }
                }
                (Op::New(class), []) => {
                    for field in program.all_fields(class) {
                        is_assigned[field] = true;
                    }
                }
                _ => {}
            });
        }
        let globals = program.globals().filter(|&id| !sources.is_in_library(program.variable(id).span)).collect();
        Debugger { observe, addresses, globals, calls: Vec::new(), last: None, is_assigned }
    }

    /// Gives the observer a step if it is one to be watched, and says whether it wants another.
    fn show(&mut self, machine: &Machine<'_, 'a, '_>, point: Point, result: Option<Value>) -> bool {
        // The step that shows a result does not arrive at any line.
        let arriving_at = if result.is_some() { Span::NONE } else { point.span };
        let Some(number) = machine.console.watch.pick(site(point), arriving_at) else { return true };
        let mut step = View { machine, debugger: self }.step(result);
        step.number = Some(number);
        step.span = point.span;
        step.output = machine.console.bytes_written();
        (self.observe)(step)
    }
}

/// The number by which a watch knows a point. It is even, since no call returns to the point after its own.
fn site(point: Point) -> usize {
    2 * point.node.id.0 as usize
}

impl<'a> Watcher<'a> for Debugger<'_, 'a> {
    fn notice(&mut self, machine: &Machine<'_, 'a, '_>, event: Event<'a>) -> bool {
        let depth = self.calls.len();
        match event {
            Event::Call(function) => {
                self.calls.push(Call { function, frame: machine.frame, reached: None });
                true
            }
            Event::Return(result) => {
                let wants_more = match self.calls[depth - 1].reached {
                    Some(point) if result.is_some() => self.show(machine, point, result),
                    _ => true,
                };
                self.calls.pop();
                if let Some(point) = self.calls.last().and_then(|caller| caller.reached) {
                    machine.console.watch.return_to(site(point), point.span);
                }
                wants_more
            }
            Event::Reach(point) => {
                self.calls[depth - 1].reached = Some(point);
                // One phrase may be lowered to many nodes, and is still one step.
                let is_same = |(last, was): (Expr, usize)| {
                    was == depth && last.span == point.node.span && last.id != point.node.id
                };
                if self.last.is_some_and(is_same) {
                    return true;
                }
                self.last = Some((point.node, depth));
                self.show(machine, point, None)
            }
        }
    }
}
