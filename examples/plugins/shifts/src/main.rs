//! Every Hourglass command, with `shifts` among the passes.

fn main() -> std::process::ExitCode {
    hourglass::main(&hourglass_shifts::registry())
}
