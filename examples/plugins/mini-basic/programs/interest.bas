read c
read r
y = 0
t = c * 2
c = r / 100 + 1 * c
y = y + 1
if c < t go 4
write y
write c
if y \= 0 go 11
write 0
write 1 / 0
