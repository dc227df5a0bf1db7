//! Hourglass's commands, for this language.

fn main() -> std::process::ExitCode {
    hourglass::main(&language::registry())
}
