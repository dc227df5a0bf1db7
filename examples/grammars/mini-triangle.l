/* Mini-Triangle's tokens, with nested comments added to show a start condition. */
%option noyywrap
%x COMMENT
LETTER  [A-Za-z]
DIGIT   [0-9]
    static int depth;
%%
begin|const|do|else|end|if|in|let|then|var|while  return KEYWORD;
{LETTER}({LETTER}|{DIGIT})*                       return IDENTIFIER;
{DIGIT}+                                          return NUMBER;
[-+*/<>=\\]                                       return OPERATOR;
":="                                              return BECOMES;
[;:~()]                                           return yytext[0];
!.*                                               |
[ \t\n]+                                          ;
"(*"                                              { BEGIN(COMMENT); depth = 1; }
<COMMENT>{
    "(*"                                          depth++;
    "*)"                                          { if (--depth == 0) BEGIN(INITIAL); }
    .|\n                                          ;
    <<EOF>>                                       { BEGIN(INITIAL); return ERROR; }
}
.                                                 return ERROR;
