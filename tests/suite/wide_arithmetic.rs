//! 32-bit arithmetic agrees with `i32`, also on TAM's 16-bit words.

use std::fmt::Write;

use hourglass::Registry;
use hourglass::ir::failure;
use hourglass::plugin::{Level, Settings};

use crate::messages::failure_of;

const PROGRAM: &str = r#"class Main inherits IO {
  show(n : Int) : Object { out_int(n).out_string(" ") };
  bit(b : Bool) : Object { show(if b then 1 else 0 fi) };
  main() : Object { let n : Int <- in_int() in while 0 < n loop let a : Int <- in_int(), b : Int <- in_int() in {
    show(a + b); show(a - b); show(a * b); show(if b = 0 then 0 else a / b fi); show(~a);
    show(if b = 0 then 0 else a - a / b * b fi);
    show(a * 3); show(16383 * a); show(a / 7); show(a / 300); show(a - a / 255 * 255); show(a - a / 9973 * 9973);
    let c : Int <- a in { c <- c + 5; show(c); c <- c - 16383; show(c); }; bit(a < 2); bit(16383 <= a);
    bit(a < b); bit(a <= b); bit(a = b); out_string("\n"); n <- n - 1;
  } pool };
};"#;

#[test]
fn tam_agrees_with_i32() {
    let mut random = fastrand::Rng::with_seed(32);
    // Any magnitude, and often beside a power of two, where carries happen.
    let mut number = || match random.bool() {
        true => random.i32(..) >> random.u32(..32),
        false => (1i32 << random.u32(..32)).wrapping_mul(random.i32(-1..=1)).wrapping_add(random.i32(-2..=2)),
    };
    let mut pairs = vec![(i32::MIN, -1), (i32::MIN, i32::MIN), (i32::MAX, i32::MAX)];
    pairs.extend((0..2000).map(|_| (number(), number())));
    let input = pairs.iter().fold(format!("{}\n", pairs.len()), |mut input, (a, b)| {
        writeln!(input, "{a}\n{b}").unwrap();
        input
    });

    let registry = Registry::builtin();
    for level in [Level::O0, Level::O2] {
        let mut settings = Settings::default();
        settings.level = level;
        let project = registry.project("wide.cl", PROGRAM).unwrap();
        let output = project.run(registry.backend("tam").unwrap(), &settings, input.as_bytes()).unwrap().output;
        let output = String::from_utf8(output).unwrap();
        assert_eq!(output.lines().count(), pairs.len());
        for (&(a, b), line) in pairs.iter().zip(output.lines()) {
            let quotient = if b == 0 { 0 } else { a.wrapping_div(b) };
            let numbers = [a.wrapping_add(b), a.wrapping_sub(b), a.wrapping_mul(b), quotient, a.wrapping_neg()];
            let remainder = [if b == 0 { 0 } else { a.wrapping_rem(b) }];
            let by_constants = [a.wrapping_mul(3), a.wrapping_mul(16383), a / 7, a / 300, a % 255, a % 9973];
            let steps = [a.wrapping_add(5), a.wrapping_add(5 - 16383)];
            let truths = [a < 2, 16383 <= a, a < b, a <= b, a == b].map(i32::from);
            let expected = [&numbers[..], &remainder, &by_constants, &steps, &truths].concat();
            let got: Vec<i32> = line.split_whitespace().map(|word| word.parse().unwrap()).collect();
            assert_eq!(got, expected, "{a} and {b} at {level:?}");
        }
    }
}

/// A constant on the right has a shorter test, so each pair is tried with and without one.
#[test]
fn checked_arithmetic_fails_just_when_the_result_does_not_fit() {
    let (least, most) = (i32::MIN, i32::MAX);
    let pairs = [
        (most, 1),
        (most, 0),
        (most - 1, 1),
        (least, -1),
        (-1, least),
        (least, 1),
        (0, least),
        (least, least),
        (most, -1),
        (46_341, 46_341),
        (46_340, 46_341),
        (65_536, -32_768),
        (65_536, 65_536),
        (-2, most),
    ];
    type Checked = fn(i32, i32) -> Option<i32>;
    let operations: [(_, Checked); 4] = [
        ("add", i32::checked_add),
        ("subtract", i32::checked_sub),
        ("multiply", i32::checked_mul),
        ("divide", i32::checked_div),
    ];
    for (name, rust) in operations {
        for (a, b) in pairs {
            let hidden = |number| format!("(add zero {number})");
            for right in [hidden(b), b.to_string()] {
                let operation = format!("(checked_{name} {} {right})", hidden(a));
                let expected = match rust(a, b) {
                    Some(result) => result.to_string(),
                    None if b == 0 => failure::DIVISION_BY_ZERO.into(),
                    None => failure::WIDE_OVERFLOW.into(),
                };
                assert_eq!(failure_of(&format!("(fail \"\" (to_string {operation}))")), expected, "{operation}");
            }
        }
    }
}
