//! The stages of a compilation as text, JSON and DOT. `explain` embeds the JSON.

pub mod dot;
pub mod json;
mod text;

use std::collections::HashMap;

use hourglass_attributes::{Instance, NodeId};
use hourglass_plugin::Stage;
use hourglass_plugin::view::{FlowGraph, TreeNode, Views};
use hourglass_source::{Line, Sources};

/// A stage that can be shown.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Shown {
    /// What the lexer found.
    Tokens,
    /// The syntax tree.
    Ast,
    /// The syntax tree with its types.
    Typed,
    /// Every attribute's value, and what it was computed from.
    Attributes,
    /// The typed IR.
    Ir,
    /// Three-address code in basic blocks, with registers.
    Cfg,
    /// The target's code, with the source lines.
    Asm,
}

/// How a stage is written.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Format {
    /// For a person.
    Text,
    /// For a program.
    Json,
    /// For Graphviz.
    Dot,
}

impl Format {
    /// Its name after `--format`.
    pub fn name(self) -> &'static str {
        ["text", "json", "dot"][self as usize]
    }
}

impl Shown {
    /// How far the front end must go.
    pub fn goal(self) -> Stage {
        match self {
            Shown::Tokens => Stage::Tokens,
            Shown::Ast => Stage::Syntax,
            Shown::Typed | Shown::Attributes => Stage::Analysis,
            Shown::Ir | Shown::Cfg | Shown::Asm => Stage::Lowering,
        }
    }

    /// The formats that it can be written in.
    pub fn formats(self) -> &'static [Format] {
        match self {
            Shown::Tokens | Shown::Ir | Shown::Asm => &[Format::Text, Format::Json],
            _ => &[Format::Text, Format::Json, Format::Dot],
        }
    }
}

/// A tree with those of its attributes that a stage shows. An empty value means "none to speak of", and is left out.
pub struct Decorated<'v> {
    views: &'v Views,
    values: HashMap<NodeId, Vec<(Instance, &'v str)>>,
    reads: HashMap<Instance, Vec<Instance>>,
    labels: HashMap<NodeId, &'v str>,
}

impl<'v> Decorated<'v> {
    /// The tree of some views, as a stage shows it.
    pub fn new(stage: Shown, views: &'v Views) -> Self {
        let labels = views.tree.iter().map(|node| (node.id, &*node.label)).collect();
        let mut tree = Decorated { views, values: HashMap::new(), reads: HashMap::new(), labels };
        for (instance, value) in views.values.iter().filter(|(_, value)| !value.is_empty()) {
            if stage == Shown::Attributes || stage == Shown::Typed && tree.name(*instance) == "type" {
                tree.values.entry(instance.node).or_default().push((*instance, value));
            }
        }
        for &(reader, read) in views.record.reads.iter().filter(|_| stage == Shown::Attributes) {
            if tree.values.get(&read.node).is_some_and(|values| values.iter().any(|&(shown, _)| shown == read)) {
                tree.reads.entry(reader).or_default().push(read);
            }
        }
        for reads in tree.reads.values_mut() {
            reads.sort_unstable();
            reads.dedup();
        }
        tree
    }

    fn name(&self, instance: Instance) -> &'static str {
        self.views.record.attributes[instance.attribute as usize].0
    }

    fn is_inherited(&self, instance: Instance) -> bool {
        self.views.record.attributes[instance.attribute as usize].1 == hourglass_attributes::Direction::Inherited
    }

    fn values(&self, node: &TreeNode) -> &[(Instance, &'v str)] {
        self.values.get(&node.id).map_or(&[], Vec::as_slice)
    }

    fn reads(&self, instance: Instance) -> &[Instance] {
        self.reads.get(&instance).map_or(&[], Vec::as_slice)
    }

    /// Each node with its parent's id.
    fn nodes(&self) -> impl Iterator<Item = (&'v TreeNode, Option<NodeId>)> {
        self.views.tree.iter().scan(Vec::new(), |path: &mut Vec<NodeId>, node| {
            path.truncate(node.depth);
            let parent = path.last().copied();
            path.push(node.id);
            Some((node, parent))
        })
    }
}

/// One of the front end's stages.
pub fn front(stage: Shown, format: Format, views: &Views, sources: &Sources) -> String {
    match (stage, format) {
        (Shown::Tokens, Format::Json) => format!("{}\n", json::tokens(views, &json::by_line(sources))),
        (Shown::Tokens, _) => text::tokens(views, sources),
        (_, Format::Text) => text::tree(&Decorated::new(stage, views), stage == Shown::Attributes, sources),
        (_, Format::Json) => format!("{}\n", json::tree(&Decorated::new(stage, views), &json::by_line(sources))),
        (_, Format::Dot) => dot::tree(&Decorated::new(stage, views)),
    }
}

/// IR text or a listing.
pub fn lines(format: Format, lines: &[Line], sources: &Sources) -> String {
    match format {
        Format::Json => format!("{}\n", json::lines(lines, &json::by_line(sources))),
        _ => lines.iter().flat_map(|line| [&line.text, "\n"]).collect(),
    }
}

/// The program's own functions; the runtime library's are left out.
pub fn flow_graphs(format: Format, graphs: &[FlowGraph], sources: &Sources) -> String {
    let graphs: Vec<_> = graphs.iter().filter(|graph| !graph.library).collect();
    match format {
        Format::Text => text::flow_graphs(&graphs),
        Format::Json => format!("{}\n", json::flow_graphs(&graphs, &json::by_line(sources))),
        Format::Dot => dot::flow_graphs(&graphs),
    }
}
