-- Makes far more rings of two links than any target's memory holds, and keeps only the last.
class Link {
  next : Link;
  name : String;
  join(other : Link, text : String) : Link { { next <- other; name <- text; self; } };
  next() : Link { next };
  name() : String { name };
};

class Main inherits IO {
  last : Link;
  main() : Object {
    let n : Int in {
      while n < 40000 loop {
        let first : Link <- new Link in last <- first.join((new Link).join(first, "ri".concat("ng")), "");
        n <- n + 1;
      } pool;
      out_int(n).out_string(" ").out_string(last.next().name()).out_string(" ").out_int(n - 1).out_string("\n");
    }
  };
};
