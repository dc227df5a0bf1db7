use hourglass::ir::{Look, Seen};
use hourglass::prelude::*;

const LISTS: &str = r#"(hir 3)
(type list (object List))
(class List (field count int32) (field items (vector Item)))

(function empty () list (new List 0 (new_vector : (vector Item) 1)))

(function push ((list list) (item Item)) unit
  (block
    (let count (attribute List count list))
    (if (eq count (length (attribute List items list))) (call grow list count) (block))
    (assign item (element (attribute List items list) count))
    (assign (add count 1) (attribute List count list))))

(function grow ((list list) (count int32)) unit
  (block
    (let items (new_vector : (vector Item) (multiply 2 count)))
    (copy_elements (attribute List items list) 0 items 0 count)
    (assign items (attribute List items list))))"#;

/// A list is shown as its items, without the room that it has to grow in.
fn look(list: Seen) -> Option<Look> {
    let count = list.field("count")?.integer()?;
    Some(Look::List(list.field("items")?.elements().take(count as usize).map(Look::Like).collect()))
}

/// `primes = []; push 2, 3 and 5; print 100 / (primes[2] - 5)`
fn lists<'a>(program: &Program<'a>, b: Builder<'_, 'a>) -> Expr<'a> {
    let lists = Routines::link_seeing(program, &[("Item", Type::INT32)], "lists.hir", LISTS);
    program.show_objects(lists.class("List"), look);
    let number = |value| b.int(Type::INT32, value);
    let primes = program.add_variable("primes", b.span(), lists.ty("list"));
    let pushes = [2, 3, 5].map(|prime| lists.call(b, "push", &[b.variable(primes), number(prime)]));
    let last = b.element(b.attribute(b.variable(primes), lists.field("List", "items")), number(2));
    let quotient = b.checked(Arithmetic::Divide, number(100), b.subtract(last, number(5)));
    let print = b.write(b.or_fail("ZeroDivisionError", quotient));
    b.block(&[b.bind(primes, lists.call(b, "empty", &[])), b.block(&pushes), print])
}

#[test]
fn a_list_grows_and_a_failure_shows_it() {
    assert_eq!(super::run(lists), "line 1: ZeroDivisionError");
    assert_eq!(super::variables_at_failure(lists), "primes = [2, 3, 5]");
}
