//! As much of HTTP as one local page needs, with a bound on everything. `httparse` reads the headers.
//!
//! Any site that the user visits can send requests here, and by rebinding its own name it could read the answers. So a
//! request must name this server as its `Host`, and as its `Origin` if it has one.

use std::io::{Read, Write};
use std::net::{Shutdown, TcpStream};
use std::time::{Duration, Instant};

const LONGEST_HEAD: usize = 16 << 10;
const LONGEST_BODY: usize = 1 << 20;
/// How long a whole request may take to arrive.
const PATIENCE: Duration = Duration::from_secs(10);

pub struct Request {
    pub method: String,
    pub path: String,
    pub body: Vec<u8>,
}

/// A status, and why.
pub struct Refusal(pub u16, pub String);

pub type Producer<'c> = Box<dyn FnOnce(&mut dyn Write) + 'c>;

pub enum Content<'c> {
    /// Its type, and all of it.
    Whole(&'static str, String),
    /// Lines of JSON, which this writes as they come.
    Stream(Producer<'c>),
}

pub type Answer<'a> = Result<Content<'a>, Refusal>;

fn refusal(status: u16, reason: &str) -> Refusal {
    Refusal(status, reason.to_owned())
}

fn read_more(mut stream: &TcpStream, bytes: &mut Vec<u8>, deadline: Instant) -> Result<(), Refusal> {
    let mut piece = [0; 8192];
    let count = stream
        .set_read_timeout(Some(deadline.saturating_duration_since(Instant::now())))
        .and_then(|()| stream.read(&mut piece));
    bytes.extend(&piece[..count.ok().filter(|&count| count > 0).ok_or(refusal(408, "the request did not arrive"))?]);
    Ok(())
}

pub fn read(stream: &TcpStream, port: u16) -> Result<Request, Refusal> {
    let mut bytes = Vec::new();
    let deadline = Instant::now() + PATIENCE;
    let (mut request, start, length) = loop {
        read_more(stream, &mut bytes, deadline)?;
        let mut headers = [httparse::EMPTY_HEADER; 64];
        let mut head = httparse::Request::new(&mut headers);
        match head.parse(&bytes).map_err(|error| Refusal(400, error.to_string()))? {
            httparse::Status::Complete(start) => {
                let method = head.method.unwrap_or_default();
                let path = head.path.unwrap_or_default();
                let path = path.split('?').next().unwrap_or_default();
                break (
                    Request { method: method.into(), path: path.into(), body: Vec::new() },
                    start,
                    admit(&head, port)?,
                );
            }
            httparse::Status::Partial if bytes.len() > LONGEST_HEAD => {
                return Err(refusal(431, "the headers are too long"));
            }
            httparse::Status::Partial => {}
        }
    };
    while bytes.len() < start + length {
        read_more(stream, &mut bytes, deadline)?;
    }
    request.body = bytes[start..start + length].to_vec();
    Ok(request)
}

/// The length of the body, if the request is from our own page.
fn admit(head: &httparse::Request, port: u16) -> Result<usize, Refusal> {
    let values = |name: &str| -> Vec<_> {
        let named = head.headers.iter().filter(|header| header.name.eq_ignore_ascii_case(name));
        named.map(|header| String::from_utf8_lossy(header.value).to_lowercase()).collect()
    };
    let is_ours = |host: &str| {
        ["127.0.0.1", "localhost"].iter().any(|name| host == format!("{name}:{port}") || port == 80 && host == *name)
    };
    if !matches!(&values("host")[..], [host] if is_ours(host)) {
        return Err(refusal(403, "the Host is not this server"));
    }
    if !values("origin").iter().all(|origin| origin.strip_prefix("http://").is_some_and(is_ours)) {
        return Err(refusal(403, "the Origin is not this server"));
    }
    // No form can send this type, and no other site's script without asking first.
    if head.method == Some("POST") && !values("content-type").iter().any(|kind| kind.starts_with("application/json")) {
        return Err(refusal(415, "the body must be JSON"));
    }
    let length = values("content-length").first().map_or(Some(0), |length| length.parse().ok());
    length.filter(|&length| length <= LONGEST_BODY).ok_or(refusal(413, "the request is too large"))
}

pub fn write(mut stream: &TcpStream, result: Answer) -> std::io::Result<()> {
    let (status, content) = match result {
        Ok(content) => ("200 OK".to_owned(), content),
        Err(Refusal(status, reason)) => (format!("{status} Refused"), Content::Whole("text/plain", reason)),
    };
    let (kind, length) = match &content {
        Content::Whole(kind, body) => (*kind, format!("Content-Length: {}\r\n", body.len())),
        Content::Stream(_) => ("application/x-ndjson", String::new()),
    };
    let head = format!(
        "HTTP/1.1 {status}\r\nContent-Type: {kind}; charset=utf-8\r\n{length}Connection: close\r\n\
         Cache-Control: no-store\r\nX-Content-Type-Options: nosniff\r\nX-Frame-Options: DENY\r\n\r\n"
    );
    stream.set_write_timeout(Some(PATIENCE))?;
    stream.set_nodelay(true)?;
    stream.write_all(head.as_bytes())?;
    match content {
        Content::Whole(_, body) => stream.write_all(body.as_bytes())?,
        Content::Stream(write) => write(&mut stream),
    }
    stream.shutdown(Shutdown::Write)?;
    // To close with a refused body unread would reset the connection, and lose the answer.
    let mut unread = Vec::new();
    let deadline = Instant::now() + PATIENCE / 10;
    let mut total = 0;
    while total < 16 * LONGEST_BODY && read_more(stream, &mut unread, deadline).is_ok() {
        total += std::mem::take(&mut unread).len();
    }
    Ok(())
}
