//! Every shipped case gets its verdicts, verifies, and prints what it did before.

use crate::support::{Scratch, project_file, project_files};

fn snapshot_folder(folder: &str) {
    let paths = project_files(format!("cases/{folder}"), "toml");
    assert!(!paths.is_empty());
    for path in paths {
        let scratch = Scratch::new();
        let name = path.file_stem().unwrap().to_string_lossy();
        let checked =
            scratch.write("case.toml", project_file(&path)).run(&["check", "case.toml", "-o", "certificate.json"]);
        assert_eq!(checked.status, 0, "{name}: {}{}", checked.stdout, checked.stderr);
        let verified = scratch.run(&["verify", "certificate.json"]);
        assert_eq!(verified.status, 0, "{name}: {}", verified.stderr);
        insta::with_settings!({snapshot_path => format!("snapshots/{folder}"), prepend_module_to_snapshot => false, omit_expression => true}, {
            insta::assert_snapshot!(format!("{name}-text"), checked.stdout);
            insta::assert_snapshot!(format!("{name}-json"), scratch.read("certificate.json"));
        });
    }
}

#[test]
fn the_papers_cases() {
    snapshot_folder("papers");
}

#[test]
fn the_examples() {
    snapshot_folder("examples");
}

#[test]
fn the_benchmark_cases() {
    snapshot_folder("bench");
}
