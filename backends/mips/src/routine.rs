//! From one function's three-address code to its finished instructions.

use hourglass_ir::FunctionId;
use hourglass_source::{Sources, Span};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::assembly::Mnemonic::J;
use crate::assembly::{ARGUMENTS, Asm};
use crate::colour::Homes;
use crate::emit::Emitted;
use crate::frame::Frame;
use crate::liveness::Liveness;
use crate::symbol::Symbol;
use crate::tac::{Failure, Function};
use crate::{colour, emit, peephole, pressure, saves};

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
    has_collector: bool,
    label_count: u32,
    /// In the order of their labels' numbers.
    pub messages: IndexSet<Message, FxBuildHasher>,
}

/// Gives every temporary a home, and says what is live where.
pub fn allocate(function: &mut Function) -> (Liveness, Homes) {
    pressure::relieve(function);
    let liveness = saves::insert(function);
    let homes = colour::allocate(function, &liveness);
    (liveness, homes)
}

impl<'f> Finisher<'f> {
    pub fn new(sources: &'f Sources, optimise: bool, has_collector: bool) -> Self {
        // The start-up code has label 0.
        Finisher { sources, optimise, has_collector, label_count: 1, messages: IndexSet::default() }
    }

    pub fn finish(&mut self, mut function: Function) -> Routine {
        let (liveness, homes) = allocate(&mut function);
        let frame = Frame::new(&function, &homes, self.optimise);
        let mut emitted = emit::function(&function, &liveness, &homes, &frame, &mut self.label_count);
        let id = function.id;
        drop((function, liveness, homes));
        if !self.has_collector {
            emitted.safepoints.clear();
        }
        for site in &emitted.failures {
            let location = self.sources.locate(site.span);
            let message = Message {
                failure: site.failure,
                file: location.map(|location| location.file_index),
                has_detail: site.has_detail,
            };
            let (line, column) = location.map_or((0, 0), |location| (location.line, location.column));
            let position =
                [Asm::LoadImmediate(ARGUMENTS[0], line as i32), Asm::LoadImmediate(ARGUMENTS[1], column as i32)];
            let onward = Asm::Jump(J, Symbol::Message(self.messages.insert_full(message).0 as u32));
            let stub = [Asm::Label(site.label)].into_iter().chain(position).chain([onward]);
            emitted.code.extend(stub.map(|instruction| -> (Asm, Span) { (instruction, site.span) }));
        }
        peephole::improve(&mut emitted.code, emitted.safepoints.iter().map(|safepoint| safepoint.resumes_at));
        peephole::lengthen_far_branches(&mut emitted.code, &mut self.label_count);
        Routine { id, frame_size: frame.size, makes_calls: frame.saves_return_address, emitted }
    }
}
