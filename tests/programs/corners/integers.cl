class Main inherits IO {
  show(n : Int) : SELF_TYPE { out_int(n).out_string("\n") };
  main() : Object {
    let most : Int <- in_int(), least : Int <- in_int(), minus : Int <- in_int() in
      show(most + 1).show(least - 1).show(least / minus).show(~least).show(most * most)
        .show(least / 10).show(most / 65537).show(7 * minus / 2).show(in_int()).show(in_int())
  };
};
