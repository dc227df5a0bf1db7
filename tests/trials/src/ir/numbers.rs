//! Numbers and truth values.

use super::Writer;
use super::types::{NUMBERS, Type};

/// Where a check, a carry or an instruction's field changes.
const EDGES: [i32; 18] = [
    -1,
    127,
    128,
    255,
    256,
    16_383,
    16_384,
    -16_384,
    32_767,
    -32_767,
    32_768,
    -32_768,
    46_341,
    65_535,
    65_536,
    1 << 28,
    i32::MAX,
    i32::MIN,
];
const ON_BITS: [&str; 6] = ["bit_and", "bit_or", "bit_xor", "shift_left", "shift_right", "shift_right_unsigned"];
const RELATIONS: [&str; 6] = ["eq", "ne", "lt", "le", "gt", "ge"];

fn range(ty: Type) -> std::ops::RangeInclusive<i32> {
    match ty {
        Type::Byte => 0..=255,
        Type::Int16 => -32_767..=32_767,
        _ => i32::MIN..=i32::MAX,
    }
}

fn constant(value: i32, ty: Type) -> String {
    if ty == Type::Int32 { value.to_string() } else { format!("{value}:{}", ty.name()) }
}

impl Writer<'_> {
    pub(super) fn literal(&mut self, ty: Type) -> String {
        let value = match self.c.below(8) {
            0..=4 => self.c.below(10) as i32,
            5 => self.c.below(2000) as i32 - 1000,
            6 => (self.c.below(1 << 31) as i32).wrapping_mul(2) >> self.c.below(24),
            _ => self.c.pick(&EDGES),
        };
        constant(if range(ty).contains(&value) { value } else { value.rem_euclid(128) }, ty)
    }

    /// An integer that is seldom outside 0 to `length` − 1.
    pub(super) fn index_below(&mut self, length: usize, ty: Type, depth: u32) -> String {
        let limit = constant(length as i32, ty);
        match self.c.below(4) {
            0 | 1 => constant(self.c.pick(&[0, length - 1, length / 2]) as i32, ty),
            _ if depth == 0 && self.c.one_in(2) => constant(self.c.below(length) as i32, ty),
            _ if self.is_reckless() => self.value(ty, depth),
            2 if ty == Type::Int32 && self.c.one_in(3) => format!("(bit_and {} {})", self.value(ty, depth), length - 1),
            2 => format!("(remainder (add (remainder {} {limit}) {limit}) {limit})", self.value(ty, depth)),
            _ => {
                let index = self.fresh("i");
                let zero = constant(0, ty);
                let is_within = format!("(if (ge {index} {zero}) (lt {index} {limit}) false)");
                format!("(block (let {index} {}) (if {is_within} {index} {zero}))", self.value(ty, depth))
            }
        }
    }

    pub(super) fn number(&mut self, ty: Type, depth: u32) -> String {
        match (ty, self.c.below(18)) {
            (Type::Int32, 15 | 16) => {
                format!("({} {} {})", self.c.pick(&ON_BITS), self.value(ty, depth), self.value(ty, depth))
            }
            (Type::Int32, 17) => self.checked(depth),
            (Type::Byte, 15) => self.c.pick(&[r"'\n'", r"'\x00'", r"'\xff'", r"'\\'", r"'\'"]).into(),
            (Type::Byte, 12 | 13) => {
                let text = self.value(Type::String, depth);
                let index = self.index_below(3, Type::Int32, depth);
                format!("(element (concat {text} \"xyz\") {index})")
            }
            (Type::Int32, 12) if self.types.has_floats => {
                let float = self.fresh("x");
                let value = self.value(Type::Float, depth);
                let is_safe =
                    if self.is_reckless() { "true".into() } else { format!("(lt (multiply {float} {float}) 1e18)") };
                format!("(block (let {float} {value}) (if {is_safe} (convert : int32 {float}) 0))")
            }
            (Type::Int32, 13) if !self.types.vectors.is_empty() => {
                let number = self.c.below(self.types.vectors.len());
                format!("(length {})", self.long_vector(number, depth))
            }
            (Type::Int32, 14) if self.c.one_in(4) => {
                self.c.pick(&["(read_exact_byte)", "(read_exact_byte)", "(read_int32)"]).into()
            }
            (Type::Byte, 11) => "(if (at_input_end) '$' (read_byte))".into(),
            (Type::Byte, _) | (_, 8 | 9) => self.conversion(ty, depth),
            (Type::Int32, 10) => format!("(length {})", self.value(Type::String, depth)),
            (Type::Int32, 11) => format!("(parse_integer {})", self.value(Type::String, depth)),
            (Type::Int16, 11) if self.c.one_in(6) => "(read_integer)".into(),
            (_, 0..=4) => {
                let operation = self.c.pick(&["add", "subtract", "multiply"]);
                format!("({operation} {} {})", self.factor(ty, depth), self.factor(ty, depth))
            }
            _ => {
                let operation = self.c.pick(&["divide", "remainder"]);
                format!("({operation} {} {})", self.value(ty, depth), self.divisor(ty, depth))
            }
        }
    }

    pub(super) fn float(&mut self, depth: u32) -> String {
        match self.c.below(8) {
            0 => format!("(convert : float64 {})", self.value(Type::Int32, depth)),
            1 => format!("(parse_float {})", self.value(Type::String, depth)),
            2 => format!("(negate {})", self.value(Type::Float, depth)),
            _ => {
                let operation = self.c.pick(&["add", "subtract", "multiply", "divide"]);
                format!("({operation} {} {})", self.value(Type::Float, depth), self.value(Type::Float, depth))
            }
        }
    }

    /// Arithmetic that fails if it overflows. Its operands are mostly cut down so that it just does not.
    fn checked(&mut self, depth: u32) -> String {
        let (operation, limit) =
            self.c.pick(&[("add", 1 << 30), ("subtract", 1 << 30), ("multiply", 46_341), ("divide", 0)]);
        let [left, right] = [(); 2].map(|()| match self.value(Type::Int32, depth) {
            value if limit == 0 || self.c.one_in(3) => value,
            value => format!("(remainder {value} {limit})"),
        });
        let right = if operation == "divide" { self.divisor(Type::Int32, depth) } else { right };
        format!("(checked_{operation} {left} {right})")
    }

    /// An operand whose product with another seldom overflows.
    fn factor(&mut self, ty: Type, depth: u32) -> String {
        let value = self.value(ty, depth);
        if ty == Type::Int32 || self.is_reckless() { value } else { format!("(remainder {value} 181:int16)") }
    }

    fn divisor(&mut self, ty: Type, depth: u32) -> String {
        match self.c.below(3) {
            0 => constant(self.c.pick(&[1, 2, 3, 4, 7, 10, 16, 128, 255, 256, 1000, 16_384, -1, -2, -7]), ty),
            _ if self.is_reckless() => self.value(ty, depth),
            _ => {
                let divisor = self.fresh("d");
                let zero = constant(0, ty);
                let one = constant(1, ty);
                format!("(block (let {divisor} {}) (if (eq {divisor} {zero}) {one} {divisor}))", self.value(ty, depth))
            }
        }
    }

    fn conversion(&mut self, ty: Type, depth: u32) -> String {
        let from = self.c.pick(&NUMBERS);
        let number = match (from, ty) {
            (Type::Int32 | Type::Int16, Type::Byte) => self.index_below(256, from, depth),
            (Type::Int32, Type::Int16) if !self.is_reckless() => {
                format!("(remainder {} 32768)", self.value(from, depth))
            }
            _ => self.value(from, depth),
        };
        format!("(convert : {} {number})", ty.name())
    }

    pub(super) fn truth(&mut self, depth: u32) -> String {
        let ty = self.types.any(self.c);
        let is_comparable =
            [Type::String, Type::Float].iter().all(|&part| ty == part || !self.types.contains(ty, part));
        let (operation, ty) = match (self.c.below(12), ty) {
            (5, _) => return format!("(not {})", self.value(Type::Bool, depth)),
            (6, _) => (self.c.pick(&["and", "or"]), Type::Bool),
            (7, _) => {
                let [first, second] = [(); 2].map(|()| self.value(Type::Bool, depth));
                return self.c.pick(&[format!("(if {first} {second} false)"), format!("(if {first} true {second})")]);
            }
            (8, _) if self.c.one_in(3) => return self.c.pick(&["(at_line_end)", "(at_input_end)"]).into(),
            (8..=10, Type::Object(class)) => {
                let tested = self.c.below(self.types.classes.len());
                return format!("(is C{tested} {})", self.not_null(class, depth));
            }
            (_, Type::String | Type::Float) => (self.c.pick(&RELATIONS), ty),
            (8.., _) if is_comparable => (self.c.pick(&RELATIONS[..2]), ty),
            _ => (self.c.pick(&RELATIONS), self.c.pick(&NUMBERS)),
        };
        format!("({operation} {} {})", self.value(ty, depth), self.value(ty, depth))
    }
}
