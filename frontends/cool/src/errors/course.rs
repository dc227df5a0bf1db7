//! The errors as the course's `semant` places them.

use hourglass_source::Diagnostic;
use hourglass_source::limits::DIAGNOSTICS;

use super::{Error, errors};
use crate::ast::{Node, Phrase};
use crate::attributes::Analysis;

/// Each error, with the phrase whose rule is broken if there is one. Like the course's checker, this
/// goes no further than a faulty inheritance graph, and lets an integer be of any size.
pub fn by_phrase<'a>(analysis: &Analysis<'a>) -> Vec<(Option<Node<'a>>, Diagnostic)> {
    let mut of_graph = Vec::new();
    let mut others = Vec::new();
    for &node in analysis.tree.nodes() {
        let parent = analysis.tree.parent(node);
        let is_in_heading = parent.is_some_and(|parent| matches!(parent.phrase, Phrase::Class { .. }));
        errors(analysis, node, &mut |error| match error {
            Error::LiteralTooLarge { .. } => {}
            Error::Cycle { ref classes } => of_graph.push((analysis.classes[classes[0]].node, error)),
            Error::RedefinedClass { .. } => of_graph.push((Some(node), error)),
            Error::BadParent { .. } | Error::UndeclaredClass { .. } | Error::SelfTypeMisplaced { .. }
                if is_in_heading =>
            {
                of_graph.push((parent, error))
            }
            Error::NoMain { .. } => others.push((None, error)),
            Error::BadMain { class, .. } => others.push((Some(class), error)),
            Error::DeclaredTwice { again, .. } | Error::DuplicateBranch { again, .. } => {
                let members =
                    if let Phrase::Case { branches, .. } = node.phrase { branches } else { node.phrase.members() };
                let at = members.partition_point(|member| member.span.start < again.span.start);
                others.push((members.get(at).copied(), error))
            }
            Error::WrongType { .. } => others.push((parent, error)),
            _ => others.push((Some(node), error)),
        });
    }
    let shown = if of_graph.is_empty() { others } else { of_graph };
    shown.into_iter().take(DIAGNOSTICS).map(|(node, error)| (node, error.diagnostic(analysis))).collect()
}
