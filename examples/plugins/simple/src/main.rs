//! Every Hourglass command, with Simple among the languages.

fn main() -> std::process::ExitCode {
    hourglass::main(&hourglass::Registry::builtin().with_frontend(hourglass_simple::Simple))
}
