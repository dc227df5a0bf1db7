! Euclid's algorithm, with the remainder made from division.
let
  var a: Integer;
  var b: Integer
in
  begin
    a := 1071;
    b := 462;
    while b > 0 do
      let const rest ~ a - (a / b * b)
      in begin a := b; b := rest end;
    putint(a)
  end
