//! Habits from other languages, each with the advice that it should get first.

use crate::sandbox::Sandbox;

fn check(name: &str, cases: &[(String, &str)]) {
    let sandbox = Sandbox::new();
    let wrong = cases.iter().filter_map(|(text, advice)| {
        sandbox.write(name, text);
        let errors = sandbox.run(&format!("check {name}")).errors;
        (!errors.lines().next().is_some_and(|first| first.contains(advice)))
            .then(|| format!("{text}\nwanted {advice}\n{errors}"))
    });
    assert_eq!(wrong.collect::<Vec<_>>().join("\n"), "");
}

fn cool_body(body: &str) -> String {
    format!("class Main inherits IO {{ x : Int; s : String; main() : Object {{ {body} }}; }};")
}

#[test]
fn in_cool() {
    let bodies = [
        ("{ x = 1; x; }", "warning[C0301]"),
        ("while x < 3 loop if true then x = x + 1 else 0 fi pool", "warning[C0301]"),
        ("out_string(\"a\" + s + x)", "a.concat(b)"),
        ("if x<-1 then 1 else 2 fi", "x < ~1"),
        ("if x =< 1 then 1 else 2 fi", "write `<=`"),
        ("case x of 1 => 2; esac", "not by its value"),
        ("case x of y : Int -> 2; esac", "name : Type =>"),
        ("(Main) self", "no casts"),
        ("let y : int in y", "basic classes"),
        ("{ x; }; f() : Int { 1", "`}` is missing"),
    ];
    let features = [("f(a : Int; b : Int) : Int { a }", "separated by `,`"), ("MAX : Int <- 3", "even for a constant")];
    check("a.cl", &bodies.map(|(body, advice)| (cool_body(body), advice)));
    check(
        "a.cl",
        &features.map(|(feature, advice)| (format!("class Main {{ {feature}; main() : Int {{ 0 }}; }};"), advice)),
    );
}

#[test]
fn a_comparison_whose_value_is_used_gets_no_warning() {
    let run = Sandbox::with("a.cl", cool_body("{ while x = 1 loop 0 pool; if x = 2 then 0 else 1 fi; x = 3; }"))
        .run("check a.cl");
    assert_eq!((run.status, &*run.errors), (0, ""));
}

#[test]
fn a_method_may_be_called_self() {
    Sandbox::with("a.cl", "class Main inherits IO { self() : Int { 7 }; main() : Object { out_int(self()) }; };")
        .run("run a.cl")
        .prints("7");
}

#[test]
fn a_stray_character_does_not_hide_an_earlier_open_bracket() {
    let run = Sandbox::with("a.cl", "class Main { main() : Int { (1 + 2 };\nf() : Int { $ }; };").run("check a.cl");
    run.says(1, "a.cl:1:");
    run.says(1, "a.cl:2:");
}

#[test]
fn in_triangle() {
    let cases = [
        ("let var x: Integer in x := 1; putint(x)", "group several commands"),
        ("if 1 != 2 then puteol() else", "write `\\=`"),
        ("if !(1 = 2) then puteol() else", "for “not”"),
        ("if !(1 = 2) then\n puteol()\nelse puteol()", "for “not”"),
        ("let const a ~ {1, 2} in puteol()", "[1, 2, 3]"),
        ("let proc p(int n) ~ puteol() in p(1)", "after its name"),
        ("let proc p() ~ puteol(); puteol() in p()", "one command"),
        ("let func f(n: Integer) ~ n in puteol()", "result type"),
        ("let const n ~ 3; var a: array n of Char in puteol()", "in digits"),
        ("let func f(n: Integer): Integer ~ f := n in puteol()", "its result"),
    ];
    check("a.tri", &cases.map(|(text, advice)| (text.to_owned(), advice)));
}
