//! Types with `nil` in them. `{head ~ 1, tail ~ nil}` does not say what its `tail` is of, so its type is *partial*:
//! `record head: Integer, tail: nil end`. It fits every type that has a recursive type in the place of each `nil`.

use hourglass_source::limits::with_stack;

use super::{Shape, Type, Types};

impl Types<'_> {
    /// Whether a type is or holds that of `nil`.
    pub fn is_partial(&self, ty: Type) -> bool {
        self.measures(ty).has_nil
    }

    /// Whether a type's records or arrays are kept in cells. A partial one's are, as it will most likely be recursive.
    pub fn is_in_cell(&self, ty: Type) -> bool {
        self.is_reference(ty) || self.is_partial(ty) && ty != Type::NIL
    }

    /// The type that values of two types both have, if there is one: each `nil` is replaced by what the other has there.
    pub fn common(&self, one: Type, other: Type) -> Option<Type> {
        if one == other {
            return Some(one);
        }
        if !self.is_partial(one) && !self.is_partial(other) {
            return self.are_equivalent(one, other).then_some(one);
        }
        if let Some(&known) = self.common_types.borrow().get(&(one, other)) {
            return known;
        }
        let common = with_stack(|| self.merge(one, other));
        self.common_types.borrow_mut().insert((one, other), common);
        common
    }

    fn merge(&self, one: Type, other: Type) -> Option<Type> {
        let whole = match (self.shape(one), self.shape(other)) {
            _ if one == Type::NIL => return self.or_nil(other),
            _ if other == Type::NIL => return self.or_nil(one),
            (Shape::Array(length, one), Shape::Array(count, other)) if length == count => {
                self.array(length, self.common(one, other)?)
            }
            (Shape::Record(one), Shape::Record(other)) if one.len() == other.len() => {
                let both = |(&(name, one), &(other_name, other))| match name == other_name {
                    true => Some((name, self.common(one, other)?)),
                    false => None,
                };
                self.record(&one.iter().zip(other).map(both).collect::<Option<Vec<_>>>()?)
            }
            _ => return None,
        };
        let merged = if self.is_reference(one) || self.is_reference(other) { self.or_nil(whole)? } else { whole };
        // A complete type is equivalent to the merged one, and has the name that the user wrote.
        [one, other, merged].into_iter().find(|&ty| !self.is_partial(ty)).or(Some(merged))
    }

    /// The type whose values are those of a type and `nil`. Of the complete types, only a recursive one has `nil`.
    fn or_nil(&self, ty: Type) -> Option<Type> {
        if self.is_reference(ty) {
            return Some(ty);
        }
        self.is_partial(ty).then(|| self.intern(Shape::OrNil(ty), self.measures(ty)))
    }
}
