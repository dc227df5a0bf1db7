//! The MIPS machine as a stand-in for SPIM. `hourglass-trials assembler` compares it with SPIM line by line.

use crate::sandbox::{Sandbox, files_below};

#[test]
fn pseudo_instructions_compute_what_they_do_in_spim() {
    let sandbox = Sandbox::with("pseudo.s", include_str!("../programs/machines/pseudo.s"));
    let numbers = "7 -14285 5 1410065408 0 1 1778384920 84148994 -120 -30713 255 -69995".replace(' ', "\n");
    sandbox.run_on("exec pseudo.s", "5\n").prints(&format!("{numbers}\ntab\tquote\"\n"));
}

/// `.ci/peers` checks that SPIM has the same output.
#[test]
fn programs_print_what_they_do_in_spim() {
    let mut outputs = files_below("tests/programs/machines");
    outputs.retain(|path| path.extension().is_some_and(|extension| extension == "out"));
    assert!(outputs.len() >= 4);
    for path in outputs {
        let read = |extension| std::fs::read_to_string(path.with_extension(extension));
        let run = Sandbox::with("a.mips", read("s").unwrap()).run_on("exec a.mips", &read("in").unwrap_or_default());
        run.prints(&read("out").unwrap());
    }
}

#[test]
fn static_data_count_against_the_memory() {
    let sandbox = Sandbox::with("a.s", ".data\n.space 2000000\n.text\nmain: jr $ra");
    sandbox.run("exec a.s --max-memory 1M").says(4, "memory");
    sandbox.run("exec a.s --max-memory 4M").says(0, "A0005");
}

#[test]
fn an_operand_may_be_a_sum() {
    Sandbox::with("a.s", "main: li $a0, 3+4\nli $v0, 1\nsyscall\njr $ra").run("exec a.s").prints("7");
}

#[test]
fn wild_assembly_gets_a_message_with_its_line() {
    for (line, status) in [("lw $t0, 1($zero)", 3), ("sw $t0, 4($zero)", 3), ("j nowhere", 1), ("add $t0, $t99, 1", 1)]
    {
        Sandbox::with("a.s", format!("main: nop\n{line}\n")).run("exec a.s").says(status, "a.s:2:");
    }
    Sandbox::with("a.s", "main: b main").run("exec a.s --max-steps 100").says(4, "step");
}

#[test]
fn a_string_keeps_the_bytes_that_it_was_saved_with() {
    let sandbox = Sandbox::with(
        "a.s",
        b".data\r\ns: .ascii \"\xE9\r\n\"\r\n.text\r\nmain: lw $a0, s\r\nli $v0, 1\r\nsyscall\r\njr $ra",
    );
    sandbox.run("exec a.s").prints(&0x0A_0D_E9.to_string());
}

#[test]
fn what_spim_would_refuse_runs_with_one_warning() {
    let lines = [
        "move $at, $t0",
        "abs: nop",
        "la $t0, main-4",
        "andi $t0, $t0, -1",
        "li $t0, LATER\nLATER = 1",
        "add $t0, $t1",
    ];
    for line in lines {
        let run = Sandbox::with("a.s", format!("main: nop\n{line}\nmove $at, $t0\njr $ra\n")).run("exec a.s");
        run.says(0, "a.s:2:1: warning[A0005]: SPIM would refuse");
        assert_eq!(run.errors.matches("`$at`").count(), 1, "{run:?}");
    }
    let sandbox = Sandbox::with("a.s", "main: j other");
    sandbox.write("b.s", "other: jr $ra");
    sandbox.run("exec a.s b.s").says(0, "write `.globl other` there");
    let far = format!("main: b far\n{}far: jr $ra", "nop\n".repeat(40_000));
    Sandbox::with("a.s", far).run("exec a.s --stats").says(0, "instructions: 5\n");
}

#[test]
fn our_own_assembly_gets_no_warning() {
    let sandbox = Sandbox::with("a.cl", include_str!("../../examples/cool/shapes.cl"));
    sandbox.run("build a.cl --target mips").prints("");
    assert_eq!(sandbox.run("exec a.s").errors, "");
}

#[test]
fn an_undefined_label_is_an_error_only_once_it_is_reached() {
    let sandbox = Sandbox::with("a.s", "main: li $v0, 5\nsyscall\nbeqz $v0, done\njal doen\ndone: jr $ra");
    sandbox.run_on("exec a.s", "0").says(0, "a.s:4:1: warning[A0001]: there is no label `doen`");
    sandbox.run_on("exec a.s", "1").says(1, "a.s:4:1: error[A0001]: there is no label `doen`; did you mean `done`?");
}

#[test]
fn a_fault_shows_the_calls_that_are_unfinished() {
    let program = "main: jal leaf\nli $t0, 5000\njal deep\nleaf: jr $ra\ndeep: sub $t0, 1\nbeqz $t0, bad\njal deep\nbad: lw $t0, 8($t0)";
    let run = Sandbox::with("a.s", program).run("exec a.s");
    run.says(3, "a.s:8:6: error[R0001]: bad address: there is no data at 0x00000008; called from a.s:7, from a.s:3\n");
}

#[test]
fn a_fault_in_the_exception_file_is_laid_at_the_program_s_call() {
    let sandbox = Sandbox::with("a.s", ".globl main\nmain: li $a0, 0\njal copy\n");
    let handler = ".ktext 0x80000080\nli $v0, 10\nsyscall\n.text\n.globl copy\n__start: jal main\ncopy: jal size\nsize: lw $t0, 4($a0)";
    sandbox.write("trap.handler", handler);
    let run = sandbox.run("exec a.s --exception-file trap.handler");
    run.says(3, "a.s:3:1: error[R0001]: bad address");
    run.says(3, "it happened at trap.handler:8, inside this call of `copy`");
}

#[test]
fn an_old_handler_selects_the_old_spim() {
    let sandbox =
        Sandbox::with("a.s", "main: li.s $f12, 0.5\nli $v0, 2\nsyscall\nmul $a0, $v0, $v0\nli $v0, 10\nsyscall");
    sandbox.write("trap.handler", ".ktext 0x80000080\nnop\n.text\n__start: j main");
    sandbox.run("exec a.s").prints("0.50000000");
    let old = sandbox.run("exec a.s --exception-file trap.handler --stats");
    old.prints("0.500000000000000000");
    old.says(0, "instructions: 9\n");
}

#[test]
fn text_at_the_start_up_code_s_address_is_run_first() {
    let run = Sandbox::with("a.s", ".text 0x400000\nli $v0, 1\nsyscall\nmain: li $v0, 10\nsyscall").run("exec a.s");
    run.prints("0");
    run.says(0, "takes the place of the start-up code");
}

#[test]
fn a_register_needs_no_space_before_it() {
    let run = Sandbox::with("a.s", "main: li$v0,1\nli$a0,7\nsyscall\njr$ra").run("exec a.s");
    assert_eq!((run.status, &*run.output, &*run.errors), (0, "7", ""));
}

#[test]
fn a_file_that_spim_could_not_load_is_warned_of() {
    for (text, warning) in [
        ("\u{FEFF}main: jr $ra", "as it is saved"),
        ("main:\rjr $ra\r", "as it is saved"),
        ("main: jr $ra # ✓", "a.s:1:16: warning[A0005]: SPIM 8.0 may hang"),
        ("main: jr $ra\n.data\n.asciiz \"c:\\\\\"\n", "a string that ends with"),
        ("__start: li $v0, 10\nsyscall", "-noexception"),
    ] {
        Sandbox::with("a.s", text).run("exec a.s").says(0, warning);
    }
}

#[test]
fn another_assembler_s_spelling_gets_spim_s() {
    for (text, help) in [
        ("Main: nop", "`main` for `Main`"),
        ("main: subi $t0, $t0, 1", "`sub` takes"),
        ("main: move $t0, $r31", "`$31`"),
    ] {
        Sandbox::with("a.s", text).run("exec a.s").says(1, help);
    }
}

#[test]
fn files_are_opened_only_inside_the_folder_that_is_allowed() {
    let sandbox = Sandbox::with("a.s", include_str!("../programs/machines/files.s"));
    std::fs::create_dir(sandbox.path("inner")).unwrap();
    sandbox.run("exec a.s --arg note --allow-files inner").prints("3one two");
    assert_eq!(sandbox.read("inner/note"), b"one two");

    sandbox.run("exec a.s --arg note").says(0, "give --allow-files");
    let mut outside = vec!["../note".to_owned(), sandbox.path("note").display().to_string()];
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("..", sandbox.path("inner/up")).unwrap();
        outside.push("up/note".into());
    }
    for name in outside {
        let run = sandbox.run(&format!("exec a.s --arg {name} --allow-files inner"));
        run.prints("-1");
        run.says(0, "it is not inside `inner`");
    }
    assert!(!sandbox.path("note").exists());
    sandbox.run("exec a.s --allow-files missing").says(2, "no such folder");
}

#[test]
fn align_in_the_text_moves_a_label_of_data_and_is_warned_of_before_code() {
    let show = "li $v0, 1\nsyscall\njr $ra";
    let data = format!(".data\n.byte 1\n.text\ncell:\n.align 3\n.word 0\nmain: la $a0, cell\n{show}");
    let run = Sandbox::with("a.s", data).run("exec a.s");
    run.prints(&0x1001_0008.to_string());
    run.says(0, "a.s:5:1: warning[A0006]: `.align` moves the label");
    let run = Sandbox::with("a.s", format!("main: .align 2\n.globl main\nli $a0, 7\n{show}")).run("exec a.s");
    run.prints("7");
    run.says(0, "a.s:1:7: warning[A0005]");
}

#[test]
fn a_slip_that_spim_would_refuse_is_read_as_it_was_meant() {
    for (start, warning) in [
        (".data:\nn: .word 7\n.text:\n.data:\n.text", "a colon after the directive `.data`"),
        (".data\nn: .word 7\n.text\n.space 3", "not a multiple of 4"),
        (".data\nn: .word 7 # seven\u{A0}\n.text", "a.s:2:19: warning[A0005]: SPIM 8.0 may hang"),
    ] {
        let program = format!("{start}\nmain: sw $0, n+4\nlw $a0, n\nli $v0, 1\nsyscall\njr $ra");
        let run = Sandbox::with("a.s", program).run("exec a.s");
        run.prints("7");
        run.says(0, warning);
    }
}

#[test]
fn a_file_for_mars_is_told_so_once() {
    for (text, status) in [
        (".macro show(%n)\nli $a0, %n\n.end_macro\nmain: show(1)", 1),
        (".include \"other.asm\"\nmain: nop", 1),
        (".data\n.word 1, 2,\n3, 4\n.text\nmain: nop", 1),
        ("main: LI $a0, 1", 1),
        ("li $a0, 1", 1),
        ("main: li $v0, 42\nsyscall", 3),
    ] {
        let run = Sandbox::with("a.asm", text).run("exec a.asm");
        run.says(status, "MARS");
        assert_eq!(run.errors.lines().count(), 1, "{run:?}");
    }
}
