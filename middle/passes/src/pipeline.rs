//! The order in which the levels run their passes, and why.

use hourglass_plugin::Level;

use crate::optimise::*;

/// Passes that run together for one reason.
#[derive(Debug)]
#[non_exhaustive]
pub struct Phase {
    /// Why they come here.
    pub reason: &'static str,
    /// The lowest level that runs them.
    pub level: Level,
    /// The passes, in order.
    pub passes: &'static [Pass],
}

/// The phases, in order.
pub static PHASES: &[Phase] = &[
    Phase {
        reason: "A function value that is an object can be devirtualised, inlined and split like any other.",
        level: Level::O1,
        passes: &[FUNCTION_VALUES],
    },
    Phase {
        reason: "Shrink the program first, since every later pass then has less to do. Fewer objects mean more direct calls.",
        level: Level::O2,
        passes: &[UNREACHABLE, DEVIRTUALISE, UNREACHABLE, ARGUMENTS],
    },
    Phase {
        reason: "Make each function as small as it will be, and no longer recursive if it can be, before it is copied.",
        level: Level::O1,
        passes: &[ZEROING, TAIL_CALLS, CONSTANTS],
    },
    Phase {
        reason: "Inlining shows which class an object has, and so gives more direct calls to inline.",
        level: Level::O2,
        passes: &[INLINE, UNREACHABLE, DEVIRTUALISE, INLINE, UNREACHABLE, INLINE_RECURSION, ZEROING],
    },
    Phase {
        reason: "Take values apart into variables, which are all that the flow analyses can follow.",
        level: Level::O1,
        passes: &[SPLIT_RECORDS, SPLIT_OBJECTS, CONSTANTS],
    },
    Phase {
        reason: "Follow values along each path. What that makes needless goes at once.",
        level: Level::O1,
        passes: &[COPIES, RANGES, DEAD_CODE],
    },
    Phase {
        reason: "Put what is left back into trees, so that there are whole expressions to move and to compare.",
        level: Level::O1,
        passes: &[INITIALISERS, FORWARD],
    },
    Phase {
        reason: "Compare indices with lengths while both still stand where the source has them.",
        level: Level::O1,
        passes: &[BOUNDS],
    },
    Phase {
        reason: "Move and reuse values last, since that hides them behind new variables. Only what cannot fail can move.",
        level: Level::O1,
        passes: &[LOOP_INVARIANTS, COMMON_SUBEXPRESSIONS, NARROW],
    },
];

/// The passes of a level, in order.
pub fn pipeline(level: Level) -> Vec<&'static Pass> {
    PHASES.iter().filter(|phase| phase.level <= level).flat_map(|phase| phase.passes).collect()
}
