use hourglass::prelude::*;

const VALUES: &str = r#"(hir 2)
(type value (object Value))
(class Value (method show show_nothing))
(class Number Value (field n float64) (method show show_number))
(class Text Value (field text string) (method show show_text))

(function show_nothing ((self value)) string "nothing")
(function show_number ((self (object Number))) string (to_string (attribute Number n self)))
(function show_text ((self (object Text))) string (attribute Text text self))

(inline number)
(function number ((v value)) float64
  (if (is Number v)
    (attribute Number n (cast : (object Number) v))
    (fail "not a number: " (call_method Value show v))))
"#;

/// `x = 5; print x / 2; x = "five"; print x / 2`
fn dynamic_types<'a>(program: &Program<'a>, b: Builder<'_, 'a>) -> Expr<'a> {
    let values = Routines::link(program, "values.hir", VALUES);
    let x = program.add_variable("x", b.span(), values.ty("value"));
    let half = || b.arithmetic(Arithmetic::Divide, values.call(b, "number", &[b.variable(x)]), b.float(2.0));
    b.block(&[
        b.bind(x, b.new_object(values.class("Number"), &[b.float(5.0)])),
        b.write(half()),
        b.assign(b.variable(x), b.new_object(values.class("Text"), &[b.text("five")])),
        b.write(half()),
    ])
}

#[test]
fn a_wrong_type_fails_where_it_is_used() {
    assert_eq!(super::run(dynamic_types), "2.5line 1: not a number: five");
}
