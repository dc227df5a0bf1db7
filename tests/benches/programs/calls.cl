-- Calls and integer arithmetic: the doubly recursive Fibonacci function.
class Main inherits IO {
  rabbits(month : Int) : Int { if month <= 1 then month else rabbits(month - 2) + rabbits(month - 1) fi };
  main() : Object { out_int(rabbits(in_int())).out_string("\n") };
};
