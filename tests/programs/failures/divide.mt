let const zero ~ 1 - 1
in putint(7 / zero)
