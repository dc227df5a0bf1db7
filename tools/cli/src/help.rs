//! What `--help` and `--version` say that depends on the registry: in a plugin they speak of its own language.

use clap::{Command, CommandFactory};
use hourglass_driver::{IrText, Registry};
use hourglass_plugin::{Frontend, Language};

use crate::arguments::Arguments;

/// For the main page: a command, the rest of its line, and what that does.
const OVERVIEW: &[(&str, &str, &str)] = &[
    ("run", "{file}", "Interpret a program"),
    ("compare", "{file}", "Run it on several targets"),
    ("build", "{file} --target mips,tam", "Write {stem}.s and {stem}.tam"),
    ("show", "ir {file} -O2", "Print the optimised IR"),
    ("explain", "{file}", "Write {stem}.html, which links every stage"),
    ("serve", "{file}", "Edit it in that page"),
    ("error", "{code}", "Explain an error code"),
];

const STATUSES: &str = "\
Exit statuses: 0 success, 1 rejected, 2 wrong usage, 3 failed at run time, 4 out of a resource,
5 targets disagree, 70 internal error.";

/// For each command's own page.
const EXAMPLES: &[(&str, &[&str])] = &[
    ("run", &["{name} run {file}", "{name} run {file} --target mips --stats"]),
    ("build", &["{name} build {file} --target mips,tam", "{name} build {file} --target tam -O0 --emit asm -o -"]),
    ("compare", &["{name} compare {file} < input.txt"]),
    ("check", &["{name} check {file} --message-format short"]),
    ("exec", &["{name} exec obj.tam --java-input", "{name} exec program.s --exception-file trap.handler --stats"]),
    ("show", &["{name} show ast {file} --format dot", "{name} show ir {file} --after inline"]),
    ("explain", &["{name} explain {file} --input input.txt -o lecture.html", "{name} explain program.s"]),
    ("serve", &["{name} serve", "{name} serve {file} --port 8080 --no-open"]),
    ("site", &["{name} site -o public"]),
    ("cs444", &["{name} cs444 Main.java Helper.java"]),
    ("lsp", &["{name} lsp"]),
    ("regex", &["{name} regex '(a|b)*abb' --format html -o abb.html", "{name} regex 'a(ba)*' --equals '(ab)*a'"]),
    ("scan", &["{name} scan cool.flex", "echo 'if1 <= 2.x' | {name} scan cool.flex -"]),
    (
        "grammar",
        &[
            "{name} grammar cool.y",
            "{name} grammar sums.bnf --method slr --parse 'int * int'",
            "{name} grammar sums.bnf --transform left-recursion",
        ],
    ),
    ("cs143", &["./lexer list.cl | {name} cs143 parser | {name} cs143 semant"]),
    ("new-language", &["{name} new-language abacus"]),
];

/// The commands and flags, with their help.
pub fn command(registry: &Registry) -> Command {
    let ours = env!("CARGO_PKG_VERSION");
    let (name, version) = match registry.product() {
        Some((name, version)) => (name, format!("{version} (Hourglass {ours})")),
        None => ("hourglass", ours.to_owned()),
    };
    let language = registry.main_language().map(|frontend| frontend.language()).unwrap_or_default();
    let fill = |text: &str| fill(text, name, &language);

    let mut command = Arguments::command().name(name).version(version).about(about(registry));
    let has = |command: &Command, name: &str| command.find_subcommand(name).is_some();
    for (subcommand, lines) in EXAMPLES {
        if has(&command, subcommand) {
            let lines: String = lines.iter().map(|line| format!("\n  {}", fill(line))).collect();
            command = command.mut_subcommand(subcommand, |page| page.after_help(format!("Examples:{lines}")));
        }
    }

    let mut rows = Vec::new();
    for (subcommand, rest, purpose) in OVERVIEW.iter().filter(|row| has(&command, row.0)) {
        rows.push((format!("{name} {subcommand} {}", fill(rest)), fill(purpose)));
    }
    let width = rows.iter().map(|(line, _)| line.len()).max().unwrap_or(0);
    let rows: String = rows.iter().map(|(line, purpose)| format!("  {line:width$}    {purpose}\n")).collect();
    command.after_help(format!("Examples:\n{rows}\n{STATUSES}"))
}

/// Puts the program's name, and a file and an error code of its main language, into an example.
fn fill(text: &str, name: &str, language: &Language) -> String {
    let made_up = format!("program.{}", language.extensions.first().unwrap_or(&"txt"));
    let file = language.examples.first().map_or(&*made_up, |(file, _)| file);
    text.replace("{name}", name)
        .replace("{file}", file)
        .replace("{stem}", file.rsplit_once('.').map_or(file, |(stem, _)| stem))
        .replace("{code}", language.codes.first().map_or("R0001", |entry| entry.code))
}

/// "Compiles these to those, or interprets them".
fn about(registry: &Registry) -> String {
    let languages = registry.frontends().map(|frontend| frontend.language().name);
    let languages = listed(languages.filter(|name| *name != IrText.language().name).collect());
    let (compiling, others): (Vec<_>, Vec<_>) =
        registry.all_backends().map(|backend| backend.target()).partition(|target| target.extension.is_some());
    let targets = listed(compiling.iter().map(|target| target.name.to_owned()).collect());
    match (languages, targets) {
        (None, _) => "Compiles Hourglass's IR".to_owned(),
        (Some(languages), None) => format!("Runs programs in {languages}"),
        (Some(languages), Some(targets)) if others.is_empty() => format!("Compiles {languages} to {targets}"),
        (Some(languages), Some(targets)) => format!("Compiles {languages} to {targets}, or interprets the program"),
    }
}

/// "a, b and c".
fn listed(mut names: Vec<String>) -> Option<String> {
    let last = names.pop()?;
    Some(if names.is_empty() { last } else { format!("{} and {last}", names.join(", ")) })
}
