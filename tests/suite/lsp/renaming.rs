//! A renaming never changes what a program does.

use serde_json::Value;

use super::client::Editor;
use super::rename;

const LIST: &str = "class List { size : Int; length() : Int { size }; };";
const USER: &str = "class Main { list : List; main() : Int { list.length() }; };";

fn changed_files(answer: Result<Value, String>) -> Vec<String> {
    let changes = &answer.unwrap()["changes"];
    changes.as_object().unwrap().keys().map(|uri| uri.rsplit('/').next().unwrap().to_owned()).collect()
}

#[test]
fn a_rename_that_would_change_the_meaning_is_refused() {
    let mut editor = Editor::new();
    editor.write("a.tri", "let var a: Integer in let var ‸b: Integer in b := a");
    assert!(rename(&mut editor, "a").unwrap_err().contains("no longer mean"));
    assert!(rename(&mut editor, "while").unwrap_err().contains("would not do"));
    assert!(rename(&mut editor, "c ").unwrap_err().contains("not one name"));
    assert_eq!(rename(&mut editor, "c").unwrap()["changes"][editor.uri("a.tri")].as_array().unwrap().len(), 2);
    editor.write("a.cl", "class A { ‸f() : Int { 1 }; }; class Main { a : Aa; main() : Int { a.f() }; };");
    assert!(rename(&mut editor, "g").unwrap_err().contains("mend the errors"));
}

#[test]
fn nothing_is_renamed_from_or_to_a_name_that_the_language_knows() {
    let cool = |class| format!("{class} class Main {{ main() : Object {{ (new A).type_name() = \"B\" }}; }};");
    let joos = |method| format!("public class A {{ public A() {{}} public {method} }}");
    for (name, text, new, reason) in [
        ("a.cl", cool("class A { ‸name() : String { \"\" }; };"), "type_name", "overrides"),
        ("a.cl", cool("class A { ‸type_name() : String { \"\" }; };"), "name", "overrides"),
        ("a.cl", "class A inherits IO { ‸read() : Int { 1 }; };".into(), "in_int", "overrides"),
        ("a.cl", cool("class ‸A {};"), "B", "string"),
        ("a.cl", cool("class A {}; class ‸B {};"), "C", "string"),
        ("a.cl", "class ‸A { main() : Int { 1 }; };".into(), "Main", "starts"),
        ("a.cl", "class Main { ‸main() : Int { 1 }; };".into(), "start", "starts"),
        ("A.java", joos("static int ‸test() { return 1; }"), "run", "starts"),
        ("A.java", joos("static int ‸run() { return 1; }"), "test", "starts"),
        ("A.java", joos("static native int ‸put(int c);"), "write", "native"),
        ("A.java", joos("String ‸name() { return null; }"), "toString", "no longer mean"),
        ("A.java", joos("String ‸toString() { return null; }"), "name", "library"),
    ] {
        let mut editor = Editor::new();
        editor.write(name, &text);
        assert!(rename(&mut editor, new).is_err_and(|refusal| refusal.contains(reason)), "{text}");
    }
}

#[test]
fn such_a_spelling_is_free_where_it_means_nothing() {
    let mut editor = Editor::new();
    editor.write("a.cl", "class A { ‸f() : Int { 1 }; }; class Main { main() : Int { (new A).f() }; };");
    for new in ["in_int", "length", "main"] {
        assert_eq!(changed_files(rename(&mut editor, new)), ["a.cl"]);
    }
}

#[test]
fn a_rename_that_reaches_one_of_two_like_files_is_refused() {
    let mut editor = Editor::new();
    editor.sandbox.write("list.cl", LIST);
    editor.sandbox.write("list-old.cl", LIST);
    editor.sandbox.write("main.cl", USER);
    for (name, text) in [("main.cl", USER), ("list.cl", LIST), ("list-old.cl", LIST)] {
        editor.write(name, &text.replace("length", "‸length"));
        let refusal = rename(&mut editor, "count").unwrap_err();
        assert!(refusal.contains("list.cl`") && refusal.contains("list-old.cl`"), "{refusal}");
    }
    editor.write("list.cl", &LIST.replacen("size", "‸size", 1));
    assert_eq!(changed_files(rename(&mut editor, "count")), ["list.cl"]);
    editor.write("main.cl", &USER.replacen("list", "‸list", 1));
    assert_eq!(changed_files(rename(&mut editor, "items")), ["main.cl"]);
}

#[test]
fn a_rename_must_be_right_with_either_of_two_like_files() {
    let mut editor = Editor::new();
    editor.sandbox.write("list-old.cl", "class List {};");
    editor.sandbox.write("list.cl", LIST);
    editor.write("main.cl", "class Main inherits List { ‸f() : Int { 1 }; main() : Int { 0 }; };");
    assert!(rename(&mut editor, "length").unwrap_err().contains("no longer mean"));
}

#[test]
fn a_program_that_has_its_own_copy_of_a_class_casts_no_doubt() {
    let mut editor = Editor::new();
    editor.sandbox.write("list.cl", LIST);
    editor.sandbox.write("whole.cl", format!("{LIST} {USER}"));
    editor.write("main.cl", &USER.replace("length", "‸length"));
    assert_eq!(changed_files(rename(&mut editor, "count")), ["list.cl", "main.cl"]);
}

#[test]
fn a_rename_reaches_a_file_that_has_just_been_made() {
    let mut editor = Editor::new();
    editor.sandbox.write("list.cl", LIST);
    editor.write("list.cl", &LIST.replace("length", "‸length"));
    editor.sandbox.write("new.cl", USER);
    assert_eq!(changed_files(rename(&mut editor, "count")), ["list.cl", "new.cl"]);
}
