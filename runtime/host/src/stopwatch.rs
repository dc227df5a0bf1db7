//! The one use that the core has for a clock, which a host need not have.

use std::time::{Duration, Instant};

/// Measures how long something takes. In WebAssembly there is no clock, and nothing takes any time.
#[derive(Clone, Copy, Debug)]
pub struct Stopwatch(Option<Instant>);

impl Stopwatch {
    /// One that runs from now.
    #[allow(clippy::disallowed_methods, reason = "it asks for the time only where there is a clock")]
    pub fn start() -> Self {
        let has_clock = !cfg!(all(target_family = "wasm", target_os = "unknown"));
        Stopwatch(has_clock.then(Instant::now))
    }

    /// How long it has been running.
    pub fn elapsed(&self) -> Duration {
        self.0.map_or(Duration::ZERO, |start| start.elapsed())
    }
}
