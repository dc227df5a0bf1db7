//! The `hourglass` command.

fn main() -> std::process::ExitCode {
    hourglass::main(&hourglass::Registry::builtin())
}
