class Alarm { ring() : Object { abort() }; };
class Siren inherits Alarm { volume : Int <- 11; owner : String <- "night shift"; };
class Main inherits IO {
  main() : Object { let alarm : Alarm <- new Siren in { out_string("before\n"); alarm.ring(); } };
};
