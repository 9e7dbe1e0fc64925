//! The project's own structure: the trust boundary, the table of rules, and the links in the docs.

use std::collections::BTreeSet;
use std::path::Path;

use crate::support::{Scratch, project_file, project_files};

/// A module may use only those before it. All up to `certificate` are trusted.
const LAYERS: [&str; 14] = [
    "limits",
    "rejection",
    "number",
    "expr",
    "model",
    "taylor",
    "flow",
    "rules",
    "certificate",
    "search",
    "case",
    "report",
    "api",
    "cli",
];
const TRUSTED: usize = 9;

/// Each source file with its layer, and its code without comments and tests.
fn sources() -> Vec<(String, usize, String)> {
    let source = |path: std::path::PathBuf| {
        let module = Path::new(path.iter().nth(1)?).file_stem()?.to_str()?.to_owned();
        let is_test = ["tests", "testing"].map(Some).contains(&path.file_stem()?.to_str());
        if is_test || ["lib", "main"].contains(&module.as_str()) {
            return None;
        }
        let layer = LAYERS.iter().position(|layer| *layer == module).unwrap_or_else(|| panic!("{module} has no layer"));
        let text = project_file(&path);
        let code =
            text.split("#[cfg(test)]\nmod tests {").next()?.lines().filter(|line| !line.trim_start().starts_with("//"));
        Some((path.display().to_string(), layer, code.collect::<Vec<_>>().join("\n")))
    };
    project_files("src", "rs").into_iter().filter_map(source).collect()
}

#[test]
fn imports_point_up_the_list() {
    for (path, layer, code) in sources() {
        for (at, _) in code.match_indices("crate::").chain(code.match_indices("super::super::")) {
            let rest = code[at..].trim_start_matches("crate::").trim_start_matches("super::");
            let used = match rest.strip_prefix('{') {
                Some(group) => group.split(';').next().unwrap().split([',', ' ', '\n', ':', '}']).collect(),
                None => vec![rest.split(|c: char| !c.is_alphanumeric()).next().unwrap()],
            };
            let later = used.iter().find(|name| LAYERS[layer + 1..].contains(name));
            assert_eq!(later, None, "{path} uses a later layer");
        }
    }
}

#[test]
fn trusted_code_uses_no_solver_clock_or_hash_order() {
    for (path, _, code) in sources().into_iter().filter(|(_, layer, _)| *layer < TRUSTED) {
        for word in ["microlp", "nalgebra", "Instant", "SystemTime", "std::fs", "std::env", "approx_rational("] {
            assert!(!code.contains(word) || path.ends_with("number/rational.rs"), "{path} uses {word}");
        }
    }
}

#[test]
fn unsafe_code_stays_in_the_kernels() {
    for (path, _, code) in sources() {
        assert!(!code.contains("unsafe_code") || path.starts_with("src/number/kernel/"), "{path}");
    }
}

fn quoted(text: &str) -> Vec<&str> {
    text.split('`').skip(1).step_by(2).collect()
}

#[test]
fn the_table_of_rules_is_complete() {
    let readme = project_file("proofs/README.md");
    let rows: Vec<Vec<_>> = readme
        .lines()
        .filter(|line| line.starts_with("| ["))
        .map(|line| line.split('|').map(str::trim).collect())
        .collect();
    let pages: Vec<_> = project_files("proofs", "md").into_iter().filter(|page| !page.ends_with("README.md")).collect();
    assert_eq!(rows.len(), pages.len());
    let mut covered = BTreeSet::new();
    for page in pages {
        let (id, text) = (page.file_stem().unwrap().to_string_lossy(), project_file(&page));
        assert!(
            text.starts_with("# ") && text.contains("\n## Statement") && text.contains("\n## Proof"),
            "{id} lacks a part"
        );
        let row = rows
            .iter()
            .find(|row| row[1] == format!("[{id}]({id}.md)"))
            .unwrap_or_else(|| panic!("{id} is not in the table"));
        assert!(!quoted(row[2]).is_empty(), "{id} names no Rust file");
        for file in quoted(row[2]) {
            assert!(Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(file).exists(), "{id}: there is no {file}");
            covered.insert(format!("src/{file}"));
        }
        assert!(row[3].contains("prose only") || !quoted(row[3]).is_empty(), "{id} says nothing of Coq");
        for (file, name) in quoted(row[3]).into_iter().map(|theorem| theorem.split_once('.').unwrap()) {
            let source = project_file(format!("proofs/coq/{file}.v"));
            let words: Vec<_> = source.split([' ', '\n', ':']).collect();
            assert!(
                words.windows(2).any(|pair| ["Theorem", "Lemma", "Corollary"].contains(&pair[0]) && pair[1] == name),
                "{file}.{name}"
            );
        }
    }
    for (path, _, code) in sources() {
        let gives_verdicts =
            ["proved", "refuted", "inapplicable"].iter().any(|verdict| code.contains(&format!("Finding::{verdict}(")));
        assert!(!gives_verdicts || covered.iter().any(|listed| path.starts_with(listed)), "{path} is not in the table");
    }
}

#[test]
fn every_theorem_and_every_cited_rule_is_explained() {
    let scratch = Scratch::new();
    let index = scratch.run(&["explain"]).stdout;
    let ids: BTreeSet<_> =
        index.lines().filter(|line| line.starts_with("  ")).filter_map(|line| line.split_whitespace().next()).collect();
    assert!(ids.contains("zeeman-2.1") && ids.contains("flow-step"));
    for id in &ids {
        assert!(scratch.run(&["explain", id]).stdout.contains("## Proof"), "{id}");
    }
    assert_eq!(scratch.run(&["explain", "exclusion"]).stdout, project_file("proofs/exclusion.md"));
    for snapshot in project_files("tests/suite/snapshots", "snap") {
        let text = project_file(&snapshot);
        for list in text.lines().filter_map(|line| line.trim().strip_prefix("\"rules\": ")) {
            assert!(
                list.split('"').skip(1).step_by(2).all(|rule| ids.contains(rule)),
                "{list} in {}",
                snapshot.display()
            );
        }
    }
}

#[test]
fn links_in_the_docs_lead_somewhere() {
    for page in project_files("docs", "md").into_iter().chain(project_files("proofs", "md")).chain(["README.md".into()])
    {
        let text = project_file(&page);
        let prose: String =
            text.lines().filter(|line| !line.starts_with("    ")).flat_map(|line| [line, "\n"]).collect();
        for target in prose.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next()) {
            let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(page.parent().unwrap()).join(target);
            assert!(
                target.contains(' ') || target.starts_with("https:") || path.exists(),
                "{}: {target}",
                page.display()
            );
        }
    }
}
