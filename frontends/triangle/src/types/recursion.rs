//! Equivalence with recursive types. Two are equivalent if no amount of unfolding tells them apart, so a pair that is met
//! again while it is being compared is taken to agree.

use hourglass_source::limits::with_stack;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::{Shape, Type, Types};

impl Types<'_> {
    /// Makes a record or an array the unfolding of a recursive type, and gives that type. It is unknown unless it is among
    /// the parts.
    pub fn fold(&self, recursive: Type, unfolding: Type) -> Type {
        if unfolding == recursive || !self.parts(unfolding).contains(&recursive) {
            return Type::UNKNOWN;
        }
        self.unfoldings.borrow_mut().insert(recursive, unfolding);
        self.heights.borrow_mut().insert(self.measures(unfolding).height);
        recursive
    }

    /// The recursive type that a record or an array is the unfolding of, or else the same type. An unfolding has its
    /// recursive type among its parts, so only those are tried.
    pub(super) fn folded(&self, ty: Type) -> Type {
        let measures = self.measures(ty);
        if measures.has_nil || !measures.has_recursive || !self.heights.borrow().contains(&measures.height) {
            return ty;
        }
        let recursive_parts = self.parts(ty).into_iter().filter(|&part| self.is_reference(part));
        let with_unfolding = |part| Some((part, *self.unfoldings.borrow().get(&part)?));
        // A part without an unfolding is still being declared, and this type is then a piece of that declaration.
        let candidates: Vec<_> = recursive_parts.map(with_unfolding).collect::<Option<_>>().unwrap_or_default();
        let found = candidates.into_iter().find(|&(_, unfolding)| self.are_equivalent(unfolding, ty));
        found.map_or(ty, |(recursive, _)| recursive)
    }

    /// Whether it is a record or an array type that has `nil` among its values.
    pub fn is_reference(&self, ty: Type) -> bool {
        matches!(self.own_shape(ty), Shape::Recursive { .. } | Shape::OrNil(_))
    }

    /// A type and all its parts, short of any unfolding.
    fn parts(&self, ty: Type) -> IndexSet<Type, FxBuildHasher> {
        let mut found = IndexSet::from_iter([ty]);
        let mut next = 0;
        while let Some(&part) = found.get_index(next) {
            match self.own_shape(part) {
                Shape::Array(_, element) => found.extend([element]),
                Shape::Record(fields) => found.extend(fields.iter().map(|&(_, field)| field)),
                _ => {}
            }
            next += 1;
        }
        found
    }

    /// Whether two types without a `nil` in them are equivalent.
    pub fn are_equivalent(&self, one: Type, other: Type) -> bool {
        let mut assumed = FxHashSet::default();
        let agree = self.agree(one, other, &mut assumed);
        if agree {
            // No assumption has been contradicted, so each was true.
            self.equivalences.borrow_mut().extend(assumed.into_iter().map(|pair| (pair, true)));
        }
        agree
    }

    fn agree(&self, one: Type, other: Type, assumed: &mut FxHashSet<(Type, Type)>) -> bool {
        if one == other || self.is_reference(one) != self.is_reference(other) {
            return one == other;
        }
        if let Some(&known) = self.equivalences.borrow().get(&(one, other)) {
            return known;
        }
        let agree = !assumed.insert((one, other)) || with_stack(|| self.shapes_agree(one, other, assumed));
        if !agree {
            self.equivalences.borrow_mut().insert((one, other), false);
        }
        agree
    }

    fn shapes_agree(&self, one: Type, other: Type, assumed: &mut FxHashSet<(Type, Type)>) -> bool {
        match (self.shape(one), self.shape(other)) {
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
        }
    }
}
