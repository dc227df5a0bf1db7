use hourglass::prelude::*;

const LISTS: &str = r#"(hir 2)
(type list (object List))
(class List (field count int32) (field items (vector Item)))

(function empty () list (new List 0 (new_vector : (vector Item) 1)))

(function push ((list list) (item Item)) unit
  (block
    (let count (attribute List count list))
    (if (eq count (length (attribute List items list))) (call grow list) (block))
    (assign item (element (attribute List items list) count))
    (assign (add count 1) (attribute List count list))))

(function grow ((list list)) unit
  (block
    (let old (attribute List items list))
    (let items (new_vector : (vector Item) (multiply 2 (length old))))
    (let i 0)
    (while (lt i (length old))
      (block (assign (element old i) (element items i)) (assign (add i 1) i)))
    (assign items (attribute List items list))))

(inline item)
(function item ((list list) (i int32)) Item
  (if (and (ge i 0) (lt i (attribute List count list)))
    (element (attribute List items list) i)
    (fail "the list has no item " (to_string i))))
"#;

/// `list = []; push each of the items; print list[2]; print list[last]`
fn fill_and_print<'a>(program: &Program<'a>, b: Builder<'_, 'a>, items: [Expr<'a>; 3], last: i32) -> Expr<'a> {
    let lists = Routines::link_seeing(program, &[("Item", items[0].ty)], "lists.hir", LISTS);
    let list = program.add_variable("list", b.span(), lists.ty("list"));
    let pushes = items.map(|item| lists.call(b, "push", &[b.variable(list), item]));
    let prints = [2, last].map(|i| b.write(lists.call(b, "item", &[b.variable(list), b.int(Type::INT32, i)])));
    b.block(&[b.bind(list, lists.call(b, "empty", &[])), b.block(&pushes), b.block(&prints)])
}

fn library<'a>(program: &Program<'a>, b: Builder<'_, 'a>) -> Expr<'a> {
    let words = fill_and_print(program, b, ["a", "b", "c"].map(|word| b.text(word)), 0);
    b.block(&[words, fill_and_print(program, b, [2, 3, 5].map(|prime| b.int(Type::INT32, prime)), 3)])
}

#[test]
fn a_list_of_any_type_grows() {
    assert_eq!(super::run(library), "ca5line 1: the list has no item 3");
}
