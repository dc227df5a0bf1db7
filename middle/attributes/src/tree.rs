//! What the evaluator needs of a tree: dense ids, children, and the links back up that the nodes themselves lack.

use std::sync::OnceLock;

/// A node's number. Ids are small and dense enough to index a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NodeId(pub u32);

impl NodeId {
    /// The id as an index.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A handle to a node of an immutable tree, usually a reference.
pub trait Node: Copy {
    /// The node's id.
    fn id(self) -> NodeId;

    /// Visits the children, left to right.
    fn for_each_child(self, visit: impl FnMut(Self));
}

#[derive(Clone, Copy)]
struct Links<N> {
    parent: Option<N>,
    previous: Option<N>,
    position: u32,
    /// Its own index in the preorder.
    rank: u32,
}

/// A tree with a link from each node to its parent and its left sibling, for inherited attributes to follow.
pub struct Tree<N> {
    links: Vec<Links<N>>,
    preorder: Vec<N>,
    /// By node, the rank of its right sibling. Few grammars ask, so these are found when one first does.
    next: OnceLock<Vec<Option<u32>>>,
}

impl<N: Node> Tree<N> {
    /// Links the tree under `root`.
    pub fn new(root: N) -> Self {
        let unlinked = Links { parent: None, previous: None, position: 0, rank: u32::MAX };
        let mut tree =
            Tree { links: vec![unlinked; root.id().index() + 1], preorder: Vec::new(), next: OnceLock::new() };
        let mut pending = vec![root];
        while let Some(node) = pending.pop() {
            tree.links[node.id().index()].rank = tree.preorder.len() as u32;
            tree.preorder.push(node);
            let first = pending.len();
            let mut previous = None;
            node.for_each_child(|child| {
                let index = child.id().index();
                if index >= tree.links.len() {
                    tree.links.resize(index + 1, unlinked);
                }
                let position = (pending.len() - first) as u32;
                tree.links[index] = Links { parent: Some(node), previous, position, ..unlinked };
                previous = Some(child);
                pending.push(child);
            });
            pending[first..].reverse();
        }
        tree
    }

    /// The root.
    pub fn root(&self) -> N {
        self.preorder[0]
    }

    /// Every node, each before its children.
    pub fn nodes(&self) -> &[N] {
        &self.preorder
    }

    /// The node with an id, if it is in this tree.
    pub fn node(&self, id: NodeId) -> Option<N> {
        self.preorder.get(self.links.get(id.index())?.rank as usize).copied()
    }

    fn links(&self, node: N) -> Links<N> {
        let links =
            self.links.get(node.id().index()).filter(|links| links.parent.is_some() || node.id() == self.root().id());
        *links.expect("a node is not in its tree; does its parent visit it among its children?")
    }

    /// The node above, unless this is the root.
    pub fn parent(&self, node: N) -> Option<N> {
        self.links(node).parent
    }

    /// The sibling to the left, unless this is a first child.
    pub fn previous(&self, node: N) -> Option<N> {
        self.links(node).previous
    }

    /// The sibling to the right, unless this is a last child.
    pub fn next(&self, node: N) -> Option<N> {
        let ranks = self.next.get_or_init(|| {
            let mut ranks = vec![None; self.links.len()];
            for links in &self.links {
                if let Some(previous) = links.previous {
                    ranks[previous.id().index()] = Some(links.rank);
                }
            }
            ranks
        });
        Some(self.preorder[ranks[node.id().index()]? as usize])
    }

    /// The leftmost child, unless this is a leaf.
    pub fn first_child(&self, node: N) -> Option<N> {
        let following = *self.preorder.get(self.links(node).rank as usize + 1)?;
        (self.parent(following)?.id() == node.id()).then_some(following)
    }

    /// How many siblings stand to the left.
    pub fn position(&self, node: N) -> usize {
        self.links(node).position as usize
    }
}
