//! Files, streams and exit statuses.

use std::fs::File;
use std::io::{ErrorKind, Read, Write};
use std::path::Path;

use anstyle::{AnsiColor, Style};
use serde_json::Value;

pub(super) use super::save::write_file;
use super::save::{is_stream, protect};
use crate::case::{self, shown};
use crate::certificate::{self, Certificate, Record, Verified, VerifyError};
use crate::limits::{MAX_CERTIFICATES, MAX_FILE_BYTES};
use crate::model::Case;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Status {
    Success = 0,
    /// A verdict differs from `expect`, or `verify` rejects.
    Mismatch = 1,
    BadInput = 2,
    /// A listed claim is undecided, or an enclosure stopped early.
    Incomplete = 3,
}

impl Status {
    pub(super) fn of(certificate: &Certificate) -> Self {
        if certificate.claims().iter().any(Record::is_unexpected) {
            Self::Mismatch
        } else if certificate.is_incomplete() {
            Self::Incomplete
        } else {
            Self::Success
        }
    }

    /// The status of a run that had all of these: 2 wins over 1, and 1 over 3.
    pub(super) fn worst(statuses: &[Self]) -> Self {
        let by_rank = [Self::BadInput, Self::Mismatch, Self::Incomplete];
        by_rank.into_iter().find(|status| statuses.contains(status)).unwrap_or(Self::Success)
    }
}

/// A command ends with a diagnostic on stderr.
pub(super) struct Failure {
    pub(super) status: Status,
    pub(super) diagnostic: String,
}

impl Failure {
    pub(super) fn new(status: Status, message: impl AsRef<str>) -> Self {
        Self { status, diagnostic: labelled("error", AnsiColor::BrightRed, message.as_ref()) }
    }

    pub(super) fn input(message: impl AsRef<str>) -> Self {
        Self::new(Status::BadInput, message)
    }

    /// Bad input for which the reader has made a whole diagnostic.
    pub(super) fn diagnosed(diagnostic: String) -> Self {
        Self { status: Status::BadInput, diagnostic }
    }

    /// Prints the diagnostic, and returns the status.
    pub(super) fn report(self) -> Status {
        tell(&self.diagnostic);
        self.status
    }
}

fn labelled(label: &str, colour: AnsiColor, message: &str) -> String {
    let style = Style::new().bold().fg_color(Some(colour.into()));
    format!("{style}{label}{style:#}: {}", shown(message))
}

/// Writes a line to stderr. If that fails there is nowhere left to say so.
pub(super) fn tell(line: &str) {
    let _ = anstream::stderr().write_all(format!("{line}\n").as_bytes());
}

pub(super) fn warn(message: &str) {
    tell(&labelled("warning", AnsiColor::Yellow, message));
}

pub(super) fn note(message: &str) {
    tell(&labelled("note", AnsiColor::BrightGreen, message));
}

/// Writes to stdout. A closed pipe is no error.
pub(super) fn print(text: &str) -> Result<(), Failure> {
    let mut stdout = anstream::stdout().lock();
    match stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Failure::input(format!("cannot write the output: {error}")))
        }
        _ => Ok(()),
    }
}

/// What messages call an input.
pub(super) fn name_of(path: &Path) -> String {
    if is_stream(path) { "<stdin>".into() } else { path.display().to_string() }
}

/// The text of a file, or of stdin for `-`. From now on [`write_file`] refuses to replace that file.
pub(super) fn read_text(path: &Path) -> Result<String, Failure> {
    let name = name_of(path);
    protect(path);
    let mut bytes = Vec::new();
    let mut read = |source: &mut dyn Read| source.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes);
    (if is_stream(path) { read(&mut std::io::stdin()) } else { File::open(path).and_then(|mut file| read(&mut file)) })
        .map_err(|error| Failure::input(format!("cannot read {name}: {error}")))?;
    let decoded = case::decode(bytes).map_err(|cause| Failure::input(format!("{name}: {cause}")))?;
    if let Some(warning) = decoded.warning {
        warn(&format!("{name}: {warning}"));
    }
    Ok(decoded.text)
}

pub(super) fn read_case(path: &Path) -> Result<Case, Failure> {
    case::from_toml(&name_of(path), &read_text(path)?).map_err(Failure::diagnosed)
}

/// The certificates and maps in a file, not yet verified.
pub(super) fn read_documents(path: &Path) -> Result<Vec<Value>, Failure> {
    let text = read_text(path)?;
    let documents = certificate::documents(&text).map_err(|cause| {
        let is_case = text.lines().any(|line| line.trim() == "[model]");
        let cause =
            if is_case { "this is a case file; `lvcert check CASE -o FILE` certifies it".into() } else { cause };
        Failure::input(format!("{}: {cause}", name_of(path)))
    })?;
    // `jq --slurp` and its like gather certificates in a list.
    let unpack = |document| match document {
        Value::Array(items) if !items.is_empty() => items,
        single => vec![single],
    };
    let documents: Vec<_> = documents.into_iter().flat_map(unpack).collect();
    if documents.len() > MAX_CERTIFICATES {
        return Err(Failure::input(format!(
            "{}: a file may hold at most {MAX_CERTIFICATES} certificates",
            name_of(path)
        )));
    }
    Ok(documents)
}

/// Verifies a document that messages call `place`.
pub(super) fn verified(place: &str, document: Value) -> Result<Verified, Failure> {
    certificate::verify(document).map_err(|error| match error {
        VerifyError::Unreadable(cause) => Failure::input(format!("{place}: {cause}")),
        VerifyError::Rejected(cause) => Failure::new(Status::Mismatch, format!("{place} is rejected: {cause}")),
    })
}

/// Reads and verifies a file that holds one certificate or map.
pub(super) fn read_verified(path: &Path) -> Result<Verified, Failure> {
    let name = name_of(path);
    match <[Value; 1]>::try_from(read_documents(path)?) {
        Ok([document]) => verified(&name, document),
        Err(all) => Err(Failure::input(format!("{name} holds {} certificates; give a file with one", all.len()))),
    }
}
