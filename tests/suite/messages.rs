//! A front end's own words for a failure are said on every target and level, and cost no check that the IR's would not.

use hourglass::plugin::Settings;
use hourglass::{Comparison, Registry, Verdict};

use crate::sandbox::Sandbox;

const DECLARATIONS: &str = "(hir 3) (entry main)
(class A (field f int32) (method m get)) (class B A)
(function get ((self (object A))) int32 1)
(global none (object A)) (global no_vector (vector int32)) (global no_function (function () int32))
(global row (array 2 int32)) (global zero int32)";

/// The message with which every run of `main` fails.
pub fn failure_of(statements: &str) -> String {
    let registry = Registry::builtin();
    let project =
        registry.project("a.hir", format!("{DECLARATIONS} (function main () unit (block {statements}))")).unwrap();
    let comparison = Comparison::thorough(&project, &registry, &Settings::default(), b"").unwrap();
    if let Verdict::Disagree(difference) = comparison.verdict(project.sources()) {
        panic!("{statements}: {difference}");
    }
    let ending = &comparison.reference().unwrap().1.outcome.ending;
    ending.diagnostic().unwrap_or_else(|| panic!("{statements} does not fail")).message.to_string()
}

#[test]
fn every_check_takes_a_message() {
    for operation in [
        "(add 32767:int16 1:int16)",
        "(divide 1:int16 0:int16)",
        "(remainder 1 zero)",
        "(checked_multiply 65536 32768)",
        "(checked_divide 1 zero)",
        "(convert : byte 256)",
        "(convert : int16 40000)",
        "(convert : int32 1e10)",
        "(index row 2)",
        "(element no_vector 0)",
        "(element (new_vector : (vector int32) 1) 1)",
        "(element \"a\" 1)",
        "(length no_vector)",
        "(copy_elements no_vector 0 no_vector 0 0)",
        "(copy_elements (new_vector : (vector byte) 2) 1 (new_vector : (vector byte) 2) 0 2)",
        "(copy_elements (new_vector : (vector byte) 2) 0 (new_vector : (vector byte) 2) 2147483647 2)",
        "(copy_elements (new_vector : (vector byte) 2) 1 (new_vector : (vector byte) 2) 1 -1)",
        "(new_vector : (vector int32) -1)",
        "(slice \"a\" 1 1)",
        "(attribute A f none)",
        "(call_method A m none)",
        "(call_value no_function)",
        "(copy none)",
        "(is B none)",
        "(cast : (object B) (new A))",
        "(require \"other words\" none)",
        "(read_byte)",
        "(read_integer)",
        "(read_int32)",
        "(skip_line)",
    ] {
        assert_eq!(failure_of(&format!("(let a (new A)) (or_fail \"ours\" {operation})")), "ours", "{operation}");
    }
}

#[test]
fn an_operand_keeps_its_own_words() {
    assert_eq!(failure_of("(or_fail \"ours\" (index row (divide 1 zero)))"), "division by zero");
}

#[test]
fn a_check_with_a_message_is_removed_like_any_other() {
    let element = "(or_fail \"ours\" (index row (bit_and (read_int32) MASK)))";
    let optimised = |mask: &str| {
        let text = format!("{DECLARATIONS} (function main () unit (write {}))", element.replace("MASK", mask));
        Sandbox::with("a.hir", text).run("show ir a.hir -O1").output
    };
    assert!(optimised("1").contains("(write (index! row"));
    assert!(optimised("3").contains("(write (or_fail \"ours\" (index row"));
}
