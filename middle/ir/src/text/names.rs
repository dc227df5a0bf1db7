//! Names for printing. The IR's own need not be unique or even words, so each gets a spelling that is both.

use rustc_hash::{FxHashMap, FxHashSet};

/// One name space.
#[derive(Default)]
pub(super) struct Names {
    taken: FxHashSet<String>,
    last_suffix: FxHashMap<String, u32>,
}

impl Names {
    /// `name` if it is free, else `name.2`, `name.3` and so on.
    pub(super) fn fresh(&mut self, name: &str) -> String {
        let mut stem = word(name);
        if ["true", "false", "null"].contains(&stem.as_str()) {
            stem.push('_');
        }
        let mut candidate = stem.clone();
        while !self.taken.insert(candidate.clone()) {
            let suffix = self.last_suffix.entry(stem.clone()).or_insert(1);
            *suffix += 1;
            candidate = format!("{stem}.{suffix}");
        }
        candidate
    }
}

/// `name` with whatever the lexer would not take in a word replaced.
pub(super) fn word(name: &str) -> String {
    let prefix = if name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_') { "" } else { "_" };
    prefix.chars().chain(name.chars().map(|c| if c.is_ascii_alphanumeric() || c == '.' { c } else { '_' })).collect()
}
