class Cell {
  next : Cell;
  before(rest : Cell) : Cell { { next <- rest; self; } };
};

class Main inherits IO {
  kept : Cell;
  main() : Object {
    let i : Int in {
      while i < 1500 loop {
        kept <- (new Cell).before(if i - i / 3 * 3 = 0 then new Cell else kept fi);
        i <- i + 1;
      } pool;
      out_string("done\n");
    }
  };
};
