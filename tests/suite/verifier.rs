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
