-- Strings: the look-and-say sequence, started afresh whenever it grows long.
class Main inherits IO {
  say(text : String) : String {
    let said : String, at : Int in {
      while at < text.length() loop
        let digit : String <- text.substr(at, 1), run : Int <- 1 in {
          while if at + run < text.length() then text.substr(at + run, 1) = digit else false fi loop run <- run + 1 pool;
          said <- said.concat("0123".substr(run, 1)).concat(digit);
          at <- at + run;
        }
      pool;
      said;
    }
  };
  main() : Object {
    let turns : Int <- in_int(), text : String <- "1", total : Int in {
      while 0 < turns loop {
        text <- if text.length() < 60 then say(text) else "1" fi;
        total <- total + text.length();
        turns <- turns - 1;
      } pool;
      out_int(total).out_string("\n");
    }
  };
};
