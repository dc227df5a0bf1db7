use hourglass::prelude::*;

const LISTS: &str = r#"(hir 2)
(type list (object List))
(class List (field count int32) (field items (vector int32)))

(function empty () list (new List 0 (new_vector : (vector int32) 1)))

(function push ((list list) (item int32)) unit
  (block
    (let count (attribute List count list))
    (if (eq count (length (attribute List items list))) (call grow list) (block))
    (assign item (element (attribute List items list) count))
    (assign (add count 1) (attribute List count list))))

(function grow ((list list)) unit
  (block
    (let old (attribute List items list))
    (let items (new_vector : (vector int32) (multiply 2 (length old))))
    (let i 0)
    (while (lt i (length old))
      (block (assign (element old i) (element items i)) (assign (add i 1) i)))
    (assign items (attribute List items list))))

(inline item)
(function item ((list list) (i int32)) int32
  (if (and (ge i 0) (lt i (attribute List count list)))
    (element (attribute List items list) i)
    (fail "the list has no item " (to_string i))))
"#;

/// `primes = []; push(primes, 2); push(primes, 3); push(primes, 5); print primes[2]; print primes[3]`
fn library<'a>(program: &Program<'a>, b: Builder<'_, 'a>) -> Expr<'a> {
    let lists = Routines::link(program, "lists.hir", LISTS);
    let primes = program.add_variable("primes", b.span(), lists.ty("list"));
    let call = |name, number| lists.call(b, name, &[b.variable(primes), b.int(Type::INT32, number)]);
    let fill = b.block(&[call("push", 2), call("push", 3), call("push", 5)]);
    b.block(&[b.bind(primes, lists.call(b, "empty", &[])), fill, b.write(call("item", 2)), b.write(call("item", 3))])
}

#[test]
fn a_list_grows() {
    assert_eq!(super::run(library), "5line 1: the list has no item 3");
}
