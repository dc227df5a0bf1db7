class Main inherits IO {
  main() : Object { let a : Int <- in_int(), b : Int <- in_int() in out_int((a * b + 1) * (a * b + 1)) };
};
