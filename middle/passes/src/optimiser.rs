//! Runs passes, and remembers what each has done so that it does none of it twice.

use std::cell::RefCell;

use hourglass_attributes::NodeId;
use hourglass_ir::{Expr, FunctionId, IdMap, Kinds, Privilege, Program, verify};
use hourglass_plugin::{Level, Target};
use hourglass_source::Diagnostic;
use rustc_hash::FxHashMap;

use crate::analysis::Analysis;
use crate::lowering::convert_function_values;
use crate::optimise::ranges::Parameters;
use crate::optimise::{inline, simplify, unreachable};
use crate::{Pass, pipeline};

/// Runs passes on one program for one target.
pub struct Optimiser<'t> {
    target: &'t Target,
    /// For each pass, the body that it last left each function with.
    finished: RefCell<FxHashMap<&'static str, IdMap<FunctionId, Option<NodeId>>>>,
    /// What the last range analysis found that parameters are passed.
    pub(crate) parameters: RefCell<Parameters>,
}

impl<'t> Optimiser<'t> {
    /// An optimiser for a program that has had no pass yet.
    pub fn new(target: &'t Target) -> Self {
        Optimiser { target, finished: RefCell::default(), parameters: RefCell::default() }
    }

    /// Rewrites a verified program. Any function values first become objects, which are all that the passes know of.
    ///
    /// # Panics
    /// If the pass is found to have left it invalid.
    pub fn run(&self, pass: &Pass, program: &Program) {
        if let Err(fault) = self.try_run(pass, program) {
            panic!("{}\n{}", fault.message, fault.notes.join("\n"));
        }
    }

    /// The same, for a pass that may be wrong.
    ///
    /// # Errors
    /// What the verifier says. It runs after a plugin's pass, and in a debug build after every pass.
    pub fn try_run(&self, pass: &Pass, program: &Program) -> Result<(), Diagnostic> {
        convert_function_values(program);
        (pass.rewrite)(&Context { program, target: self.target, optimiser: self, pass: pass.name });
        unreachable::remove_orphans(program);
        if !pass.is_always_verified && !cfg!(debug_assertions) {
            return Ok(());
        }
        verify(program, Privilege::Ordinary).map_err(|mut fault| {
            fault.message = format!("after the pass `{}`, {}", pass.name, fault.message).into();
            fault.help("the fault is in that pass, not in the program")
        })
    }
}

/// What a pass is given.
#[non_exhaustive]
pub struct Context<'c, 'a> {
    /// The program, which has been verified and has no function values.
    pub program: &'c Program<'a>,
    /// What it is being optimised for.
    pub target: &'c Target,
    pub(crate) optimiser: &'c Optimiser<'c>,
    pass: &'static str,
}

impl<'c, 'a> Context<'c, 'a> {
    /// Rewrites each body that holds any of `kinds`, unless it is just as this pass last left it. If there is no such
    /// body, no attribute is computed.
    pub fn rewrite_bodies(
        &self,
        kinds: Kinds,
        mut rewrite: impl FnMut(&Analysis<'c, 'a>, FunctionId, Expr<'a>) -> Expr<'a>,
    ) {
        let mut finished = self.optimiser.finished.borrow_mut();
        let mut analysis = None;
        let finished = finished.entry(self.pass).or_default();
        for (function, body) in self.program.bodies() {
            if body.kinds.meets(kinds) && finished[function] != Some(body.id) {
                let body = rewrite(analysis.get_or_insert_with(|| Analysis::new(self.program)), function, body);
                self.program.set_body(function, body);
                finished[function] = Some(body.id);
            }
        }
    }

    /// Has this pass take a function again although its body is the same, because something around it is not.
    pub(crate) fn reopen(&self, function: FunctionId) {
        self.optimiser.finished.borrow_mut().entry(self.pass).or_default()[function] = None;
    }
}

/// Runs a level's passes.
pub fn optimise(program: &Program, level: Level, target: &Target) {
    let optimiser = Optimiser::new(target);
    for pass in pipeline(level) {
        optimiser.run(pass, program);
    }
}

/// Cleans up after the lowerings: drops the unused library and, above `-O0`, inlines its fast paths.
pub fn tidy_lowered(program: &Program, level: Level) {
    if level > Level::O0 {
        unreachable::remove_unreachable(program);
        simplify::library(program);
        inline::library(program);
        simplify::library(program);
    }
    unreachable::remove_unreachable(program);
    check_after("tidying", program, Privilege::Raw);
}

/// Verifies a program after a pass, in debug builds and tests.
///
/// # Panics
/// If the pass has left it invalid.
pub fn check_after(pass: &str, program: &Program, privilege: Privilege) {
    if cfg!(debug_assertions)
        && let Err(fault) = verify(program, privilege)
    {
        panic!("after {pass}, {}\n{}", fault.message, fault.notes.join("\n"));
    }
}
