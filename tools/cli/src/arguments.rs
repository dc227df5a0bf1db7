//! The commands and flags. The doc comments here are the text of `--help`, to which `help` adds examples.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};
use hourglass_driver::show::Shown;
use hourglass_host::Limits;
use hourglass_plugin::Level;

#[derive(Parser)]
#[command(args_override_self = true)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten, next_help_heading = "Messages")]
    pub messages: Messages,
}

#[derive(Subcommand)]
pub enum Command {
    /// Compile a program and run it
    Run(RunArguments),
    /// Compile a program to MIPS assembly, TAM code or an executable
    Build(BuildArguments),
    /// Run a program on several targets, and check that they agree
    Compare(CompareArguments),
    /// Report a program's errors and warnings
    Check(ProgramFiles),
    /// Run MIPS assembly (.s, .asm, .mips), a TAM object file (.tam) or a TAM listing (.tasm)
    Exec(ExecArguments),
    /// Print one stage of a compilation
    Show(ShowArguments),
    /// Write one HTML page that links all the stages, and steps through a run
    #[cfg(feature = "page")]
    Explain(crate::explain::ExplainArguments),
    /// Open that page as a playground, where a program is edited, run and debugged
    #[cfg(feature = "page")]
    Serve(crate::serve::ServeArguments),
    /// Write that page as a static site, which compiles and runs programs in the browser
    #[cfg(feature = "page")]
    Site {
        /// The folder to write
        #[arg(short, long, value_name = "FOLDER", default_value = "site")]
        output: PathBuf,
    },
    /// Be the language server of an editor, for every language
    #[cfg(feature = "editor")]
    Lsp(crate::lsp::LspArguments),
    /// Show a regular expression's automata, match it, or compare it with another
    #[cfg(feature = "exercises")]
    Regex(crate::exercises::RegexArguments),
    /// Check a flex file's rules, and trace maximal munch
    #[cfg(feature = "exercises")]
    Scan(crate::exercises::ScanArguments),
    /// Show a grammar's sets and tables, explain its conflicts, parse with it, or transform it
    #[cfg(feature = "exercises")]
    Grammar(crate::exercises::GrammarArguments),
    /// Stand in for a phase of Stanford's Cool compiler
    #[cfg(feature = "cool")]
    Cs143(crate::cs143::PhaseArguments),
    /// Stand in for Waterloo's Joos compiler, and write output/program.s
    #[cfg(all(feature = "joos", feature = "i386"))]
    Cs444 {
        /// Every source file, with or without the course's library
        #[arg(required = true, value_name = "FILE")]
        files: Vec<PathBuf>,
    },
    /// Start a new language, as a small crate that works
    #[cfg(feature = "template")]
    NewLanguage {
        /// The language's name, which is also its folder and its extension
        name: PathBuf,
        /// Where the crate finds Hourglass [default: where this program was built from]
        #[arg(long, value_name = "PATH_OR_GIT_URL")]
        hourglass: Option<String>,
    },
    /// Name the languages, targets and passes
    List,
    /// Explain an error code, or list them all
    Error {
        /// A code, such as T0102
        code: Option<String>,
    },
    /// Print a shell's completion script
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

#[derive(Args, Clone, Copy)]
pub struct Messages {
    /// How to show errors and warnings
    #[arg(long, global = true, value_name = "FORMAT", default_value = "human")]
    pub message_format: MessageStyle,
    /// Whether to colour them; `auto` respects NO_COLOR
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto")]
    pub color: clap::ColorChoice,
    /// Report how long each stage takes
    #[arg(long, global = true)]
    pub timings: bool,
}

#[derive(ValueEnum, Clone, Copy)]
pub enum MessageStyle {
    Human,
    Short,
    Json,
}

#[derive(Args)]
pub struct ProgramFiles {
    /// The program's files; `-` is standard input
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// The language, whatever the extension; an unknown NAME runs hourglass-lang-NAME
    #[arg(long, value_name = "NAME")]
    pub lang: Option<String>,
    /// An option of the language (see `list`)
    #[arg(short = 'X', value_name = "OPTION")]
    pub options: Vec<String>,
}

#[derive(Args)]
pub struct Optimisation {
    /// Optimise not at all (0), within functions (1) or across the program (2) [default: 0 on interp, else 2]
    #[arg(short = 'O', value_name = "LEVEL", value_parser = level)]
    pub level: Option<Level>,
    /// Run these passes instead of the level's (see `list`)
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    pub passes: Option<Vec<String>>,
    /// Collect garbage at every allocation
    #[arg(long)]
    pub gc_stress: bool,
}

#[derive(Args)]
pub struct Running {
    /// Report instructions executed, allocation and collections
    #[arg(long)]
    pub stats: bool,
    /// Stop after this many instructions, or calls and loop turns on interp, eval and i386
    #[arg(long, value_name = "N")]
    pub max_steps: Option<u64>,
    /// The most memory, such as 64M or 512K [default: 256M]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    pub max_memory: Option<u64>,
}

#[derive(Args)]
pub struct RunArguments {
    #[command(flatten)]
    pub program: ProgramFiles,
    /// interp, mips, tam, or another from `list` [default: interp, or tam with --trace]
    #[arg(long)]
    pub target: Option<String>,
    #[command(flatten)]
    pub optimisation: Optimisation,
    #[command(flatten)]
    pub running: Running,
    /// Show each instruction as it is executed
    #[arg(long)]
    pub trace: bool,
}

#[derive(Args)]
pub struct BuildArguments {
    #[command(flatten)]
    pub program: ProgramFiles,
    /// mips, tam, another from `list`, or several as mips,tam
    #[arg(long, value_delimiter = ',')]
    pub target: Vec<String>,
    /// The file to write, or `-`; with several targets, each gives it its own extension [default: beside the source]
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,
    /// The object file or executable, or its code as text
    #[arg(long, default_value = "object")]
    pub emit: Emit,
    /// TAM's numbering: book, stirling or tools-2022 [default: book]
    #[arg(long)]
    pub dialect: Option<String>,
    #[command(flatten)]
    pub optimisation: Optimisation,
}

#[derive(ValueEnum, Clone, Copy, PartialEq)]
pub enum Emit {
    Object,
    Asm,
}

#[derive(Args)]
pub struct CompareArguments {
    #[command(flatten)]
    pub program: ProgramFiles,
    /// The targets, as in interp,i386 [default: interp, mips, tam and any plugin's]
    #[arg(long, value_delimiter = ',')]
    pub target: Vec<String>,
    #[command(flatten)]
    pub optimisation: Optimisation,
    #[command(flatten)]
    pub running: Running,
}

#[derive(Args)]
pub struct ExecArguments {
    /// One .tam or .tasm file, or any number of .s files
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// MIPS: a course's runtime, such as trap.handler
    #[arg(long, value_name = "FILE")]
    pub exception_file: Option<PathBuf>,
    /// MIPS: let the program open the files in this folder [default: none]
    #[arg(long, value_name = "FOLDER")]
    pub allow_files: Option<PathBuf>,
    /// MIPS: one more argument for `main`, after the file's name
    #[arg(long = "arg", value_name = "TEXT", allow_hyphen_values = true)]
    pub arguments: Vec<String>,
    /// TAM: book, stirling or tools-2022, where the file could be more than one [default: book]
    #[arg(long)]
    pub dialect: Option<String>,
    /// TAM: read input as the Java interpreters do
    #[arg(long)]
    pub java_input: bool,
    #[command(flatten)]
    pub running: Running,
    /// Show each instruction as it is executed
    #[arg(long)]
    pub trace: bool,
}

#[derive(ValueEnum, Clone, Copy)]
pub enum StageName {
    /// What the lexer found
    Tokens,
    /// The syntax tree
    Ast,
    /// The syntax tree with its types
    Typed,
    /// Every attribute's value, and what it was computed from
    Attributes,
    /// The typed IR
    Ir,
    /// Three-address code in basic blocks, with registers
    Cfg,
    /// The target's code, with the source lines
    Asm,
}

impl ShowArguments {
    pub fn stage(&self) -> Shown {
        match self.stage {
            StageName::Tokens => Shown::Tokens,
            StageName::Ast => Shown::Ast,
            StageName::Typed => Shown::Typed,
            StageName::Attributes => Shown::Attributes,
            StageName::Ir => Shown::Ir,
            StageName::Cfg => Shown::Cfg,
            StageName::Asm => Shown::Asm,
        }
    }
}

#[derive(Args)]
pub struct ShowArguments {
    /// What to print
    stage: StageName,
    #[command(flatten)]
    pub program: ProgramFiles,
    /// text, json, dot, or a language's own, such as cs143
    #[arg(long, default_value = "text")]
    pub format: String,
    /// The target, for ir, cfg and asm [default: mips]
    #[arg(long)]
    pub target: Option<String>,
    /// For asm of a .tam file: book, stirling or tools-2022 [default: whichever fits]
    #[arg(long)]
    pub dialect: Option<String>,
    /// For attributes: those of the IR, not of the syntax tree
    #[arg(long)]
    pub ir: bool,
    /// For ir and attributes --ir: stop after the last run of this pass
    #[arg(long, value_name = "PASS")]
    pub after: Option<String>,
    /// For ir: give each node's source position
    #[arg(long)]
    pub positions: bool,
    #[command(flatten)]
    pub optimisation: Optimisation,
}

impl Running {
    pub fn limits(&self) -> Limits {
        let mut limits = Limits::default();
        limits.steps = self.max_steps.unwrap_or(limits.steps);
        limits.memory = self.max_memory.unwrap_or(limits.memory);
        limits
    }
}

pub fn level(text: &str) -> Result<Level, &'static str> {
    text.parse().ok().and_then(|number: usize| Level::ALL.get(number).copied()).ok_or("the levels are 0, 1 and 2")
}

/// Bytes, or a number of K, M or G, with or without `B` or `iB`.
fn size(text: &str) -> Result<u64, &'static str> {
    let (digits, unit) = text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()));
    let unit = unit.trim().to_lowercase();
    let power = ["", "k", "m", "g"]
        .iter()
        .position(|prefix| ["", "b", "ib"].iter().any(|suffix| unit == format!("{prefix}{suffix}")));
    let bytes = digits.parse::<u64>().ok().zip(power).and_then(|(number, power)| number.checked_mul(1 << (10 * power)));
    bytes.ok_or("a size is a number of bytes, K, M or G, such as 64M")
}
