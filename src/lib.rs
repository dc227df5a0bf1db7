//! Hourglass is a compiler framework for small languages. Many languages go in, one typed IR is the waist, and many
//! targets come out; a new language gets every target, and a new target runs every language.
//!
//! # Compiling and running from a string
//!
//! ```
//! use hourglass::{Registry, plugin::Settings};
//!
//! let registry = Registry::builtin();
//! let project = registry.project("double.tri", "let var n: Integer in begin getint(var n); putint(n * 2) end")?;
//! for target in ["interp", "mips", "tam"] {
//!     let run = project.run(registry.backend(target)?, &Settings::default(), b"21")?;
//!     assert_eq!(run.output, b"42");
//! }
//! # Ok::<(), hourglass::Error>(())
//! ```
//!
//! # Adding a language
//!
//! Implement [`Frontend`](plugin::Frontend), usually with the [`kit`] and [`attributes`], and add it to a [`Registry`].
//! [`main`] is the whole command line, so a plugin's own `main` is one expression. `hourglass new-language NAME` writes
//! such a crate, and `docs/tutorial.md` builds one step by step.
//!
//! ```
//! use hourglass::prelude::*;
//!
//! /// A program prints its own text in capitals.
//! struct Shout;
//!
//! impl Frontend for Shout {
//!     fn language(&self) -> Language {
//!         Language::new("shout", &["shout"])
//!     }
//!
//!     fn compile<'a>(&self, job: &mut Job<'a>) -> Result<Program<'a>, Stopped> {
//!         let (file, program) = (&job.sources.files()[0], Program::new(job.arena));
//!         let b = program.at(file.span(0..file.text().len()));
//!         program.set_body(program.entry(), b.write(b.text(file.text().to_uppercase())));
//!         Ok(program)
//!     }
//! }
//!
//! let registry = Registry::builtin().with_frontend(Shout);
//! let run = registry.project("a.shout", "hello")?.run(registry.backend("tam")?, &Default::default(), b"")?;
//! assert_eq!(run.output, b"HELLO");
//! # Ok::<(), hourglass::Error>(())
//! ```
//!
//! # Adding a pass
//!
//! Make a [`Pass`](passes::Pass), and give it a place with [`Registry::with_pass`].
//!
//! # Adding a target
//!
//! Implement [`Backend`](plugin::Backend). [`library::Runtime::lower_to_words`] takes away closures, aggregates, objects
//! and strings, and links the collector, so what is left to compile is words, calls and control flow. For a machine with
//! registers, `codegen` does most of that too. `docs/new-target.md` builds a target step by step.

mod builtin;
#[cfg(feature = "cli")]
mod command_line;
mod registry;

#[cfg(feature = "cli")]
pub use command_line::main;
#[cfg(all(feature = "cli", not(target_family = "wasm")))]
pub use command_line::run_command_line;
#[cfg(feature = "codegen")]
pub use hourglass_codegen as codegen;
pub use hourglass_driver::{Comparison, Error, Project, Run, Verdict};
#[cfg(feature = "mips")]
pub use hourglass_mips_machine as mips_machine;
pub use registry::Registry;
pub use {
    chumsky, hourglass_attributes as attributes, hourglass_host as host, hourglass_ir_compat as ir,
    hourglass_kit as kit, hourglass_library as library, hourglass_passes as passes, hourglass_plugin as plugin,
    hourglass_source as source,
};

/// The test kit. It needs the `testing` feature.
///
/// ```no_run
/// hourglass::testing::Suite::new(&hourglass::Registry::builtin(), "examples").run();
/// ```
#[cfg(all(feature = "testing", not(target_family = "wasm")))]
pub mod testing {
    pub use hourglass_testing::{Suite, check_error_codes, check_spelling};
}

/// What a front end usually needs.
pub mod prelude {
    pub use chumsky::prelude::{IterParser, Parser, choice, empty, group};
    pub use hourglass_derive::{Attributes, Phrase, words};

    pub use crate::Registry;
    pub use crate::attributes::{Attribute, Circular, Described, Evaluator, NodeId, Tree};
    pub use crate::ir::{
        Arithmetic, Bitwise, Builder, ClassId, Comparison, Expr, FieldId, FunctionId, MethodId, Program, Type,
        VariableId,
    };
    pub use crate::kit::{
        Analyse, ClassRef, ClassTable, Declaration, Declarations, Environment, Habit, Layout, List, Name, Parse,
        Routines, Scope, Show, Space, Steps, report_duplicates, wrong_count, wrong_kind,
    };
    pub use crate::plugin::{Frontend, Job, Language, Stopped};
    pub use crate::source::limits::with_stack;
    pub use crate::source::{Diagnostic, Diagnostics, ErrorCode, Span};
}
