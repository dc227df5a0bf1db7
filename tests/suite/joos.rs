//! Joos programs of several files.

use std::collections::BTreeSet;

use hourglass::{Error, Project, Registry};

use crate::sandbox::{Finished, Sandbox};

/// Runs a command on some files, each a name and a text.
fn on(command: &str, files: &[(&str, &str)]) -> Finished {
    let sandbox = Sandbox::new();
    for (name, text) in files {
        sandbox.write(name, text);
    }
    sandbox.run(&format!("{command} {}", files.iter().map(|file| file.0).collect::<Vec<_>>().join(" ")))
}

#[test]
fn an_inherited_method_implements_an_interface_on_every_target() {
    let files = [
        (
            "Main.java",
            "import p.*; public class Main { public Main() {} public static int test() {
            Half half = new Whole(); I i = new Whole(); I[] all = new Half[1]; all[0] = half;
            return half.m() + 10 * i.n() + 100 * all[0].m() + 1000 * half.n(); } }",
        ),
        ("I.java", "package p; public interface I { int m(); int n(); }"),
        ("Base.java", "package p; public class Base { public Base() {} public int n() { return 1; } }"),
        ("Half.java", "package p; public abstract class Half extends Base implements I { public Half() {} }"),
        ("Whole.java", "package p; public class Whole extends Half { public Whole() {} public int m() { return 2; } }"),
    ];
    on("compare", &files).prints("1212\n");
}

#[test]
fn a_conflict_shows_both_files() {
    let files = [
        ("A.java", "public class A extends B { public A() {} public int m() { return 1; } }"),
        ("B.java", "public class B { public B() {} public void m() {} }"),
    ];
    let project = Project::new(Registry::builtin().frontend("joos").unwrap().clone(), files).unwrap();
    let Err(Error::Rejected(errors, sources)) = project.check() else { panic!("it was accepted") };
    let places = errors.shown()[0].labels.iter().map(|label| label.span).chain([errors.shown()[0].span]);
    let names: BTreeSet<_> = places.map(|span| sources.locate(span).unwrap().file.name()).collect();
    assert_eq!(Vec::from_iter(names), ["A.java", "B.java"]);
}

#[test]
fn a_syntax_error_stays_in_its_file() {
    let files = [("A.java", "public class A { public A() {"), ("B.java", "public class B { public B() {} }")];
    let errors = on("check --message-format short", &files).errors;
    assert!(errors.starts_with("A.java:1:") && errors.lines().count() == 1, "{errors}");
}

#[test]
fn a_file_replaces_the_librarys_type() {
    let main = ("A.java", "public class A { public A() {} public static int test() { return Integer.MAX_VALUE; } }");
    let own = "package java.lang; public class Integer { public static int MAX_VALUE = 7; public Integer() {} }";
    on("run", &[main, ("Integer.java", own)]).prints("7\n");
}

/// A class `A` whose `test` has this body.
fn tested(body: &str) -> String {
    format!("public class A {{ public A() {{}} public static int test() {{ {body} }} }}")
}

#[test]
fn a_stub_for_string_fails_only_where_it_is_relied_on() {
    let stub = ("String.java", "package java.lang; public class String { public String() {} }");
    let with_stub = |command, body| on(command, &[("A.java", &tested(body)), stub]);
    with_stub("compare", r#"Object o = "a"; if (o instanceof String && o != (Object) "b") return 1; return 0;"#)
        .prints("1\n");
    let joins = r#"String s = "a"; s = s + s; return 1;"#;
    with_stub("check", joins).prints("");
    with_stub("run", joins).says(3, "needs `String` to have `String concat(String)`");
    with_stub("run", r#"return Integer.parseInt("1");"#).says(3, "`Integer.parseInt` does not fit");
}

#[test]
fn the_library_keeps_the_rules() {
    let joos = Registry::builtin().frontend("joos").unwrap();
    let library = joos.language().library.iter().copied();
    let Err(Error::Rejected(errors, _)) = Project::new(joos, library).unwrap().check() else { panic!("no natives") };
    assert!(errors.shown().iter().all(|error| error.message.contains("native methods")), "{errors:?}");
}

#[test]
fn a_file_may_declare_no_type() {
    let main = ("A.java", &*tested("return 5;"));
    on("run", &[("Empty.java", ""), main, ("Later.java", "package p; import java.util.*; ;")]).prints("5\n");
    on("check", &[main, ("Later.java", "import no.Such;")]).says(1, "there is no type `no.Such`");
}

#[test]
fn a_variable_in_parentheses_can_be_assigned() {
    on("compare", &[("A.java", &tested("int[] a = new int[2]; ((a[1])) = 4; return (a[0]) = a[1];"))]).prints("4\n");
    on("check", &[("A.java", &tested("int[] a = new int[2]; (a.length) = 4; return 0;"))]).says(1, "length");
    on("check", &[("A.java", &tested("(1) = 4; return 0;"))]).says(1, "can be assigned");
}

#[test]
fn long_constant_strings_are_whole() {
    let long = format!("\"{}\"", "x".repeat(100));
    let body = format!(
        "if ({long} + 1 == {long} + 2) return 0; return ({long} + (1 + 2) + (String) ('c' + {long})).length();"
    );
    on("run", &[("A.java", &tested(&body))]).prints("202\n");
}

#[test]
fn only_running_needs_a_test_and_only_what_it_reaches_is_lowered() {
    let untested = [("A.java", "public class A { public A() {} }")];
    on("check", &untested).prints("");
    on("run", &untested).says(3, "no `public static int test()`");
    let small = [("A.java", "public class A { public A() {} public static int test() { return 1; } }")];
    assert!(!on("show ir", &small).output.contains("String"));
    assert!(!on("show ast", &small).output.contains("Object"));
}

#[test]
fn just_the_assignments_that_no_path_reads_get_a_warning() {
    // Each dead assignment has `~` before it.
    for body in [
        "int x = 1; ~x = 2; x = 3; return x;",
        "int x = 0; while (n > 0) { n = n - x; x = 1; } return 0;",
        "int x = 0; while (n > 0) { ~x = 1; x = 2; n = n - x; } return 0;",
        "int x = 0; while (n > 0) { int y = x; if (n > 5) x = y + n; n = n - 1; ~y = 0; } return 0;",
        "int x = 0; for (; n > 0; n = n - x) x = 1; return 0;",
        "int x = 0; for (x = 1; ; x = 2) { if (n > x) return 1; ~x = 3; }",
        "int x = 0; for (x = 1; n > 0; n = n - 1) { } return x;",
        "int x = 0; x = 1; if (n > 0 && (x = 2) > 0) return 1; return x;",
        "int x = 0; ~x = 1; if (n > 0 & (x = 2) > 0) return 1; return x;",
        "int x = 0; ~x = 1; if (n > 0) x = 2; else { ~x = 3; return 0; } return x;",
        "int[] a = null; a = new int[1]; a[0] = (~n = 2); return 0;",
        "int x = 0; x = 1; while (true) { if (n > 0) return x; }",
    ] {
        let text = format!("public class A {{ public A() {{}} public int m(int n) {{ {body} }} }}");
        let project = Registry::builtin().project("A.java", text.replace('~', " ")).unwrap();
        let found: Vec<_> = project.check().unwrap().shown().iter().map(|warning| warning.span.start).collect();
        let first = project.sources().files()[0].span(0..0).start;
        let marked: Vec<_> = text.match_indices('~').map(|(offset, _)| first + offset as u32 + 1).collect();
        assert_eq!(found, marked, "{body}");
    }
}
