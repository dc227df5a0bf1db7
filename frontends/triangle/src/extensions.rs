//! The book's projects 9.6 to 9.14, as `-X` options.
//!
//! Each is one file, with its syntax, its rules and its lowering in that order. Its phrases are at the end of
//! [`Phrase`](crate::ast::Phrase), and its keywords are in `token`. Plain Triangle asks the extensions first at each point
//! below, and goes on as usual when none has anything to say.

mod case;
mod enums;
mod equality;
mod fixed_strings;
mod initialisers;
mod loops;
mod modes;
mod nil;
mod operators;
mod packages;
mod recursive_types;
mod strings;

use hourglass_ir as ir;
use hourglass_ir::{Builder, Expr};
use hourglass_source::Diagnostic;

use crate::ast::{Node, Phrase};
use crate::attributes::{Analysis, Declaration};
use crate::lower::Lowering;
use crate::parser::{Grammar, Rule};
use crate::standard::Standard;
use crate::types::{Sort, Type};

/// The option that stands for all of them but `fixed-strings`.
pub const EXTENDED: &str = "extended";

pub const ALL: [&dyn Extension; 10] = [
    &loops::Loops,
    &case::Case,
    &initialisers::Initialisers,
    &operators::Operators,
    &modes::Modes,
    &enums::Enums,
    &strings::Strings,
    &fixed_strings::FixedStrings,
    &recursive_types::RecursiveTypes,
    &packages::Packages,
];

/// Whether some options turn an extension on. `fixed-strings` takes the place of `strings`.
pub fn is_on(name: &str, options: &[String]) -> bool {
    let has = |wanted| options.iter().any(|option| option == wanted);
    match name {
        "fixed-strings" => has(name),
        "strings" if has("fixed-strings") => false,
        _ => has(name) || has(EXTENDED),
    }
}

/// The extensions that a program is compiled with.
#[derive(Clone)]
pub struct Extensions(Vec<&'static dyn Extension>);

impl Extensions {
    pub fn chosen_by(options: &[String]) -> Self {
        Extensions(ALL.into_iter().filter(|extension| is_on(extension.name(), options)).collect())
    }

    /// The first answer that any of them gives.
    pub fn ask<T>(&self, question: impl FnMut(&'static dyn Extension) -> Option<T>) -> Option<T> {
        self.iter().find_map(question)
    }

    pub fn iter(&self) -> impl Iterator<Item = &'static dyn Extension> {
        self.0.iter().copied()
    }
}

/// A nonterminal that an extension may add to, with the rules that its new alternatives can use. An `expression` or a
/// `denoter` is required; the others may fail.
pub enum Nonterminal<'a> {
    Command {
        command: Rule<'a>,
        expression: Rule<'a>,
    },
    Declaration {
        declaration: Rule<'a>,
        expression: Rule<'a>,
        denoter: Rule<'a>,
        formals: Rule<'a, &'a [Node<'a>]>,
    },
    Primary {
        primary: Rule<'a>,
    },
    Formal {
        denoter: Rule<'a>,
    },
    Actual {
        expression: Rule<'a>,
        v_name: Rule<'a>,
    },
    TypeDenoter,
    /// What may follow the index within `V[…]`.
    LastIndex {
        expression: Rule<'a>,
    },
}

/// What an extension may add. `None` leaves the matter to plain Triangle.
#[expect(unused_variables, reason = "the names document the parameters")]
pub trait Extension: Sync {
    /// Its `-X` option.
    fn name(&self) -> &'static str;

    /// The words that a program is evidently trying to use it with.
    fn words(&self) -> &'static [&'static str] {
        &[]
    }

    /// Whether a phrase is one of its own.
    fn owns(&self, phrase: Phrase) -> bool;

    /// More alternatives for a nonterminal.
    fn syntax<'a>(&self, g: Grammar<'a>, nonterminal: &Nonterminal<'a>) -> Option<Rule<'a>> {
        None
    }

    /// More of the standard environment.
    fn standard(&self) -> &'static [(&'static str, Standard)] {
        &[]
    }

    /// The declarations that a phrase sees beside those that its parent does.
    fn also_sees<'a>(&self, node: Node<'a>, parent: Node<'a>) -> Option<Vec<Node<'a>>> {
        None
    }

    /// What a declaration declares, if that is more than itself.
    fn declares<'a>(&self, declaration: Node<'a>) -> Option<Vec<Node<'a>>> {
        None
    }

    /// What a name means, if it is not in the environment.
    fn declaration<'a>(&self, analysis: &Analysis<'a>, identifier: Node<'a>, name: &str) -> Option<Declaration<'a>> {
        None
    }

    /// The sort of thing that one of its declarations declares.
    fn sort(&self, declaration: Phrase) -> Option<Sort> {
        None
    }

    /// The sort of thing that an identifier directly within one of its phrases must be.
    fn expected_sort(&self, parent: Phrase) -> Option<Sort> {
        None
    }

    fn ty<'a>(&self, analysis: &Analysis<'a>, node: Node<'a>) -> Option<Type> {
        None
    }

    fn expected_type<'a>(&self, analysis: &Analysis<'a>, node: Node<'a>, parent: Node<'a>) -> Option<Type> {
        None
    }

    /// The commands within one of its own, of which one is sure to run.
    fn branches<'a>(&self, command: Phrase<'a>) -> Option<Vec<Node<'a>>> {
        None
    }

    fn error<'a>(&self, analysis: &Analysis<'a>, node: Node<'a>) -> Option<Diagnostic> {
        None
    }

    fn lower_type(&self, lowering: &mut Lowering, ty: Type) -> Option<ir::Type> {
        None
    }

    /// A command or an expression as IR.
    fn lower<'a>(&self, lowering: &mut Lowering<'_, 'a>, b: Builder<'_, 'a>, node: Node<'a>) -> Option<Expr<'a>> {
        None
    }

    /// The statements that elaborate a declaration.
    fn elaborate<'a>(
        &self,
        lowering: &mut Lowering<'_, 'a>,
        b: Builder<'_, 'a>,
        node: Node<'a>,
    ) -> Option<Vec<Expr<'a>>> {
        None
    }
}
