def main():
    matches = 0.0
    i = 0.0
    while i < 300000.0:
        word = ""
        j = 0.0
        while j < 8.0:
            word = word + "ab"
            if word == "ababab":
                matches = matches + 1.0
            j = j + 1.0
        i = i + 1.0
    print(int(matches))


main()
