//! The stages as plain text.

use hourglass_plugin::view::{FlowGraph, Views};
use hourglass_source::{Sources, Span, printable};

use super::Decorated;

/// Deeper lines are indented no further, or a long chain would print in quadratic space.
const DEEPEST_INDENT: usize = 40;

fn position(span: Span, sources: &Sources) -> String {
    sources.locate(span).map_or(String::new(), |at| match sources.files().len() {
        1 => format!("{}:{}", at.line, at.column),
        _ => at.to_string(),
    })
}

pub fn tokens(views: &Views, sources: &Sources) -> String {
    views
        .tokens
        .iter()
        .map(|(kind, span)| {
            format!("{:8}{kind:18}{}\n", position(*span, sources) + " ", printable(sources.text(*span)))
        })
        .collect()
}

pub fn tree(tree: &Decorated, with_attributes: bool, sources: &Sources) -> String {
    let mut text = String::new();
    for (node, parent) in tree.nodes() {
        let indent = "  ".repeat(node.depth.min(DEEPEST_INDENT));
        text += &format!("{:8}{indent}{}", position(node.span, sources) + " ", printable(&node.label));
        for &(instance, value) in tree.values(node) {
            if !with_attributes {
                text += &format!(" : {}", printable(value));
                continue;
            }
            let describe = |&read: &hourglass_attributes::Instance| match read.node {
                own if own == node.id => format!("its {}", tree.name(read)),
                other if Some(other) == parent => format!("the parent's {}", tree.name(read)),
                other => format!("{} of `{}`", tree.name(read), printable(tree.labels.get(&other).unwrap_or(&"?"))),
            };
            let reads: Vec<_> = tree.reads(instance).iter().map(describe).collect();
            let from = if reads.is_empty() { String::new() } else { format!("    from {}", reads.join(", ")) };
            let arrow = if tree.is_inherited(instance) { '↓' } else { '↑' };
            text += &format!("\n{:8}{indent}  {arrow} {} = {}{from}", "", tree.name(instance), printable(value));
        }
        text.push('\n');
    }
    text
}

pub fn flow_graphs(graphs: &[&FlowGraph]) -> String {
    let mut sections = Vec::new();
    for graph in graphs {
        let mut live = vec![Vec::new(); graph.blocks.iter().map(|block| block.instructions.len()).sum()];
        for range in &graph.ranges {
            for &position in &range.live_after {
                live[position].push(&*range.name);
            }
        }
        let mut text = format!("function {}\n", printable(&graph.name));
        let mut live = live.into_iter();
        for (index, block) in graph.blocks.iter().enumerate() {
            text += &format!("  B{index}:\n");
            for ((instruction, _), live) in block.instructions.iter().zip(&mut live) {
                text += format!(
                    "    {:44}{}{}",
                    printable(instruction),
                    if live.is_empty() { "" } else { " live: " },
                    printable(&live.join(" "))
                )
                .trim_end();
                text.push('\n');
            }
        }
        let homes: Vec<_> =
            graph.ranges.iter().map(|range| format!("{} in {}", printable(&range.name), range.home)).collect();
        text.extend(
            homes
                .chunks(5)
                .enumerate()
                .map(|(line, homes)| format!("  {:7}{}\n", if line == 0 { "homes:" } else { "" }, homes.join(", "))),
        );
        sections.push(text);
    }
    sections.join("\n")
}
