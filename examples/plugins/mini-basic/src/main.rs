//! Every Hourglass command, with Mini-Basic among the languages.

fn main() -> std::process::ExitCode {
    hourglass::main(&hourglass::Registry::builtin().with_frontend(hourglass_mini_basic::MiniBasic))
}
