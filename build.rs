//! Lists the pages of proofs/, so that `lvcert explain` prints from the same source.

use std::path::Path;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=proofs/README.md");
    let mut ids = Vec::new();
    for entry in fs::read_dir("proofs")? {
        let name = entry?.file_name().to_string_lossy().into_owned();
        ids.extend(name.strip_suffix(".md").filter(|id| *id != "README").map(str::to_owned));
    }
    ids.sort();
    let page =
        |id: &String| format!("({id:?}, include_str!(concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/proofs/{id}.md\"))),");
    let directory = env::var_os("OUT_DIR").ok_or_else(|| io::Error::other("cargo did not set OUT_DIR"))?;
    fs::write(Path::new(&directory).join("pages.rs"), format!("&[{}]", ids.iter().map(page).collect::<String>()))
}
