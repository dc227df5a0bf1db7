//! Which variable each register and stack slot holds at each instruction, for a run that shows values.

use hourglass_ir::{Id, VariableId};
use hourglass_source::Span;

use crate::Value;
use crate::allocate::Liveness;
use crate::tac::{Class, Function, Temp};

/// Some variables, each with its register or its word of the stack.
pub type Locations = Vec<(VariableId, Value)>;

/// What is known of an instruction besides what it does.
#[derive(Clone, Copy, Default)]
#[non_exhaustive]
pub struct Origin {
    /// Its source.
    pub span: Span,
    /// Which of the program's [`locations`](crate::Linked::locations) says where the variables are before it, counting from 1. There is none for 0.
    pub locations: u32,
}

impl From<Span> for Origin {
    fn from(span: Span) -> Self {
        Origin { span, locations: 0 }
    }
}

/// The temporaries that hold variables around one three-address instruction.
#[derive(Clone, Default)]
pub struct Around {
    pub before: Vec<Temp>,
    /// Those that none of its machine instructions changes.
    pub throughout: Vec<Temp>,
}

/// By block, and then by instruction.
pub fn live(function: &Function, liveness: &Liveness) -> Vec<Vec<Around>> {
    let is_named = |temp: &Temp| function.info(*temp).variable.is_some();
    let temps = (Temp::FIXED..function.temps.len()).map(Temp::new).filter(is_named);
    let resident: Vec<_> = temps.filter(|&temp| function.class(temp) == Class::Resident).take(40).collect();
    let of_block = |index: usize| {
        let mut all = vec![Around::default(); function.blocks[index].instructions.len()];
        liveness.backwards(function, index, |position, instruction, live| {
            let kept = live.iter().filter(|&temp| Some(temp) != instruction.result).filter(is_named);
            let throughout: Vec<_> = kept.chain(resident.iter().copied()).collect();
            let mut before: Vec<_> = throughout.iter().copied().chain(instruction.uses().filter(is_named)).collect();
            before.sort_unstable();
            before.dedup();
            all[position] = Around { before, throughout };
        });
        all
    };
    (0..function.blocks.len()).map(of_block).collect()
}
