//! Project 9.14: `package I ~ D end`, `package I ~ D where D end`, and `I$I`. A package is only a matter of scope, so it
//! leaves nothing in the IR but its declarations.

use chumsky::prelude::*;
use hourglass_ir::{Builder, Expr};
use hourglass_kit::{List, duplicates};
use hourglass_source::Diagnostic;

use super::{Extension, Nonterminal};
use crate::ast::{Node, Phrase};
use crate::attributes::{Analysis, Declaration};
use crate::lower::Lowering;
use crate::parser::{Grammar, Rule};
use crate::token::Token;
use crate::types::Sort;

pub struct Packages;

impl Extension for Packages {
    fn name(&self) -> &'static str {
        "packages"
    }

    fn words(&self) -> &'static [&'static str] {
        &["package"]
    }

    fn owns(&self, phrase: Phrase) -> bool {
        matches!(phrase, Phrase::Package { .. })
    }

    /// `single-Declaration ::= "package" Identifier "~" Declaration ("where" Declaration)? "end"`. `I$I` is one token.
    fn syntax<'a>(&self, g: Grammar<'a>, nonterminal: &Nonterminal<'a>) -> Option<Rule<'a>> {
        let Nonterminal::Declaration { declaration, .. } = nonterminal else { return None };
        let list = List::separated("a declaration", ";");
        let parts = group((
            g.expect_name(Token::Identifier, "a name").then_ignore(g.expect("~")),
            g.list(declaration.clone(), list.until(&["where", "end"])),
            g.word("where").ignore_then(g.list(declaration.clone(), list)).or_not().map(Option::unwrap_or_default),
        ));
        Some(g.phrase(g.between("package", parts, "end").map(|(name, visible, hidden)| Phrase::Package {
            name,
            hidden,
            visible,
        })))
    }

    /// `P$I` is what `I` means at the end of `P`, if it is one of the visible declarations.
    fn declaration<'a>(&self, analysis: &Analysis<'a>, identifier: Node<'a>, name: &str) -> Option<Declaration<'a>> {
        let (first, others) = name.split_once('$')?;
        let mut found = analysis.environment(identifier).get(first)?.written()?;
        for part in others.split('$') {
            let Phrase::Package { visible: visible @ [first, ..], .. } = found.phrase else { return None };
            let last = visible[visible.len() - 1];
            let is_visible = |member: &Node| first.span.start <= member.span.start && member.span.end <= last.span.end;
            found = analysis.environment_after(last).get(part)?.written().filter(is_visible)?;
        }
        Some(Declaration::Written(found))
    }

    fn sort(&self, declaration: Phrase) -> Option<Sort> {
        self.owns(declaration).then_some(Sort::Package)
    }

    fn error<'a>(&self, analysis: &Analysis<'a>, node: Node<'a>) -> Option<Diagnostic> {
        if node.name().text.contains('$') {
            return Some(Diagnostic::error("T0406", "only a use of a name can have a `$` in it", node.name().span));
        }
        let Phrase::Package { hidden, visible, .. } = node.phrase else { return None };
        let (again, first) =
            duplicates(analysis.declared_names(visible).chain(analysis.declared_names(hidden))).next()?;
        Some(
            Diagnostic::error("T0101", format!("`{again}` is declared twice"), again.span)
                .label(first.span, "first declared here"),
        )
    }

    fn elaborate<'a>(
        &self,
        lowering: &mut Lowering<'_, 'a>,
        _: Builder<'_, 'a>,
        node: Node<'a>,
    ) -> Option<Vec<Expr<'a>>> {
        let Phrase::Package { hidden, visible, .. } = node.phrase else { return None };
        Some(lowering.declarations(&[hidden, visible].concat()))
    }
}
