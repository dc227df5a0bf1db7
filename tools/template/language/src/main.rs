//! Every Hourglass command, with this language among the others.

fn main() -> std::process::ExitCode {
    hourglass::main(&language::registry())
}
