class Main inherits IO {
  main() : Object { out_string("glass".substr(5, 0)).out_string("glass".substr(2147483647, 2)) };
};
