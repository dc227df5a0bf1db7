let var n: Integer
in begin
  n = 1 + 2 * 3;
  while n > 0 n := n - 1;
  putint((n + 1)
end
