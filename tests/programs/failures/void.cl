class Main inherits IO {
  nobody : Main;
  greet(io : IO) : Object { io };
  main() : Object { nobody.greet(out_string("the argument comes first\n")) };
};
