//! Regular expressions, as trees. The nodes are listed with each after its parts, so an attribute that flows up is
//! computed by a loop.

mod classes;
mod flex;
pub(crate) mod parser;

use hourglass_source::limits::with_stack;
use hourglass_source::{Diagnostic, SourceFile};

use crate::Characters;

/// A node's position in its pattern.
pub type NodeId = usize;

/// One operator of a pattern, or a leaf.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Node {
    /// `ε`
    Empty,
    /// A character, a class or `.`
    OneOf(Characters),
    /// `ab`
    Sequence(NodeId, NodeId),
    /// `a|b`
    Either(NodeId, NodeId),
    /// `a*`
    Star(NodeId),
    /// `a+`
    Plus(NodeId),
    /// `a?`
    Optional(NodeId),
}

/// A regular expression.
#[derive(Clone, Debug)]
pub struct Pattern {
    nodes: Vec<Node>,
    doubt: Option<Diagnostic>,
}

impl Pattern {
    /// Reads a file that holds just a pattern.
    ///
    /// # Errors
    /// Where it is malformed, or too large once its counts are multiplied out.
    pub fn parse(file: &SourceFile) -> Result<Pattern, Diagnostic> {
        parser::whole_file(file)
    }

    /// What flex's `$` asks to follow.
    pub(crate) fn line_end() -> Pattern {
        Pattern { nodes: vec![Node::OneOf(Characters::one('\n'.into()))], doubt: None }
    }

    /// A warning of the first character that was probably not meant as itself.
    pub fn doubt(&self) -> Option<&Diagnostic> {
        self.doubt.as_ref()
    }

    /// The nodes, each after its parts.
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// The whole expression.
    pub fn root(&self) -> NodeId {
        self.nodes.len() - 1
    }

    /// A part of the pattern, written with as few parentheses as it needs.
    pub fn written(&self, node: NodeId) -> String {
        let tightness = |node: NodeId| match self.nodes[node] {
            Node::Either(..) => 0,
            Node::Sequence(..) => 1,
            _ => 2,
        };
        let part = |inner: NodeId| match with_stack(|| self.written(inner)) {
            text if tightness(inner) < tightness(node) => format!("({text})"),
            text => text,
        };
        match &self.nodes[node] {
            Node::Empty => "ε".into(),
            Node::OneOf(set) if set.count() == 1 && "|*+?()[]{.".contains(&set.to_string()) => format!("\\{set}"),
            Node::OneOf(set) => set.to_string(),
            &Node::Sequence(first, second) => part(first) + &part(second),
            &Node::Either(one, other) => format!("{}|{}", part(one), part(other)),
            &Node::Star(inner) => part(inner) + "*",
            &Node::Plus(inner) => part(inner) + "+",
            &Node::Optional(inner) => part(inner) + "?",
        }
    }
}
