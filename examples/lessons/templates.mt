let var n: Integer
in begin
  n := 3;
  while n > 0 do
    n := n - 1;
  putint(n)
end
