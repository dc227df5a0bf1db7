//! The passes by name, and the order in which each level runs them.

use std::cell::Cell;

use hourglass_attributes::NodeId;
use hourglass_ir::{Level, Privilege, Program, Target, verify};

use crate::optimise::*;

/// An optimisation.
#[derive(Debug)]
#[non_exhaustive]
pub struct Pass {
    /// The name for `--passes` and `--after`.
    pub name: &'static str,
    /// What it does.
    pub description: &'static str,
    rewrite: fn(&Program, &Optimiser),
}

/// Runs passes on one program for one target.
pub struct Optimiser<'t> {
    target: &'t Target,
    last_fold: Cell<NodeId>,
}

impl<'t> Optimiser<'t> {
    /// An optimiser for a program that has had no pass yet.
    pub fn new(target: &'t Target) -> Self {
        Optimiser { target, last_fold: Cell::new(NodeId(0)) }
    }

    /// Rewrites a verified program.
    pub fn run(&self, pass: &Pass, program: &Program) {
        (pass.rewrite)(program, self);
        unreachable::remove_orphans(program);
        check_after(pass.name, program, Privilege::Ordinary);
    }
}

const fn pass(name: &'static str, description: &'static str, rewrite: fn(&Program, &Optimiser)) -> Pass {
    Pass { name, description, rewrite }
}

/// Every pass.
pub static PASSES: &[Pass] = &[
    pass("fold", "computes what is constant, and applies identities", |program, optimiser| {
        fold::run(program, optimiser.last_fold.replace(program.next_node()))
    }),
    pass("constants", "replaces variables that never change with their values", |program, _| constants::run(program)),
    pass("copies", "replaces a copy of a variable with the original", |program, _| copies::run(program)),
    pass("forward", "moves a value that is used once to where it is used", |program, _| forward::run(program)),
    pass("dead-code", "removes what has no effect or cannot be reached", |program, _| dead_code::run(program)),
    pass("unreachable", "removes functions and methods that are never called", |program, _| {
        unreachable::remove_unreachable(program)
    }),
    pass("zeroing", "declares a variable where it is first assigned", |program, _| zeroing::run(program)),
    pass("initialisers", "gives a new object its fields' first values directly", |program, _| {
        initialisers::run(program)
    }),
    pass("split-records", "turns a small aggregate into one variable for each part", |program, _| {
        split_records::run(program)
    }),
    pass("tail-calls", "turns a function's last call to itself into a loop", |program, _| tail_calls::run(program)),
    pass("devirtualise", "calls a method directly when only one can be meant", |program, _| devirtualise::run(program)),
    pass("arguments", "removes parameters that are unused or always the same", |program, _| arguments::run(program)),
    pass("inline", "replaces calls of small functions with their bodies", |program, _| inline::run(program)),
    pass("ranges", "removes index, overflow and null checks that cannot fail", |program, _| {
        drop(ranges::prove(program))
    }),
    pass("loop-invariants", "computes before a loop what does not change in it", |program, _| {
        loop_invariants::run(program)
    }),
    pass("common-subexpressions", "reuses a value instead of computing it again", |program, optimiser| {
        common_subexpressions::run(program, optimiser.target)
    }),
    pass("narrow", "does small `int32` arithmetic in `int16`, on a narrow target", |program, optimiser| {
        narrow::run(program, optimiser.target)
    }),
];

const LOCAL: &str = "fold zeroing tail-calls split-records copies constants fold ranges fold dead-code initialisers forward \
                     loop-invariants common-subexpressions narrow";

/// Inlining shows more classes and closures to devirtualise, which gives more to inline, so both run twice.
const WHOLE_PROGRAM: &str = "unreachable devirtualise unreachable arguments fold zeroing tail-calls constants \
                             inline unreachable fold copies constants devirtualise inline unreachable fold \
                             zeroing split-records fold copies constants ranges fold dead-code initialisers \
                             forward fold loop-invariants common-subexpressions narrow";

impl Pass {
    /// The pass with this name.
    pub fn named(name: &str) -> Option<&'static Pass> {
        PASSES.iter().find(|pass| pass.name == name)
    }
}

/// The passes of a level, in order.
pub fn pipeline(level: Level) -> Vec<&'static Pass> {
    let names = match level {
        Level::O0 => "",
        Level::O1 => LOCAL,
        _ => WHOLE_PROGRAM,
    };
    names.split_whitespace().map(|name| Pass::named(name).expect("the pipelines name only passes")).collect()
}

/// Runs a level's passes.
pub fn optimise(program: &Program, level: Level, target: &Target) {
    let optimiser = Optimiser::new(target);
    pipeline(level).into_iter().for_each(|pass| optimiser.run(pass, program));
}

/// Cleans up after the lowerings: drops the unused library and, above `-O0`, inlines its fast paths.
pub fn tidy_lowered(program: &Program, level: Level) {
    unreachable::remove_unreachable(program);
    if level > Level::O0 {
        inline::library(program);
        unreachable::remove_unreachable(program);
        // Register allocation does the work of the other passes here, by coalescing and by liveness.
        constants::run(program);
        fold::run(program, NodeId(0));
    }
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
