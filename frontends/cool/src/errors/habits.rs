//! What people bring to Cool from C, Java, Python and Pascal. The first row that fits an error words it.

use hourglass_kit::Habit;

const VALUE: &[&str] = &["an expression", "an argument"];
const CLOSER: &[&str] = &["`}`", "`else`", "`fi`", "`pool`"];
const COMMENTS: &str = "a comment starts with `--`, or stands between `(*` and `*)`";
const DECLARATIONS: &str = "write `name : Type` for a variable, and `name(…) : Type { … }` for a method";
const LOOPS: &str = "write `while … loop … pool`";

#[rustfmt::skip]
pub const HABITS: &[Habit] = &[
    Habit::comment("//", "\n").says("`//` does not start a comment in Cool").help(COMMENTS),
    Habit::comment("/*", "*/").says("`/*` does not start a comment in Cool").help(COMMENTS),
    Habit::comment("#", "\n").says("`#` does not start a comment in Cool").help(COMMENTS),

    // Operators
    Habit::at("=").after("=").says("Cool has no `==`").help("compare with `=`"),
    Habit::at("!=").says("Cool has no `!=`").help("write `not a = b`"),
    Habit::at(">").after("<").says("Cool has no `<>`").help("write `not a = b`"),
    Habit::at("").after(r"\w--;.*").says("`--` has started a comment").help("write `x <- x - 1`"),
    Habit::at("<").after("=").says("Cool has no `=<`").help("write `<=`"),
    Habit::at("->").expecting(&["`=>`"]).help("a branch is written `name : Type => …;`"),
    Habit::at("->").help("a result's type follows `:`"),
    Habit::at(">").after(r":\s*[A-Z]\w*\s*-").says("Cool has no `->`").help("write `=>`"),
    Habit::at(">").after("-").says("Cool has no `->`").help("call a method with `.`, and give a result's type after `:`"),
    Habit::at("(>=?)").says("Cool has no `$1`").help("swap the operands, and write `<` or `<=`"),
    Habit::at("!").help("write `not a`, or `not a = b`"),
    Habit::at(r"(&&?|and\b)").says("Cool has no `$1`").help("write `if a then b else false fi`"),
    Habit::at(r"(\|\|?|or\b)").says("Cool has no `$1`").help("write `if a then true else b fi`"),
    Habit::at(r"(%|mod\b)").says("Cool has no `$1`").help("write `a - a / b * b`"),
    Habit::at(r"div\b").says("Cool has no `div`").help("`/` divides whole numbers"),
    Habit::at(r"\^").says("Cool has no operator for powers").help("multiply in a loop"),
    Habit::at(r"\*").after(r"\*").says("Cool has no operator for powers").help("multiply in a loop"),
    Habit::at(r"\?").says("Cool has no `?:`").help("`if a then b else c fi` is an expression"),
    Habit::at(r"instanceof\b").says("Cool has no `instanceof`").help("write `case a of x : Type => …; esac`"),
    Habit::at(r"\+").after(r"\+").says("Cool has no `++`").help("write `x <- x + 1`"),
    Habit::at("=").after("[-+*/]").says("Cool has no operator that also assigns").help("write it out, as in `x <- x + 1`"),
    Habit::at("-").expecting(VALUE).says("`-` needs an operand on each side").help("negate a number with `~`, as in `~1`"),
    Habit::at(":=").says("Cool has no `:=`").help("assign with `<-`"),
    Habit::at("=").after(":").says("Cool has no `:=`").help("write `name : Type <- value`"),
    Habit::at("=[^>]").after(r":\s*[A-Z]\w*").says("`=` does not give an initial value").help("write `<-`"),
    Habit::at("=[^>]|<-").expecting(&["`:`"]).says("a variable is declared with its type").help("write `name : Type <- value`"),

    // Values
    Habit::at("'").help("a string is written in double quotation marks"),
    Habit::at(r"[\[\]]").says("Cool has no arrays").help("link objects into a list; for a string's character, write `s.substr(i, 1)`"),
    Habit::at(r"\d").after(r"\d\.").says("Cool has no fractions").help("its only numbers are of type `Int`"),
    Habit::at("_").says("a name cannot start with `_`").help("start it with a letter"),
    Habit::at(r"(True|False|TRUE|FALSE)\b").expecting(VALUE).says("`$1` is read as a class's name").help("`true` and `false` start in lower case"),
    Habit::at(r"(None|NULL|Null|Nil)\b").expecting(VALUE).says("Cool has no `$1`").help(VOID),
    Habit::at(r"System\.").says("Cool has no `System`").help(OUTPUT),
    Habit::at(r"\(").after(r"(?i:\bnew)\s+\w+").says("`new` takes no arguments, and no parentheses").help("call a method to set the object up: `(new Point).init(1, 2)`"),
    Habit::at(r"([A-Z]\w*)\s*[.(]").expecting(VALUE).says("`$1` is a class, not an object").help("make an object of it with `(new $1)`"),
    Habit::at(r"([A-Z]\w*)\s*\)\s*[\w(]").after(r"\(").expecting(VALUE).says("Cool has no casts").help("write `case a of x : $1 => x; esac`"),
    Habit::at(r"[A-Z]").expecting(VALUE).help("only a class's name starts with a capital, and `new` makes an object of one"),
    Habit::at("").after(r"\.\s*[a-z]\w*").expecting(&["`(`"]).says("only a method's call can follow `.`").help("add `()`; an attribute can be named only inside its own class, and without `self.`"),

    // Control
    Habit::at("").after(r"\breturn").says("Cool has no `return`").help(RESULT),
    Habit::at("").after(r"\bprint").says("Cool has no `print`").help(OUTPUT),
    Habit::at("").after(r"\bfor(\s*\([^()]*)?|\b(do|repeat)").says("Cool has only one kind of loop").help(LOOPS),
    Habit::at(r"\{").after(r"\bswitch\s*\(.*\)").says("Cool has no `switch`").help("chain `if`s; `case` chooses by an object's class"),
    Habit::at("").after(r"\b(begin|try)").says("a block is written in braces").help("write `{ first; second; }`"),
    Habit::at(r#"[\d"~]|true|false"#).expecting(&["a branch"]).says("`case` chooses by an object's class, not by its value").help("chain `if`s to compare values"),
    Habit::at(r"(elif|elsif|elseif)\b").says("Cool has no `$1`").help("write `else if`, and end each `if` with its own `fi`"),
    Habit::at(r"[{:]").expecting(&["`then`"]).help("write `if … then … else … fi`"),
    Habit::at(r"[{:]|do\b").expecting(&["`loop`"]).help(LOOPS),
    Habit::at(r";\s*(\}|(?i:else|fi|pool)\b)").expecting(CLOSER).says("there is no `;` after this expression").help("only the expressions of a block, `{ first; second; }`, end with one"),
    Habit::at(";").after(r"\}").expecting(&["`else`", "`fi`", "`pool`"]).help("`if … else …` ends with `fi`, and `while …` with `pool`"),
    Habit::at(r";\s*(\z|(?i:class)\b|[a-z]\w*\s*(\([^()]*\)\s*)?:)").expecting(&["`}`"]).help("a `}` is missing before this"),
    Habit::at(";").expecting(&["`}`"]).says("only one expression can stand here").help("put several in a block of their own: `{ { first; second; } }`"),
    Habit::at(";").expecting(CLOSER).help("several expressions go in a block, `{ first; second; }`; `if` ends with `else … fi`, and `while` with `pool`"),
    Habit::at(r"(?i:fi)\b").expecting(&["`else`"]).says("this `if` has no `else`").help("an `if` always has a value; write `else 0`, if it does not matter"),
    Habit::at("").expecting(&["`fi`"]).help("each `if` ends with its own `fi`, also after `else if`"),
    Habit::at(r"\}").after(r"\{").expecting(VALUE).says("braces cannot be empty").help("write `self` or `0` between them"),
    Habit::at(r"\}").expecting(&["`;`"]).help("in a class or a block, the last item also ends with `;`"),

    // Declarations
    Habit::at(r"(extends|implements)\b").says("Cool has no `$1`").help("write `inherits`, with one parent"),
    Habit::at(r"[(:]").after(r"(?i:\bclass)\s+\w+").help("write `class Child inherits Parent { … };`"),
    Habit::at(r"(import|package|using|from)\b").expecting(&["a class"]).says("Cool has no `$1`").help("name all the program's files on the command line"),
    Habit::at(r"(public|private|protected|static|final|abstract)\b").expecting(&["a class"]).says("Cool has no `$1`").help("leave it out"),
    Habit::at("").after(r"\b(public|private|protected|static|final|virtual)").says("a feature has no modifiers").help("every method is public, and every attribute is private"),
    Habit::at(r"\w").after(r"\b(def|function|procedure|func|fun|var|val|const)").says("no keyword starts a declaration").help(DECLARATIONS),
    Habit::at(r"[a-z]").after(r"\b(int|bool|boolean|void|string|char|float|double|long)").says("a type comes after its name").help(DECLARATIONS),
    Habit::at(r"[A-Z]\w*\s+[a-z]\w*\s*[-;=(,)<]").expecting(&["a feature", "a parameter", "a variable", "an expression"]).says("a type comes after its name").help(DECLARATIONS),
    Habit::at(r"[A-Z]\w*\s*\(").expecting(&["a feature"]).help("Cool has no constructors; write a method such as `init(…) : SELF_TYPE`"),
    Habit::at(r"void\b").expecting(&["a type name"]).says("Cool has no type `void`").help("write `Object`"),
    Habit::at(r"\{").after(r"\)").expecting(&["`:`"]).says("this method has no result type").help("write `: Object` if the result does not matter"),
    Habit::at(r",\s*([a-z]\w*)").expecting(&["`:`"]).says("each name has its own type").help("write `: Type` after this name, as well as after `$1`"),
    Habit::at(";").after(r"\([^()]*:\s*\w+").expecting(&["`)`"]).says("parameters are separated by `,`").help("write `,` between them"),
    Habit::at(r"[A-Z]\w*\s*:").expecting(&["a feature", "a variable", "a parameter"]).help("only a class's name starts with a capital, even for a constant"),
    Habit::at(r"(int|bool|boolean|string)\b").expecting(&["a type name"]).help("the basic classes are `Int`, `Bool` and `String`"),
    Habit::at(";").expecting(&["`in`"]).help("commas separate a `let`'s variables, and `in` starts the expression that sees them"),
    Habit::at(r":\s*[A-Z]").expecting(&["`;`", "`}`"]).says("a variable cannot be declared here").help("write `let name : Type <- value in …`"),
    Habit::at("").after(r"\}").expecting(&["`;`"]).help("a `;` follows the `}` of each method and each class"),

    Habit::names("this").help("did you mean `self`?"),
    Habit::names("super").help("write `self@Parent.method(…)`"),
    Habit::names("null nil nullptr void").help(VOID),
    Habit::names("return").help(RESULT),
    Habit::names("break continue").help("a loop ends only when its condition is false"),
    Habit::names("print println printf puts write writeln cout").help(OUTPUT),
    Habit::names("input read readln scanf cin").help("inherit from `IO`, and call `in_string()` or `in_int()`"),
    Habit::names("equals").help("compare with `=`"),
    Habit::names("len size").help("if a string is meant, it has `length()`"),
    Habit::names("substring charAt").help("if a string is meant, it has `substr(start, length)`"),
    Habit::names("exit").help("`abort()` ends the run"),
    Habit::names("toString").help("`out_int(n)` writes a number; a string of it has to be built digit by digit"),
    Habit::names("Integer").help("did you mean `Int`?"),
    Habit::names("Boolean").help("did you mean `Bool`?"),
    Habit::names("Void Unit").help("write `Object`"),
    Habit::names("Char Character").help("use a `String` of one character"),
    Habit::names("Float Double Real").help("the only numbers are of type `Int`"),
    Habit::names("True False").help("`true` and `false` start in lower case"),
];

const VOID: &str = "a variable that is given no value is void; test for that with `isvoid x`";
const RESULT: &str = "a method gives the value of its body, and a block that of its last expression";
const OUTPUT: &str = "write with `out_string(…)` or `out_int(…)`, which are methods of `IO`";
