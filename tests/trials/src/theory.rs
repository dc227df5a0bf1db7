//! Trials of the automata and grammars: beside Bison and flex, which must be on the `PATH`, and on damaged files.

mod bison;
mod flex;
pub(crate) mod readers;

use std::process::Command;

pub use bison::beside_bison;
pub use flex::beside_flex;

/// Runs a peer on a file, in a folder of its own. Gives what it wrote on standard error, and in the file `report`.
fn run_peer(peer: &str, arguments: &[&str], text: &str) -> Result<[String; 2], String> {
    let run = || {
        let folder = tempfile::tempdir()?;
        std::fs::write(folder.path().join("input"), text)?;
        let done = Command::new(peer).args(arguments).arg("input").env("LC_ALL", "C").current_dir(&folder).output()?;
        Ok((done, std::fs::read_to_string(folder.path().join("report")).unwrap_or_default()))
    };
    let (done, report) = run().map_err(|error: std::io::Error| format!("cannot run {peer}: {error}"))?;
    let errors = String::from_utf8_lossy(&done.stderr).into_owned();
    if done.status.success() { Ok([errors, report]) } else { Err(format!("{peer} refuses this:\n{text}\n{errors}")) }
}
