a = (1 +
read 3
if a go 0
write a b
stop
