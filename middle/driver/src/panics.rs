//! A panic is a fault in Hourglass or a plugin. It is reported like any other internal error.

use std::panic::{self, AssertUnwindSafe, PanicHookInfo};
use std::sync::Mutex;

use hourglass_ir::failure;
use hourglass_source::Span;

use crate::Error;

/// Where in the Rust source the first panic was. Only the hook is told that.
static PLACE: Mutex<Option<String>> = Mutex::new(None);

/// Remembers where a panic was, for [`as_internal_error`] to say. A panic hook calls this.
pub fn note_place(panic: &PanicHookInfo) {
    if let (Ok(mut place), Some(location)) = (PLACE.lock(), panic.location()) {
        place.get_or_insert_with(|| location.to_string());
    }
}

/// Runs a command, and turns its panic into an error.
///
/// # Errors
/// The command's own, or [`Error::Internal`].
pub fn as_internal_error<T>(command: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    panic::catch_unwind(AssertUnwindSafe(command)).unwrap_or_else(|payload| {
        let formatted = payload.downcast_ref::<String>().map(String::as_str);
        let message = formatted.or(payload.downcast_ref::<&str>().copied()).unwrap_or("a panic");
        let (first, rest) = message.split_once('\n').unwrap_or((message, ""));
        let mut diagnostic = match PLACE.lock().ok().and_then(|mut place| place.take()) {
            Some(place) => failure::internal(&format!("{first} (at {place})"), Span::NONE),
            None => failure::internal(first, Span::NONE),
        };
        diagnostic.notes.extend(rest.lines().map(str::to_owned));
        Err(Error::Internal(diagnostic.into(), Default::default()))
    })
}
