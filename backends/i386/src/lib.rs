//! The i386 back end. `hourglass-codegen` does all that is the same for every register machine, which leaves:
//!
//! - `registers`, the table that describes this one;
//! - `select`, which chooses its instructions (`assembly`);
//! - `nasm`, which writes them as text, and `encode` and `elf`, which make an executable of them.
//!
//! `linux.hir` is all that the program knows of the system. `hosted` is for whoever runs it.

mod assembly;
mod elf;
mod encode;
mod hosted;
mod nasm;
mod program;
mod registers;
mod select;

use hourglass_codegen::Lowered;
use hourglass_ir::Program;
use hourglass_plugin::view::FlowGraph;
use hourglass_plugin::{Artefact, Backend, BuildError, Settings, Target};
use hourglass_source::Sources;

pub use crate::hosted::{Hosted, Process};
use crate::program::{Compiled, Start};

/// The `i386` target. It builds programs; running one takes a process, and so is the job of `hourglass-native`.
#[derive(Clone, Copy, Debug, Default)]
pub struct I386 {
    failure_status: u8,
}

impl I386 {
    /// One whose programs exit with this status whenever they fail or run out of something.
    pub fn failing_with(failure_status: u8) -> Self {
        I386 { failure_status }
    }
}

impl Backend for I386 {
    fn target(&self) -> Target {
        let mut target = Target::new("i386", "a Linux executable for x86").builds("");
        target.listing_extension = Some("asm");
        target.is_optional = true;
        target.is_native = true;
        target
    }

    fn build(&self, program: Program, sources: &Sources, settings: &Settings) -> Result<Artefact, BuildError> {
        let start = Start { is_hosted: false, failure_status: self.failure_status };
        let compiled = Compiled::new(&program, sources, settings, start)?;
        let mut artefact = Artefact::default();
        if settings.emit_listing || settings.keep_listing {
            let file = nasm::text(&program, &compiled, sources, settings.keep_listing)?;
            artefact.listing = file.listing();
            artefact.bytes = file.text.into();
        }
        if !settings.emit_listing {
            artefact.bytes = elf::executable(&encode::image(&program, &compiled)?);
        }
        Ok(artefact)
    }

    fn flow_graphs(&self, program: Program, settings: &Settings) -> Option<Vec<FlowGraph>> {
        Some(Lowered::new(&program, &registers::I386, settings, |_| {}).flow_graphs())
    }
}
