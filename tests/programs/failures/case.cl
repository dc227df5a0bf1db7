class Main {
  main() : Object { let thing : Object <- "text" in case thing of n : Int => n; b : Bool => b; esac };
};
