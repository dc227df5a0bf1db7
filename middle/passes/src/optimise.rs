//! The optimisations, one to a file.

pub(crate) mod arguments;
pub(crate) mod common_subexpressions;
pub(crate) mod constants;
pub(crate) mod copies;
pub(crate) mod dead_code;
pub(crate) mod devirtualise;
pub(crate) mod fold;
pub(crate) mod forward;
pub(crate) mod initialisers;
pub(crate) mod inline;
pub(crate) mod loop_invariants;
pub(crate) mod narrow;
pub(crate) mod ranges;
pub(crate) mod split_records;
pub(crate) mod tail_calls;
pub(crate) mod unreachable;
pub(crate) mod zeroing;
