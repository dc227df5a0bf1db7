//! What every front end needs: the way from logos to chumsky, error recovery, syntax trees, scopes, and the steps
//! that tie them to a [`Job`](hourglass_ir::Job).
//!
//! A front end that uses these gets several errors from one run, the nesting limit, advice on pasted characters, and
//! its stages in `show` and `explain`.

mod grammar;
mod lexer;
mod list;
mod mistake;
mod recovery;
mod scope;
mod steps;
mod syntax;

pub use grammar::{Extra, Grammar, Rule};
pub use lexer::Token;
pub use list::List;
pub use mistake::Mistake;
pub use scope::{Scope, duplicates, report_duplicates};
pub use steps::Steps;
pub use syntax::{Name, Node, Phrase};
