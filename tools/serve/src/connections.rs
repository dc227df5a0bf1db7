//! Gives each connection a thread of its own. A browser opens some that it never uses, so none may wait behind another.

use std::collections::VecDeque;
use std::net::{Shutdown, TcpListener, TcpStream};
use std::sync::{Arc, Mutex};

use super::http::{self, Answer, Request};
use super::locked;

/// When more connections than this have still to send their requests, the oldest is dropped.
const MOST_SILENT: usize = 100;
/// As much as the main thread has, on which a front end usually runs.
const STACK: usize = 8 << 20;

/// Answers requests for ever.
pub fn serve<'a>(listener: &TcpListener, port: u16, answer: impl Fn(Request) -> Answer<'a> + Sync) -> ! {
    let silent = Mutex::new(VecDeque::<Arc<TcpStream>>::new());
    let converse = |stream: Arc<TcpStream>| {
        let request = http::read(&stream, port);
        locked(&silent).retain(|other| !Arc::ptr_eq(other, &stream));
        // A page that has been closed needs no answer.
        _ = http::write(&stream, request.and_then(&answer));
    };
    std::thread::scope(|scope| {
        loop {
            let Ok((stream, _)) = listener.accept() else { continue };
            let stream = Arc::new(stream);
            let mut waiting = locked(&silent);
            if waiting.len() == MOST_SILENT
                && let Some(oldest) = waiting.pop_front()
            {
                _ = oldest.shutdown(Shutdown::Both);
            }
            waiting.push_back(stream.clone());
            drop(waiting);
            // Without a thread, the connection stays silent until it is the oldest.
            _ = std::thread::Builder::new().stack_size(STACK).spawn_scoped(scope, || converse(stream));
        }
    })
}
