class Body:
    def __init__(self):
        self.x = 0.0
        self.y = 0.0
        self.dx = 1.0
        self.dy = 2.0

    def move(self):
        self.x = self.x + self.dx
        self.y = self.y + self.dy


def main():
    body = Body()
    i = 0.0
    while i < 2000000.0:
        body.move()
        i = i + 1.0
    print(int(body.x + body.y))


main()
