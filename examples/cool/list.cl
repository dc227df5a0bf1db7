(* A linked list, to watch in the heap. Reversing it leaves the first list as garbage. *)
class Node {
  item : Int;
  next : Node;

  with(i : Int, n : Node) : Node { { item <- i; next <- n; self; } };
  item() : Int { item };
  next() : Node { next };
};

class Main inherits IO {
  reversed(from : Node) : Node {
    let done : Node in {
      while not isvoid from loop {
        done <- (new Node).with(from.item(), done);
        from <- from.next();
      } pool;
      done;
    }
  };

  main() : Object {
    let list : Node in {
      list <- (new Node).with(300000, list);
      list <- (new Node).with(20, list);
      list <- (new Node).with(1, list);
      list <- reversed(list);
      list <- (new Node).with(4, list);
      out_int(list.next().item()).out_string("\n");
    }
  };
};
