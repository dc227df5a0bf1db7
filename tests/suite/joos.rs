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
    let bare = "package java.lang; public class String { public String() {} }";
    on("run", &[main, ("String.java", bare)]).says(1, "need `String` to have `String concat(String)`");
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
