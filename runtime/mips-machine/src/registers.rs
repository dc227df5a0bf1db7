//! The registers' names and numbers. The machine keeps the floating-point unit's after the general ones, so whatever
//! only moves a word or tests a flag is an ordinary operation.

/// The registers' names, by number.
pub const REGISTER_NAMES: [&str; 32] = [
    "$zero", "$at", "$v0", "$v1", "$a0", "$a1", "$a2", "$a3", "$t0", "$t1", "$t2", "$t3", "$t4", "$t5", "$t6", "$t7",
    "$s0", "$s1", "$s2", "$s3", "$s4", "$s5", "$s6", "$s7", "$t8", "$t9", "$k0", "$k1", "$gp", "$sp", "$fp", "$ra",
];

pub const ZERO: u8 = 0;
pub const AT: u8 = 1;
pub const V0: u8 = 2;
pub const A0: u8 = 4;
pub const GP: u8 = 28;
pub const SP: u8 = 29;
pub const RA: u8 = 31;
/// What is written to `$zero` goes here instead.
pub const DISCARD: u8 = 32;
/// `$f0`, and the first of the eight flags that floating-point comparisons set.
pub const F0: u8 = 64;
pub const FIRST_FLAG: u8 = 128;

/// The number of a general register, such as `$t0` or `$8`.
pub fn general(name: &str) -> Option<u8> {
    match name {
        "$s8" => Some(30),
        "$kt0" => Some(26),
        "$kt1" => Some(27),
        _ => numbered(name, "$").or_else(|| Some(REGISTER_NAMES.iter().position(|known| *known == name)? as u8)),
    }
}

/// The number of a floating-point register, such as `$f12`.
pub fn float(name: &str) -> Option<u8> {
    numbered(name, "$f")
}

fn numbered(name: &str, prefix: &str) -> Option<u8> {
    name.strip_prefix(prefix)?.parse().ok().filter(|&number| number < 32)
}
