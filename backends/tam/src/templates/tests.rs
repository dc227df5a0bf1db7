//! Each template gives the code that Watt and Brown's chapter 7 does, or says how it differs.

use hourglass_ir::{Arena, text};
use hourglass_plugin::{Backend, Settings};
use hourglass_source::Sources;

/// The instructions, at `-O0`, for a program with these statements and the global `x` at `0[SB]`.
fn code(statements: &str) -> String {
    let mut sources = Sources::default();
    let arena = Arena::new();
    let whole = format!("(hir 1) (literals int16) (entry main) (function main () unit (block (let x 7) {statements}))");
    let file = sources.add("a.hir", whole).unwrap();
    let program = text::parse(&arena, file, None).unwrap();
    let mut settings = Settings::default();
    settings.keep_listing = true;
    let listing = crate::Tam.build(program, &sources, &settings).unwrap().listing;
    let lines = listing.iter().skip(1).map(|line| line.text.split(';').next().unwrap().split_whitespace());
    let lines: Vec<_> =
        lines.map(|words| words.collect::<Vec<_>>().join(" ")).filter(|line| !line.is_empty()).collect();
    lines.join("; ")
}

/// Checks that the code for some statements has a run of instructions.
#[track_caller]
fn check(statements: &str, instructions: &str) {
    let code = code(statements);
    assert!(code.contains(instructions), "{code}");
}

#[test]
fn an_assignment_evaluates_and_then_stores() {
    assert_eq!(
        code("(assign (add x 1) x)"),
        "main_0:; LOADL 7; LOAD(1) 0[SB]; LOADL 1; CALL add; STORE(1) 0[SB]; POP(0) 1; HALT"
    );
}

#[test]
fn a_choice_jumps_over_the_branch_that_is_not_taken() {
    let instructions = "CALL lt; JUMPIF(0) L8; LOADL 97; CALL put; JUMP L10; L8:; LOADL 98; CALL put; L10:";
    check("(if (lt x 9) (write 'a') (write 'b'))", instructions);
}

#[test]
fn a_loop_has_its_test_at_the_bottom() {
    let instructions = "JUMP L4; L2:; LOADL 9; STORE(1) 0[SB]; L4:; LOAD(1) 0[SB]; LOADL 9; CALL lt; JUMPIF(1) L2";
    check("(while (lt x 9) (assign 9 x))", instructions);
}

#[test]
fn a_nested_routine_reaches_outer_variables_by_its_static_link() {
    let nested =
        "(function outer ((n int16)) int16 (block (function inner () int16 n) (call inner))) (write (call outer 1))";
    check(nested, "LOAD(1) -1[L1]; RETURN(1) 0");
    check(nested, "CALL(LB) inner_3; RETURN(1) 1");
    check(nested, "LOADL 1; CALL(SB) outer_2");
}

#[test]
fn a_reference_is_an_address_that_is_stored_through() {
    let by_reference = "(function set ((r (ref int16))) unit (assign 1 (deref r))) (call set (ref x))";
    check(by_reference, "LOADA 0[SB]; CALL(SB) set_2");
    check(by_reference, "LOADL 1; LOAD(1) -1[LB]; STOREI(1); RETURN(0) 1");
}

/// The book has no check. Ours overflows unless the index is from 0 to 2.
#[test]
fn an_index_is_checked_by_additions_that_would_overflow() {
    let check_of_index = "LOAD(1) 0[SB]; LOADL -32767; CALL add; LOADL 32767; CALL add; LOADL 32765; CALL add";
    check("(let a : (array 3 int16)) (write (index a x))", check_of_index);
}

/// The book's compiler refuses a value of more than 255 words.
#[test]
fn a_wide_value_is_moved_in_pieces() {
    check("(let a : (array 300 int16)) (let b a)", "LOAD(255) 1[SB]; LOAD(45) 256[SB]; POP(0) 601");
}
