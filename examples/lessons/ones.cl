class Main inherits IO {
  ones(n : Int) : Int {
    let count : Int in {
      while 0 < n loop {
        count <- count + (n - n / 2 * 2);
        n <- n / 2;
      } pool;
      count;
    }
  };

  main() : Object { out_int(ones(in_int())).out_string("\n") };
};
