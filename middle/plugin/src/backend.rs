//! The trait that a target implements.

use hourglass_host::{Console, Limits, Observer, Outcome};
use hourglass_ir::Program;
use hourglass_source::{Diagnostic, Line, Sources, Span};

use crate::view::FlowGraph;

/// Turns IR into an artefact, runs it, or both. The program has been verified and optimised, and is the back end's own
/// to lower further.
pub trait Backend: Send + Sync {
    /// The target's name and abilities.
    fn target(&self) -> Target;

    /// Compiles a program.
    ///
    /// # Errors
    /// If it does not fit the target, or the target writes no files.
    fn build(&self, _program: Program, _sources: &Sources, _settings: &Settings) -> Result<Artefact, BuildError> {
        Err(BuildError::Unsupported(format!("the target `{}` writes no file", self.target().name)))
    }

    /// Runs a program. An observer, if the target has a machine to observe, sees every step.
    ///
    /// # Errors
    /// If it does not fit the target, or the target cannot run programs.
    fn run(
        &self,
        _program: Program,
        _sources: &Sources,
        _settings: &Settings,
        _console: &mut Console,
        _observer: Option<Observer>,
    ) -> Result<Outcome, BuildError> {
        Err(BuildError::Unsupported(format!("the target `{}` cannot run programs", self.target().name)))
    }

    /// The program's control-flow graphs, if this back end makes any.
    fn flow_graphs(&self, _program: Program, _settings: &Settings) -> Option<Vec<FlowGraph>> {
        None
    }
}

/// What the command line needs to know of a target.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Target {
    /// The name for `--target`.
    pub name: &'static str,
    /// What it is, in a few words.
    pub description: &'static str,
    /// The extension of what `build` writes, if it writes anything. An executable's is empty.
    pub extension: Option<&'static str>,
    /// The extension of the listing, which is the same unless the artefact is binary.
    pub listing_extension: Option<&'static str>,
    /// Whether it runs programs.
    pub runs: bool,
    /// Whether a run can be observed step by step.
    pub traces: bool,
    /// Whether a run that [shows values](Settings::shows_values) can be observed phrase by phrase.
    pub follows_phrases: bool,
    /// Whether variables live in registers, so that keeping a value is cheaper than any way of computing it again.
    pub has_registers: bool,
    /// Whether `int32` arithmetic is much dearer than `int16`.
    pub is_narrow: bool,
    /// Whether it is used only when it is named, and so not by `compare`, the test kit or the page as they come.
    pub is_optional: bool,
    /// Whether what it builds is a program for a real processor. Nothing confines such a program as a simulator does.
    pub is_native: bool,
    /// The level when none is given.
    pub level: Level,
}

impl Target {
    /// A target that does nothing yet, and is optimised by default.
    pub fn new(name: &'static str, description: &'static str) -> Self {
        Target {
            name,
            description,
            extension: None,
            listing_extension: None,
            runs: false,
            traces: false,
            follows_phrases: false,
            has_registers: true,
            is_narrow: false,
            is_optional: false,
            is_native: false,
            level: Level::O2,
        }
    }

    /// One that writes files with this extension.
    pub fn builds(self, extension: &'static str) -> Self {
        Target { extension: Some(extension), listing_extension: Some(extension), ..self }
    }

    /// One that runs programs.
    pub fn runs(self) -> Self {
        Target { runs: true, ..self }
    }
}

/// How hard to optimise.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Level {
    /// Not at all.
    #[default]
    O0,
    /// Within each function.
    O1,
    /// Across the whole program.
    O2,
}

impl Level {
    /// Every level, in order.
    pub const ALL: [Level; 3] = [Level::O0, Level::O1, Level::O2];
}

/// The choices that reach a back end.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Settings {
    /// How hard to optimise.
    pub level: Level,
    /// Whether to collect garbage at every allocation.
    pub gc_stress: bool,
    /// Which variant of the target's file format to write.
    pub dialect: Option<String>,
    /// Whether to write the listing as the artefact, where they differ.
    pub emit_listing: bool,
    /// Whether to fill in [`Artefact::listing`].
    pub keep_listing: bool,
    /// Whether the interpreter is to treat a [`Claim`](hourglass_ir::Claim) that turns out false as an internal error.
    pub check_claims: bool,
    /// Whether the steps of an observed run are to have its variables and its heap.
    pub shows_values: bool,
    /// The bounds on a run.
    pub limits: Limits,
}

/// What a back end builds.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Artefact {
    /// The file's content.
    pub bytes: Vec<u8>,
    /// Files that go beside it, each by what is added to its name.
    pub companions: Vec<(&'static str, Vec<u8>)>,
    /// The code as text, with the map back to the source, if [`Settings::keep_listing`] asked for it.
    pub listing: Vec<Line>,
    /// What the user should know before running it elsewhere.
    pub notes: Vec<String>,
}

impl Artefact {
    /// An artefact of one file.
    pub fn new(bytes: impl Into<Vec<u8>>) -> Self {
        Artefact { bytes: bytes.into(), ..Artefact::default() }
    }

    /// The listing, or for a back end that keeps none, the file's own lines.
    pub fn lines(self) -> Vec<Line> {
        let own =
            || String::from_utf8_lossy(&self.bytes).lines().map(|text| Line::new(text, Span::NONE, false)).collect();
        if self.listing.is_empty() { own() } else { self.listing }
    }
}

/// Why a back end gave no artefact or did not start a run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum BuildError {
    /// The program is too large for the target.
    DoesNotFit(Diagnostic),
    /// The target cannot do what was asked.
    Unsupported(String),
    /// The back end has found a fault of its own, such as code that does not assemble.
    Internal(Box<Diagnostic>),
}

impl BuildError {
    /// A fault of the back end's own.
    pub fn internal(fault: &str, span: Span) -> Self {
        BuildError::Internal(hourglass_ir::failure::internal(fault, span).into())
    }

    /// A program that is too large, with the sizes that show it.
    pub fn does_not_fit(sizes: &str, span: Span) -> Self {
        BuildError::DoesNotFit(Diagnostic::error(
            "R0003",
            format!("the program does not fit the target: {sizes}"),
            span,
        ))
    }
}
