let
  var row: array 3 of Integer;
  func double(n: Integer): Integer ~ n * 2
in put('x')
