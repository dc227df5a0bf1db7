//! Reachability, definite assignment and dead assignments. Joos makes the second simple: a local variable has an initialiser, and is not
//! named in it.

use hourglass_source::{Diagnostic, Diagnostics};

use super::not_joos;
use crate::ast::{Node, Phrase};
use crate::attributes::{Analysis, Meaning};
use crate::types::Type;

pub fn check<'a>(analysis: &Analysis<'a>, node: Node<'a>) -> Option<Diagnostic> {
    let name = node.name();
    match node.phrase {
        statement if statement.is_statement() && !analysis.can_start(node) => {
            let in_block = matches!(analysis.context(node), Phrase::Block(_));
            let cause = analysis.tree.previous(node).filter(|_| in_block).or(analysis.tree.parent(node))?;
            let why = if in_block { "this never finishes normally" } else { "this loop's condition is always false" };
            let error =
                || Diagnostic::error("J0401", "this statement can never be reached", node.span).label(cause.span, why);
            analysis.can_start(cause).then(error)
        }
        Phrase::Method { body: Some(body), .. }
            if !matches!(analysis.ty(node), Type::Void | Type::Unknown) && analysis.can_finish(body) =>
        {
            let end = hourglass_source::Span { start: body.span.end - 1, ..body.span };
            Some(
                Diagnostic::error("J0402", format!("`{name}` can end without returning a value"), name.span)
                    .label(end, "it can get here"),
            )
        }
        Phrase::Local { value: None, .. } => Some(not_joos("local variables without an initialiser", name.span)),
        Phrase::Identifier(_) => match analysis.meaning(node) {
            Meaning::Local(local) if node.span.end <= local.span.end => Some(
                Diagnostic::error("J0403", format!("`{name}` is used in its own initialiser"), name.span)
                    .label(local.name().span, "declared here"),
            ),
            _ => None,
        },
        _ => None,
    }
}

/// Every local must have an initialiser, so one that is never read is no fault.
pub fn warn_of_dead_assignments(analysis: &Analysis, diagnostics: &mut Diagnostics) {
    let mut dead = Vec::new();
    // Liveness flows backwards, so from the end each value needs only a few more.
    for &node in analysis.tree.nodes().iter().rev() {
        if let Phrase::Assign { target, .. } = node.phrase
            && !analysis.sources.is_in_library(node.span)
            && analysis.local(target).is_some_and(|variable| !analysis.live_out(node).contains(variable))
        {
            dead.push(target.name());
        }
    }
    for name in dead.into_iter().rev() {
        let warning = Diagnostic::warning("J0404", format!("the value assigned to `{name}` is never read"), name.span);
        diagnostics.push(warning.help(format!("on every path from here, `{name}` is assigned again or is not used")));
    }
}
