class Loud { type_name() : String { "LOUD" }; copy() : SELF_TYPE { self }; };
class Maker { again() : SELF_TYPE { new SELF_TYPE }; };
class Heir inherits Maker { born : Int <- 1; };
class Main inherits IO {
  same(a : Object, b : Object) : SELF_TYPE { out_string(if a = b then "y" else "n" fi) };
  main() : Object {
    let nothing : Object, loud : Object <- new Loud in {
      same(1, 1).same(1, true).same("a".concat("b"), "ab").same(nothing, while false loop 0 pool).same(nothing, 0);
      same(loud, loud.copy()).same(self, copy()).out_string("\n");
      out_string(loud.type_name()).out_string(loud@Object.type_name()).out_string((new Heir).again().type_name());
      out_string("\n# .text \"q\" \\ é\t</script>\n");
    }
  };
};
