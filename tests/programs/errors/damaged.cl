class Counter {
  count : Int;
  -- The body is faulty, but the heading still serves the callers.
  step(by : Int) : Int { count <- count + * by };
  -- The heading is faulty, so no call is wrong.
  reset(to : Int; loud : Bool) : Int { 0 };
  name() : String { 1 };
};
class Main inherits IO {
  main() : Object { {
    (new Counter).step("far");
    (new Counter).reset();
    out_int(1 2);
    out_string(missing);
  } };
};
