%%
while         return WHILE;
[a-z]+        return NAME;
[0-9]+        return NUMBER;
"<"           return LESS;
"<="          return AT_MOST;
[ \t\n]+      ;
.             return ERROR;
