//! Every Hourglass command, with `r-cma` among the targets and Simple among the languages.

fn main() -> std::process::ExitCode {
    let registry = hourglass::Registry::builtin().with_frontend(hourglass_simple::Simple);
    hourglass::main(&registry.with_backend(hourglass_r_cma::RCma).named("r-cma", env!("CARGO_PKG_VERSION")))
}
