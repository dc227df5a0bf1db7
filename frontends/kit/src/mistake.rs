//! The error type that chumsky carries. It is made for every alternative that does not match, so it is only two numbers.

use chumsky::error::Error;
use chumsky::label::LabelError;
use chumsky::span::SimpleSpan;
use chumsky::util::MaybeRef;

/// A place where a parser did not match.
#[derive(Clone, Copy, Debug)]
pub struct Mistake {
    /// The token's index.
    pub(crate) at: u32,
    pub(crate) wording: Wording,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Wording {
    /// No rule insisted on anything here.
    None,
    /// The index of its diagnostic among the grammar's.
    Given(u32),
    /// It probably follows from an earlier error, so it is reported only if backtracking has taken that one back.
    Withheld,
}

impl<'a, T: 'a> Error<'a, &'a [T]> for Mistake {}

impl<'a, T: 'a, L> LabelError<'a, &'a [T], L> for Mistake {
    #[inline]
    fn expected_found<E: IntoIterator<Item = L>>(_: E, _: Option<MaybeRef<'a, T>>, span: SimpleSpan) -> Self {
        Mistake { at: span.start as u32, wording: Wording::None }
    }
}
