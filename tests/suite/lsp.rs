//! The language server, through its protocol. `tests/editor` has what a real editor makes of it.

mod client;
mod protocol;
mod renaming;

use hourglass::prelude::*;
use serde_json::{Value, json};

use self::client::Editor;
use crate::sandbox::Sandbox;

const SHAPES: &str =
    "class Shape { area() : Int { 0 }; };\nclass Box inherits Shape { side : Int; area() : Int { side * side }; };";

fn rename(editor: &mut Editor, new: &str) -> Result<Value, String> {
    editor.ask_with("rename", json!({ "newName": new }))
}

#[test]
fn a_misspelling_is_reported_in_utf16_columns_and_has_a_fix() {
    let mut editor = Editor::new();
    let found = editor.write("my file.cl", "class Main { total : Int;\r\n main() : Int { { \"😀\"; totl; } }; };");
    let range = json!({ "start": { "line": 1, "character": 24 }, "end": { "line": 1, "character": 28 } });
    assert_eq!((found.len(), &found[0]["range"], &found[0]["code"]), (1, &range, &json!("C0202")));
    let fixes = editor.ask_with("codeAction", json!({ "context": { "diagnostics": found } })).unwrap();
    assert_eq!(fixes[0]["edit"]["changes"][editor.uri("my file.cl")], json!([{ "range": range, "newText": "total" }]));
    assert!(editor.write("my file.cl", "class Main { main() : Int { 0 }; };").is_empty());
    assert_eq!(editor.quit(), Some(0));
}

#[test]
fn hover_has_the_type_and_the_attributes() {
    let mut editor = Editor::new();
    editor.write("a.tri", "let var n: Integer in n := ‸n + 1");
    let shown = editor.ask("hover")["contents"]["value"].to_string();
    assert!(shown.contains("Identifier n : Integer") && shown.contains("↑ declaration = Var n"), "{shown}");
    editor.write("a.cl", "class A { f(n : Int) : Int {\n‸f(1) }; };");
    assert!(editor.ask("hover").to_string().contains("f(n : Int) : Int"));
    editor.write("a.me", "The cat ‸sees a rat.");
    assert!(editor.ask("hover").to_string().contains("↓ expected_person = third"));
}

#[test]
fn every_language_with_names_answers_despite_a_syntax_error() {
    for (name, text, declared) in [
        ("a.cl", "class Main { f() : Int { 1 + };\nn : Int;\nmain() : Int { ‸n }; };", "a.cl:2:1"),
        ("a.tri", "let var n: Integer;\nconst c ~ in\nbegin ‸n := 1 end", "a.tri:1:9"),
        ("a.mt", "let var n: Integer in begin n := ;\n‸n := 1 end", "a.mt:1:9"),
        ("A.java", "public class A { public A() { int x = ; }\npublic int f(int n) { return ‸n; } }", "A.java:2:18"),
    ] {
        let mut editor = Editor::new();
        assert_eq!(editor.write(name, text)[0]["code"], "S0003");
        assert_eq!(editor.places("definition"), [declared]);
        assert!(editor.completions().contains(&"n".into()), "{name}");
        assert!(editor.ask("hover").to_string().contains(" : "), "{name}");
        assert!(rename(&mut editor, "m").unwrap_err().contains("syntax errors"));
    }
}

#[test]
fn completion_after_a_dot_is_of_the_members() {
    let mut editor = Editor::new();
    editor.write("a.cl", &format!("{SHAPES} class Main {{ box : Box; main() : Int {{ {{ box.‸\n0; }} }}; }};"));
    assert_eq!(editor.completions(), ["abort", "area", "copy", "type_name"]);
    editor.write("a.cl", &format!("{SHAPES} class Main {{ box : Sh‸; }};"));
    assert!(editor.completions().contains(&"Shape".into()));
    editor.write("a.tri", "let var p: record x: Integer, y: Integer end in putint(p.‸)");
    assert_eq!(editor.completions(), ["x", "y"]);
    editor.write("A.java", "public class A { public A() {} public int f(String s) { return s.len‸; } }");
    assert!(editor.completions().contains(&"length".into()) && !editor.completions().contains(&"f".into()));
}

#[test]
fn completion_works_in_a_phrase_that_is_half_written() {
    let cool = |body| format!("class Main {{ s : String; main() : Int {{ {body}");
    let joos = |body| format!("public class A {{ public A() {{}} public void m(A a) {{ int local = 1;\n{body} }} }}");
    let mut missed = Vec::new();
    for (name, text, offered, not_offered) in [
        ("a.cl", cool("if s.‸ }; };"), "length", "main"),
        ("a.cl", cool("let n : Int <- s.‸\n}; };"), "length", "main"),
        ("a.cl", cool("out_string(s.‸ }; };"), "length", "main"),
        ("a.cl", cool("s.‸"), "length", "main"),
        ("a.cl", cool("let x : S‸ }; };"), "String", "main"),
        ("a.cl", cool("new ‸ }; };"), "String", "main"),
        ("a.cl", "class Main { f() : I‸ };".into(), "Int", "f"),
        ("A.java", joos("a.‸\na = null;"), "m", "A"),
        ("A.java", joos("lo‸\nSystem.out.println(1);"), "local", "length"),
        ("A.java", joos("String.‸\n"), "valueOf", "length"),
        ("a.tri", "let var r: record a: Integer end in begin\nr.‸\nr.a := 1 end".into(), "a", "r"),
        ("a.tri", "let proc p(total: Integer) ~ putint(t‸".into(), "total", "x"),
        ("a.tri", "let var r: record a: Integer end; proc p() ~ putint(r.‸)".into(), "a", "r"),
    ] {
        let mut editor = Editor::new();
        editor.write(name, &text);
        let names = editor.completions();
        if !names.contains(&offered.into()) || names.contains(&not_offered.into()) {
            missed.push((text, names));
        }
    }
    assert!(missed.is_empty(), "{missed:?}");
}

#[test]
fn nothing_is_completed_in_a_comment_or_a_string() {
    let mut editor = Editor::new();
    for text in ["class Main { -- the end.‸\n};", "class Main { s : String <- \"the end.‸\"; };"] {
        editor.write("a.cl", text);
        assert_eq!(editor.completions(), [""; 0]);
    }
}

#[test]
fn a_program_that_is_not_yet_finished_has_its_definitions() {
    let mut editor = Editor::new();
    editor.write("a.tri", "let var count: Integer; proc p() ~ putint(‸count)");
    assert_eq!(editor.places("definition"), ["a.tri:1:9"]);
}

#[test]
fn completion_sees_only_what_is_in_scope() {
    let mut editor = Editor::new();
    editor.write("a.tri", "let var outer: Integer; proc p(hidden: Integer) ~ puteol() in begin outer := ‸ end");
    let names = editor.completions();
    assert_eq!(["outer", "p", "putint", "hidden"].map(|name| names.contains(&name.into())), [true, true, true, false]);
}

#[test]
fn a_library_joins_the_program_that_uses_it_and_another_main_does_not() {
    let mut editor = Editor::new();
    editor.sandbox.write("shapes.cl", SHAPES);
    editor.sandbox.write("other.cl", "class Main { main() : Int { (new Box).area() }; };");
    assert!(editor.write("main.cl", "class Main { main() : Int { (new Box).‸area() }; };").is_empty());
    assert_eq!(editor.places("definition"), ["shapes.cl:2:40"]);
    assert_eq!(editor.places("references"), ["main.cl:1:39", "shapes.cl:1:15", "shapes.cl:2:40", "other.cl:1:39"]);
    let changes = &rename(&mut editor, "size").unwrap()["changes"];
    assert_eq!(
        ["main.cl", "shapes.cl", "other.cl"].map(|name| changes[editor.uri(name)].as_array().unwrap().len()),
        [1, 2, 1]
    );

    // An edit that has not been saved counts, and its errors appear in the other file.
    editor.sandbox.write("main.cl", "");
    let uri = editor.uri("shapes.cl");
    editor.tell(
        "textDocument/didOpen",
        json!({ "textDocument": { "uri": uri, "text": SHAPES.replace("area", "size") } }),
    );
    assert_eq!(editor.diagnostics_of("main.cl")[0]["code"], "C0203");
}

#[test]
fn a_change_to_a_library_reaches_each_open_user() {
    let mut editor = Editor::new();
    let user = "class Main { main() : Int { (new Box).area() }; };";
    for (name, text) in [("shapes.cl", SHAPES), ("a.cl", user), ("b.cl", user)] {
        editor.sandbox.write(name, text);
        editor.write(name, text);
    }
    editor.write("shapes.cl", SHAPES);
    editor.latest_codes();
    let mut change_to = |text: &str| {
        let change =
            json!({ "textDocument": { "uri": editor.uri("shapes.cl") }, "contentChanges": [{ "text": text }] });
        editor.tell("textDocument/didChange", change);
        editor.latest_codes()
    };
    let broken = change_to(&SHAPES.replace("area", "size"));
    assert_eq!(broken, json!({ "shapes.cl": [], "a.cl": ["C0203"], "b.cl": ["C0203"] }));
    assert_eq!(change_to(SHAPES), json!({ "shapes.cl": [], "a.cl": [], "b.cl": [] }));
}

#[test]
fn assembly_scanners_and_grammars_have_diagnostics() {
    let mut editor = Editor::new();
    for (name, wrong, line, right) in [
        ("a.s", "main:\n  addd $t0, $t0, 1\n", 1, "main:\n  jr $ra\n"),
        ("a.tasm", "LOADL 1\nJUMPP 0[CB]\n", 1, "LOADL 1\nHALT\n"),
        ("a.l", "%%\n[a-z]+ ;\nif ;\n.|\\n ;\n", 2, "%%\n.|\\n ;\n"),
        ("a.y", "%token N\n%%\ne : e '+' e | N ;\n", 2, "%token N\n%%\ne : e '+' N | N ;\n"),
        ("a.bnf", "S -> a\nT -> b\n", 1, "S -> a\n"),
    ] {
        let found = editor.write(name, wrong);
        assert_eq!(found.iter().map(|one| &one["range"]["start"]["line"]).collect::<Vec<_>>(), [line], "{found:?}");
        assert_eq!(editor.ask("hover"), Value::Null);
        assert_eq!(editor.write(name, right), [Value::Null; 0]);
    }
}

#[test]
fn an_open_file_is_preferred_to_an_old_copy() {
    let mut editor = Editor::new();
    editor.sandbox.write("old.cl", "class Box {};");
    editor.sandbox.write("shapes.cl", SHAPES);
    editor.write("shapes.cl", SHAPES);
    assert!(editor.write("main.cl", "class Main { main() : Int { (new Box).area() }; };").is_empty());
}

#[test]
fn an_error_in_a_closed_file_is_shown_in_the_open_one() {
    let mut editor = Editor::new();
    editor.sandbox.write("U.java", "public class U { public U() { int x = 1 } }");
    let found = editor.write("A.java", "public class A { public A() { U u = null; } }");
    assert!(found[0]["message"].as_str().unwrap().starts_with("in `U.java`"));
    assert_eq!(found[0]["relatedInformation"][0]["location"]["uri"], editor.uri("U.java"));
}

#[test]
fn packages_may_have_classes_of_one_name() {
    let mut editor = Editor::new();
    for package in ["a", "b", "c"] {
        std::fs::create_dir(editor.sandbox.path(package)).unwrap();
        editor.sandbox.write(
            &format!("{package}/Node.java"),
            format!("package {package}; public class Node {{ public Node() {{}} }}"),
        );
    }
    let found = editor.write("A.java", "import c.*; public class A { public A() { new a.Node(); new b.Node(); } }");
    assert_eq!(found, [Value::Null; 0]);
}

#[test]
fn files_that_are_named_on_the_command_line_are_one_program() {
    let sandbox = Sandbox::with("main.cl", "");
    std::fs::create_dir(sandbox.path("lib")).unwrap();
    sandbox.write("lib/shapes.cl", SHAPES);
    let mut editor = Editor::with(sandbox.command("lsp main.cl lib/shapes.cl -X loops"), sandbox);
    assert!(editor.write("main.cl", "class Main { main() : Box { new Box }; };").is_empty());
    assert!(editor.write("a.tri", "repeat puteol() until true").is_empty());
}

#[test]
fn a_joos_class_is_found_in_its_package_and_is_renamed_with_its_file() {
    let mut editor = Editor::new();
    std::fs::create_dir(editor.sandbox.path("shop")).unwrap();
    editor.sandbox.write("shop/Till.java", "package shop; public class Till { public Till() {} }");
    let text = "import shop.Till; public class A { public A() { ‸Till t = new shop.Till(); String s = null; } }";
    assert!(editor.write("A.java", text).is_empty());
    assert_eq!(editor.places("references").len(), 5);
    assert_eq!(rename(&mut editor, "Desk").unwrap()["documentChanges"][2]["newUri"], editor.uri("shop/Desk.java"));
    editor.write("A.java", &text.replace('‸', "").replace("String", "‸String"));
    assert!(rename(&mut editor, "Text").unwrap_err().contains("library"));
}

#[test]
fn the_outline_nests() {
    let mut editor = Editor::new();
    editor.write("a.cl", SHAPES);
    let (outline, names) = (editor.ask("documentSymbol"), |list: &Value| {
        list.as_array().unwrap().iter().map(|one| one["name"].clone()).collect::<Value>()
    });
    assert_eq!([names(&outline), names(&outline[1]["children"])], [json!(["Shape", "Box"]), json!(["side", "area"])]);
}

#[test]
fn each_token_and_comment_has_its_colour() {
    let mut editor = Editor::new();
    editor.write("a.cl", "(* 😀\n *) class A { f(n : Int) : Int { n + 1 }; }; -- end");
    let data: Vec<usize> = serde_json::from_value(editor.ask("semanticTokens/full")["data"].clone()).unwrap();
    let sorts = ["keyword", "comment", "string", "number", "operator", "type", "function", "method", "parameter"];
    let pieces: Vec<_> =
        data.chunks(5).map(|piece| format!("{}+{} {} {}", piece[0], piece[1], piece[2], sorts[piece[3]])).collect();
    let expected = "0+0 5 comment, 1+1 2 comment, 0+3 5 keyword, 0+6 1 type, 0+4 1 method, 0+2 1 parameter, 0+4 3 type, 0+7 3 type, \
        0+6 1 parameter, 0+2 1 operator, 0+2 1 number, 0+8 6 comment";
    assert_eq!(pieces.join(", "), expected);
}

#[test]
fn a_question_that_makes_no_sense_gets_an_answer() {
    let mut editor = Editor::new();
    editor.write("a.cl", "");
    for method in ["hover", "completion", "definition", "references", "documentSymbol", "semanticTokens/full"] {
        assert!(
            editor.ask_with(method, json!({ "position": { "line": u32::MAX, "character": u32::MAX } })).is_ok(),
            "{method}"
        );
    }
    assert!(
        editor.ask_with("formatting", json!({})).is_err()
            && editor.ask_with("hover", json!({ "position": 1 })).is_err()
    );
    assert_eq!(editor.ask_with("hover", json!({ "textDocument": { "uri": "file:///unopened.cl" } })), Ok(Value::Null));
}

/// Shows one token, and then panics if the text says so.
struct Nervous;

impl Frontend for Nervous {
    fn language(&self) -> Language {
        Language::new("nervous", &["nervous"])
    }

    fn compile<'a>(&self, job: &mut Job<'a>) -> Result<Program<'a>, Stopped> {
        let file = &job.sources.files()[0];
        if let Some(views) = &mut job.views {
            views.tokens.push(("Number".into(), file.span(0..1)));
        }
        assert!(!file.text().contains("boo"), "it took fright");
        Err(Stopped)
    }
}

#[test]
#[ignore = "it is the server of the next test"]
fn nervous_server() {
    assert_eq!(hourglass::run_command_line(&Registry::builtin().with_frontend(Nervous), ["nervous", "lsp"]), 0);
}

#[test]
fn a_panic_in_a_front_end_is_a_diagnostic() {
    let mut server = std::process::Command::new(std::env::current_exe().unwrap());
    server.args(["--ignored", "--exact", "lsp::nervous_server", "--nocapture"]);
    let mut editor = Editor::with(server, Sandbox::new());
    assert!(editor.write("a.nervous", "1 boo")[0]["message"].as_str().unwrap().contains("it took fright"));
    assert_eq!(editor.ask("semanticTokens/full")["data"].as_array().unwrap()[..4], [0, 0, 1, 3]);
    assert!(editor.write("a.nervous", "1").is_empty());
    assert_eq!(editor.quit(), Some(0));
}
