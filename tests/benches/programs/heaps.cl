-- Allocation and dispatch: a persistent skew heap, filled and emptied again and again.
class Heap {
  empty() : Bool { true };
  least() : Int { 0 };
  rest() : Heap { self };
  merge(other : Heap) : Heap { other };
  above(other : Heap) : Heap { other };
};

class Fork inherits Heap {
  key : Int; left : Heap; right : Heap;
  init(k : Int, l : Heap, r : Heap) : Heap { { key <- k; left <- l; right <- r; self; } };
  empty() : Bool { false };
  least() : Int { key };
  rest() : Heap { left.merge(right) };
  above(other : Heap) : Heap { (new Fork).init(key, right.merge(other), left) };
  merge(other : Heap) : Heap {
    if other.empty() then self else if key <= other.least() then above(other) else other.above(self) fi fi
  };
};

class Main inherits IO {
  main() : Object {
    let rounds : Int <- in_int(), none : Heap <- new Heap, seed : Int <- 1, sum : Int in {
      while 0 < rounds loop
        let heap : Heap <- none, i : Int in {
          while i < 200 loop {
            seed <- seed * 75 + 74;
            seed <- seed - seed / 65537 * 65537;
            heap <- heap.merge((new Fork).init(seed, none, none));
            i <- i + 1;
          } pool;
          while not heap.empty() loop { sum <- sum / 2 + heap.least(); heap <- heap.rest(); } pool;
          rounds <- rounds - 1;
        }
      pool;
      out_int(sum).out_string("\n");
    }
  };
};
