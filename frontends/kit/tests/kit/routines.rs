//! Routines in IR text.

use hourglass_ir::{Privilege, text, verify};

use super::*;

/// The IR of a call of `f` with the arguments 6 and 3.
fn call(routines: &'static str) -> String {
    let arena = Arena::new();
    let program = Program::new(&arena);
    let routines = Routines::link(&program, "a.hir", routines);
    let b = program.at(Span { start: 5, end: 9 });
    let call = routines.call(b, "f", &[6, 3].map(|number| b.int(Type::INT32, number)));
    call.walk(|node| assert_eq!(node.span, b.span()));
    program.set_body(program.entry(), b.write(call));
    verify(&program, Privilege::Ordinary).unwrap();
    text::print_node(&program, call).split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn an_inline_routine_is_copied_to_its_caller_and_sees_none_of_its_variables() {
    let routines = "(hir 2) (global b int32) (inline f) (inline g)
        (function f ((a int32) (b int32)) int32 (call g (divide a b)))
        (function g ((a int32)) int32 (add a b))";
    assert_eq!(call(routines), "(block (let a 6) (let b 3) (block (let a.2 (divide a b)) (add a.2 b.2)))");
}

#[test]
#[should_panic(expected = "`f` is inline, so it cannot call itself")]
fn an_inline_routine_cannot_call_itself() {
    call("(hir 2) (inline f) (function f ((a int32) (b int32)) int32 (call f b a))");
}

#[test]
#[should_panic(expected = "a.hir:1:60: error[I0001]: an inline function cannot `return`")]
fn an_inline_routine_cannot_return() {
    call("(hir 2) (inline f) (function f ((a int32) (b int32)) int32 (return a))");
}
