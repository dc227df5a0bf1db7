class Counter {
  count : Int;
  step() : SELF_TYPE { { count <- count + 1; self; } };
};

class Loud inherits Counter {
  say() : IO { (new IO).out_int(count) };
};

class Main {
  main() : IO { (new Loud).step().step().say() };
};
