//! `regex`, `scan` and `grammar`, as they are used. The lessons hold their text; the two crates test the constructions.

use serde_json::{Value, json};

use crate::sandbox::Sandbox;

fn facts(name: &str, text: &str, command: &str) -> Value {
    let run = Sandbox::with(name, text).run(&format!("{command} --format json"));
    assert_eq!(run.status, 0, "{run:#?}");
    serde_json::from_str(&run.output).unwrap()
}

#[test]
fn the_textbook_pattern_has_the_textbook_counts() {
    let facts = facts("unused", "", "regex (a|b)*abb --match abab --equals (a|b)*bb");
    assert_eq!(facts["states"], json!({ "thompson": 11, "berry_sethi": 6, "subset": 5, "minimal": 4 }));
    assert_eq!([&facts["matches"], &facts["equal"], &facts["witness"]], [&json!(false), &json!(false), &json!("bb")]);
}

#[test]
fn the_factored_sums_have_the_sets_that_the_course_notes_print() {
    let facts = facts("a.bnf", include_str!("../../examples/lessons/factored.bnf"), "grammar a.bnf");
    assert_eq!(facts["nullable"], json!(["X", "Y"]));
    assert_eq!(facts["first"], json!({ "E": ["int", "("], "X": ["+"], "T": ["int", "("], "Y": ["*"] }));
    assert_eq!(
        facts["follow"],
        json!({ "E": [")", "$"], "X": [")", "$"], "T": ["+", ")", "$"], "Y": ["+", ")", "$"] })
    );
}

#[test]
fn each_class_is_told_from_the_next() {
    let classes = |text| facts("a.bnf", text, "grammar a.bnf")["classes"].clone();
    let bottom_up = |text| ["lr0", "slr", "lalr", "lr1"].map(|class| classes(text)[class] == true);
    assert_eq!(bottom_up("S -> ( S ) | x"), [true; 4]);
    assert_eq!(bottom_up("S -> x + S | x"), [false, true, true, true]);
    assert_eq!(bottom_up("S -> L = R | R\nL -> * R | x\nR -> L"), [false, false, true, true]);
    assert_eq!(bottom_up("S -> a A x | a B y | b A y | b B x\nA -> c\nB -> c"), [false, false, false, true]);
}

#[test]
fn a_bison_file_is_read_unedited() {
    let text = r#"%{ char *s = "%%"; %}
%union { int n; }
%code requires { struct s { int a; }; }
%token <n> NUMBER 300 "number" PLUS "+"
%left "+"
%precedence NEGATIVE
%start all
%%
sum[result]: sum "+" sum { $$ = '}'; /* } */ } | '-' sum %prec NEGATIVE | "number"
all: %empty | all { begin(); } sum ';' | all error ';' ;
%%
int main() { return 0; }"#;
    let facts = facts("a.y", text, "grammar a.y --method lalr");
    assert_eq!([&facts["states"], &facts["shift_reduce"], &facts["reduce_reduce"]], [12, 0, 0]);
    assert_eq!(facts["first"], json!({ "all": ["NUMBER", "'-'", "error"], "sum": ["NUMBER", "'-'"] }));
}

#[test]
fn ebnf_results_speak_of_the_rules_as_written() {
    let facts = facts("a.ebnf", "List ::= '[' [ Item { ',' Item } ] ']'\nItem ::= 'x'+ | List", "grammar a.ebnf");
    assert_eq!(facts["follow"], json!({ "List": [",", "]", "$"], "Item": [",", "]"] }));
    assert_eq!(facts["classes"]["ll1"], true);
}

#[test]
fn a_search_for_ambiguity_that_only_ever_deepens_is_given_up() {
    let sandbox = Sandbox::with("a.bnf", "E -> T | T x E\nT -> n | n x T | ( E )");
    sandbox.run("grammar a.bnf").says(0, "G0103");
}

#[test]
fn a_malformed_file_gets_a_message_at_its_place() {
    for (name, text, message) in [
        ("a.bnf", "S -> a\nb c\n", "a.bnf:2:1: error[G0101]"),
        ("a.bnf", "S -> T\n\u{feff}T -> a\n", "a.bnf:2:1: error[G0101]: there is a byte-order mark"),
        ("a.ebnf", "S ::= ( 'a'\n", "a.ebnf:1:7: error[G0101]"),
        ("a.y", "%%\ns: a { open\n", "a.y:2:6: error[G0101]"),
        ("a.y", "%token NUMBER\n%%\ns: NUMBR;\n", "did you mean `NUMBER`"),
        ("a.l", "%%\n{DIGT}+ ;\n", "a.l:2:1: error"),
        ("a.l", "\u{85}* a\n%%\n", "error[G0003]"),
    ] {
        let command = if name == "a.l" { "scan" } else { "grammar" };
        Sandbox::with(name, text).run(&format!("{command} {name}")).says(1, message);
    }
    Sandbox::new().run("regex a(b").says(1, "<pattern>:1:2: error[G0001]");
}

#[test]
fn a_name_that_would_start_a_comment_is_printed_in_quotes() {
    assert_eq!(facts("a.bnf", "#-> a #\n | b\n", "grammar a.bnf --transform reduce")["grammar"], "'#' -> a '#' | b\n");
}

#[test]
fn what_was_probably_meant_otherwise_gets_a_warning() {
    let warnings = |text: &str| Sandbox::with("a.bnf", text).run("grammar a.bnf").errors;
    for (text, help) in [
        ("S -> a S|b", "around each `|`"),
        ("S -> aSb | ab", "spaces between"),
        ("E -> TE'\nT -> x\nE' -> y", "spaces between"),
        ("S -> a S | epsilon", "`ε` or nothing"),
        ("S -> a // more", "line of its own"),
        ("<sum> ::= <trem> + <term>\n<term> ::= x", "did you mean `<term>`"),
        ("sum -> sum + term | term\nterm -> (sum) | n", "if `sum` in it is the nonterminal"),
        ("S -> S S | aSb | ε", "spaces between"),
        ("S -> a T ;\nT -> b\n | c;", "every rule ends with `;`"),
        ("S -> a S | 𝜀", "only looks like `ε`"),
        ("S -> a S ∣ b", "only looks like `|`"),
        ("E -> n E’\nE' -> + E", "did you mean `E'`"),
        ("list -> item*\nitem -> x", "use an `.ebnf` file"),
        ("S -> a T   T -> b", "a line of its own"),
    ] {
        assert!(warnings(text).contains(help), "{text}: {}", warnings(text));
    }
    assert_eq!(warnings("S -> STOP | Stop | T || T | λ x . T | T // T\nT -> x"), "");
    Sandbox::new().run("regex (a∪b)*").says(0, "write `|`");
    Sandbox::with("a.y", "%%\ne: '-' e %prec UMINUS | 'n';").run("grammar a.y").says(0, "`UMINUS` has no precedence");
}

#[test]
fn grammars_are_read_as_textbooks_print_them() {
    let first = |name: &str, text| facts(name, text, &format!("grammar {name}"))["first"].clone();
    let numbered = "//old -> x\n# -> is the arrow\n1. <if part> ⟶ \"else if\" <if part>\n --> < x >";
    assert_eq!(first("a.bnf", numbered), json!({ "<if part>": ["\"else if\"", "<"] }));
    assert_eq!(first("a.ebnf", "list = ['x'], {'y'}, 'z';"), json!({ "list": ["x", "y", "z"] }));
    assert_eq!(first("a.ebnf", "list : 'x'? 'y' ;"), json!({ "list": ["x", "y"] }));
    Sandbox::with("a.ebnf", "name ::= [a-z]+").run("grammar a.ebnf").says(1, "no class of characters");
    Sandbox::with("a.ebnf", "list ::= x (, x)*").run("grammar a.ebnf").says(1, "quotation marks");
}

#[test]
fn the_directives_that_change_bisons_tables_are_heeded() {
    let conflicts = |text: &str| {
        let facts = facts("a.y", text, "grammar a.y");
        json!([facts["shift_reduce"], facts["reduce_reduce"]])
    };
    let merged = "%%\ns: 'a' x 'd' | 'a' y 'e' | 'b' x 'e' | 'b' y 'd'; x: 'c'; y: 'c';";
    assert_eq!(
        [conflicts(merged), conflicts(&format!("%define lr.type ielr\n{merged}"))],
        [json!([0, 2]), json!([0, 0])]
    );
    assert_eq!(conflicts("%no-default-prec\n%left '+'\n%%\ne: e '+' e | 'n';"), json!([1, 0]));
    assert_eq!(conflicts(r"%% s: '\n' | '\012' | '\x0A';"), json!([0, 2]));
    assert_eq!(conflicts("%% e: e \"+\" e | 'n'  %token PLUS \"+\"; %left PLUS;"), json!([0, 0]));
    let cut_off = "%left '-' %% e: e '-' e | e '-' e '-' list | 'n'; list: list list | 'n';";
    assert_eq!(conflicts(cut_off), json!([0, 0]));
    assert_eq!(conflicts(&format!("%define lr.keep-unreachable-state {cut_off}")), json!([1, 2]));
    Sandbox::with("a.y", "%%\ne: 'n' '<=' 'n';").run("grammar a.y").says(1, "only one character");
    Sandbox::with("a.y", "%left '+'\n%right '+'\n%%\ne: '+';").run("grammar a.y").says(1, "a precedence already");
}

#[test]
fn a_trace_follows_what_is_certain_and_marks_what_is_not() {
    let rules = "%x A\nHASH ^#\n%%\n{HASH} { if (n) { n--; } BEGIN(A); }\n<A>a if (n) BEGIN(0);\n<*>.|\\n ;\n";
    let sandbox = Sandbox::with("a.l", rules);
    sandbox.write("input", "a#\n#a");
    let output = sandbox.run("scan a.l input").output;
    let remarks: Vec<_> =
        output.lines().skip(3).map(|row| [row.contains("begins A"), row.contains("not run")]).collect();
    assert_eq!(remarks, [[false; 2], [false; 2], [false; 2], [true, false], [false, true]], "{output}");
}

#[test]
fn what_explodes_is_refused() {
    Sandbox::new().run("regex (a|b)*a(a|b){20}").says(4, "20000 states");
    Sandbox::new().run("regex ((a{1000}){1000}){1000}").says(4, "G0002");
    let doubling: String = (1..40).map(|n| format!("A{n} ({{A{0}}}{{A{0}}}){{0}}\n", n - 1)).collect();
    Sandbox::with("a.l", format!("A0 a\n{doubling}%%\n{{A39}} ;\n")).run("scan a.l").says(4, "G0002");
}

#[test]
fn a_rejected_input_is_told_what_could_have_come() {
    let output = Sandbox::with("a.ebnf", "s ::= 'a' ('else if' | 'b')").run("grammar a.ebnf --parse a").output;
    assert!(output.contains("expected one of else if b, but the input ends"), "{output}");
}

#[test]
fn symbols_stay_text() {
    let sandbox = Sandbox::with("a.bnf", "S -> </script> \"];x[\" \\ \u{1b}[2J S | ε");
    let output = |format| sandbox.run(&format!("grammar a.bnf --method slr --format {format}")).output;
    assert_eq!(output("html").matches("</script>").count(), 2);
    assert!(output("dot").contains(r#"\"];x[\" \\"#), "{}", output("dot"));
    assert_eq!(serde_json::from_str::<Value>(&output("json")).unwrap()["first"]["S"][0], "</script>");
    assert!(output("text").contains("</script>") && !output("text").contains('\u{1b}'));
}

#[test]
fn a_scanner_follows_its_start_conditions_and_steps_back() {
    let sandbox = Sandbox::with("a.l", "%x NOTE\n%%\nabc ;\n# BEGIN(NOTE);\n.|\\n ;\n<NOTE>(?i:a)+ ;\n<NOTE>A ;\n");
    sandbox.write("input", "ab#aA");
    let facts: Value = serde_json::from_str(&sandbox.run("scan a.l input --format json").output).unwrap();
    let tokens = facts["tokens"]
        .as_array()
        .unwrap()
        .iter()
        .map(|token| json!([token["text"], token["rule"], token["given_back"]]));
    assert_eq!(tokens.collect::<Value>(), json!([["a", 3, 1], ["b", 3, 0], ["#", 2, 0], ["aA", 4, 0]]));
    assert_eq!((&facts["dead"][0]["line"], &facts["unmatched"]["NOTE"]), (&json!(7), &json!("[^Aa]")));
}

#[test]
fn what_bison_would_refuse_or_drop_gets_a_warning() {
    for (text, warning) in [
        (
            "%rigth '^'\n%%\ne: 'n';",
            "a.y:1:1: warning[G0104]: Bison has no directive `%rigth`, so it is passed over; did you mean `%right`",
        ),
        ("%%\ne: 'n' , 'n';", "write `','`"),
        ("%%\ne: 'n' | 0;", "would refuse `0`"),
        ("%%\ne: 'n' [ e ];", "do not make anything optional"),
        ("%%\ne: 'n' { e };", "do not repeat anything"),
        ("%%\ne: %empty 'n';", "is a `|` missing"),
        ("%nterm spare\n%%\ne: 'n' | spare;", "`spare` has no rule"),
        ("%right 'n' 'm'\n%%\ns: e 'm' | 'n' 'm';\ne: 'n';", "a.y:4:4: warning[G0105]: `e → 'n'` is never reduced"),
    ] {
        Sandbox::with("a.y", text).run("grammar a.y").says(0, warning);
    }
    Sandbox::with("a.y", "%tokens N\n%%\ne: N;").run("grammar a.y").says(1, "did you mean `%token`");
    let sound = "%name_prefix=\"p\"\n%expect 0\n%%\ne[sum]: e[left] <int>{ one(); } 'n' %dprec 1 | 'n';";
    assert_eq!(Sandbox::with("a.y", sound).run("grammar a.y").errors, "");
}

#[test]
fn a_transformation_that_cannot_be_made_says_why() {
    for format in ["text", "json"] {
        let run = Sandbox::with("a.bnf", "L -> L x")
            .run(&format!("grammar a.bnf --transform left-recursion --format {format}"));
        run.says(0, "so the grammar is left as it is");
    }
}

#[test]
fn the_rule_that_is_named_is_the_derivations() {
    let text = "%% all: %empty | one | all one; one: 'n' '(' ')' '{' '}' | 'n' ';' ;";
    let conflict = &facts("a.y", text, "grammar a.y")["conflicts"][0];
    assert_eq!([&conflict["inputs"][1], &conflict["choices"][1]], ["• 'n' ';'", "shift one → • 'n' ';'"]);
}

/// Each rule's number and text for an input, and the warnings other than of unmatched characters.
fn scanned(rules: &str, input: &str) -> (String, String) {
    let sandbox = Sandbox::with("a.l", rules);
    sandbox.write("input", input);
    let run = sandbox.run("scan a.l input --format json");
    let facts: Value = serde_json::from_str(&run.output).unwrap_or_else(|_| panic!("{run:?}"));
    let tokens = facts["tokens"].as_array().unwrap().iter();
    let tokens: Vec<_> = tokens.map(|token| format!("{}:{}", token["rule"], token["text"].as_str().unwrap())).collect();
    (tokens.join(" "), run.errors.lines().filter(|line| !line.contains("G0005")).collect())
}

/// The tokens are those of the scanner that flex 2.6.4 makes.
#[test]
fn a_flex_file_is_read_as_flex_reads_it() {
    for (rules, input, tokens) in [
        ("%%\n  int unused;\na ;\n\t\"b\" ;\n  /* c */\n  [c] ;\n", "abc", "1:a 2:b 3:c"),
        ("%%\na(?#note)+ ;\n(?x: b /* or */ | c {2} ) ;\n", "aacc", "1:aa 2:cc"),
        ("%option posix-compat nocaseful\n%%\nab{2} ;\n", "aBab", "1:aBab"),
        ("%option lex-compat\nAB ab\n%%\n{AB}+ ;\n", "abb", "1:abb"),
        ("COST a|b\\$\n%%\nx{COST} ;\n", "xab$", "1:xa 1:b$"),
        ("END b$\n%%\na{END} ;\n.|\\n ;\n", "abab\n", "2:a 2:b 1:ab 2:\n"),
        ("%top {\n struct s {\n};\n}\nD[0-9]\n%x A B\n%%\n<A,\n B,INITIAL>\n{ \n{D} ;\n} /* end */\n", "1", "1:1"),
    ] {
        assert_eq!(scanned(rules, input), (tokens.to_owned(), String::new()), "{rules}");
    }
}

#[test]
fn what_flex_would_refuse_or_misread_gets_a_warning() {
    for (rules, warning) in [
        ("%%\n(a|) ;\n", "a.l:2:4: warning[G0006]: flex would refuse an empty alternative"),
        ("%%\na{0,} ;\n", "this count"),
        ("%%\n[a-c-e] ;\n", "this `-`"),
        ("%%\n[aé] ;\n", "each byte of this character"),
        ("%%\né+ ;\n", "only the last byte"),
        ("%%\n  [a-z]+ ;\n. ;\n", "takes this line as C"),
        (
            "%%\na\n  {\n  count();\n  }\n",
            "a.l:3:3: warning[G0006]: flex would take this line as a rule, and refuse it",
        ),
        ("%%\na\n  return 1;\n", "takes this line as a rule"),
        ("%optoin noyywrap\n%%\na ;\n", "did you mean `%option`"),
        ("%option noyywarp\n%%\na ;\n", "did you mean `noyywrap`"),
        ("#include <stdio.h>\n%%\na ;\n", "between `%{` and `%}`"),
        ("%{ int n; %}\n%%\na ;\n", "would not see this `%}`"),
    ] {
        let (_, warnings) = scanned(rules, "a");
        assert!(warnings.contains(warning) && warnings.matches("warning").count() == 1, "{rules}{warnings}");
    }
}

#[test]
fn a_file_for_another_tool_is_told_so() {
    let cup = "terminal NUM;\nnon terminal sum;\nsum ::= NUM {: RESULT = 1; :};\n";
    let antlr = "grammar Sums;\nsum : NUM ('+' NUM)* ;\nNUM : [0-9]+ ;\n";
    for (command, name, text, status, tool) in [
        ("scan", "a.flex", "package p;\n%%\nDigit = [0-9]\n%%\n{Digit}+ { return 1; }\n", 0, "JFlex"),
        ("scan", "a.lex", "import java.io.*;\nimport java.util.*;\n%%\n%cup\n%%\na { }\n", 1, "JFlex"),
        ("grammar", "a.cup", cup, 2, "CUP"),
        ("grammar", "a.y", cup, 1, "CUP"),
        ("grammar", "a.g4", antlr, 2, "ANTLR"),
        ("grammar", "a.ebnf", antlr, 1, "ANTLR"),
        ("scan", "a.g4", antlr, 1, "ANTLR"),
    ] {
        Sandbox::with(name, text).run(&format!("{command} {name}")).says(status, &format!("this file is for {tool}"));
    }
}
