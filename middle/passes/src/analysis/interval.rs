//! Intervals of integers. Truth values are 0 and 1; so are null and non-null, which makes nullness a range analysis too.

use hourglass_ir::{Arithmetic, Bitwise, Comparison, Type};

/// The integers from `low` to `high`; none if `low` is greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Interval {
    /// The least.
    pub low: i64,
    /// The greatest.
    pub high: i64,
}

impl Default for Interval {
    fn default() -> Self {
        Interval::EMPTY
    }
}

impl crate::dataflow::Lattice for Interval {
    fn join(&mut self, other: &Interval) -> bool {
        std::mem::replace(self, Interval::join(*self, *other)) != *self
    }
}

impl Interval {
    /// No value: the code is not reached.
    pub const EMPTY: Interval = Interval { low: i64::MAX, high: i64::MIN };
    /// What is known of an object that is not null.
    pub const NOT_NULL: Interval = Interval::only(1);

    /// From `low` to `high`.
    pub const fn new(low: i64, high: i64) -> Self {
        Interval { low, high }
    }

    /// One value.
    pub const fn only(value: i64) -> Self {
        Interval::new(value, value)
    }

    /// Every value of a type.
    #[inline]
    pub fn of(ty: Type) -> Self {
        ty.range().map_or(Interval::new(0, 1), |range| Interval::new((*range.start()).into(), (*range.end()).into()))
    }

    /// Whether there is no value.
    pub fn is_empty(self) -> bool {
        self.low > self.high
    }

    /// The value, if there is exactly one.
    pub fn single(self) -> Option<i64> {
        (self.low == self.high).then_some(self.low)
    }

    /// Whether `value` is one of the values.
    pub fn contains(self, value: i64) -> bool {
        (self.low..=self.high).contains(&value)
    }

    /// Whether every value is also in `outer`.
    pub fn within(self, outer: Interval) -> bool {
        self.is_empty() || outer.low <= self.low && self.high <= outer.high
    }

    /// The least interval that holds both.
    pub fn join(self, other: Interval) -> Self {
        Interval::new(self.low.min(other.low), self.high.max(other.high))
    }

    /// The values in both.
    pub fn meet(self, other: Interval) -> Self {
        Some(Interval::new(self.low.max(other.low), self.high.min(other.high)))
            .filter(|both| !both.is_empty())
            .unwrap_or(Interval::EMPTY)
    }

    /// A join that jumps ahead, so that repeating it soon ends. A falling bound tries 0 and −1 on its way.
    pub fn widen(self, next: Interval, ty: Type) -> Self {
        if self.is_empty() {
            return next;
        }
        let all = Interval::of(ty);
        let low = if next.low >= self.low {
            self.low
        } else {
            [0, -1].into_iter().find(|&stop| stop <= next.low).unwrap_or(all.low)
        };
        let high = if next.high > self.high { all.high } else { self.high };
        Interval::new(low, high)
    }

    /// The true results of an operation, before checking or wrapping. A zero divisor gives no result.
    pub fn apply(self, operation: Arithmetic, right: Interval) -> Self {
        if self.is_empty() || right.is_empty() {
            return Interval::EMPTY;
        }
        let corners = |right: Interval| {
            let pairs =
                [(self.low, right.low), (self.low, right.high), (self.high, right.low), (self.high, right.high)];
            let results = pairs.into_iter().filter(|_| !right.is_empty()).filter_map(|(a, b)| operation.exact(a, b));
            results.map(Interval::only).fold(Interval::EMPTY, Interval::join)
        };
        match operation {
            Arithmetic::Add => Interval::new(self.low + right.low, self.high + right.high),
            Arithmetic::Subtract => Interval::new(self.low - right.high, self.high - right.low),
            Arithmetic::Divide => {
                corners(right.meet(Interval::new(i64::MIN, -1))).join(corners(right.meet(Interval::new(1, i64::MAX))))
            }
            Arithmetic::Remainder => {
                let most = (right.low.abs().max(right.high.abs()) - 1).max(0);
                Interval::new(self.low.clamp(-most, 0), self.high.clamp(0, most))
            }
            Arithmetic::Multiply => corners(right),
        }
    }

    /// The results of an operation on the bits of two `int32`s. Masks and shifts to the right are what tell most.
    pub fn apply_to_bits(self, operation: Bitwise, right: Interval) -> Self {
        if self.is_empty() || right.is_empty() {
            return Interval::EMPTY;
        }
        let all = Interval::of(Type::INT32);
        let masked_by = |mask: Interval| if mask.low >= 0 { Interval::new(0, mask.high) } else { all };
        let count = right.single().map(|count| count.rem_euclid(32));
        match (operation, count) {
            (Bitwise::And, _) => masked_by(self).meet(masked_by(right)),
            (Bitwise::Or | Bitwise::Xor, _) if self.low >= 0 && right.low >= 0 => {
                let next_power = (self.high.max(right.high) as u64 + 1).next_power_of_two();
                Interval::new(0, next_power as i64 - 1)
            }
            (Bitwise::ShiftLeft, Some(count)) => {
                let exact = Interval::new(self.low << count, self.high << count);
                if exact.within(all) { exact } else { all }
            }
            (Bitwise::ShiftRightUnsigned, Some(count @ 1..)) if self.low < 0 => {
                Interval::new(0, i64::from(u32::MAX) >> count)
            }
            (Bitwise::ShiftRight | Bitwise::ShiftRightUnsigned, Some(count)) => {
                Interval::new(self.low >> count, self.high >> count)
            }
            _ => all,
        }
    }

    /// Those of these values that stand in `relation` to some value of `right`.
    pub fn satisfying(self, relation: Comparison, right: Interval) -> Self {
        if right.is_empty() {
            return Interval::EMPTY;
        }
        self.meet(match relation {
            Comparison::Eq => right,
            Comparison::Ne if right.single() == Some(self.low) => Interval::new(self.low + 1, i64::MAX),
            Comparison::Ne if right.single() == Some(self.high) => Interval::new(i64::MIN, self.high - 1),
            Comparison::Ne => self,
            Comparison::Lt => Interval::new(i64::MIN, right.high - 1),
            Comparison::Le => Interval::new(i64::MIN, right.high),
            Comparison::Gt => Interval::new(right.low + 1, i64::MAX),
            Comparison::Ge => Interval::new(right.low, i64::MAX),
        })
    }

    /// The truth values that a comparison can have.
    pub fn compare(self, relation: Comparison, right: Interval) -> Self {
        let possible = |relation| i64::from(!self.satisfying(relation, right).is_empty());
        Interval::new(1 - possible(relation.negated()), possible(relation))
    }
}

#[cfg(test)]
mod tests {
    use hourglass_ir::Arithmetic::*;
    use hourglass_ir::Bitwise::*;
    use hourglass_ir::Comparison::*;

    use super::Interval;

    #[test]
    fn every_result_lies_in_the_interval_computed_for_it() {
        let intervals: Vec<_> = (-4..=4).flat_map(|low| (low..=4).map(move |high| Interval::new(low, high))).collect();
        for (left, right) in intervals.iter().flat_map(|left| intervals.iter().map(move |right| (*left, *right))) {
            for (a, b) in (left.low..=left.high).flat_map(|a| (right.low..=right.high).map(move |b| (a, b))) {
                for operation in [Add, Subtract, Multiply, Divide, Remainder] {
                    assert!(operation.exact(a, b).is_none_or(|result| left.apply(operation, right).contains(result)));
                }
                for operation in [And, Or, Xor, ShiftLeft, ShiftRight, ShiftRightUnsigned] {
                    assert!(left.apply_to_bits(operation, right).contains(operation.apply(a as i32, b as i32).into()));
                }
                for relation in [Eq, Ne, Lt, Le, Gt, Ge] {
                    assert!(left.compare(relation, right).contains(relation.holds(a, b).into()));
                    assert!(!relation.holds(a, b) || left.satisfying(relation, right).contains(a));
                }
            }
        }
    }
}
