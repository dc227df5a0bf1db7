//! Every Hourglass command, with `accumulator` among the targets and Simple among the languages.

fn main() -> std::process::ExitCode {
    let registry = hourglass::Registry::builtin().with_frontend(hourglass_simple::Simple);
    hourglass::main(
        &registry.with_backend(hourglass_accumulator::Accumulator).named("accumulator", env!("CARGO_PKG_VERSION")),
    )
}
