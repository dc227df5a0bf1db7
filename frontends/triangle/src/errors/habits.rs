//! What people bring to Triangle from C, Java, Python and Pascal. The first row that fits an error words it.

use hourglass_kit::Habit;

/// Where no operator can come next, so that a mark made of operator characters must be meant as a comment.
const BETWEEN_PHRASES: &str = r"\A|;|\b(begin|let|do)";
const COMMENTS: &str = "a comment starts with `!` and runs to the end of its line";
const AFTER_COMMAND: &[&str] = &["`;`", "the end of the file"];
const DECLARATIONS: &str =
    "write `var x: Integer`, `proc p(…) ~ …` or `func f(…): Integer ~ …`, between `let` and `in`";
const UNEQUAL: &str = r"write `\=` for “is not”";
const NOT: &str = r"write `\` for “not”";
const RESULT: &str = "a function's body is one expression, which is its result";
const OUTPUT: &str = "write with `putint(n)`, `put(c)` and `puteol()`";

/// The habits that people bring to Triangle, and so to Mini-Triangle.
#[rustfmt::skip]
pub const HABITS: &[Habit] = &[
    Habit::comment("//", "\n").after(BETWEEN_PHRASES).says("`//` does not start a comment in Triangle").help(COMMENTS),
    Habit::comment("--", "\n").after(BETWEEN_PHRASES).says("`--` does not start a comment in Triangle").help(COMMENTS),
    Habit::comment("/*", "*/").after(BETWEEN_PHRASES).says("`/*` does not start a comment in Triangle").help(COMMENTS),
    Habit::comment("(*", "*)").after(BETWEEN_PHRASES).says("`(*` does not start a comment in Triangle").help(COMMENTS),
    Habit::comment("#", "\n").says("`#` does not start a comment in Triangle").help(COMMENTS),
    Habit::at(r"//|/\*|\(\*").help(COMMENTS),
    Habit::at("").after(r"(?m:\s//[ \t]+[A-Za-z].*)").help("`//` is the remainder; a comment starts with `!`"),

    // Operators
    Habit::at("").after(r"!=.*").says("`!=` has started a comment").help(UNEQUAL),
    Habit::at(r"[ \t]*!=").says("`!=` has started a comment").help(UNEQUAL),
    Habit::at("").after(r"(\b(if|while)|\(|:=)\s*![\w(].*").says("`!` has started a comment").help(NOT),
    Habit::at("").after(r"\b(if|while)\s*![\w(].*\b(then|do)\b[^;]*").expecting(&["`then`", "`do`"]).says("a `!` before this has started a comment").help(NOT),
    Habit::at(r"[ \t]*![\w(]").expecting(&["an expression"]).says("`!` has started a comment").help(NOT),
    Habit::at(r"and\b").says("Triangle has no `and`").help(r"write `(a) /\ (b)`"),
    Habit::at(r"(\|\|?|or\b)").says("Triangle has no `$1`").help(r"write `(a) \/ (b)`"),
    Habit::at("").after(r"\bnot").says("Triangle has no `not`").help(r"write `\ (a)`"),
    Habit::at(r"mod\b").says("Triangle has no `mod`").help("`//` gives the remainder"),
    Habit::at(r"div\b").says("Triangle has no `div`").help("`/` divides whole numbers"),
    Habit::at(r"(\+\+|--|[-+*/]=)").expecting(&["`:=`"]).says("Triangle has no `$1`").help("write it out, as in `x := x + 1`"),
    Habit::at("(=|<-)").expecting(&["`:=`"]).says("`$1` does not assign").help("assign with `:=`"),

    // Values
    Habit::at(r"\.\d").after(r"\d").says("Triangle has no fractions").help("its only numbers are of type `Integer`"),
    Habit::at("").after(r"\{([^{}~]*,)?").expecting(&["a field"]).help("an array is written `[1, 2, 3]`, and a record `{x ~ 1, y ~ 2}`"),
    Habit::at("_").says("a name cannot hold `_`").help("use letters and digits only, as in `lineCount`"),
    Habit::at(",").expecting(&["`]`"]).after(r"\w\[[^\[\]]*").says("an array takes one index").help("write `a[i][j]`"),

    // Commands
    Habit::at(r"(return|break|continue|exit|pass)\b").says("Triangle has no `$1`").help("a command runs to its end, and a loop until its condition is false"),
    Habit::at("").after(r"\breturn").says("Triangle has no `return`").help(RESULT),
    Habit::at(r"(writeln|write|print|println)\b").says("Triangle has no `$1`").help(OUTPUT),
    Habit::at("").after(r"\b(print|write|writeln)").says("a call has parentheses").help(OUTPUT),
    Habit::at(r"(elif|elsif|elseif)\b").says("Triangle has no `$1`").help("write `else if`"),
    Habit::at(r";\s*else\b").expecting(&["`else`"]).says("there is no `;` before `else`").help("take it out"),
    Habit::at(r"(fi|endif|od|done|endwhile)\b").says("Triangle has no `$1`").help("`if` and `while` take one command, so `begin … end` is what groups several"),
    Habit::at("").expecting(&["`else`"]).help("every `if` has an `else`, which may have nothing after it; `begin … end` groups several commands"),
    Habit::at(r"[{:]|begin\b").expecting(&["`then`"]).help("write `if … then begin … end else …`"),
    Habit::at(r"[{:]|begin\b").expecting(&["`do`"]).help("write `while … do begin … end`"),
    Habit::at(r"\.").after(r"\bend").says("a program does not end with `.`").help("take it out"),
    Habit::at(":=").after(r"\bfunc\b[^~]*~\s*\w+").says("a function is not assigned to").help(RESULT),
    Habit::at(r"begin\b").expecting(&["an expression"]).says("a function cannot have commands").help("its body is one expression; write a `proc` with a `var` parameter instead"),

    // Declarations
    Habit::at(r",\s*(\w+)").after(r"\bvar\s+\w+").expecting(&["`:`"]).says("`var` declares one name").help("give each its own `var` and type, as in `var $1: Integer`"),
    Habit::at(r",\s*(\w+)").expecting(&["`:`"]).says("each name has its own type").help("write `: Type` after this name, as well as after `$1`"),
    Habit::at(r":=|=").expecting(&["`~`"]).says("a declaration has `~` here").help("write `const c ~ 1`, `type T ~ …` or `proc p() ~ …`"),
    Habit::at("~").after(r"\)").expecting(&["`:`"]).says("a `func` has a result type").help("write `func f(…): Integer ~ …`, or `proc` for a routine without a result"),
    Habit::at(r"[A-Za-z]").expecting(&["the number of elements"]).says("an array's length must be written in digits").help("not even a constant's name can stand here"),
    Habit::at(r"\w").after(r"[(,]\s*(int|bool|char|Integer|Boolean|Char)").expecting(&["`:`"]).says("a type comes after its name").help("write `proc p(n: Integer)`"),
    Habit::at(":").after(r"\bconst\s+\w+").says("a constant has no written type").help("write `const c ~ 1`"),
    Habit::at(":").after(r"\)").expecting(&["`~`"]).says("a `proc` has no result").help("write `func`"),
    Habit::at("").expecting(&["`~`"]).help("`~` stands before what a name is declared to be, as in `proc p() ~ begin … end`"),
    Habit::at(r":=|=|~").after(r"\bvar\s+\w+(\s*:\s*\w+)?").says("a variable has a type, and no initial value").help("write `var x: Integer`, and assign it after `in`"),
    Habit::at("").after(r"\b(proc|func)\s+\w+").expecting(&["`(`"]).help("a routine without parameters still has `()`"),
    Habit::at(";").after(r"(\(|\brecord\b)[^;~]*:\s*\w+").expecting(&["`,`"]).says("parameters and fields are separated by `,`").help("write `,` between them, and nothing after the last"),
    Habit::at(r"in\b").after(";").expecting(&["a declaration"]).says("there is no `;` after the last declaration").help("take it out"),
    Habit::at(r"begin\b").expecting(&["a declaration", "`in`"]).help("`in` stands between the declarations and the command"),
    Habit::at(r"\[").after(r"\barray|:\s*[A-Z]\w*").says("an array's type has no brackets").help("write `array 10 of Integer`; its indices start at 0"),
    Habit::at(r"(procedure|function|def|void)\b").expecting(&["a declaration"]).says("Triangle has no `$1`").help("write `proc`, or `func` for a routine with a result"),
    Habit::at(r"\w").after(r"\bprogram").says("a program has no heading").help("start with `let`, or with a command"),
    Habit::at(r"\w").after(r"\b(procedure|function|def|void|int|bool|char|Integer|Boolean|Char)").expecting(&["`:=`", "`:`"]).says("this is not how Triangle declares a name").help(DECLARATIONS),
    Habit::at(r"\w+\s*(:=|\()").after(r"\bproc\b[^~]*~[^~]*;").expecting(&["a declaration"]).says("a procedure's body is one command").help("group several with `begin … end`"),
    Habit::at(r"\w+\s*(:|\w)").expecting(&["a declaration"]).help(DECLARATIONS),
    Habit::at(r"(var|const|proc|func|type)\b").expecting(&["a command"]).says("a declaration cannot stand among commands").help("put it between `let` and `in`"),
    Habit::at(r"(var|const|proc|func|type)\b").after(r"\A|;|\bbegin").expecting(AFTER_COMMAND).says("a declaration cannot stand among commands").help("put it between `let` and `in`"),
    Habit::at(r"\{").expecting(&["`;`", "`else`", "a command", "a declaration", "the end of the file"]).says("braces are only for records").help("`begin … end` groups commands, and `!` starts a comment"),

    Habit::names("==").help("did you mean `=`?"),
    Habit::names("<> /=").help(r"did you mean `\=`?"),
    Habit::names("&& &").help(r"did you mean `/\`?"),
    Habit::names("% mod").help("did you mean `//`?"),
    Habit::names("** ^").help("there is no operator for powers; multiply in a loop"),
    Habit::names("?").help("`if a then b else c` is an expression"),
    Habit::names("not").help(r"write `\ (a)`"),
    Habit::names("return").help(RESULT),
    Habit::names("print println printf write writeln").help(OUTPUT),
    Habit::names("read readln input scanf").help("read with `getint(var n)`, `get(var c)` and `geteol()`"),
    Habit::names("int Int").help("did you mean `Integer`?"),
    Habit::names("bool Bool").help("did you mean `Boolean`?"),
    Habit::names("real Real float Float double").help("the only numbers are of type `Integer`"),
];
