//! The order in which the levels run their passes, and why.

use hourglass_plugin::Level;
use hourglass_source::closest;

use crate::Pass;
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

/// The built-in passes of a level, in order.
pub fn pipeline(level: Level) -> Vec<&'static Pass> {
    PHASES.iter().filter(|phase| phase.level <= level).flat_map(|phase| phase.passes).collect()
}

/// Where a new pass goes. It runs at the levels at which the pass beside it runs there.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Position {
    /// Before the first run of the pass with this name.
    Before(&'static str),
    /// After the last run of the pass with this name.
    After(&'static str),
    /// After all the others, from `-O1` up.
    Last,
}

/// One run of a pass.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Turn {
    /// The pass.
    pub pass: &'static Pass,
    /// The lowest level that has this run.
    pub level: Level,
    /// Why it comes here.
    pub reason: &'static str,
}

/// The passes that there are, and their order. The default is [`PHASES`].
#[derive(Clone, Debug)]
pub struct Pipeline {
    passes: Vec<&'static Pass>,
    turns: Vec<Turn>,
}

impl Default for Pipeline {
    fn default() -> Self {
        let mut turns = Vec::new();
        for &Phase { reason, level, passes } in PHASES {
            turns.extend(passes.iter().map(|pass| Turn { pass, level, reason }));
        }
        Pipeline { passes: PASSES.iter().collect(), turns }
    }
}

impl Pipeline {
    /// With one more run of a pass. Any other pass of that name is taken out.
    ///
    /// # Panics
    /// If the position names no pass that runs.
    pub fn with_pass(mut self, pass: &'static Pass, position: Position) -> Self {
        let is_named =
            |name: &str, turn: &Turn| self.passes.iter().any(|known| known.name == name && turn.pass.includes(known));
        let (index, level) = match position {
            Position::Before(name) => {
                let first = self.turns.iter().position(|turn| is_named(name, turn));
                let first = first.unwrap_or_else(|| self.refuse(name));
                (first, self.turns[first].level)
            }
            Position::After(name) => {
                let last = self.turns.iter().rposition(|turn| is_named(name, turn));
                let last = last.unwrap_or_else(|| self.refuse(name));
                (last + 1, self.turns[last].level)
            }
            Position::Last => (self.turns.len(), Level::O1),
        };
        self.turns.insert(index, Turn { pass, level, reason: "A plugin has put it here." });
        self.turns.retain(|turn| turn.pass.name != pass.name || std::ptr::eq(turn.pass, pass));
        self.passes.retain(|known| known.name != pass.name);
        self.passes.push(pass);
        self
    }

    fn refuse(&self, name: &str) -> ! {
        let names: Vec<_> = self.passes.iter().map(|pass| pass.name).collect();
        match closest(name, names.iter().copied()) {
            Some(near) => panic!("there is no pass `{name}`; did you mean `{near}`?"),
            None => panic!("there is no pass `{name}`; the choices are: {}", names.join(", ")),
        }
    }

    /// Each pass, once.
    pub fn passes(&self) -> &[&'static Pass] {
        &self.passes
    }

    /// Every run of `-O2`, in order.
    pub fn turns(&self) -> &[Turn] {
        &self.turns
    }

    /// The passes of a level, in order.
    pub fn at(&self, level: Level) -> Vec<&'static Pass> {
        self.turns.iter().filter(|turn| turn.level <= level).map(|turn| turn.pass).collect()
    }
}
