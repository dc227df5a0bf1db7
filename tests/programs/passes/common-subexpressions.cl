-- after: devirtualise inline unreachable fold copies
class Main inherits IO {
  main() : Object { let a : Int <- in_int(), b : Int <- in_int() in out_int((a * a + b * b + 1) * (a * a + b * b + 1)) };
};
