//! The command line, for a registry.

#![allow(clippy::disallowed_methods, reason = "this is a shell around the core")]

use std::process::ExitCode;

use crate::Registry;

/// The whole command line for a registry's languages and targets, on this process's arguments.
///
/// In WebAssembly it answers the playground instead, which is how `site` makes one for any plugin.
///
/// ```no_run
/// fn main() -> std::process::ExitCode {
///     hourglass::main(&hourglass::Registry::builtin())
/// }
/// ```
pub fn main(registry: &Registry) -> ExitCode {
    #[cfg(target_family = "wasm")]
    {
        hourglass_browser::answer(registry);
        ExitCode::SUCCESS
    }
    #[cfg(not(target_family = "wasm"))]
    {
        hourglass_cli::silence_panics();
        run_command_line(registry, std::env::args_os()).into()
    }
}

/// As [`main`], on the given arguments, of which the first is the program's name. Gives the exit status.
#[cfg(not(target_family = "wasm"))]
pub fn run_command_line(registry: &Registry, arguments: impl IntoIterator<Item = impl Into<std::ffi::OsString>>) -> u8 {
    hourglass_cli::run_command_line(registry, env!("CARGO_MANIFEST_DIR"), arguments)
}
