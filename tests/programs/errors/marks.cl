class Main {
  main() : Int { 1 }
  f() : Bool { true }
  g() : Int { 3 }
}
class B { };
class C { h() : Bool { 2 > 1 }; };
