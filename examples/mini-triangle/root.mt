! The integer square root of maxint, by halving an interval.
let
  var low: Integer;
  var high: Integer
in
  begin
    low := 1;
    high := maxint;
    while low + 1 < high do
      let const middle ~ high - low / 2 + low
      in if middle > (maxint / middle) then high := middle else low := middle;
    putint(low)
  end
