(* 40 factorial, in lists of four-digit limbs. Each product leaves the last list as garbage. *)
class Limbs {
  digits : Int;
  higher : Limbs;

  init(d : Int, h : Limbs) : Limbs { { digits <- d; higher <- h; self; } };

  times(factor : Int, carry : Int) : Limbs {
    let product : Int <- digits * factor + carry,
        over : Int <- product / 10000,
        rest : Limbs <-
          if not isvoid higher then higher.times(factor, over)
          else if over = 0 then higher
          else (new Limbs).init(over, higher) fi fi
    in (new Limbs).init(product - over * 10000, rest)
  };

  print(io : IO) : IO {
    if isvoid higher then io.out_int(digits) else
      let place : Int <- 1000 in {
        higher.print(io);
        while 0 < place loop {
          io.out_int(digits / place - digits / place / 10 * 10);
          place <- place / 10;
        } pool;
        io;
      }
    fi
  };
};

class Main inherits IO {
  main() : Object {
    let none : Limbs, product : Limbs <- (new Limbs).init(1, none), n : Int in {
      while n < 40 loop product <- product.times(n <- n + 1, 0) pool;
      product.print(out_string("40! = ")).out_string("\n");
    }
  };
};
