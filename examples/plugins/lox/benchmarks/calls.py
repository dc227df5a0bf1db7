def paths(rows, columns):
    if rows < 1 or columns < 1:
        return 1.0
    return paths(rows - 1.0, columns) + paths(rows, columns - 1.0)


print(int(paths(12.0, 12.0)))
