class counter { };
class Main inherits IO {
  size : Int <- ;
  grow(by : Int,) : Int { size + by };
  main() : Object {
    let a : Int <- 1, B : Int, c : Int <- * 2 in {
      if a < c then out_int(a) fi;
      out_int(c)
      out_string("unclosed);
    }
  };
};
