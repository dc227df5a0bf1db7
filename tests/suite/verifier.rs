//! IR that must be refused, because a back end could not give it a meaning.

use crate::sandbox::Sandbox;

fn check(version: u32, body: &str) -> crate::sandbox::Finished {
    Sandbox::with("a.hir", format!("(hir {version}) (entry main) (function main () unit (block {body}))"))
        .run("check a.hir")
}

#[test]
fn each_new_form_needs_version_2() {
    for body in [
        "(write 1.5)",
        "(write (length (new_vector : (vector byte) 1)))",
        "(write (element \"a\" 0))",
        "(write (to_string 1))",
        "(switch 1 (case 1 (write 1)) (write 2))",
        "(halt 0:byte)",
        "(write (read_int32))",
        "(function f () unit (block)) (call_value (function_value f))",
    ] {
        check(1, body).says(1, "start the text with `(hir 2)`");
        check(2, body).prints("");
    }
}

#[test]
fn each_newer_form_needs_version_3() {
    for body in [
        "(write (bit_and 1 2))",
        "(write (checked_add 1 2))",
        "(write '\\n')",
        "(write (or_fail \"none\" (read_byte)))",
        "(let v (new_vector : (vector byte) 1)) (copy_elements v 0 v 0 1)",
        "(function f () unit (block)) (tail_call f)",
    ] {
        check(2, body).says(1, "start the text with `(hir 3)`");
        check(3, body).prints("");
    }
    check(3, "(write '\\t')").says(1, "a byte escapes as");
}

#[test]
fn a_tail_call_keeps_nothing_of_its_frame() {
    let takers = "(function r ((x (ref int32))) unit (block)) (function c ((x (closure () unit))) unit (block))";
    for (body, fault) in [
        ("(tail_call r (ref n))", "this points there"),
        (
            "(let a : (array 2 int32)) (let p (ref a)) (let q p) (tail_call r (ref (index (deref q) 1)))",
            "this points there",
        ),
        ("(function g () unit (block)) (tail_call c (closure g))", "this points there"),
        ("(function g () unit (block)) (tail_call_closure (closure g))", "this points there"),
        ("(function g () unit (write n)) (tail_call g)", "`g` has a static link to it"),
        ("(function g () int32 1) (tail_call_value (function_value g))", "a tail call's result is this function's"),
    ] {
        check(3, &format!("{takers} (function f ((n int32)) unit (block {body}))")).says(1, fault);
    }
}

#[test]
fn a_function_value_cannot_outlive_what_it_uses() {
    for (body, fault) in [
        ("(let n 1) (let r (ref n)) (function f () int32 (deref r)) (let v (function_value f))", "cannot share `r`"),
        ("(let n 1) (let r (ref n)) (function f () int32 n) (let v (function_value f))", "cannot share `n`"),
        (
            "(let n 1) (function f () int32 n) (let v (function_value f)) (let c (closure f))",
            "cannot also be a closure",
        ),
        ("(let v (new_vector : (vector int32) 1)) (let r (ref (element v 0)))", "not a place that stays"),
    ] {
        check(2, body).says(1, fault);
    }
}

#[test]
fn operands_must_suit_their_operation() {
    for (body, fault) in [
        ("(write (remainder 1.5 2.5))", "not integers"),
        ("(write (convert : byte 1.5))", "to and from `int32`"),
        ("(switch 1 (case 1 (write 1)) (case 1 (write 2)) (write 3))", "two cases have one value"),
        ("(switch 1.5 (write 1))", "on an integer or a byte"),
        ("(assign 'a' (element \"b\" 0))", "place"),
    ] {
        check(2, body).says(1, fault);
    }
}
