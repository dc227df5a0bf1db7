"""Large programs of about a given number of lines, all of them reachable, for timing the compiler."""


def cool(lines):
    count = lines // 14
    for n in range(count):
        onward = f"(new Account{n + 1}).audit(balance{n})" if n + 1 < count else "amount"
        yield f"""class Account{n} inherits {f"Account{n - 1}" if n % 4 else "IO"} {{
  balance{n} : Int <- {n % 500};
  label{n} : String <- "account {n}";
  -- Small amounts are free.
  fee{n}(amount : Int) : Int {{ if amount < {n % 50} then 0 else amount / {n % 7 + 2} fi }};
  audit(amount : Int) : Int {{ {{
    let month : Int <- 1 in
      while month <= 12 loop {{
        balance{n} <- balance{n} + amount - fee{n}(month * label{n}.length());
        month <- month + 1;
      }} pool;
    {onward};
  }} }};
}};"""
    yield "class Main inherits IO { main() : Object { out_int((new Account0).audit(in_int())) }; };"


def triangle(lines):
    count = lines // 8
    yield "let var table: array 12 of Integer; var start: Integer; proc year0(n: Integer) ~ putint(n)"
    for n in range(1, count + 1):
        yield f"""; proc year{n}(amount: Integer) ~
    let var month: Integer
    in begin
      month := 0;
      while month < 12 do
        begin table[month] := (table[month] + amount) // {n % 900 + 7}; month := month + 1 end;
      year{n - 1}(table[{n % 12}])
    end"""
    yield f"in begin getint(var start); year{count}(start) end"


def one_routine(lines):
    yield "let var a: Integer; var b: Integer in begin getint(var a); getint(var b);"
    for n in range(lines):
        yield f"a := (a + b) // {n % 900 + 7};" if n % 2 else f"if a < {n % 50} then b := a + 1 else putint(b);"
    yield "end"


def dense_routine(lines):
    """One routine with 60 tokens on each line."""
    yield "let var a: Integer; var b: Integer in begin getint(var a); getint(var b);"
    for n in range(lines):
        first = f"a := ((a + b) // {n % 900 + 7}) + ((b * 3) // {n % 70 + 2}); b := (b + (a / 5)) // {n % 500 + 11};"
        yield f"{first} if a < {n % 50} then b := (a + 1) - b else putint((b + 2));"
    yield "end"
