//! The error codes that belong to no one language.

use hourglass_driver::Error;

/// A code whose example is a command, with the file that the command names.
pub struct SharedCode {
    pub code: &'static str,
    pub explanation: &'static str,
    /// If it ends in `.*`, any language will do.
    pub file: &'static str,
    pub example: Example,
    pub command: &'static str,
}

pub enum Example {
    Text(&'static str),
    /// A description of a file, and how to make it: a piece of text, so many times.
    Repeated(&'static str, &'static str, usize),
}

const fn shared(
    code: &'static str,
    explanation: &'static str,
    command: &'static str,
    file: &'static str,
    example: Example,
) -> SharedCode {
    SharedCode { code, explanation, file, example, command }
}

/// Those of the commands that this build has.
pub fn all() -> impl Iterator<Item = &'static SharedCode> {
    OF_COMPILING.iter().chain(if cfg!(feature = "exercises") { OF_EXERCISES } else { &[] })
}

#[rustfmt::skip]
const OF_COMPILING: &[SharedCode] = &[
    shared("S0001", "A source file may have at most 64 MiB.",
        "check", "example.*", Example::Repeated("65 MiB of spaces", " ", 65 << 20)),
    shared("S0002", "This character is no part of any token. Word processors and handouts often replace plain quotation marks and hyphens with typographic ones.",
        "check", "example.tri", Example::Text("put(‘a’)\n")),
    shared("S0003", "The grammar does not allow this here. The parser carries on, so later errors are reported too.",
        "check", "example.tri", Example::Text("if true then put('y')\n")),
    shared("S0004", "Phrases may nest at least 1,000 levels deep, but not without limit. Sequences and chains of operators do not count as nesting.",
        "check", "example.tri", Example::Repeated("`begin` 5,000 times", "begin ", 5000)),
    shared("R0001", "The program failed as it ran. Every target fails at the same place with the same words, and the exit status is 3.",
        "run", "example.tri", Example::Text("let var n: Integer in begin n := 0; putint(1 / n) end\n")),
    shared("R0002", "The program ran out of stack, memory or steps, and the exit status is 4. Targets may differ in when they do.",
        "run --max-steps 1000", "example.tri", Example::Text("while true do\n")),
    shared("R0003", "The program's code or data is larger than the target can address, and the exit status is 4.",
        "run --target tam", "example.tri", Example::Text("let var grid: array 300 of array 300 of Char in put(grid[0][0])\n")),
    shared("A0001", "A line of MIPS assembly is labels and then an instruction or a directive, as SPIM reads them.",
        "exec", "example.s", Example::Text("main:   addd $t0, $t0, 1\n")),
    shared("A0002", "A TAM object file is four big-endian 32-bit integers for each instruction, in one of the numberings that --dialect names.",
        "exec", "example.tam", Example::Text("not an object file\n")),
    shared("A0003", "A line of a TAM listing is labels and then an instruction, as the book writes them.",
        "exec", "example.tasm", Example::Text("        LOAD 3[LB]\n")),
    shared("A0004", "The line table beside an object file is damaged or belongs to other code, so failures are reported by code address. Building the program again renews it.",
        "exec example.tasm", "example.tasm.lines", Example::Text("{}\n")),
    shared("A0005", "Hourglass runs this MIPS assembly, but SPIM would refuse it. If SPIM is what grades it, mend it. Each kind is reported once.",
        "exec", "example.s", Example::Text("main:   addi $t0, $t0, 40000\n        jr $ra\n")),
    shared("A0006", "SPIM takes this MIPS assembly, but not as it looks, and Hourglass does what SPIM does. Each kind is reported once.",
        "exec", "example.s", Example::Text("main:   jr $ra\n        .data\n        .word 5-2\n")),
    shared(Error::USAGE, "The command cannot be done as it was given, or a file cannot be read or written. The exit status is 2.",
        "run", "example.txt", Example::Text("anything\n")),
    shared(Error::BROKEN_PROTOCOL, "With --lang NAME, a program called hourglass-lang-NAME must print IR text and exit with 0, or print diagnostics and exit with 1. Here that program exits with 7.",
        "run --lang crashing", "example.txt", Example::Text("anything\n")),
    shared("I0004", "Hourglass or a plugin has gone wrong, and the exit status is 70. The only way for a program to cause this is IR with a `!` that is false, as here.",
        "run --target mips", "example.hir", Example::Text("(hir 1)\n(entry main)\n(class Box (field value int32))\n(global box (object Box))\n(function main () unit (write (attribute! Box value box)))\n")),
    shared("I0003", "One of a language's attributes is defined in terms of itself, which is a fault in that front end. The example needs a language with such a rule.",
        "check --lang circular", "example.txt", Example::Text("anything\n")),
];

#[rustfmt::skip]
const OF_EXERCISES: &[SharedCode] = &[
    shared("G0001", "A pattern is made of characters, classes in brackets, `.` and `ε`, with `|`, `*`, `+`, `?`, counts in braces, and parentheses. A backslash makes any of those marks a character. Any other stands for itself, with a warning if it is another notation's mark.",
        "scan", "example.l", Example::Text("%%\n(a|b*   ;\n")),
    shared("G0002", "A pattern or a grammar explodes: an automaton for it would have too many states, or take too long to make. The exit status is 4.",
        "scan", "example.l", Example::Text("%%\na{99999}   ;\n")),
    shared("G0003", "A flex file has definitions, a line with `%%`, and rules. A rule is a pattern at the start of a line, and an action.",
        "scan", "example.l", Example::Text("%%\n<COMMENT>.   ;\n")),
    shared("G0004", "A scanner takes the longest match, and of equally long ones the earliest rule. Every text of this rule is taken by an earlier one.",
        "scan", "example.l", Example::Text("%%\n[a-z]+   ;\nif   ;\n.|\\n   ;\n")),
    shared("G0005", "Where no rule matches, flex copies a character to the output in silence. A last rule should take any character, and `.` does not take a line feed.",
        "scan", "example.l", Example::Text("%%\n.   ;\n")),
    shared("G0006", "flex would refuse this, or would read it otherwise than it looks. If flex is what builds the scanner, mend it.",
        "scan", "example.l", Example::Text("%%\n(\\+|)[0-9]+   ;\n.|\\n   ;\n")),
    shared("G0007", "Hourglass reads the files of flex and Bison, and plain BNF and EBNF. JFlex, CUP, ANTLR and JavaCC have notations of their own.",
        "scan", "example.l", Example::Text("%%\n%class Words\n%%\n[a-z]+   { return 1; }\n")),
    shared("G0101", "A grammar is a list of rules, each a name, an arrow such as `->`, and right sides with bars between them. A `.y` file is as Bison has it.",
        "grammar", "example.bnf", Example::Text("E -> E + T\n     T\n")),
    shared("G0102", "This nonterminal is in no derivation of a sentence, so its rules are left out of the tables.",
        "grammar", "example.bnf", Example::Text("S -> a | b L\nL -> L c\n")),
    shared("G0103", "A parser's table has more than one action for some state and token. Each warning is for all the conflicts that have one cause.",
        "grammar", "example.bnf", Example::Text("E -> E + E | int\n")),
    shared("G0104", "This is read in a way that was probably not meant. In a `.bnf` file, spaces separate the symbols, and any word without a rule is a terminal.",
        "grammar", "example.bnf", Example::Text("S -> aSb | ε\n")),
    shared("G0105", "Wherever this rule could be reduced, the table has something else that wins. So the parser never uses the rule, or runs its action.",
        "grammar", "example.bnf", Example::Text("S -> A | B\nA -> x\nB -> x\n")),
];
