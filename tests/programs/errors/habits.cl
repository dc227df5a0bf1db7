class Account inherits IO {
  balance : Int = 0;
  int limit;
  // What isn't there cannot be taken.
  take(amount : Int) : Object { if balance >= amount then balance -= amount fi };
  is_empty() : Bool { return balance == 0 };
  show() : Object { out_string("balance: " + "?"); out_int(-1); };
  greet() : Object { this.out_string("to " + "you") };
  twin() : Account { new Account(balance) };
  other(that : Account) : Int { that.balance };
};
class Main extends Account { main() : Object { print(1) }; };
