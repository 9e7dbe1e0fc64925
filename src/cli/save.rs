//! Writing files: whole or not at all, and never over an input.

use std::collections::BTreeSet;
use std::fs::{self, OpenOptions};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::io::{Failure, print};

/// Links followed before giving up, as Linux does.
const MOST_LINKS: usize = 40;

/// The files that this run reads, with links resolved.
fn inputs() -> MutexGuard<'static, BTreeSet<PathBuf>> {
    static INPUTS: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());
    INPUTS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Whether this is `-`, which stands for stdin or stdout.
pub(super) fn is_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

pub(super) fn is_stdout(path: &Path) -> bool {
    is_stream(path) || ["/dev/stdout", "/dev/fd/1", "/proc/self/fd/1"].iter().any(|name| path == Path::new(name))
}

/// Marks a file as an input.
pub(super) fn protect(path: &Path) {
    let real = fs::canonicalize(if is_stream(path) { Path::new("/dev/stdin") } else { path });
    inputs().extend(real.ok().filter(|real| real.is_file()));
}

/// Where the bytes for a path go.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Destination {
    Stdout,
    /// A device, a pipe or an open descriptor, which cannot be replaced.
    Device(PathBuf),
    /// An ordinary file, which need not exist yet, with links resolved.
    File(PathBuf),
}

/// Fails if it is plain beforehand that `path` cannot or must not be written.
pub(super) fn destination(path: &Path) -> Result<Destination, Failure> {
    resolve(path).map_err(|error| cannot_write(path, &error))
}

fn resolve(path: &Path) -> io::Result<Destination> {
    if is_stdout(path) {
        return Ok(Destination::Stdout);
    }
    let is_descriptor = ["/dev/stderr", "/dev/fd", "/proc/self/fd"].iter().any(|name| path.starts_with(name));
    match fs::metadata(path) {
        Ok(found) if found.is_dir() => return Err(io::Error::other("it is a folder; give a file name")),
        Ok(found) if is_descriptor || !found.is_file() => return Ok(Destination::Device(path.to_owned())),
        Ok(found) if found.permissions().readonly() => return Err(io::Error::other("it is read-only")),
        Err(error) if error.kind() != ErrorKind::NotFound => return Err(error),
        _ => {}
    }
    let mut target = std::path::absolute(path)?;
    for _ in 0..MOST_LINKS {
        let Ok(next) = fs::read_link(&target) else { break };
        target.pop();
        target.push(next);
    }
    let missing = || io::Error::other("its folder does not exist");
    let folder = target.parent().and_then(|folder| fs::canonicalize(folder).ok()).ok_or_else(missing)?;
    let target = folder.join(target.file_name().ok_or_else(missing)?);
    if inputs().contains(&target) {
        return Err(io::Error::other("it is an input of this command; choose another name"));
    }
    Ok(Destination::File(target))
}

/// Replaces the file whole, or leaves it as it was. `-` is stdout.
pub(super) fn write_file(path: &Path, text: &str) -> Result<(), Failure> {
    let result = match destination(path)? {
        Destination::Stdout => return print(text),
        Destination::Device(device) => {
            OpenOptions::new().append(true).open(device).and_then(|mut device| device.write_all(text.as_bytes()))
        }
        Destination::File(target) => replace(&target, text),
    };
    match result {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(cannot_write(path, &error)),
        _ => Ok(()),
    }
}

/// The new file has the old one's permissions, or else those that the umask leaves.
fn replace(target: &Path, text: &str) -> io::Result<()> {
    let create = |path: &Path| OpenOptions::new().write(true).create_new(true).open(path);
    let mut draft = tempfile::Builder::new().prefix(".lvcert").make_in(target.parent().unwrap_or(target), create)?;
    if let Ok(old) = fs::metadata(target) {
        draft.as_file().set_permissions(old.permissions())?;
    }
    draft.as_file_mut().write_all(text.as_bytes())?;
    draft.persist(target).map(drop).map_err(|failure| failure.error)
}

pub(super) fn cannot_write(path: &Path, error: &io::Error) -> Failure {
    Failure::input(format!("cannot write {}: {error}", path.display()))
}
