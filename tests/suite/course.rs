//! The course's formats.

use crate::sandbox::Sandbox;

#[test]
fn a_node_that_spans_lines_has_the_line_that_the_reference_parser_gives_it() {
    let source = "class Main { main() : Int {\nself (* a.b *)\n.\nf(\"a\\\nb\")\n+ 2 }; };";
    let dump = Sandbox::with("a.cl", source).run("show ast a.cl --format cs143").output;
    let words = dump.split_whitespace().collect::<Vec<_>>().join(" ");
    assert!(words.contains("#6 _plus #3 _dispatch #2 _object") && words.contains("#5 _string"), "{dump}");
}

#[test]
fn the_typed_tree_is_the_tree_with_its_types() {
    let sandbox = Sandbox::with("a.cl", include_str!("../../examples/cool/shapes.cl"));
    let [plain, typed] = ["ast", "typed"].map(|stage| sandbox.run(&format!("show {stage} a.cl --format cs143")).output);
    assert!(typed.contains(": Box") && plain.lines().count() == typed.lines().count());
    assert!(plain.lines().zip(typed.lines()).all(|(plain, typed)| plain == typed || plain.trim() == ": _no_type"));
}

fn phase(sandbox: &Sandbox, name: &str, input: &str) -> crate::sandbox::Finished {
    sandbox.run_on(&format!("cs143 {name}"), input)
}

#[test]
fn the_phases_in_a_pipe_print_what_show_does() {
    let sandbox = Sandbox::with("a.cl", include_str!("../../examples/cool/shapes.cl"));
    sandbox.write("b.cl", "class Extra { text : String <- \"é\\t\\\"\"; };");
    let mut dump = sandbox.run("cs143 lexer -g -o a.s a.cl b.cl").output;
    for (stage, next) in [("tokens", Some("parser")), ("ast", Some("semant")), ("typed", None)] {
        sandbox.run(&format!("show {stage} a.cl b.cl --format cs143")).prints(&dump);
        dump = next.map_or(dump.clone(), |next| phase(&sandbox, next, &dump).output);
    }
}

#[test]
fn the_lexer_takes_bytes_as_they_are_and_reports_a_null_at_its_own_line() {
    let sandbox = Sandbox::with("a.cl", b"\"\xE9\\\r\n\"a\0b\n\xA0");
    let tokens =
        "#2 ERROR \"Unterminated string constant\"\n#2 ERROR \"String contains null character.\"\n#3 ERROR \"\\240\"\n";
    sandbox.run("cs143 lexer a.cl").prints(&format!("#name \"a.cl\"\n{tokens}"));
    assert!(sandbox.run("show tokens a.cl --format cs143").output.contains("#2 ERROR"));
    sandbox.run("cs143 lexer missing.cl").says(1, "Could not open input file missing.cl\n");
}

#[test]
fn the_parser_believes_the_dump_s_kinds_and_lines() {
    let errors = |tokens: &str| {
        let run = phase(&Sandbox::new(), "parser", &format!("#name \"a.cl\"\n#900 CLASS\n#7 TYPEID A\n{tokens}"));
        assert_eq!((run.status, &*run.output), (1, ""));
        run.errors.replace("\nCompilation halted due to lex and parse errors\n", "")
    };
    assert_eq!(errors("#3 OBJECTID inherits\n"), "\"a.cl\", line 3: syntax error at or near OBJECTID = inherits");
    assert_eq!(errors("#8 ERROR \"[\"\n"), "\"a.cl\", line 8: syntax error at or near ERROR = [");
    assert_eq!(errors("#8 '{'\n#9 '}'\n"), "\"a.cl\", line 9: syntax error at or near EOF");
}

#[test]
fn semant_places_each_error_at_its_phrase() {
    let sandbox = Sandbox::with("a.cl", "class A {\nf() : Int {\n\"a\" };\nn : Int <- 99999999999; };");
    let tree = phase(&sandbox, "parser", &sandbox.run("cs143 lexer a.cl").output).output;
    let run = phase(&sandbox, "semant", &tree);
    let places: Vec<_> = run.errors.lines().map(|line| line.split(' ').next().unwrap()).collect();
    assert_eq!((run.status, places), (1, vec!["the", "a.cl:2:", "Compilation"]), "{run:?}");
}

#[test]
fn a_malformed_dump_gets_a_message_with_its_line() {
    let sandbox = Sandbox::with("a.cl", include_str!("../programs/stages/hello.cl"));
    for line in ["debugging: here", "#1 CLAS", "#1 STR_CONST \"open", "#1 TYPEID", "#-1 IF", "#1 if", "#name a"] {
        phase(&sandbox, "parser", &format!("#1 CLASS\n\n{line}\n")).says(2, "<stdin>:3: this is not a dump of tokens");
    }
    let tree = sandbox.run("show ast a.cl --format cs143").output;
    let lines: Vec<_> = tree.lines().collect();
    for at in 0..lines.len() {
        let damaged = [&lines[..at], &["?"], &lines[at + 1..]].concat().join("\n");
        let run = phase(&sandbox, "semant", &damaged);
        run.says(1, "this is not a dump of a tree");
        assert!([at, at + 1].iter().any(|line| run.errors.starts_with(&format!("<stdin>:{line}:"))), "{at}: {run:?}");
    }
}
