-- after: devirtualise inline fold copies dead-code
class Point { x : Int <- 3; y : Int <- 4; sum() : Int { x + y }; };
class Main inherits IO { main() : Object { out_int((new Point).sum()) }; };
