//! The stages as JSON. Trees are flat lists in which each node names its parent, so depth costs a reader nothing.

use hourglass_plugin::view::{FlowGraph, Views};
use hourglass_source::{Line, Sources, Span};
use serde_json::{Value, json};

use super::Decorated;

/// How a span is written.
pub type Place<'p> = &'p dyn Fn(Span) -> Value;

/// Spans as diagnostics write them.
pub fn by_line(sources: &Sources) -> impl Fn(Span) -> Value {
    |span| hourglass_source::span_as_json(span, sources)
}

/// Each token's kind and span.
pub fn tokens(views: &Views, place: Place) -> Value {
    views.tokens.iter().map(|(kind, span)| json!({ "kind": kind, "span": place(*span) })).collect()
}

/// The nodes in preorder, each with its attributes and what they read.
pub fn tree(tree: &Decorated, place: Place) -> Value {
    let attribute = |&(instance, value): &(_, &str)| {
        let reads: Vec<_> =
            tree.reads(instance).iter().map(|&read| json!({ "node": read.node.0, "name": tree.name(read) })).collect();
        let direction = if tree.is_inherited(instance) { "inherited" } else { "synthesised" };
        json!({ "name": tree.name(instance), "direction": direction, "value": value, "reads": reads })
    };
    let nodes = tree.nodes().map(|(node, parent)| {
        let attributes: Vec<_> = tree.values(node).iter().map(attribute).collect();
        json!({ "id": node.id.0, "parent": parent.map(|parent| parent.0), "label": node.label, "span": place(node.span), "attributes": attributes })
    });
    nodes.collect()
}

/// IR text or a listing, each line with the source that it came from.
pub fn lines(lines: &[Line], place: Place) -> Value {
    let line = |line: &Line| {
        let mut shown = json!({ "text": line.text, "span": place(line.span), "library": line.library });
        if !line.parts.is_empty() {
            let starts = [(0, line.span)].into_iter().chain(line.parts.iter().copied());
            let ends = line.parts.iter().map(|&(start, _)| start).chain([line.text.len()]);
            let part = |((start, span), end)| json!({ "text": line.text.get(start..end), "span": place(span) });
            shown["parts"] = starts.zip(ends).map(part).collect();
        }
        shown
    };
    lines.iter().map(line).collect()
}

/// Each function's blocks and live ranges.
pub fn flow_graphs(graphs: &[&FlowGraph], place: Place) -> Value {
    let graphs = graphs.iter().map(|graph| {
        let blocks = graph.blocks.iter().map(|block| {
            let instructions: Vec<_> =
                block.instructions.iter().map(|(text, span)| json!({ "text": text, "span": place(*span) })).collect();
            json!({ "instructions": instructions, "successors": block.successors })
        });
        let ranges = graph
            .ranges
            .iter()
            .map(|range| json!({ "name": range.name, "home": range.home, "live_after": range.live_after, "neighbours": range.neighbours }));
        json!({ "name": graph.name, "blocks": blocks.collect::<Vec<_>>(), "ranges": ranges.collect::<Vec<_>>() })
    });
    graphs.collect()
}
