#!/usr/bin/env python3
"""Writes a Joos program of many files, 50 lines each. Usage: joos.py FOLDER FILES. `FOLDER/Main.java` comes first."""

import pathlib
import sys


def worker(number):
    parent = f" extends p{(number - 1) % 20}.C{number - 1}" if number % 10 else ""
    methods = "".join(
        f"""
    public int step{number}x{at}(int n, String label) {{
        int total = count{number};
        for (int i = 0; i < n; i = i + 1) {{
            if (i % 2 == 0 && label != null) total = total + label.length();
            else total = total - items{number}[i % 3];
        }}
        return total;
    }}"""
        for at in range(5)
    )
    calls = " + ".join(f'step{number}x{at}(3, "n" + {number})' for at in range(5))
    return f"""package p{number % 20};

public class C{number}{parent} implements shared.Job {{
    protected int count{number} = {number};
    protected int[] items{number} = new int[3];
    public C{number}() {{}}
    public int work() {{ return {calls}; }}
    public static int run() {{ shared.Job job = new C{number}(); return job.work(); }}
{methods}
}}
"""


folder, count = pathlib.Path(sys.argv[1]), int(sys.argv[2])
(folder / "more").mkdir(parents=True, exist_ok=True)
(folder / "more/Job.java").write_text("package shared;\npublic interface Job { public int work(); }\n")
for number in range(count):
    (folder / f"more/C{number}.java").write_text(worker(number))
sums = "".join(f"        sum = sum + p{number % 20}.C{number}.run();\n" for number in range(count))
(folder / "Main.java").write_text(
    f"public class Main {{\n    public Main() {{}}\n    public static int test() {{\n        int sum = 0;\n{sums}"
    "        return sum;\n    }\n}\n"
)
