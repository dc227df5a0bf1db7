//! The playground's questions about runs, without a page.

use std::io::{self, Write};

use hourglass::Registry;
use hourglass_playground::Question;
use serde_json::{Value, json};

const TARGETS: [&str; 3] = ["interp", "mips", "tam"];

const COUNTING: &str = "let
  var i: Integer;
  proc show() ~
    putint(i)
in while i < 3 do begin
  i := i + 1;
  show(); puteol()
end";

fn ask(text: &str, mut question: Value, listener: &mut dyn Write) -> Value {
    question["work"] =
        json!({ "language": "triangle", "files": [{ "name": "a.tri", "text": text }], "inputGoesOn": true });
    serde_json::from_value::<Question>(question).unwrap().answer(&Registry::builtin(), listener).unwrap()
}

/// Every step that arrives at a line, found by searching forwards.
fn arrivals(target: &str, line: u32) -> Vec<u64> {
    let mut found = Vec::new();
    while let Some(step) = find(target, line, found.last().map_or(0, |last| last + 1), false) {
        found.push(step);
    }
    found
}

fn find(target: &str, line: u32, from: u64, backwards: bool) -> Option<u64> {
    let lines = [json!({ "file": 0, "line": line })];
    let question = json!({ "ask": "find", "target": target, "from": from, "backwards": backwards, "lines": lines });
    ask(COUNTING, question, &mut io::sink())["step"].as_u64()
}

#[test]
fn a_breakpoint_is_met_once_for_each_visit_and_alike_in_both_directions() {
    for target in TARGETS {
        for line in [4, 6, 7] {
            let steps = arrivals(target, line);
            assert_eq!(steps.len(), 3, "line {line} on {target}");
            assert_eq!(find(target, line, steps[2], true), Some(steps[1]));
            assert_eq!(find(target, line, steps[0], true), None);
        }
    }
}

#[test]
fn a_breakpoint_stops_at_a_line_that_is_only_a_value() {
    let text = "let func f(n: Integer): Integer ~\n  if n = 0 then\n    1\n  else\n    n * f(n - 1)\nin putint(f(3))";
    for target in TARGETS {
        let find = |line: u32, from: u64| {
            let lines = [json!({ "file": 0, "line": line })];
            let question = json!({ "ask": "find", "target": target, "from": from, "backwards": false, "lines": lines });
            ask(text, question, &mut io::sink())["step"].as_u64()
        };
        let base_case = find(3, 0).unwrap();
        assert!(base_case > find(5, 0).unwrap(), "{target}");
        assert_eq!(find(3, base_case + 1), None, "{target}");
    }
}

#[test]
fn a_window_has_the_same_steps_as_the_whole_recording() {
    for target in TARGETS {
        let record = |first, steps| {
            ask(COUNTING, json!({ "ask": "record", "target": target, "first": first, "steps": steps }), &mut io::sink())
        };
        let places = |recording: &Value| -> Vec<_> {
            recording["steps"].as_array().unwrap().iter().map(|step| [step[0].clone(), step[1].clone()]).collect()
        };
        let (whole, window) = (record(0, 10_000), record(7, 5));
        assert_eq!(places(&window), places(&whole)[7..12], "{target}");
        assert_eq!([&whole["cut"], &window["cut"]], [false, true]);
    }
}

#[test]
fn a_run_waits_for_input_after_its_prompt() {
    for target in TARGETS {
        let mut output = Vec::new();
        let answer = ask("begin put('?'); geteol() end", json!({ "ask": "run", "target": target }), &mut output);
        assert_eq!((answer, &*output), (json!({ "waits": true }), &b"?"[..]));
    }
}

/// Hangs up after some flushes.
struct Impatient(u32);

impl Write for Impatient {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0 = self.0.saturating_sub(1);
        if self.0 == 0 { Err(io::ErrorKind::BrokenPipe.into()) } else { Ok(()) }
    }
}

#[test]
fn a_listener_can_stop_a_silent_loop() {
    // It would take some millions of steps, and then fail.
    let long = "let var i: Integer; var j: Integer in
        begin while i < 200 do begin i := i + 1; j := 0; while j < 20000 do j := j + 1 end; putint(1 / (i - i)) end";
    for target in TARGETS {
        let answer = ask(long, json!({ "ask": "run", "target": target }), &mut Impatient(3));
        assert_eq!(answer["status"], 0, "{target}: {answer}");
    }
}

#[test]
fn native_code_is_never_run() {
    let work = json!({ "language": "triangle", "files": [{ "name": "a.tri", "text": "putint(1)" }] });
    for ask in ["run", "record", "find"] {
        let question = json!({
            "ask": ask, "target": "i386", "work": work, "first": 0, "steps": 1, "from": 0, "backwards": false, "lines": [],
        });
        let answer =
            serde_json::from_value::<Question>(question).unwrap().answer(&Registry::builtin(), &mut io::sink());
        assert!(answer.unwrap_err().to_string().contains("runs only what it can simulate"), "{ask}");
    }
}
