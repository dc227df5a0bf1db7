go 2
if a > 1 go 3
go 1.5
