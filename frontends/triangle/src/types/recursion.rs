//! Equivalence with recursive types. Two are equivalent if no amount of unfolding tells them apart, so a pair that is met
//! again while it is being compared is taken to agree.

use hourglass_source::limits::with_stack;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Shape, Type, Types};

impl Types<'_> {
    /// Makes a record or an array the unfolding of a recursive type, and gives that type. It is unknown unless it is among
    /// the parts.
    pub fn fold(&self, recursive: Type, unfolding: Type) -> Type {
        if unfolding == recursive || !self.has_part(unfolding, |part| part == recursive) {
            return Type::UNKNOWN;
        }
        self.unfoldings.borrow_mut().insert(recursive, unfolding);
        recursive
    }

    /// The recursive type that a record or an array is the unfolding of, or else the same type.
    pub(super) fn folded(&self, ty: Type) -> Type {
        let fits = |&(_, &unfolding): &(&Type, &Type)| self.agree(unfolding, ty, &mut FxHashSet::default());
        self.unfoldings.borrow().iter().rfind(fits).map_or(ty, |(&recursive, _)| recursive)
    }

    pub fn is_recursive(&self, ty: Type) -> bool {
        matches!(self.own_shape(ty), Shape::Recursive { .. })
    }

    /// Whether a type, or a part of it short of any unfolding, passes a test.
    pub fn has_part(&self, ty: Type, test: impl Fn(Type) -> bool) -> bool {
        let (mut pending, mut seen) = (vec![ty], FxHashSet::default());
        while let Some(part) = pending.pop() {
            match self.own_shape(part) {
                _ if test(part) => return true,
                _ if !seen.insert(part) => {}
                Shape::Array(_, element) => pending.push(element),
                Shape::Record(fields) => pending.extend(fields.iter().map(|&(_, field)| field)),
                _ => {}
            }
        }
        false
    }

    /// The type that values of two types both have, if they are equivalent but for a `nil` in one or the other.
    pub fn common(&self, one: Type, other: Type) -> Option<Type> {
        let agree = one == other || self.agree(one, other, &mut FxHashSet::default());
        agree.then(|| self.merge(one, other, &mut FxHashMap::default()))
    }

    fn agree(&self, one: Type, other: Type, assumed: &mut FxHashSet<(Type, Type)>) -> bool {
        let is_reference = |ty| ty == Type::NIL || self.is_recursive(ty);
        if one == other || is_reference(one) != is_reference(other) {
            return one == other;
        }
        if one == Type::NIL || other == Type::NIL || !assumed.insert((one, other)) {
            return true;
        }
        with_stack(|| match (self.shape(one), self.shape(other)) {
            (Shape::Array(length, one), Shape::Array(count, other)) => {
                length == count && self.agree(one, other, assumed)
            }
            (Shape::Record(one), Shape::Record(other)) => {
                one.len() == other.len()
                    && one.iter().zip(other).all(|(a, b)| a.0 == b.0 && self.agree(a.1, b.1, assumed))
            }
            (Shape::Routine { formals: one, result }, Shape::Routine { formals: other, result: gives }) => {
                let results = result.zip(gives).map_or(result == gives, |(a, b)| self.agree(a, b, assumed));
                results
                    && one.len() == other.len()
                    && one.iter().zip(other).all(|(a, b)| a.0 == b.0 && self.agree(a.1, b.1, assumed))
            }
            _ => false,
        })
    }

    /// Of two types that agree, the one with each `nil` replaced by what the other has there.
    fn merge(&self, one: Type, other: Type, merged: &mut FxHashMap<(Type, Type), Type>) -> Type {
        if let Some(&known) = merged.get(&(one, other)).or((one == other).then_some(&one)) {
            return known;
        }
        let both = with_stack(|| match (self.own_shape(one), self.own_shape(other)) {
            (Shape::Array(length, one), Shape::Array(_, other)) => self.array(length, self.merge(one, other, merged)),
            (Shape::Record(one), Shape::Record(other)) => self
                .record(&one.iter().zip(other).map(|(a, b)| (a.0, self.merge(a.1, b.1, merged))).collect::<Vec<_>>()),
            _ if one == Type::NIL => other,
            _ => one,
        });
        *merged.entry((one, other)).or_insert(both)
    }
}
