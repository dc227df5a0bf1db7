//! The tests of the whole product, as one executable so that it is linked once.

#![allow(
    clippy::disallowed_macros,
    clippy::disallowed_methods,
    clippy::disallowed_types,
    reason = "tests use files and processes"
)]

mod architecture;
mod cookbook;
mod course;
mod error_codes;
mod files;
mod formats;
mod habits;
mod joos;
mod linking;
mod lsp;
mod machines;
#[cfg(unix)]
mod manual;
mod messages;
mod mishaps;
#[cfg(all(target_os = "linux", any(target_arch = "x86", target_arch = "x86_64")))]
mod native;
mod passes;
mod playground;
mod plugin_passes;
mod plugins;
mod programs;
mod sandbox;
mod serve;
mod spim;
mod theory;
mod values;
mod verifier;
mod wide_arithmetic;
