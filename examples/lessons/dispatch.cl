class Animal {
  legs : Int <- 4;
  noise() : String { "..." };
  legs() : Int { legs };
};

class Dog inherits Animal {
  name : String;
  noise() : String { "woof" };
};

class Main inherits IO {
  main() : Object { let pet : Animal <- new Dog in out_string(pet.noise()).out_int(pet.legs()) };
};
