//! The state of a run, and the [`Code`] that changes it.
//!
//! Frames and waiting operands lie on one stack of values, which is also the collector's roots.

use hourglass_host::{Console, Ending, Resource};
use hourglass_ir::{ClassId, Expr, FunctionId, IdMap, IdTable, LabelId, NodeId, Program, VariableId, failure};
use hourglass_plugin::Settings;
use hourglass_source::Span;

use crate::heap::{Heap, Value};
use crate::native_stack::NativeStack;

/// A position in a frame, or a number of scalars.
pub type Slots = usize;

/// Every frame starts with the static link.
pub const LINKS: Slots = 1;

/// No limit on memory is higher, so a sum of two sizes that are within it does not overflow.
const MOST_MEMORY: usize = usize::MAX / 4;

/// The run is being abandoned, or part of it, for the reason in [`Machine::cause`].
pub struct Unwind;

pub type Evaluated<T = Value> = Result<T, Unwind>;

pub enum Cause {
    /// To a label, or for `None` out of the function.
    Exit(Option<LabelId>, Value),
    /// Out of the function, whose frame is to be this call's.
    TailCall(Call),
    End(Ending),
}

/// A call whose arguments have been evaluated.
#[derive(Clone)]
pub struct Call {
    pub function: FunctionId,
    pub link: Slots,
    /// Where the start of its frame is on the stack, with those arguments.
    pub start: std::ops::Range<Slots>,
}

/// A slot that is found without following a static link.
#[derive(Clone, Copy)]
pub struct Slot {
    /// Whether it is in the current frame. If not, it is in the entry's, with the globals.
    pub is_local: bool,
    pub position: Slots,
}

/// Where a variable is: in a frame at a depth of nesting, where the entry and the globals are 0.
#[derive(Clone, Copy)]
pub struct Address {
    pub depth: u32,
    pub slot: Slots,
}

pub type Addresses = IdTable<VariableId, Address>;

/// A node of the tree, ready to run. Most operands are leaves, which are not worth a call.
///
/// Each gives a [`Value`]. An aggregate's is the address where it is, which holds until the next node is evaluated.
#[derive(Clone, Copy)]
pub enum Code<'a> {
    Constant(Value),
    Variable(Slot),
    Closure(&'a (dyn Fn(&mut Machine<'_, 'a, '_>) -> Evaluated + 'a)),
}

#[derive(Clone, Copy)]
pub struct Routine<'a> {
    pub body: Code<'a>,
    pub frame_size: Slots,
}

/// A whole program, ready to run.
#[derive(Default)]
pub struct Loaded<'a> {
    pub routines: IdTable<FunctionId, Routine<'a>>,
    /// By class number: the class, and its dispatch table if it has objects.
    pub classes: Vec<(ClassId, Vec<FunctionId>)>,
    /// The string literals, which are the first cells of the heap.
    pub texts: Vec<&'a [u8]>,
}

/// A call that a failure left unfinished.
pub struct Activation<'a> {
    pub function: FunctionId,
    pub frame: Slots,
    pub reached: Expr<'a>,
    /// Whether it has taken the place of the call that its caller made.
    pub is_tail_call: bool,
}

/// A phrase that is about to be evaluated, and the variables of its function that are in scope there.
#[derive(Clone, Copy)]
pub struct Point<'a> {
    pub node: Expr<'a>,
    pub span: Span,
    pub variables: &'a [VariableId],
    /// How many older variables are in scope too.
    pub omitted: usize,
}

pub type Points<'a> = IdMap<NodeId, Option<Point<'a>>>;

/// What a [`Watcher`] is told.
#[derive(Clone, Copy)]
pub enum Event<'a> {
    /// A call has its frame.
    Call(FunctionId),
    /// A call ends with this result; or it fails, or gives way to a tail call.
    Return(Option<Value>),
    Reach(Point<'a>),
}

/// Follows a run.
pub trait Watcher<'a> {
    /// Says whether it wants to hear more.
    fn notice(&mut self, machine: &Machine<'_, 'a, '_>, event: Event<'a>) -> bool;
}

pub struct Machine<'m, 'a, 'io> {
    pub program: &'m Program<'a>,
    pub loaded: Loaded<'a>,
    pub console: &'m mut Console<'io>,
    pub stack: Vec<Value>,
    pub top: Slots,
    pub frame: Slots,
    pub heap: Heap,
    /// How many bytes the stack and the heap may take together.
    pub memory: usize,
    /// The steps that may be made before the console is next flushed, and those that may be made after that.
    steps_in_slice: u64,
    later_steps: u64,
    /// How many calls are unfinished.
    pub depth: u32,
    pub native_stack: NativeStack,
    pub cause: Cause,
    /// After a failure: the calls, innermost first.
    pub activations: Vec<Activation<'a>>,
    reached: Option<Expr<'a>>,
    /// The node that failed, if it had claimed that it could not.
    pub false_claim: Option<Expr<'a>>,
    pub watcher: Option<&'m mut dyn Watcher<'a>>,
}

impl<'m, 'a, 'io> Machine<'m, 'a, 'io> {
    pub fn new(
        program: &'m Program<'a>,
        loaded: Loaded<'a>,
        settings: &Settings,
        console: &'m mut Console<'io>,
    ) -> Self {
        Machine {
            program,
            heap: Heap::new(&loaded.texts, settings.gc_stress),
            loaded,
            console,
            stack: Vec::new(),
            top: 0,
            frame: 0,
            memory: settings.limits.memory.min(MOST_MEMORY as u64) as usize,
            steps_in_slice: 0,
            later_steps: settings.limits.steps,
            depth: 0,
            native_stack: NativeStack::default(),
            cause: Cause::End(Ending::Finished),
            activations: Vec::new(),
            reached: None,
            false_claim: None,
            watcher: None,
        }
    }

    #[inline(always)]
    pub fn evaluate(&mut self, code: &Code<'a>) -> Evaluated {
        match *code {
            Code::Closure(run) => run(self),
            Code::Variable(slot) => Ok(self.get(slot)),
            Code::Constant(value) => Ok(value),
        }
    }

    /// Evaluates what may recurse deeply. If the native stack runs out, that is reported at `span`.
    #[inline(always)]
    pub fn evaluate_deeply(&mut self, code: &Code<'a>, span: impl FnOnce() -> Span) -> Evaluated {
        if self.native_stack.has_room() { self.evaluate(code) } else { self.evaluate_on_new_segment(code, span()) }
    }

    #[cold]
    #[inline(never)]
    fn evaluate_on_new_segment(&mut self, code: &Code<'a>, span: Span) -> Evaluated {
        let outer = self.native_stack;
        let result = outer.grow(|inner| {
            self.native_stack = inner;
            self.evaluate(code)
        });
        self.native_stack = outer;
        result.unwrap_or_else(|| {
            self.cause = Cause::End(Resource::Stack.exhausted(span));
            Err(Unwind)
        })
    }

    pub fn tell_watcher(&mut self, event: Event<'a>) {
        if let Some(watcher) = self.watcher.take()
            && watcher.notice(self, event)
        {
            self.watcher = Some(watcher);
        }
    }

    #[inline(always)]
    pub fn address(&self, slot: Slot) -> Slots {
        slot.position + if slot.is_local { self.frame } else { 0 }
    }

    #[inline(always)]
    pub fn get(&self, slot: Slot) -> Value {
        self.stack[self.address(slot)]
    }

    /// The frame that is `hops` static links away.
    #[inline(always)]
    pub fn linked_frame(&self, hops: u32) -> Slots {
        (0..hops).fold(self.frame, |frame, _| self.stack[frame] as Slots)
    }

    /// Moves the top of the stack up to `top`.
    #[inline(always)]
    pub fn extend(&mut self, top: Slots, node: Expr<'a>) -> Evaluated<()> {
        if top > self.stack.len() {
            self.grow(top, node)?;
        }
        self.top = top;
        Ok(())
    }

    #[cold]
    fn grow(&mut self, top: Slots, node: Expr<'a>) -> Evaluated<()> {
        let most = self.memory.saturating_sub(self.heap.in_use) / size_of::<Value>();
        if top > most {
            return Err(self.exhaust(Resource::Stack, node));
        }
        self.stack.resize((top + top / 4 + 256).min(most), 0);
        Ok(())
    }

    /// Evaluates operands onto the stack, where the collector sees them, for as long as `operation` runs. That is
    /// given the position of the first.
    #[inline(always)]
    pub fn with_operands(
        &mut self,
        operands: &[Code<'a>],
        node: Expr<'a>,
        operation: impl FnOnce(&mut Self, Slots) -> Evaluated,
    ) -> Evaluated {
        let first = self.top;
        for (position, operand) in (first..).zip(operands) {
            let value = self.evaluate(operand)?;
            self.extend(position + 1, node)?;
            self.stack[position] = value;
        }
        let result = operation(self, first);
        self.top = first;
        result
    }

    /// Makes room in the heap for a cell with this much content.
    #[inline]
    pub fn reserve(&mut self, bytes: usize, node: Expr<'a>) -> Evaluated<()> {
        let limit = self.memory.saturating_sub(size_of_val(&self.stack[..]));
        if let cost @ 1.. = self.heap.stress_cost(self.top) {
            self.later_steps = self.steps_left().saturating_sub(cost);
            self.steps_in_slice = 0;
        }
        if self.heap.reserve(bytes.min(MOST_MEMORY), &self.stack[..self.top], limit) {
            Ok(())
        } else {
            Err(self.exhaust(Resource::Memory, node))
        }
    }

    #[inline(always)]
    pub fn count_step(&mut self, node: Expr<'a>) -> Evaluated<()> {
        if self.steps_in_slice == 0 {
            self.start_slice(node)?;
        }
        self.steps_in_slice -= 1;
        Ok(())
    }

    #[cold]
    fn start_slice(&mut self, node: Expr<'a>) -> Evaluated<()> {
        if self.later_steps == 0 {
            return Err(self.exhaust(Resource::Steps, node));
        }
        self.steps_in_slice = self.later_steps.min(Console::SLICE);
        self.later_steps -= self.steps_in_slice;
        self.console.flush().map_err(|error| self.end(Ending::Disconnected(error), node))
    }

    pub fn steps_left(&self) -> u64 {
        self.steps_in_slice + self.later_steps
    }

    #[cold]
    pub fn end(&mut self, ending: Ending, node: Expr<'a>) -> Unwind {
        self.cause = Cause::End(ending);
        self.reached = Some(node);
        Unwind
    }

    #[cold]
    pub fn fail(&mut self, node: Expr<'a>) -> Unwind {
        self.fail_with(&failure::wording(self.program, node), node)
    }

    /// Fails with the node's own message, or else with these words.
    #[cold]
    pub fn fail_with(&mut self, built_in: &str, node: Expr<'a>) -> Unwind {
        self.false_claim = node.claim().map(|_| node);
        let message = failure::own_or(self.program, node, built_in);
        self.end(Ending::Failed(failure::report(message, node.span)), node)
    }

    #[cold]
    pub fn exhaust(&mut self, resource: Resource, node: Expr<'a>) -> Unwind {
        self.end(resource.exhausted(node.span), node)
    }

    /// Notes a call that a failure is leaving.
    #[cold]
    pub fn record(&mut self, function: FunctionId, frame: Slots, call: Expr<'a>, is_tail_call: bool) {
        if let Some(reached) = self.reached.replace(call) {
            self.activations.push(Activation { function, frame, reached, is_tail_call });
        }
    }
}
