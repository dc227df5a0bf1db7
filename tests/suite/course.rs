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
