//! From one function's three-address code to its finished instructions.

use hourglass_ir::FunctionId;
use hourglass_plugin::{Level, Settings};
use hourglass_source::Sources;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::allocate::allocate;
use crate::assembly::Mnemonic::J;
use crate::assembly::{ARGUMENTS, Asm};
use crate::emit::{Emitted, FailureSite};
use crate::frame::Frame;
use crate::symbol::Symbol;
use crate::tac::{Failure, Function};
use crate::{emit, peephole, variables};

/// Sizes are cut off here, so anything that reaches it is too large.
pub const LARGEST: i32 = 1 << 30;

/// What failures with one message in one file share.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Message {
    pub failure: Failure,
    pub file: Option<usize>,
    pub has_detail: bool,
}

pub struct Routine {
    pub id: FunctionId,
    pub frame_size: i32,
    pub makes_calls: bool,
    pub emitted: Emitted,
}

pub struct Finisher<'f> {
    sources: &'f Sources,
    optimise: bool,
    shows_values: bool,
    has_collector: bool,
    label_count: u32,
    /// In the order of their labels' numbers.
    pub messages: IndexSet<Message, FxBuildHasher>,
}

impl<'f> Finisher<'f> {
    pub fn new(sources: &'f Sources, settings: &Settings, has_collector: bool) -> Self {
        let optimise = settings.level > Level::O0;
        let shows_values = settings.shows_values;
        // The start-up code has label 0.
        Finisher { sources, optimise, shows_values, has_collector, label_count: 1, messages: IndexSet::default() }
    }

    pub fn finish(&mut self, mut function: Function) -> Routine {
        let (liveness, allocation) = allocate(&mut function);
        let live = self.shows_values.then(|| variables::live(&function, &liveness));
        drop(liveness);
        let frame = Frame::new(&function, &allocation, self.optimise);
        let id = function.id;
        let mut labels = self.label_count..self.label_count;
        let mut emitted = emit::function(function, &allocation, &frame, live.as_deref(), &mut labels.end);
        if !self.has_collector {
            emitted.stack_maps.clear();
        }
        for site in &emitted.failures {
            emitted.code.extend(self.failure_stub(site).map(|instruction| (instruction, site.span.into())));
        }
        peephole::improve(
            &mut emitted.code,
            labels.clone(),
            emitted.stack_maps.iter().map(|stack_map| stack_map.resumes_at),
        );
        peephole::lengthen_far_branches(&mut emitted.code, &mut labels);
        self.label_count = labels.end;
        Routine { id, frame_size: frame.size, makes_calls: frame.saves_return_address, emitted }
    }

    /// The code that loads a failure's line and column, and goes on to its message.
    fn failure_stub(&mut self, site: &FailureSite) -> [Asm; 4] {
        let location = self.sources.locate(site.span);
        let (line, column) = location.map_or((0, 0), |location| (location.line, location.column));
        let file = location.map(|location| location.file_index);
        let (number, _) =
            self.messages.insert_full(Message { failure: site.failure, file, has_detail: site.has_detail });
        [
            Asm::Label(site.label),
            Asm::LoadImmediate(ARGUMENTS[0], line as i32),
            Asm::LoadImmediate(ARGUMENTS[1], column as i32),
            Asm::Jump(J, Symbol::Message(number as u32)),
        ]
    }
}
