//! The playground in WebAssembly. There `hourglass::main` is `answer`, so any plugin's own program is its site.
//!
//! The page's worker starts a new instance for each question, and calls its `main`. So nothing that one question does,
//! such as filling the memory or trapping, is left for the next. `tools/page/site/instance.js` is the other side.

#![cfg(target_family = "wasm")]

use std::io::{self, Write};

use hourglass_driver::Registry;
use hourglass_playground::Question;
use serde_json::json;

/// What the worker supplies. Only bytes can pass, each run of them as an address and a length.
#[expect(unsafe_code, reason = "WebAssembly has no other way to reach its host")]
mod worker {
    #[link(wasm_import_module = "worker")]
    unsafe extern "C" {
        safe fn question_length() -> usize;
        fn copy_question(to: *mut u8);
        fn output(bytes: *const u8, length: usize);
        fn reply(bytes: *const u8, length: usize);
    }

    pub fn question() -> Vec<u8> {
        let mut bytes = vec![0; question_length()];
        // SAFETY: the worker writes just as many bytes as it has said.
        unsafe { copy_question(bytes.as_mut_ptr()) };
        bytes
    }

    pub fn write(bytes: &[u8]) {
        // SAFETY: the worker only copies these bytes, before it returns.
        unsafe { output(bytes.as_ptr(), bytes.len()) }
    }

    pub fn send(json: &serde_json::Value) {
        let text = json.to_string();
        // SAFETY: as above.
        unsafe { reply(text.as_ptr(), text.len()) }
    }
}

/// A running program's output. The page stops a run by ending its worker, so this never fails.
struct Output;

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        worker::write(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        worker::write(&[]);
        Ok(())
    }
}

/// Answers the worker's question.
pub fn answer(registry: &Registry) {
    // A panic cannot be caught here. It traps, and before that the hook replies.
    std::panic::set_hook(Box::new(|panic| {
        let refusal = format!("internal error: {panic}; the fault is in Hourglass or a plugin, not in the program");
        worker::send(&json!({ "refusal": refusal }));
    }));
    let question = serde_json::from_slice::<Question>(&worker::question()).map_err(|error| error.to_string());
    match question.and_then(|question| question.answer(registry, &mut Output).map_err(|error| error.to_string())) {
        Ok(answer) => worker::send(&serde_json::Value::from_iter([("answer", answer)])),
        Err(refusal) => worker::send(&json!({ "refusal": refusal })),
    }
}
