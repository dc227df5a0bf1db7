//! What a running program needs of whoever runs it, and what it tells them.
//!
//! A run is given a [`Console`] and some [`Limits`], and ends with an [`Outcome`]. On the way, an [`Observer`] may see each
//! [`Step`], with its variables as [`values`]. Every machine and every back end that runs programs uses these.

mod console;
mod outcome;
mod step;
mod stopwatch;
pub mod values;
mod watch;

pub use console::{Console, InputError};
pub use outcome::{Ending, Limits, Outcome, Resource};
pub use step::{Examiner, Frame, Observer, Step, Words};
pub use stopwatch::Stopwatch;
pub use watch::{Breakpoint, Watch};
