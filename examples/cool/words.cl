(* Counts the words of the input, and prints them with the commonest first. *)
class Tally {
  word : String;
  count : Int;
  next : Tally;

  init(w : String, n : Int, rest : Tally) : Tally { { word <- w; count <- n; next <- rest; self; } };
  count() : Int { count };

  -- The list with one more of `w`. An entry that overtakes the one before it changes places with it.
  add(w : String) : Tally {
    if w = word then { count <- count + 1; self; } else {
      next <- if isvoid next then (new Tally).init(w, 1, next) else next.add(w) fi;
      if count < next.count() then next.overtake(word, count) else self fi;
    } fi
  };

  overtake(w : String, n : Int) : Tally { { next <- (new Tally).init(w, n, next); self; } };

  print(io : IO) : Object {
    {
      io.out_int(count).out_string(" ").out_string(word).out_string("\n");
      if isvoid next then io else next.print(io) fi;
    }
  };
};

class Main inherits IO {
  tally : Tally;

  note(word : String) : Object {
    if word = "" then tally
    else if isvoid tally then tally <- (new Tally).init(word, 1, tally)
    else tally <- tally.add(word) fi fi
  };

  split(line : String) : Object {
    let start : Int, i : Int in
      while i <= line.length() loop {
        if (if i = line.length() then true else line.substr(i, 1) = " " fi)
        then { note(line.substr(start, i - start)); start <- i + 1; }
        else 0 fi;
        i <- i + 1;
      } pool
  };

  main() : Object {
    let line : String <- in_string() in {
      while not line = "" loop { split(line); line <- in_string(); } pool;
      if isvoid tally then out_string("no words\n") else tally.print(self) fi;
    }
  };
};
