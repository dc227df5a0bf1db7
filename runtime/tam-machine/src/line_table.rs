//! The line table: source positions and failure messages, kept beside an object file so that the object runs on any TAM.

use std::collections::BTreeMap;

use hourglass_source::Position;
use serde::{Deserialize, Serialize};

use crate::Dialect;

const FORMAT: &str = "hourglass-tam-lines";
/// The newest. A table that has neither `status` nor `exact_input` is written as version 1.
const VERSION: u32 = 2;

/// What is known of the instructions from one address up to the next site's.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Site {
    /// The first address.
    pub address: usize,
    /// The file's index, the line and the column, unless the code is the runtime library's.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub at: Option<(usize, u32, u32)>,
    /// What a failure here means.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub message: Option<String>,
    /// Whether the message goes on with the string whose address is under the top word of the stack.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub detail: bool,
    /// Whether a failure here is the program's `halt`, with the status under the top word of the stack.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub status: bool,
}

/// The table for one object file or listing.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct LineTable {
    /// The names of the source files.
    pub files: Vec<String>,
    /// In order of address.
    pub sites: Vec<Site>,
    /// The address of each routine, with its name.
    pub routines: Vec<(usize, String)>,
    /// The data addresses of the collector's counters.
    pub counters: BTreeMap<String, usize>,
    /// Whether the code finds the ends of lines for itself, so that `get` must give each byte as it is in the file.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub exact_input: bool,
}

#[derive(Deserialize)]
struct Header {
    format: String,
    version: u32,
}

#[derive(Serialize, Deserialize)]
struct File {
    format: String,
    version: u32,
    /// The CRC-32 of the code in the book's dialect.
    checksum: u32,
    dialect: String,
    table: LineTable,
}

fn checksum(code: &[crate::Instruction]) -> u32 {
    crc32fast::hash(&crate::encode(code, Dialect::Book))
}

impl LineTable {
    /// What is added to the name of an object file or a listing to name its table.
    pub const SUFFIX: &str = ".lines";

    /// The table as JSON, tied to the code that it describes.
    pub fn to_bytes(&self, code: &[crate::Instruction], dialect: Dialect) -> Vec<u8> {
        let file = File {
            format: FORMAT.into(),
            version: if self.exact_input || self.sites.iter().any(|site| site.status) { 2 } else { 1 },
            checksum: checksum(code),
            dialect: dialect.name().into(),
            table: self.clone(),
        };
        (serde_json::to_string(&file).expect("a table has only strings and numbers") + "\n").into()
    }

    /// Reads a table, given a way to read its code in the dialect that the table names.
    ///
    /// # Errors
    /// Why it cannot be used: it is damaged, from a later release, or describes other code.
    pub fn from_bytes(
        bytes: &[u8],
        code: impl FnOnce(Dialect) -> Option<Vec<crate::Instruction>>,
    ) -> Result<(Self, Dialect), String> {
        let damaged = |error| format!("it is damaged: {error}");
        match serde_json::from_slice(bytes).map_err(damaged)? {
            Header { format, .. } if format != FORMAT => return Err("it is not a line table".into()),
            Header { version: 1..=VERSION, .. } => {}
            Header { version, .. } => {
                return Err(format!("it is version {version}, and this Hourglass reads up to {VERSION}"));
            }
        }
        let file: File = serde_json::from_slice(bytes).map_err(damaged)?;
        let dialect = Dialect::named(&file.dialect)?;
        match code(dialect) {
            Some(code) if checksum(&code) == file.checksum => Ok((file.table, dialect)),
            _ => Err("it was written for other code".into()),
        }
    }

    /// The site that an address belongs to.
    pub fn site(&self, address: usize) -> Option<&Site> {
        self.sites[..self.sites.partition_point(|site| site.address <= address)].last()
    }

    /// The source position of an address.
    pub fn position(&self, address: usize) -> Option<Position> {
        let (file, line, column) = self.site(address)?.at?;
        Some(Position { file: self.files.get(file)?.clone(), line, column })
    }

    /// The name of the last routine that starts at or before an address.
    pub fn routine(&self, address: usize) -> Option<&str> {
        self.routines[..self.routines.partition_point(|(start, _)| *start <= address)]
            .last()
            .map(|(_, name)| name.as_str())
    }
}
