//! Hourglass's commands, for Mini-Basic.

fn main() -> std::process::ExitCode {
    let registry = hourglass::Registry::builtin().with_frontend(hourglass_mini_basic::MiniBasic);
    hourglass::main(&registry.named("mini-basic", env!("CARGO_PKG_VERSION")))
}
