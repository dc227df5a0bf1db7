//! What every front end needs: the way from logos to chumsky, error recovery, syntax trees, scopes, and the steps
//! that tie them to a [`Job`](hourglass_plugin::Job).
//!
//! A front end that uses these gets several errors from one run, the nesting limit, advice on pasted characters, and
//! its stages in `show` and `explain`.

mod analysis;
mod classes;
mod damage;
mod declarations;
#[doc(hidden)]
pub mod derived;
mod editing;
mod environment;
mod grammar;
mod habits;
mod layout;
mod lexer;
mod list;
mod mistake;
mod operators;
mod parse;
mod part;
mod production;
mod recovery;
mod routines;
mod scope;
mod show;
mod steps;
mod syntax;

pub use analysis::{Analyse, Attributes};
pub use classes::{ClassEntry, ClassRef, ClassTable, Heading};
pub use damage::Damage;
pub use declarations::{Declarations, Feature};
pub use editing::{Binding, Found, Visible};
pub use environment::{Declaration, Environment, Space};
pub use grammar::{Extra, Grammar, Rule};
pub use habits::Habit;
pub use hourglass_derive::{Attributes, Phrase, words};
pub use layout::{DEDENT, INDENT, LINE_END, Layout};
pub use lexer::{Token, nested_comment};
pub use list::List;
pub use mistake::Mistake;
pub use operators::Operators;
pub use parse::Parse;
pub use part::Part;
pub use production::Production;
pub use routines::Routines;
pub use scope::{Scope, duplicates, report_duplicates, wrong_count, wrong_kind};
pub use show::Show;
pub use steps::Steps;
pub use syntax::{Name, Node, Phrase};
