%%
if                return IF;
[a-z]+            return NAME;
else              return ELSE;
[0-9]+            return INTEGER;
[0-9]+"."[0-9]+   return REAL;
".."              return RANGE;
"-"               return MINUS;
"--"              return DECREMENT;
[ \n]             ;
