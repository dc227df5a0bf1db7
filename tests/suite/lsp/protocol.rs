//! Editors that can do little, and messages that break the protocol.

use serde_json::{Value, json};

use super::SHAPES;
use super::client::Editor;

const PARSE_ERROR: i32 = -32700;
const INVALID_REQUEST: i32 = -32600;

#[test]
fn a_malformed_message_is_answered_and_the_server_goes_on() {
    let mut editor = Editor::new();
    let deep = "[".repeat(100_000);
    for (body, id, code) in [
        (&b"{\"id\": 5, \"meth"[..], Value::Null, PARSE_ERROR),
        (b"", Value::Null, PARSE_ERROR),
        (b"\xff\xfe", Value::Null, PARSE_ERROR),
        (deep.as_bytes(), Value::Null, PARSE_ERROR),
        (b"[1, 2]", Value::Null, INVALID_REQUEST),
        (b"[1, \"shutdown\"]", Value::Null, INVALID_REQUEST),
        (b"{\"id\": 5}", json!(5), INVALID_REQUEST),
        (b"{\"id\": 5, \"method\": 7}", json!(5), INVALID_REQUEST),
    ] {
        editor.send_bytes(&[format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat());
        let answer = editor.hear();
        assert_eq!((&answer["id"], &answer["error"]["code"]), (&id, &json!(code)), "{answer}");
    }
    editor.send_bytes(b"no header\r\n\r\nContent-Length: many\r\n\r\n{}");
    assert_eq!(editor.write("a.tri", "putint(").len(), 1);
    assert_eq!(editor.quit(), Some(0));
}

#[test]
fn a_request_after_shutdown_is_refused() {
    let mut editor = Editor::new();
    assert_eq!(editor.request("shutdown", Value::Null).get("result"), Some(&Value::Null));
    assert_eq!(editor.request("textDocument/hover", json!({}))["error"]["code"], INVALID_REQUEST);
    assert_eq!(editor.quit(), Some(0));
}

#[test]
fn an_editor_is_sent_only_what_it_can_show() {
    let mut plain = Editor::plain();
    let mut able = Editor::new();
    for (editor, kind, start) in [(&mut plain, "plaintext", "Identifier"), (&mut able, "markdown", "    Identifier")] {
        editor.write("a.cl", &SHAPES.replace("side *", "‸side *"));
        let contents = &editor.ask("hover")["contents"];
        assert!(contents["kind"] == kind && contents["value"].as_str().unwrap().starts_with(start), "{contents}");
    }
    let symbols = plain.ask("documentSymbol");
    let names: Value =
        symbols.as_array().unwrap().iter().map(|one| json!([one["containerName"], one["name"]])).collect();
    assert_eq!(names, json!([[null, "Shape"], ["Shape", "area"], [null, "Box"], ["Box", "side"], ["Box", "area"]]));
    assert_eq!(symbols[2]["location"]["uri"], plain.uri("a.cl"));
}
