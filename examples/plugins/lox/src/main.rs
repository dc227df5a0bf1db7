//! Hourglass's commands, for Lox.

fn main() -> std::process::ExitCode {
    let registry = hourglass::Registry::builtin().with_frontend(hourglass_lox::Lox);
    hourglass::main(&registry.named("lox", env!("CARGO_PKG_VERSION")))
}
