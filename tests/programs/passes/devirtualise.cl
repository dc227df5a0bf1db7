class Main inherits IO {
  answer() : Int { 42 };
  main() : Object { out_int(answer()) };
};
