//! The stages as Graphviz graphs.

use hourglass_plugin::view::FlowGraph;
use hourglass_source::printable;

use super::Decorated;

/// Text for the inside of a quoted label. Graphviz reads backslashes and HTML entities there.
pub fn escaped(text: &str) -> String {
    printable(text).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}

/// Attributes hang beside their nodes, with an arrow from each value to those computed from it.
pub fn tree(tree: &Decorated) -> String {
    let mut text =
        String::from("digraph tree {\n  ordering=out;\n  node [shape=box, style=rounded, fontname=\"monospace\"];\n");
    let name = |instance: hourglass_attributes::Instance| format!("a{}_{}", instance.node.0, instance.attribute);
    for (node, parent) in tree.nodes() {
        let id = node.id.0;
        text += &format!("  n{id} [label=\"{}\"];\n", escaped(&node.label));
        text.extend(parent.map(|parent| format!("  n{} -> n{id} [arrowhead=none];\n", parent.0)));
        for &(instance, value) in tree.values(node) {
            let own = name(instance);
            let color = if tree.is_inherited(instance) { "darkorange3" } else { "dodgerblue3" };
            text += &format!(
                "  {own} [shape=plain, fontcolor={color}, label=\"{} = {}\"];\n",
                tree.name(instance),
                escaped(value)
            );
            text += &format!("  {{ rank=same; n{id} -> {own} [style=dotted, arrowhead=none]; }}\n");
            text.extend(
                tree.reads(instance)
                    .iter()
                    .map(|&read| format!("  {} -> {own} [color={color}, constraint=false];\n", name(read))),
            );
        }
    }
    text + "}\n"
}

/// A cluster for each function, and a box for each basic block.
pub fn flow_graphs(graphs: &[&FlowGraph]) -> String {
    let mut text = String::from("digraph cfg {\n  node [shape=box, fontname=\"monospace\"];\n");
    for (function, graph) in graphs.iter().enumerate() {
        text += &format!("  subgraph cluster_{function} {{\n    label=\"{}\";\n", escaped(&graph.name));
        for (index, block) in graph.blocks.iter().enumerate() {
            let code: String =
                block.instructions.iter().map(|(instruction, _)| format!("  {}\\l", escaped(instruction))).collect();
            text += &format!("    b{function}_{index} [label=\"B{index}:\\l{code}\"];\n");
            text.extend(
                block.successors.iter().map(|next| format!("    b{function}_{index} -> b{function}_{next};\n")),
            );
        }
        text += "  }\n";
    }
    text + "}\n"
}
