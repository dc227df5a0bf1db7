//! The phases of Stanford's CS143 course. Each reads and prints what the reference program of its name does, so that a
//! student's own phase can stand before or after it.

mod quoting;
mod read_tokens;
mod read_tree;
mod tokens;
mod tree;

use hourglass_attributes::Evaluator;
use hourglass_ir::Arena;
use hourglass_kit::{Analyse, Damage, Parse};
use hourglass_plugin::{Job, Stage, Stopped};
use hourglass_source::{Sources, printable};

use self::read_tokens::TokenDump;
use self::read_tree::TreeDump;
use self::tokens::{Reading, tokens};
use self::tree::{Origin, tree};
use crate::attributes::Analysis;

/// What a phase has to say.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Finished {
    /// For standard output.
    pub output: Vec<u8>,
    /// For standard error.
    pub errors: String,
    /// The exit status.
    pub status: u8,
}

impl Finished {
    fn printing(output: Vec<u8>) -> Self {
        Finished { output, ..Finished::default() }
    }

    fn failing(status: u8, lines: impl IntoIterator<Item = String>) -> Self {
        Finished {
            output: Vec::new(),
            errors: lines.into_iter().map(|line| format!("{}\n", printable(&line))).collect(),
            status,
        }
    }
}

/// Why a dump cannot be read.
pub(crate) struct Malformed {
    /// In the dump, from 1.
    line: usize,
    problem: String,
}

impl Malformed {
    fn in_dump_of(self, what: &str) -> [String; 1] {
        [format!("<stdin>:{}: this is not a dump of {what}: {}", self.line, self.problem)]
    }
}

/// The tokens of one file, given its name and its bytes. A lexical error is a token like any other.
pub fn lexer(name: &str, bytes: &[u8]) -> Finished {
    let mut sources = Sources::default();
    match sources.add_generated(name, bytes.iter().copied().map(char::from).collect()) {
        Ok(_) => Finished::printing(tokens(&sources, Reading::ByteForByte)),
        Err(error) => Finished::failing(1, [error.message.into()]),
    }
}

/// The tree for a dump of tokens.
pub fn parser(input: &[u8]) -> Finished {
    let dump = match TokenDump::read(&String::from_utf8_lossy(input)) {
        Ok(dump) => dump,
        Err(malformed) => return Finished::failing(2, malformed.in_dump_of("tokens")),
    };
    let arena = Arena::new();
    let mut job = Job::new(&dump.sources, &arena);
    match job.parse_tokens(&dump.tokens, crate::parser::program) {
        Ok(root) => Finished::printing(tree(Origin::Dump(&dump), root, None)),
        Err(_) => {
            let mut lines: Vec<_> = job.diagnostics.shown().iter().map(|error| dump.syntax_error(error.span)).collect();
            lines.push("Compilation halted due to lex and parse errors".into());
            Finished::failing(1, lines)
        }
    }
}

/// A dump of a tree, with each expression's type filled in.
pub fn semant(input: &[u8]) -> Finished {
    let text = String::from_utf8_lossy(input);
    let arena = Arena::new();
    let dump = match TreeDump::read(&text, &arena) {
        Ok(dump) => dump,
        Err(malformed) => return Finished::failing(1, malformed.in_dump_of("a tree")),
    };
    let analysis = Analysis::of(dump.root, Damage::default(), &Evaluator::default());
    let errors = crate::errors::by_phrase(&analysis);
    if errors.is_empty() {
        return Finished::printing(dump.with_types(|node| analysis.classes.describe(analysis.ty(node))).into());
    }
    let lines = errors.into_iter().map(|(node, error)| {
        let place = node.map_or(String::new(), |node| format!("{}: ", dump.place(node)));
        format!("{place}{}{}", error.message, error.help.map_or(String::new(), |help| format!("; {help}")))
    });
    Finished::failing(1, lines.chain(["Compilation halted due to static semantic errors.".into()]))
}

/// `show --format cs143`: the dump of the job's last stage, if it gets there without an error.
pub(crate) fn show(job: &mut Job) {
    let wanted = job.goal;
    _ = dump(job, wanted);
    job.goal = wanted;
}

fn dump(job: &mut Job, wanted: Stage) -> Result<(), Stopped> {
    let sources = job.sources;
    if wanted == Stage::Tokens {
        job.formatted = tokens(sources, Reading::Decoded);
    } else {
        // A step that is the goal would stop the job without giving its result.
        job.goal = Stage::Lowering;
    }
    let (root, damage) = job.parse_despite_errors(crate::parser::program)?;
    let new = |root, evaluator: &_| Analysis::of(root, damage, evaluator);
    let analysis = if wanted == Stage::Analysis { Some(job.analyse(root, new, crate::errors::collect)?) } else { None };
    if !job.diagnostics.has_errors() {
        job.formatted = tree(Origin::Files(sources), root, analysis.as_ref());
    }
    Ok(())
}
