class Main { main() : Int { let self : Int in self + 1 }; };
