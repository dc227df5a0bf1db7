//! Pairs the brackets without parsing, so that a whole group can be skipped.

use crate::lexer::{brackets, spelt};
use crate::{Grammar, Token};

impl<'a, T: Token> Grammar<'a, T> {
    /// For each token, the index of its partner, if it opens or closes a group and has one.
    pub(crate) fn partners(&self) -> &'a [Option<u32>] {
        self.recovery.partners.get_or_init(|| {
            let pairs: Vec<(T, T)> = brackets::<T>().map(|(open, close)| (spelt(open), spelt(close))).collect();
            self.arena.alloc_slice_copy(&pair_up(self.kinds, &pairs))
        })
    }

    /// The tokens from `start` on that are directly in the current group. An inner group counts as its first token.
    pub(super) fn siblings(&self, start: usize) -> impl Iterator<Item = usize> {
        let partners = self.partners();
        let mut next = start;
        std::iter::from_fn(move || {
            let token = next;
            let last = partners.get(token)?.map_or(token, |partner| partner as usize);
            let closes_the_group = last < token;
            if closes_the_group {
                return None;
            }
            next = last + 1;
            Some(token)
        })
    }
}

/// A closing word takes the nearest opening one of its kind, and any between stay unpaired: in `( [ )`, that is `[`.
fn pair_up<T: Copy + PartialEq>(tokens: &[T], pairs: &[(T, T)]) -> Vec<Option<u32>> {
    // Several words may have one closer, as `if` and `begin` may have `end`. So a group's kind is its closer's number.
    let kind_of = |closer: T| pairs.iter().position(|&(_, close)| close == closer);
    let kind_opened_by = |token: T| kind_of(pairs.iter().find(|&&(open, _)| open == token)?.1);

    let mut partners = vec![None; tokens.len()];
    let mut open_groups = Vec::new();
    let mut open_of_kind = vec![0; pairs.len()];
    for (index, &token) in tokens.iter().enumerate() {
        if let Some(kind) = kind_opened_by(token) {
            open_groups.push((index, kind));
            open_of_kind[kind] += 1;
        } else if let Some(closed) = kind_of(token).filter(|&kind| open_of_kind[kind] > 0) {
            while let Some((opener, kind)) = open_groups.pop() {
                open_of_kind[kind] -= 1;
                if kind == closed {
                    partners[opener] = Some(index as u32);
                    partners[index] = Some(opener as u32);
                    break;
                }
            }
        }
    }
    partners
}

#[cfg(test)]
mod tests {
    /// For each character its partner's index, or `-`.
    fn partners(text: &str) -> String {
        let found = super::pair_up(text.as_bytes(), &[(b'(', b')'), (b'[', b']'), (b'<', b']')]);
        found.iter().map(|partner| partner.map_or("-".into(), |index| index.to_string())).collect()
    }

    #[test]
    fn groups_nest() {
        assert_eq!(partners("(a[])"), "4-320");
        assert_eq!(partners("[<]]"), "3210");
    }

    #[test]
    fn a_bracket_that_is_left_over_spoils_no_other_pair() {
        assert_eq!(partners("([)"), "2-0");
        assert_eq!(partners("(])"), "2-0");
        assert_eq!(partners(")("), "--");
    }
}
