#!/usr/bin/env python3
"""Times the language server: `tests/benches/editing.py target/release/hourglass`."""
import json
import statistics
import subprocess
import sys
import tempfile
import time

import large

TURNS = 15


class Server:
    def __init__(self, binary):
        self.process = subprocess.Popen([binary, "lsp"], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.timed("initialize", {"capabilities": {}}, id=0)
        self.send("initialized", {})

    def send(self, method, params, **more):
        body = json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **more}).encode()
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.process.stdin.flush()

    def timed(self, method, params, **more):
        """The milliseconds until the next message has come."""
        start = time.perf_counter()
        self.send(method, params, **more)
        length = int(self.process.stdout.readline().split()[1])
        self.process.stdout.readline()
        answer = self.process.stdout.read(length)
        milliseconds = 1000 * (time.perf_counter() - start)
        assert "error" not in json.loads(answer), answer
        return milliseconds


def measure(binary, uri, text):
    server, file, times = Server(binary), {"uri": uri}, []
    server.timed("textDocument/didOpen", {"textDocument": {**file, "text": text}})
    lines = text.split("\n")
    line = next(at for at in range(len(lines) // 2, len(lines)) if " + " in lines[at])
    column = lines[line].index(" + ") + 3
    place = {"textDocument": file, "position": {"line": line, "character": column}}
    for turn in range(TURNS):
        def edit(typed):
            changed = [*lines[:line], lines[line][:column] + typed + lines[line][column:], *lines[line + 1:]]
            return server.timed("textDocument/didChange", {"textDocument": file, "contentChanges": [{"text": "\n".join(changed)}]})
        edits = [edit(") "), edit(f"{turn} + ")]
        times.append(edits + [server.timed(f"textDocument/{method}", place, id=1) for method in ("hover", "completion", "semanticTokens/full")])
    server.process.kill()
    return [f"{statistics.median(column):.0f} ms" for column in zip(*times)]


def main(binary):
    print("| `lsp`, 10,000 lines | An edit with a syntax error | One without | Hover | Completion | Colours |\n" + "| --- " * 6 + "|")
    files = ("Cool", "a.cl", large.cool), ("Triangle", "a.tri", large.triangle), ("Triangle, one routine", "a.tri", large.one_routine)
    with tempfile.TemporaryDirectory() as folder:
        for title, name, write in files:
            print("|", " | ".join([title, *measure(binary, f"file://{folder}/{name}", "\n".join(write(10_000)))]), "|")


main(sys.argv[1])
