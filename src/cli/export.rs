//! `lvcert export`.

use std::fs;
use std::path::{Path, PathBuf};

use super::io::{self, Failure, Status};
use super::save;
use crate::certificate::Verified;
use crate::report::coq;
use crate::report::text::inert;

const EXAMPLES: &str = "\
Checking the files needs Coq 8.16 and Coquelicot. An export that covers no claim fails.

Examples:
  lvcert export --library lvcert-coq && make -C lvcert-coq
  lvcert export cert.json --coq result.v
  coqc -Q lvcert-coq LVCert result.v";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(group = clap::ArgGroup::new("output").args(["coq", "library"]).required(true).multiple(true))]
pub(super) struct Arguments {
    /// A certificate from `lvcert check`; it is verified first
    #[arg(value_name = "CERT", requires = "coq")]
    certificate: Option<PathBuf>,
    /// Write the certificate's system and theorems to this Coq file
    #[arg(long, value_name = "FILE", requires = "certificate")]
    coq: Option<PathBuf>,
    /// Write the Coq library LVCert, which checks such files, into this folder
    #[arg(long, value_name = "DIR")]
    library: Option<PathBuf>,
}

pub(super) fn run(arguments: &Arguments) -> Result<Status, Failure> {
    let library = arguments.library.as_deref();
    let export = arguments.certificate.as_deref().map(read).transpose()?;
    let mut lines = Vec::from_iter(library.map(write_library).transpose()?);
    if let Some((export, file)) = export.zip(arguments.coq.as_deref()) {
        io::write_file(file, &export.text)?;
        if save::is_stdout(file) {
            // The file itself lists what it leaves out.
            return Ok(Status::Success);
        }
        let (name, library) = (shown(file), library.map_or("LIBRARY".into(), shown));
        if !suits_coq(file) {
            io::warn(&format!("coqc will refuse the name {name}; use letters, digits and _, and end it in .v"));
        }
        lines.push(format!("Wrote {name}. Check it with: coqc -Q {library} LVCert {name}"));
        lines.extend(export.covered.iter().map(|(id, theorem)| format!("  covered   {}: {theorem}", inert(id))));
        lines.extend(left_out(&export));
    }
    io::print(&(lines.join("\n") + "\n")).map(|()| Status::Success)
}

/// The export of a certificate, which covers at least one claim.
fn read(path: &Path) -> Result<coq::Export, Failure> {
    let place = io::name_of(path);
    let Verified::Case(case, certificate) = io::read_verified(path)? else {
        return Err(Failure::input(format!("{place} is a map; export takes a certificate from `lvcert check`")));
    };
    let export = coq::export(&case, &certificate);
    if export.covered.is_empty() {
        let mut failure = Failure::input(format!("Coq covers no claim of {place}, so nothing was written"));
        failure.diagnostic.extend(left_out(&export).map(|line| format!("\n{line}")));
        return Err(failure);
    }
    Ok(export)
}

fn left_out(export: &coq::Export) -> impl Iterator<Item = String> {
    export.left_out.iter().map(|(id, reason)| format!("  left out  {}: {reason}", inert(id)))
}

/// Coq takes a file's name for the name of its module.
fn suits_coq(file: &Path) -> bool {
    let stem = file.file_name().and_then(|name| name.to_str()?.strip_suffix(".v")).unwrap_or_default();
    stem.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && stem.chars().all(|c| c.is_alphanumeric() || matches!(c, '_' | '\''))
}

fn shown(path: &Path) -> String {
    inert(&path.to_string_lossy())
}

/// Returns a line that says what to do next.
fn write_library(folder: &Path) -> Result<String, Failure> {
    let name = shown(folder);
    let ours =
        fs::read_to_string(folder.join("Makefile")).is_ok_and(|text| text.starts_with("# Builds the LVCert library"));
    if let Some((taken, _)) = coq::LIBRARY.iter().find(|(file, _)| !ours && folder.join(file).exists()) {
        return Err(Failure::input(format!("{name} already holds another {taken}; give --library a new folder")));
    }
    fs::create_dir_all(folder).map_err(|error| Failure::input(format!("cannot create {name}: {error}")))?;
    for (file, text) in coq::LIBRARY {
        io::write_file(&folder.join(file), text)?;
    }
    Ok(format!("Wrote the library LVCert to {name}. Build it with: make -C {name}"))
}
