//! Derivation trees.

use std::rc::Rc;

use hourglass_source::limits::with_stack;

use crate::{Grammar, RuleId, Symbol};

/// A derivation, which may stop at nonterminals.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Tree {
    /// A terminal, or a nonterminal that has not been replaced.
    Leaf(Symbol),
    /// A rule, with a tree for each symbol of its right side.
    Node(RuleId, Rc<[Tree]>),
}

impl Tree {
    /// The symbol at its root.
    pub fn symbol(&self, grammar: &Grammar) -> Symbol {
        match *self {
            Tree::Leaf(symbol) => symbol,
            Tree::Node(rule, _) => grammar[rule].left,
        }
    }

    /// Its parts.
    pub fn children(&self) -> &[Tree] {
        if let Tree::Node(_, children) = self { children } else { &[] }
    }

    /// What it derives.
    pub fn leaves(&self) -> Vec<Symbol> {
        let mut leaves = Vec::new();
        let mut pending = vec![self];
        while let Some(tree) = pending.pop() {
            match tree {
                Tree::Leaf(symbol) => leaves.push(*symbol),
                Tree::Node(_, children) => pending.extend(children.iter().rev()),
            }
        }
        leaves
    }

    /// Its parts as the user has written its rule, with each helper replaced by what that stands for.
    pub fn written_children(&self, grammar: &Grammar) -> Vec<&Tree> {
        let mut children = Vec::new();
        let mut pending = Vec::from_iter(self.children().iter().rev());
        while let Some(child) = pending.pop() {
            match child {
                Tree::Node(_, inner)
                    if grammar.is_helper(child.symbol(grammar)) && grammar.notation == crate::Notation::Ebnf =>
                {
                    pending.extend(inner.iter().rev())
                }
                _ => children.push(child),
            }
        }
        children
    }

    /// On one line, as `E[ E + E[ n ] ]`, with a dot before the leaf that `before_dot` counts down to. Of a chain of rules
    /// that have one symbol each, only the last is named.
    pub(crate) fn bracketed(&self, grammar: &Grammar, before_dot: &mut Option<usize>, words: &mut Vec<String>) {
        let name = grammar.name(self.symbol(grammar));
        match self {
            Tree::Leaf(_) => {
                if *before_dot == Some(0) {
                    words.push("•".to_owned());
                }
                *before_dot = before_dot.and_then(|count| count.checked_sub(1));
                words.push(name.to_owned());
            }
            Tree::Node(_, children) => {
                let is_link = matches!(children[..], [Tree::Node(..)]) && !words.is_empty();
                if !is_link {
                    words.push(format!("{name}["));
                }
                for child in children.iter() {
                    with_stack(|| child.bracketed(grammar, before_dot, words));
                }
                if !is_link {
                    words.push("]".to_owned());
                }
            }
        }
    }
}
