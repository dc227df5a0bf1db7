if 1 <= 2 then put(1) else putint(true)
