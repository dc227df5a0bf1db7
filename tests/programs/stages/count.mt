let var n: Integer
in while n < 3 do begin n := n + 1; putint(n) end
