(* Inheritance, dynamic dispatch, SELF_TYPE and case. *)
class Shape {
  scale : Int <- 1;

  -- Gives SELF_TYPE, so a grown Box is still known to be a Box.
  grown(factor : Int) : SELF_TYPE { { scale <- scale * factor; self; } };
  unit_area() : Int { 0 };
  area() : Int { unit_area() * scale * scale };
};

class Box inherits Shape {
  width : Int;
  height : Int;

  sized(w : Int, h : Int) : SELF_TYPE { { width <- w; height <- h; self; } };
  is_square() : Bool { width = height };
  unit_area() : Int { width * height };
};

class Wedge inherits Box {
  unit_area() : Int { self@Box.unit_area() / 2 };
};

class Main inherits IO {
  describe(shape : Shape) : SELF_TYPE {
    out_string(
      case shape of
        wedge : Wedge => "a wedge";
        box : Box => if box.is_square() then "a square" else "a box" fi;
        other : Shape => "a point";
      esac
    ).out_string(" of area ").out_int(shape.area()).out_string("\n")
  };

  main() : Object {
    let box : Box <- (new Box).grown(10).sized(3, 4) in {
      describe(new Shape);
      describe(box);
      describe(box.copy().sized(50, 50).grown(2));
      describe((new Wedge).sized(3, 4));
    }
  };
};
