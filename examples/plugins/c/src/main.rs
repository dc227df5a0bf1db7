//! Every Hourglass command, with `c` among the targets.

fn main() -> std::process::ExitCode {
    hourglass::main(&hourglass::Registry::builtin().with_backend(hourglass_c::C))
}
