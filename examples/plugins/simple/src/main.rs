//! Hourglass's commands, for Simple.

fn main() -> std::process::ExitCode {
    let registry = hourglass::Registry::builtin().with_frontend(hourglass_simple::Simple);
    hourglass::main(&registry.named("simple", env!("CARGO_PKG_VERSION")))
}
