//! From one function's three-address code to the target's instructions.

use hourglass_ir::FunctionId;
use hourglass_source::{Sources, Span};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::allocate::allocate;
use crate::emit::{Emitted, FailureSite, Line};
use crate::frame::Frame;
use crate::tac::{Failure, Function};
use crate::{Convention, Lowered, Operation, Origin, Symbol, Value, emit, jumps, variables};

/// A target's type of instruction. A label is one too.
pub trait InstructionSet: Sized + Send {
    /// Puts the instructions that do an operation.
    fn select(operation: Operation, code: &mut Code<Self>);

    /// Rewrites a whole function's instructions, for a machine that must.
    fn finish(_code: &mut Code<Self>) {}
}

/// One function's instructions, as they are selected.
pub struct Code<I> {
    /// The instructions so far.
    pub lines: Vec<(I, Origin)>,
    span: Span,
    /// As in a `Line`, for the next instruction.
    locations: [u32; 2],
    label_count: u32,
}

impl<I> Code<I> {
    /// Adds an instruction.
    #[inline]
    pub fn put(&mut self, instruction: I) {
        self.lines.push((instruction, Origin { span: self.span, locations: self.locations[0] }));
        self.locations[0] = self.locations[1];
    }

    /// A label that nothing else has.
    pub fn new_label(&mut self) -> Symbol {
        self.label_count += 1;
        Symbol::Local(self.label_count - 1)
    }
}

/// Some finished code, which starts with its label.
#[non_exhaustive]
pub struct Routine<I> {
    /// The function that it is. The last routine is none: it has the ways in to the library that all the others share.
    pub function: Option<FunctionId>,
    /// Whether it is the runtime library's, and so is folded away where code is shown.
    pub is_library: bool,
    /// How many bytes its frame takes.
    pub frame_size: i32,
    /// Whether it calls anything.
    pub makes_calls: bool,
    /// The instructions.
    pub code: Vec<(I, Origin)>,
}

/// What failures with one message in one file share.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Message {
    pub failure: Failure,
    pub file: Option<usize>,
    pub has_detail: bool,
}

pub struct Finisher<'f> {
    sources: &'f Sources,
    convention: Convention,
    optimise: bool,
    shows_values: bool,
    has_collector: bool,
    label_count: u32,
    /// In the order of their labels' numbers.
    pub messages: IndexSet<Message, FxBuildHasher>,
}

impl<'f> Finisher<'f> {
    pub fn new(lowered: &Lowered, sources: &'f Sources) -> Self {
        Finisher {
            sources,
            convention: lowered.processor.convention,
            optimise: lowered.optimise,
            shows_values: lowered.shows_values,
            has_collector: lowered.may_collect(),
            label_count: 1,
            messages: IndexSet::default(),
        }
    }

    /// The routine, and what it needs from the rest of the program.
    pub fn finish<I: InstructionSet>(&mut self, mut function: Function) -> (Routine<I>, Emitted) {
        let (liveness, allocation) = allocate(&mut function);
        let live = self.shows_values.then(|| variables::live(&function, &liveness));
        drop(liveness);
        let frame = Frame::new(&function, &allocation, self.optimise);
        let id = function.id;
        let first_label = self.label_count;
        let mut emitted = emit::function(function, &allocation, &frame, live.as_deref(), &mut self.label_count);
        if !self.has_collector {
            emitted.stack_maps.clear();
        }
        let mut lines = std::mem::take(&mut emitted.code);
        for site in &emitted.failures {
            lines.extend(self.failure_stub(site).map(|operation| Line {
                operation,
                span: site.span,
                locations: [0; 2],
            }));
        }
        let named = emitted.stack_maps.iter().map(|stack_map| stack_map.resumes_at);
        jumps::tidy(&mut lines, first_label..self.label_count, named);
        let routine = Routine {
            function: Some(id),
            is_library: false,
            frame_size: frame.size,
            makes_calls: frame.makes_calls,
            code: self.select(&lines),
        };
        (routine, emitted)
    }

    pub fn select<I: InstructionSet>(&mut self, lines: &[Line]) -> Vec<(I, Origin)> {
        let room = Vec::with_capacity(lines.len() + lines.len() / 4);
        let mut code = Code { lines: room, span: Span::NONE, locations: [0; 2], label_count: self.label_count };
        for line in lines {
            (code.span, code.locations) = (line.span, line.locations);
            I::select(line.operation, &mut code);
        }
        I::finish(&mut code);
        self.label_count = code.label_count;
        code.lines
    }

    /// The code that loads a failure's line and column, and goes on to its message.
    fn failure_stub(&mut self, site: &FailureSite) -> [Operation; 4] {
        let location = self.sources.locate(site.span);
        let (line, column) = location.map_or((0, 0), |location| (location.line, location.column));
        let file = location.map(|location| location.file_index);
        let (number, _) =
            self.messages.insert_full(Message { failure: site.failure, file, has_detail: site.has_detail });
        [
            Operation::Label(site.label),
            Operation::Move { to: self.convention.argument(0), from: Value::Constant(line as i32) },
            Operation::Move { to: self.convention.argument(1), from: Value::Constant(column as i32) },
            Operation::Jump(Value::Address(Symbol::Message(number as u32))),
        ]
    }
}
