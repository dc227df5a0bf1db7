/* Cool, as a student might first write it for Bison. One thing is still missing: nothing says how far the body of a
   `let` reaches. `hourglass grammar cool.y` shows the conflicts that this makes, and their cure. */

%token CLASS INHERITS IF THEN ELSE FI WHILE LOOP POOL LET IN CASE OF ESAC NEW
%token TYPE NAME INTEGER STRING BOOLEAN
%token ARROW "=>" ASSIGN "<-" AT_MOST "<="

%right "<-"
%precedence NOT
%nonassoc '<' "<=" '='
%left '+' '-'
%left '*' '/'
%precedence ISVOID
%precedence '~'
%precedence '@'
%precedence '.'

%%

program     : class ';'
            | program class ';'
            ;

class       : CLASS TYPE '{' features '}'
            | CLASS TYPE INHERITS TYPE '{' features '}'
            ;

features    : %empty
            | features feature ';'
            ;

feature     : NAME '(' ')' ':' TYPE '{' expression '}'
            | NAME '(' formals ')' ':' TYPE '{' expression '}'
            | variable
            ;

formals     : NAME ':' TYPE
            | formals ',' NAME ':' TYPE
            ;

variable    : NAME ':' TYPE
            | NAME ':' TYPE "<-" expression
            ;

variables   : variable
            | variables ',' variable
            ;

expression  : NAME "<-" expression
            | expression '@' TYPE '.' call
            | expression '.' call
            | call
            | IF expression THEN expression ELSE expression FI
            | WHILE expression LOOP expression POOL
            | '{' block '}'
            | LET variables IN expression
            | CASE expression OF branches ESAC
            | NEW TYPE
            | ISVOID expression
            | NOT expression
            | '~' expression
            | expression '+' expression
            | expression '-' expression
            | expression '*' expression
            | expression '/' expression
            | expression '<' expression
            | expression "<=" expression
            | expression '=' expression
            | '(' expression ')'
            | NAME | INTEGER | STRING | BOOLEAN
            ;

call        : NAME '(' ')'
            | NAME '(' arguments ')'
            ;

arguments   : expression
            | arguments ',' expression
            ;

block       : expression ';'
            | block expression ';'
            ;

branches    : NAME ':' TYPE "=>" expression ';'
            | branches NAME ':' TYPE "=>" expression ';'
            ;
