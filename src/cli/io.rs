//! Files, streams and exit statuses.

use std::io::{ErrorKind, Write};
use std::path::Path;

use crate::certificate::{self, Verified, VerifyError};
use crate::model::Case;
use crate::report::text::inert;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Status {
    Success = 0,
    /// A verdict differs from `expect`, or `verify` rejects.
    Mismatch = 1,
    BadInput = 2,
    /// A listed claim is undecided, or an enclosure stopped early.
    Incomplete = 3,
}

/// A command ends with a diagnostic on stderr.
pub(super) struct Failure {
    pub(super) status: Status,
    pub(super) diagnostic: String,
}

impl Failure {
    pub(super) fn new(status: Status, message: impl AsRef<str>) -> Self {
        Self { status, diagnostic: format!("error: {}", inert(message.as_ref())) }
    }

    pub(super) fn input(message: impl AsRef<str>) -> Self {
        Self::new(Status::BadInput, message)
    }
}

fn read_text(path: &Path) -> Result<String, Failure> {
    std::fs::read_to_string(path).map_err(|error| Failure::input(format!("cannot read {}: {error}", path.display())))
}

pub(super) fn read_case(path: &Path) -> Result<Case, Failure> {
    crate::case::from_toml(&path.to_string_lossy(), &read_text(path)?)
        .map_err(|diagnostic| Failure { status: Status::BadInput, diagnostic })
}

/// Reads and verifies a file that holds one certificate or map.
pub(super) fn read_verified(path: &Path) -> Result<Verified, Failure> {
    let place = path.display();
    let mut documents =
        certificate::documents(&read_text(path)?).map_err(|cause| Failure::input(format!("{place}: {cause}")))?;
    certificate::verify(documents.swap_remove(0)).map_err(|error| match error {
        VerifyError::Unreadable(cause) => Failure::input(format!("{place}: {cause}")),
        VerifyError::Rejected(cause) => Failure::new(Status::Mismatch, format!("{place} is rejected: {cause}")),
    })
}

/// Replaces the file whole, or leaves it as it was.
pub(super) fn write_file(path: &Path, text: &str) -> Result<(), Failure> {
    let write = || {
        let mut file = tempfile::NamedTempFile::new_in(path.parent().unwrap_or(Path::new(".")))?;
        file.write_all(text.as_bytes())?;
        file.persist(path).map(drop).map_err(|error| error.error)
    };
    write().map_err(|error| Failure::input(format!("cannot write {}: {error}", path.display())))
}

/// Writes to stdout. A closed pipe is no error.
pub(super) fn print(text: &str) -> Result<(), Failure> {
    match anstream::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Failure::input(format!("cannot write the output: {error}")))
        }
        _ => Ok(()),
    }
}
