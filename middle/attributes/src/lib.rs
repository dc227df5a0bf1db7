//! A small attribute-grammar evaluator, in the manner of Kiama and JastAdd.
//!
//! An [`Attribute`] is a named function of a node. Its rule runs the first time a value is asked for, and the value
//! is kept in a dense side table, so trees are never changed and each rule runs once for each node. A *synthesised*
//! attribute is defined from a node's children. An *inherited* one is defined from its parent and left siblings, which
//! a [`Tree`] supplies. The [`Evaluator`] that the attributes share notices circular definitions, and can record which
//! value was computed from which. An attribute that is meant to depend on itself, as liveness does in a loop, is a
//! [`Circular`].
//!
//! ```
//! use hourglass_attributes::{Attribute, Evaluator, Node, NodeId, Tree};
//!
//! struct Branch(u32, Vec<Branch>);
//!
//! impl Node for &Branch {
//!     fn id(self) -> NodeId { NodeId(self.0) }
//!     fn for_each_child(self, visit: impl FnMut(Self)) { self.1.iter().for_each(visit) }
//! }
//!
//! struct Analysis<'t> { tree: Tree<&'t Branch>, depth: Attribute<u32> }
//!
//! impl<'t> Analysis<'t> {
//!     fn depth(&self, node: &'t Branch) -> u32 {
//!         self.depth.at(node, || self.tree.parent(node).map_or(0, |parent| self.depth(parent) + 1))
//!     }
//! }
//!
//! let root = Branch(0, vec![Branch(1, vec![Branch(2, vec![])])]);
//! let analysis = Analysis { tree: Tree::new(&root), depth: Evaluator::default().inherited("depth") };
//! assert_eq!(analysis.depth(&root.1[0].1[0]), 2);
//! ```

mod attribute;
mod circular;
mod evaluator;
mod slots;
mod tree;

pub use attribute::{Attribute, Described};
pub use circular::Circular;
pub use evaluator::{Cycle, Direction, Evaluator, Instance, Record};
pub use tree::{Node, NodeId, Tree};
