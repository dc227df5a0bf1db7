class Node { link(next : Node) : SELF_TYPE { new Node }; };
class Main {
  total : Int;
  main() : Object {
    {
      (new Node).link("text").lnik(self);
      out_int(totl + 1);
      self <- new Main;
      if total then total = "0" else 2147483648 fi;
    }
  };
};
