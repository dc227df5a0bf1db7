//! What `serve` refuses, and what it writes. `tools/page/test/live.test.js` drives its page.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::Child;
use std::time::Duration;

use serde_json::{Value, json};

use crate::sandbox::Sandbox;

struct Server {
    child: Child,
    /// As `127.0.0.1:port`
    host: String,
}

impl Drop for Server {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

impl Server {
    fn start(sandbox: &Sandbox, file: &str) -> Server {
        let mut child = sandbox.command(&format!("serve --no-open{file}")).spawn().unwrap();
        let mut address = String::new();
        BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut address).unwrap();
        let port = address.strip_prefix("http://127.0.0.1:").and_then(|rest| rest.strip_suffix("/\n")).expect(&address);
        Server { child, host: format!("127.0.0.1:{port}") }
    }

    /// The status and the body of the answer.
    fn send(&self, request: &str) -> (u16, String) {
        let mut stream = TcpStream::connect(&self.host).unwrap();
        let mut answer = String::new();
        stream.set_read_timeout(Some(Duration::from_secs(120))).unwrap();
        stream.write_all(request.replace("OURS", &self.host).as_bytes()).unwrap();
        stream.read_to_string(&mut answer).unwrap();
        (answer[9..12].parse().unwrap(), answer.split_once("\r\n\r\n").unwrap().1.into())
    }

    fn post_json(&self, path: &str, body: &Value) -> (u16, String) {
        let headers = "Host: OURS\r\nOrigin: http://OURS\r\nContent-Type: application/json";
        let body = body.to_string();
        self.send(&format!("POST {path} HTTP/1.1\r\n{headers}\r\nContent-Length: {}\r\n\r\n{body}", body.len()))
    }

    fn post(&self, path: &str, language: &str, text: &str) -> (u16, String) {
        let body = json!({
            "language": language, "name": "a.tri", "text": text, "level": 0, "options": [], "input": "", "gcStress": false, "runs": true,
        });
        self.post_json(path, &body)
    }

    /// What a page that is loaded now is told of the file.
    fn load(&self) -> Value {
        let page = self.send("GET / HTTP/1.1\r\nHost: OURS\r\n\r\n").1;
        let data = page.split_once("application/json\">").unwrap().1.split_once("</script>").unwrap().0;
        serde_json::from_str::<Value>(data).unwrap()["start"]["file"].take()
    }

    /// Saves from a page that has been loaded.
    fn save(&self, file: &Value, text: &str) -> (u16, String) {
        self.post_json("/save", &json!({ "path": file["path"], "version": file["version"], "text": text }))
    }
}

#[test]
fn only_its_own_page_is_answered() {
    let server = Server::start(&Sandbox::new(), "");
    let port = server.host.rsplit(':').next().unwrap();
    for (request, status) in [
        ("GET / HTTP/1.1\r\nHost: OURS", 200),
        (&*format!("GET /?a HTTP/1.1\r\nhost: localhost:{port}"), 200),
        (&*format!("GET / HTTP/1.1\r\nHost: elsewhere.invalid:{port}"), 403),
        ("GET / HTTP/1.0", 403),
        ("GET / HTTP/1.1\r\nHost: OURS\r\nHost: elsewhere.invalid", 403),
        ("GET / HTTP/1.1\r\nHost: OURS\r\nOrigin: http://elsewhere.invalid", 403),
        ("POST /explain HTTP/1.1\r\nHost: OURS\r\nOrigin: null", 403),
        ("POST /explain HTTP/1.1\r\nHost: OURS\r\nContent-Type: text/plain", 415),
        ("POST /explain HTTP/1.1\r\nHost: OURS\r\nContent-Type: application/json", 400),
        ("POST /explain HTTP/1.1\r\nHost: OURS\r\nContent-Type: application/json\r\nContent-Length: 99999999999", 413),
        (&*format!("GET / HTTP/1.1\r\nHost: OURS\r\nLong: {}", "a".repeat(40_000)), 431),
        ("GET /../Cargo.toml HTTP/1.1\r\nHost: OURS", 404),
        ("\u{1}", 400),
    ] {
        assert_eq!(server.send(&format!("{request}\r\n\r\n")).0, status, "{request:.80}");
    }
    Sandbox::new().run(&format!("serve --no-open --port {port}")).says(2, "choose another");
}

#[test]
fn a_request_is_bounded() {
    let server = Server::start(&Sandbox::new(), "");
    assert_eq!(server.post("/explain", "triangle", &" ".repeat(200_000)).0, 422);
    let ending = |language, text| {
        let data: Value = serde_json::from_str(&server.post("/explain", language, text).1).unwrap();
        [&data["phrases"], &data["targets"][0]["run"]].map(|run| run["ending"].to_string())
    };
    assert!(ending("triangle", "while true do put('a')").iter().all(|ending| ending.contains("is cut here")));
    let doubling =
        "class Main { main() : Object { let s : String <- \"a\" in while true loop s <- s.concat(s) pool }; };";
    assert!(ending("cool", doubling)[0].contains("memory"));
}

#[cfg(unix)]
#[test]
fn no_request_starts_an_external_front_end() {
    let sandbox = Sandbox::new();
    sandbox.script("hourglass-lang-outside", "touch started");
    assert_eq!(Server::start(&sandbox, "").post("/explain", "outside", "").0, 422);
    assert!(!sandbox.path("started").exists());
}

#[test]
fn a_recording_keeps_each_variable_once() {
    let lets: String = (0..300).map(|n| format!("let x{n} : Int <- {n} in ")).collect();
    let program = format!("class Main {{ main() : Int {{ {lets} x0 }}; }};");
    let data: Value =
        serde_json::from_str(&Server::start(&Sandbox::new(), "").post("/explain", "cool", &program).1).unwrap();
    let run = &data["targets"][1]["run"];
    assert!(run["cut"] == false && run["variables"].as_array().unwrap().len() < 400, "{}", run["ending"]);
}

#[test]
fn silent_connections_are_dropped_to_make_room() {
    let server = Server::start(&Sandbox::new(), "");
    let silent: Vec<_> = (0..150).map(|_| TcpStream::connect(&server.host).unwrap()).collect();
    assert_eq!(server.send("GET / HTTP/1.1\r\nHost: OURS\r\n\r\n").0, 200);
    // The page was served while the newest still waited, and the oldest had gone without an answer.
    silent[149].set_nonblocking(true).unwrap();
    assert_eq!((&silent[149]).read(&mut [0]).unwrap_err().kind(), std::io::ErrorKind::WouldBlock);
    assert_eq!((&silent[0]).read(&mut [0]).unwrap(), 0);
}

#[test]
fn only_the_file_is_written_and_only_when_asked() {
    let sandbox = Sandbox::with("a.tri", b"! caf\xE9\r\nputeol()\r\n");
    let server = Server::start(&sandbox, " a.tri");
    let file = server.load();
    assert_eq!(file["text"], "! café\nputeol()\n");
    server.post("/explain", "triangle", "putint(1)");
    assert_eq!(Server::start(&sandbox, "").save(&file, "new").0, 404);
    assert_eq!(server.save(&json!({ "path": sandbox.path("b.tri"), "version": file["version"] }), "new").0, 409);
    assert!(server.save(&file, "\n! 日本").1.contains("`日` on line 2"));
    assert_eq!(sandbox.read("a.tri"), b"! caf\xE9\r\nputeol()\r\n");

    assert_eq!(server.save(&file, "! é\nputint(1)").0, 200);
    assert_eq!(server.save(&file, "from the old version").0, 409);
    assert_eq!(sandbox.read("a.tri"), b"! \xE9\r\nputint(1)");
    assert_eq!(sandbox.path("").read_dir().unwrap().count(), 1);
}

#[test]
fn a_save_in_the_released_form_works_until_the_file_has_another_writer() {
    let sandbox = Sandbox::with("a.tri", "first");
    sandbox.write("b.tri", "first");
    assert_eq!(Server::start(&sandbox, " b.tri").post("/save", "triangle", "lost").0, 409);
    let server = Server::start(&sandbox, " a.tri");
    assert_eq!(["second", "third"].map(|text| server.post("/save", "triangle", text).0), [200, 200]);
    sandbox.write("a.tri", "changed elsewhere");
    server.load();
    assert_eq!(server.post("/save", "triangle", "lost").0, 409);
    assert_eq!([sandbox.read("a.tri"), sandbox.read("b.tri")], [&b"changed elsewhere"[..], b"first"]);
}

#[cfg(unix)]
#[test]
fn a_link_to_a_file_that_is_still_to_be_made_stays_a_link() {
    let sandbox = Sandbox::new();
    std::os::unix::fs::symlink("later.tri", sandbox.path("a.tri")).unwrap();
    let server = Server::start(&sandbox, " a.tri");
    assert_eq!(server.save(&server.load(), "new").0, 200);
    assert!(sandbox.path("a.tri").is_symlink() && sandbox.read("later.tri") == b"new");
}

#[test]
fn a_run_is_answered_by_its_output_and_then_its_ending() {
    let server = Server::start(&Sandbox::new(), "");
    let question = |text: &str| json!({ "ask": "run", "target": "tam", "work": { "language": "triangle", "files": [{ "name": "a.tri", "text": text }] } });
    let (status, lines) = server.post_json("/ask", &question("put('a')"));
    let lines: Vec<Value> = lines.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!(
        (status, lines.iter().filter_map(|line| line["output"].as_str()).collect::<String>()),
        (200, "a".into())
    );
    assert_eq!(lines.last().unwrap()["answer"]["status"], 0);
}

#[test]
fn only_the_script_and_the_lessons_are_served() {
    let server = Server::start(&Sandbox::new(), "");
    let status = |path: &str| server.send(&format!("GET {path} HTTP/1.1\r\nHost: OURS\r\n\r\n")).0;
    assert_eq!(["/script/dom.js", "/lessons/index.html"].map(status), [200; 2]);
    assert_eq!(["/script/../Cargo.toml", "/lessons/../../Cargo.toml", "/lessons/munch.l"].map(status), [404; 3]);
}
