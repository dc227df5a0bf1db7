use hourglass::prelude::*;

const VECTORS: &str = r#"(hir 3)
(function pair ((first Item) (second Item)) (vector Item)
  (block
    (let both (new_vector : (vector Item) 2))
    (assign first (element both 0))
    (assign second (element both 1))
    both))

(inline nth)
(function nth ((items (vector Item)) (n int32)) Item
  (if (and (ge n 1) (le n (length items)))
    (element items (subtract n 1))
    (fail "there is no item " (to_string n))))"#;

/// `print nth(pair(first, second), n)`
fn print_nth<'a>(program: &Program<'a>, b: Builder<'_, 'a>, items: [Expr<'a>; 2], n: i32) -> Expr<'a> {
    let vectors = Routines::link_seeing(program, &[("Item", items[0].ty)], "vectors.hir", VECTORS);
    b.write(vectors.call(b, "nth", &[vectors.call(b, "pair", &items), b.int(Type::INT32, n)]))
}

fn library<'a>(program: &Program<'a>, b: Builder<'_, 'a>) -> Expr<'a> {
    let words = ["a", "b"].map(|word| b.text(word));
    let primes = [2, 3].map(|prime| b.int(Type::INT32, prime));
    b.block(&[print_nth(program, b, words, 2), print_nth(program, b, primes, 1), print_nth(program, b, primes, 3)])
}

#[test]
fn one_text_serves_any_type() {
    assert_eq!(super::run(library), "b2line 1: there is no item 3");
}
