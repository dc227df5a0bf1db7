//! Which variables each frame holds at each instruction, for a run that shows values.

use hourglass_ir::VariableId;
use hourglass_library::Whereabouts;

/// The variables in scope at some place: the newest of them, or none.
#[derive(Clone, Copy, Debug, Default)]
pub struct Scope(u32);

/// Every scope there has been. Each is an older one, and one more variable with its displacement.
#[derive(Default)]
pub struct Scopes(Vec<(Scope, VariableId, i32)>);

impl Scopes {
    pub fn extend(&mut self, outer: Scope, variable: VariableId, displacement: i32) -> Scope {
        self.0.push((outer, variable, displacement));
        Scope(self.0.len() as u32)
    }

    /// The newest of a scope's variables, oldest first, in a frame at `base`. One that has moved is where it is now.
    /// Where two loads have been merged, a variable is in scope before it has been pushed, and is still above the `top`.
    pub fn in_frame(&self, mut scope: Scope, base: i32, top: i32) -> Vec<(VariableId, Whereabouts)> {
        const MOST: usize = 80;
        let mut found = Vec::new();
        while scope.0 > 0 && found.len() < MOST {
            let (outer, variable, displacement) = self.0[scope.0 as usize - 1];
            if base + displacement < top && found.iter().all(|&(known, _)| known != variable) {
                found.push((variable, Whereabouts::Memory(base + displacement)));
            }
            scope = outer;
        }
        found.reverse();
        found
    }
}
