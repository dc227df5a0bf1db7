-- after: devirtualise inline unreachable fold copies
class Main inherits IO {
  main() : Object {
    let n : Int <- in_int(), i : Int in while i < n * n loop { out_int(i); i <- i + 1; } pool
  };
};
