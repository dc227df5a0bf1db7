class Rock inherits Paper { };
class Paper inherits Scissors { };
class Scissors inherits Rock { cut() : Object { sharpness }; };
class Animal { legs : Int; speak(times : Int) : String { "" }; };
class Dog inherits Animal { legs : Int; speak(times : String) : Int { 0 }; };
class Text inherits String { };
class Animal { };
class Main inherits Dgo { };
