//! Every Hourglass command, with Lox among the languages.

fn main() -> std::process::ExitCode {
    hourglass::main(&hourglass::Registry::builtin().with_frontend(hourglass_lox::Lox))
}
