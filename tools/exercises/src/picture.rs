//! An automaton or a tree, before it has been given any shape.

use hourglass_driver::show::dot::escaped;

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Style {
    /// Circles, from left to right. The first is the start.
    #[default]
    States,
    /// The same, with boxes of several lines.
    Boxes,
    /// From the top down, with each node before its children.
    Tree,
}

#[derive(Clone, Default)]
pub struct Picture {
    pub style: Style,
    pub caption: String,
    pub nodes: Vec<Node>,
    pub edges: Vec<Edge>,
}

#[derive(Clone, Default)]
pub struct Node {
    pub lines: Vec<String>,
    pub accepts: bool,
    /// Whether it has a conflict, or is where one is.
    pub is_marked: bool,
    /// The step of its section at which it is first drawn.
    pub born: usize,
}

#[derive(Clone, Default)]
pub struct Edge {
    pub from: usize,
    pub to: usize,
    pub label: String,
    pub born: usize,
}

impl Picture {
    /// Makes each edge appear at the step for the state that it leaves, and each state with the first edge to it.
    pub fn grown_state_by_state(mut self) -> Picture {
        for edge in self.edges.iter_mut().rev() {
            edge.born = edge.from;
            if edge.to > edge.from {
                self.nodes[edge.to].born = edge.from;
            }
        }
        self
    }

    pub fn dot(&self, title: &str) -> String {
        let (direction, shape) = match self.style {
            Style::States => ("rankdir=LR", "circle"),
            Style::Boxes => ("rankdir=LR", "box"),
            Style::Tree => ("ordering=out", "plaintext"),
        };
        let name = escaped(format!("{title} {}", self.caption).trim_end());
        let mut text =
            format!("digraph \"{name}\" {{\n  {direction};\n  node [shape={shape}, fontname=\"monospace\"];\n");
        if self.style != Style::Tree && !self.nodes.is_empty() {
            text += "  start [shape=point];\n  start -> n0;\n";
        }
        for (id, node) in self.nodes.iter().enumerate() {
            let lines: Vec<_> = node.lines.iter().map(|line| escaped(line)).collect();
            let label = if self.style == Style::Boxes { lines.join("\\l") + "\\l" } else { lines.join("\\n") };
            let border = if node.accepts { ", peripheries=2" } else { "" };
            let colour = if node.is_marked { ", color=red, fontcolor=red" } else { "" };
            text += &format!("  n{id} [label=\"{label}\"{border}{colour}];\n");
        }
        for Edge { from, to, label, .. } in &self.edges {
            let look = if self.style == Style::Tree {
                "arrowhead=none".into()
            } else {
                format!("label=\"{}\"", escaped(label))
            };
            text += &format!("  n{from} -> n{to} [{look}];\n");
        }
        text + "}\n"
    }

    /// How deep each node of a tree is.
    pub fn depths(&self) -> Vec<usize> {
        let mut depths = vec![0; self.nodes.len()];
        for edge in &self.edges {
            depths[edge.to] = depths[edge.from] + 1;
        }
        depths
    }

    /// A tree as lines of text. An automaton has its table instead.
    pub fn outline(&self) -> Vec<String> {
        if self.style != Style::Tree {
            return Vec::new();
        }
        let depths = self.depths();
        let mut last_children = vec![0; self.nodes.len()];
        for edge in &self.edges {
            last_children[edge.from] = edge.to;
        }
        // For each ancestor but the root, whether it is the last child of its own parent.
        let mut path = Vec::<bool>::new();
        let mut lines = vec![String::new(), self.nodes[0].lines.concat()];
        for edge in &self.edges {
            path.truncate(depths[edge.from]);
            let is_last = last_children[edge.from] == edge.to;
            let rails: String = path.iter().map(|&is_last| if is_last { "   " } else { "│  " }).collect();
            lines.push(format!("{rails}{} {}", if is_last { "└─" } else { "├─" }, self.nodes[edge.to].lines.concat()));
            path.push(is_last);
        }
        lines
    }
}
