//! Triangle, the language of Watt and Brown's *Programming Language Processors in Java*.
//!
//! Mini-Triangle is a subset, so the tree and everything after the parser are public for its front end to use.

pub mod ast;
mod attributes;
mod editing;
mod errors;
mod extensions;
mod lower;
mod parser;
mod standard;
mod token;
mod types;
mod unassigned;

use hourglass_ir::Program;
use hourglass_kit::{Analyse, Damage, Parse, Steps};
use hourglass_plugin::{Frontend, Job, Language, Stopped};

use self::attributes::Analysis;
use self::extensions::Extensions;
pub use errors::HABITS;
pub use standard::Dialect;

const EAGER_LOGIC: &str = "eager-logic";

const OPTIONS: &[(&str, &str)] = &[
    (EAGER_LOGIC, "evaluate both operands of /\\ and \\/, as the book does"),
    ("loops", "repeat C until E; for I from E to E do C"),
    ("case", "case E of IL: C; …; else: C"),
    ("initialisers", "var I := E"),
    ("operators", "func O(…): T ~ E"),
    ("modes", "in, out and in out parameters"),
    ("enums", "enum type I ~ (I, …); succ E; pred E"),
    ("strings", "String, \"…\", <<, ++, V[E] and V[E:E]"),
    ("fixed-strings", "instead of those: string n, \"…\", << and V[E]"),
    ("recursive-types", "rec type I ~ T; nil"),
    ("packages", "package I ~ D where D end; I$I"),
    (extensions::EXTENDED, "all of those from loops on, but fixed-strings"),
];

/// The Triangle front end.
#[derive(Clone, Copy, Debug)]
pub struct Triangle;

impl Frontend for Triangle {
    fn language(&self) -> Language {
        Language::new("triangle", &["tri"]).line_comment("!").options(OPTIONS).codes(errors::CODES)
    }

    fn compile<'a>(&self, job: &mut Job<'a>) -> Result<Program<'a>, Stopped> {
        let extensions = Extensions::chosen_by(&job.options);
        let parsed = job.parse_despite_errors(|g| parser::program(g, &extensions));
        if errors::blame_extensions(job) {
            return Err(Stopped);
        }
        let (root, damage) = parsed?;
        analyse_despite_errors(job, root, damage, Dialect::Triangle)
    }
}

/// Parses the job's source as Triangle.
///
/// # Errors
/// If it has syntax errors, or the tree was all that was wanted.
pub fn parse<'a>(job: &mut Job<'a>) -> Result<ast::Node<'a>, Stopped> {
    let extensions = Extensions::chosen_by(&job.options);
    job.parse(|g| parser::program(g, &extensions))
}

/// Checks a tree in a dialect's standard environment, and lowers it.
///
/// # Errors
/// If it breaks a rule, or the analysis was all that was wanted.
pub fn analyse_and_lower<'a>(job: &mut Job<'a>, root: ast::Node<'a>, dialect: Dialect) -> Result<Program<'a>, Stopped> {
    analyse_despite_errors(job, root, Damage::default(), dialect)
}

/// The same, for a tree that syntax errors may have damaged.
///
/// # Errors
/// If the job has errors by the end of the analysis, or that was all that was wanted.
pub fn analyse_despite_errors<'a>(
    job: &mut Job<'a>,
    root: ast::Node<'a>,
    damage: Damage<'a>,
    dialect: Dialect,
) -> Result<Program<'a>, Stopped> {
    let types = types::Types::new(job.arena);
    let extensions = Extensions::chosen_by(&job.options);
    let new =
        |root, evaluator: &_| Analysis::new(root, types, dialect, extensions, damage, Default::default(), evaluator);
    let analysis = job.analyse(root, new, errors::collect)?;
    Ok(lower::program(job.arena, &analysis, job.has_option(EAGER_LOGIC)))
}
