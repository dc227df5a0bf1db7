//! What the operations on the bits of an `int32` mean.

/// An operation on the bits of two `int32`s. A shift takes its count modulo 32, so none of them can fail.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Bitwise {
    /// The bits that both have.
    And,
    /// The bits that either has.
    Or,
    /// The bits that just one has.
    Xor,
    /// Brings in zeros from the right.
    ShiftLeft,
    /// Brings in copies of the sign from the left, and so divides by a power of two, rounding down.
    ShiftRight,
    /// Brings in zeros from the left.
    ShiftRightUnsigned,
}

impl Bitwise {
    /// The result.
    #[inline(always)]
    pub fn apply(self, left: i32, right: i32) -> i32 {
        let count = right as u32 % 32;
        match self {
            Bitwise::And => left & right,
            Bitwise::Or => left | right,
            Bitwise::Xor => left ^ right,
            Bitwise::ShiftLeft => left << count,
            Bitwise::ShiftRight => left >> count,
            Bitwise::ShiftRightUnsigned => (left as u32 >> count) as i32,
        }
    }

    /// Whether the right operand is a count of places.
    pub fn shifts(self) -> bool {
        !matches!(self, Bitwise::And | Bitwise::Or | Bitwise::Xor)
    }
}
