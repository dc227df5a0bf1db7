//! Lets an observer follow a run phrase by phrase, and see its frames and its heap in the source's terms.
//!
//! `resolve` wraps some nodes' code in closures that call this, but only for a run that is watched. Any other pays nothing.

use hourglass_host::values::{self, Memory, Reader};
use hourglass_host::{Frame, Observer, Step};
use hourglass_ir::{Expr, FieldId, FunctionId, IdMap, Op, Program, Type, VariableId};
use hourglass_source::limits::with_stack;
use hourglass_source::{Sources, Span};

use crate::heap::{self, Cell, Value};
use crate::machine::{Machine, Slots};
use crate::resolve::Homes;

const MOST_FRAMES: usize = 12;
/// To a reader, an address is a position on the stack, or else a cell's number above this bit and an offset below.
const CELL_SHIFT: u32 = 32;

/// A phrase that is about to be evaluated, and the variables of its function that are in scope there.
#[derive(Clone, Copy)]
pub struct Point<'a> {
    pub node: Expr<'a>,
    pub span: Span,
    pub variables: &'a [VariableId],
    /// How many older variables are in scope too.
    pub omitted: usize,
}

struct Call<'a> {
    function: FunctionId,
    frame: Slots,
    /// A function of the library's reaches none.
    reached: Option<Point<'a>>,
}

pub struct Watcher<'w, 'a> {
    observe: Observer<'w>,
    homes: &'w Homes,
    /// All but those of the language's library.
    globals: Vec<VariableId>,
    calls: Vec<Call<'a>>,
    /// The last step's node, and how many calls there were then.
    last: Option<(Expr<'a>, usize)>,
    /// A class with one field that is only ever set by `new` is a box, and is shown as its content.
    is_assigned: IdMap<FieldId, bool>,
}

/// Whether a node is worth a step wherever it stands. So is a condition, or a `let`.
pub fn is_phrase(node: Expr) -> bool {
    use Op::*;
    matches!(node.op, Assign | Call(_) | CallClosure | CallMethod(_) | Write | Read(_) | New(_) | Return | Fail(_))
}

/// All of a node's source. An operation may have only its operator's span, which is where it would fail.
pub fn extent(node: Expr) -> Span {
    let is_operation = matches!(node.op, Op::Arithmetic(_) | Op::Compare(_) | Op::And | Op::Or | Op::Not);
    let operands = node.operands.iter().filter(|operand| is_operation && !operand.span.is_none());
    let join = |all: Span, part: Span| Span { start: all.start.min(part.start), end: all.end.max(part.end) };
    operands.map(|operand| with_stack(|| extent(operand))).fold(node.span, join)
}

impl<'w, 'a> Watcher<'w, 'a> {
    pub fn new(program: &Program<'a>, sources: &Sources, homes: &'w Homes, observe: Observer<'w>) -> Self {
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
        Watcher { observe, homes, globals, calls: Vec::new(), last: None, is_assigned }
    }
}

impl<'a> Machine<'_, 'a, '_> {
    pub fn begin_call(&mut self, function: FunctionId) {
        if let Some(watcher) = &mut self.watcher {
            watcher.calls.push(Call { function, frame: self.frame, reached: None });
        }
    }

    /// `result` is what it returns, unless it has failed.
    pub fn end_call(&mut self, result: Option<Value>) {
        let reached = self.watcher.as_ref().and_then(|watcher| watcher.calls.last()?.reached);
        if let (Some(point), Some(result)) = (reached, result) {
            self.show(point.span, Some(result));
        }
        if let Some(watcher) = &mut self.watcher {
            watcher.calls.pop();
        }
    }

    /// One phrase may be lowered to many nodes, and is still one step.
    pub fn reach(&mut self, point: Point<'a>) {
        let Some(watcher) = &mut self.watcher else { return };
        let depth = watcher.calls.len();
        watcher.calls[depth - 1].reached = Some(point);
        let is_same =
            |(last, was): (Expr, usize)| was == depth && last.span == point.node.span && last.id != point.node.id;
        if !watcher.last.is_some_and(is_same) {
            watcher.last = Some((point.node, depth));
            self.show(point.span, None);
        }
    }

    fn show(&mut self, span: Span, result: Option<Value>) {
        let Some(watcher) = self.watcher.take() else { return };
        let mut step = View { machine: self, watcher: &watcher }.step(result);
        (step.span, step.output) = (span, self.console.bytes_written());
        if (watcher.observe)(step) {
            self.watcher = Some(watcher);
        }
    }
}

struct View<'v, 'm, 'a, 'io> {
    machine: &'v Machine<'m, 'a, 'io>,
    watcher: &'v Watcher<'m, 'a>,
}

impl View<'_, '_, '_, '_> {
    fn step(&self, result: Option<Value>) -> Step {
        let (program, mut step) = (self.machine.program, Step::default());
        let mut reader = Reader::new(program, self);
        let mut read = |variables: &mut dyn Iterator<Item = VariableId>, frame: Slots| {
            let named = variables
                .map(|id| (program.variable(id), self.watcher.homes[id]))
                .filter(|(variable, _)| !variable.span.is_none());
            named
                .map(|(variable, home)| reader.variable(variable.name, variable.ty, (frame + home.slot) as i64))
                .collect()
        };
        step.globals = read(&mut self.watcher.globals.iter().copied(), 0);
        let calls = self.watcher.calls.iter().rev().filter_map(|call| Some((call, call.reached?)));
        for (call, point) in calls.take(MOST_FRAMES) {
            let mut frame = Frame::default();
            frame.name =
                if call.function == program.entry() { "the program" } else { program.function(call.function).name }
                    .into();
            frame.variables = read(&mut point.variables.iter().copied(), call.frame);
            frame.omitted_variables = point.omitted;
            step.frames.push(frame);
        }
        if let (Some(result), Some(call)) = (result, self.watcher.calls.last()) {
            step.is_return = true;
            step.result = match program.function(call.function).result {
                ty if !ty.has_value() => None,
                ty if program.is_aggregate(ty) => Some(reader.variable("", ty, result).value),
                ty => Some(reader.value(ty, self.readable(ty, result))),
            };
        }
        step.heap = reader.reachable();
        step
    }

    /// A handle becomes its cell's address.
    fn readable(&self, ty: Type, value: Value) -> i64 {
        match self.machine.heap.get(value).filter(|_| ty != Type::FLOAT64) {
            Some(_) => (value - heap::handle(0) + 1) << CELL_SHIFT,
            None => value,
        }
    }

    fn cell_at(&self, address: i64) -> Option<&Cell> {
        self.machine.heap.get(heap::handle(usize::try_from((address >> CELL_SHIFT) - 1).ok()?))
    }
}

impl Memory for View<'_, '_, '_, '_> {
    fn size(&self, ty: Type) -> i64 {
        self.machine.program.census(ty).scalars.into()
    }

    fn scalar(&self, ty: Type, address: i64) -> Option<i64> {
        let scalars = match self.cell_at(address) {
            Some(Cell::Object { fields, .. } | Cell::Vector(fields)) => &fields[..],
            _ => &self.machine.stack,
        };
        Some(self.readable(ty, *scalars.get(address as u32 as usize)?))
    }

    fn cell(&self, reference: i64, ty: Type) -> Option<values::Cell> {
        Some(match self.cell_at(reference)? {
            Cell::Free => return None,
            Cell::Text(bytes) => values::Cell::Text(bytes.iter().copied().take(values::LONGEST_BYTES).collect()),
            Cell::Object { class, .. } => {
                values::Cell::Object(self.machine.loaded.classes[*class as usize].0, reference)
            }
            Cell::Vector(scalars) => {
                let size = self.machine.program.element_of(ty).map_or(1, |element| self.size(element).max(1));
                values::Cell::Vector(scalars.len() as i64 / size, reference)
            }
        })
    }

    fn is_shown_in_place(&self, reference: i64) -> bool {
        let program = self.machine.program;
        let Some(Cell::Object { class, .. }) = self.cell_at(reference) else {
            return matches!(self.cell_at(reference), Some(Cell::Text(_)));
        };
        let is_plain = |ty: Type| ty == Type::STRING || program.census(ty).managed == 0;
        let fields = program.all_fields(self.machine.loaded.classes[*class as usize].0);
        matches!(fields[..], [only] if !self.watcher.is_assigned[only] && is_plain(program.field(only).ty))
    }

    /// An object without fields that the language keeps in a global of its own is called by that global's name.
    fn name_of(&self, reference: i64) -> Option<String> {
        let program = self.machine.program;
        let is_empty = matches!(self.cell_at(reference)?, Cell::Object { fields, .. } if fields.is_empty());
        let holds = |&id: &VariableId| {
            self.scalar(program.variable(id).ty, self.watcher.homes[id].slot as i64) == Some(reference)
        };
        let mut unnamed = program.globals().filter(|&id| is_empty && program.variable(id).span.is_none());
        unnamed.find(holds).map(|id| program.variable(id).name.to_owned())
    }
}
