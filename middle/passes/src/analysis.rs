//! What passes and back ends know about a program: a survey of its variables and functions, the effects of each node,
//! and intervals of values.

mod effects;
mod interval;
mod survey;

pub use effects::{Effects, EffectsOf};
pub use interval::Interval;
pub use survey::{Changes, FunctionUse, Survey, VariableUse};
