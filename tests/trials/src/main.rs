//! The long trials. `docs/limits.md` has the commands.

#![allow(
    clippy::disallowed_macros,
    clippy::disallowed_methods,
    clippy::disallowed_types,
    reason = "tests use files and processes"
)]

use std::process::ExitCode;
use std::time::{Duration, Instant};

use clap::Parser;
use hourglass_trials::fuzz::{Fuzzer, Reader};
use hourglass_trials::{Language, agreement, theory};

#[derive(Parser)]
enum Command {
    /// Run generated programs on some targets at every level, and shrink the first on which one differs from `eval`
    Agree {
        language: Language,
        #[arg(long, default_value_t = 20_000)]
        count: u64,
        /// The first seed
        #[arg(long, default_value_t = 0)]
        seed: u64,
        #[arg(long, value_delimiter = ',', default_value = "interp,mips,tam")]
        target: Vec<String>,
        /// Also run one program in every N on real SPIM
        #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
        spim_every: Option<u64>,
    },
    /// Feed damaged input to a parser, and whatever it accepts to the rest of the compiler
    #[command(alias = "fuzz-later")]
    Fuzz {
        subject: Reader,
        #[arg(long, default_value_t = 600)]
        seconds: u64,
        #[arg(long, default_value_t = 0)]
        seed: u64,
    },
    /// Compare the assembler and the machine with real SPIM, on every instruction and directive with many kinds of operands
    Assembler {
        /// Only this instruction or directive
        only: Option<String>,
        /// Use the course's SPIM 6.5 at this path, with its trap.handler in ../lib from the current folder
        #[arg(long, value_name = "PATH")]
        spim_6: Option<std::path::PathBuf>,
    },
    /// Compare the counts of states and conflicts with Bison's, and dead rules with flex's, on random files
    Theory {
        #[arg(long, default_value_t = 2000)]
        count: u64,
    },
    /// Make one slip at a time in correct programs, and show each syntax error that leads to an error of meaning
    Slips {
        files: Vec<std::path::PathBuf>,
        /// How many in each program
        #[arg(long, default_value_t = 1000)]
        count: usize,
    },
    /// Print the program for a seed
    Show { language: Language, seed: u64 },
}

fn main() -> ExitCode {
    // A panic is a finding, and is reported with its input.
    std::panic::set_hook(Box::new(|_| {}));
    let result = match Command::parse() {
        Command::Agree { language, count, seed, target, spim_every } => {
            let targets: Vec<_> = target.iter().map(String::as_str).collect();
            agreement::trial_on(&targets, language, seed..seed + count, spim_every)
                .map(|counts| format!("{language:?}: {counts}"))
        }
        Command::Fuzz { subject, seconds, seed } => fuzz(Fuzzer::of(subject, seed), subject, seconds),
        Command::Assembler { only, spim_6 } => hourglass_trials::assembler::trial(only.as_deref(), spim_6.as_deref()),
        Command::Theory { count } => {
            theory::beside_bison(0..count).and_then(|first| Ok(format!("{first}\n{}", theory::beside_flex(0..count)?)))
        }
        Command::Slips { files, count } => slips(&files, count),
        Command::Show { language, seed } => Ok(language.program(seed)),
    };
    println!("{}", result.as_ref().unwrap_or_else(|fault| fault));
    ExitCode::from(u8::from(result.is_err()))
}

fn slips(files: &[std::path::PathBuf], count: usize) -> Result<String, String> {
    let mut errors = 0;
    let mut reports = Vec::new();
    for path in files {
        let text = std::fs::read_to_string(path).map_err(|error| format!("{}: {error}", path.display()))?;
        let (more, others) = hourglass_trials::slips::in_program(&path.to_string_lossy(), &text, None, 0, count);
        errors += more;
        reports.extend(others);
    }
    Ok(format!("{}\n{errors} syntax errors, of which {} led to another error", reports.join("\n"), reports.len()))
}

fn fuzz(mut fuzzer: Fuzzer, subject: Reader, seconds: u64) -> Result<String, String> {
    let start = Instant::now();
    while start.elapsed() < Duration::from_secs(seconds) {
        fuzzer.step()?;
    }
    Ok(format!("{subject:?}: {} inputs, {} accepted, no fault", fuzzer.tried, fuzzer.accepted))
}
