-- after: devirtualise inline unreachable constants
class Pair { left : Int; right : Int; sum(a : Int, b : Int) : Int { { left <- a; right <- b; left + right; } }; };
class Main inherits IO { main() : Object { out_int((new Pair).sum(in_int(), 2)) }; };
