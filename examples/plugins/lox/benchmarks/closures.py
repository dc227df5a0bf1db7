def counter(step):
    count = 0.0

    def next():
        nonlocal count
        count = count + step
        return count

    return next


def main():
    total = 0.0
    i = 0.0
    while i < 1000000.0:
        next = counter(i)
        next()
        total = total + next()
        i = i + 1.0
    print(int(total))


main()
