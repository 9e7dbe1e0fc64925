//! Every command in the README and the course prints what its page shows.

use crate::support::{Scratch, project_file, project_files};

#[test]
fn the_pages_show_the_real_output() {
    for page in project_files("docs/course", "md")
        .into_iter()
        .filter(|page| !page.ends_with("README.md"))
        .chain(["README.md".into()])
    {
        let text = project_file(&page);
        let blocks = text.split("```console\n").skip(1).filter_map(|rest| rest.split("```").next());
        let commands: Vec<_> = blocks.flat_map(|block| block.split("$ lvcert ").skip(1)).collect();
        assert!(!commands.is_empty(), "{} runs nothing", page.display());
        for command in commands {
            let (line, shown) = command.split_once('\n').unwrap();
            let arguments: Vec<_> = line.split(' ').collect();
            let output = Scratch::new().command(&arguments).current_dir(env!("CARGO_MANIFEST_DIR")).output().unwrap();
            let printed = String::from_utf8([output.stderr, output.stdout].concat()).unwrap();
            // A last line of dots stands for the rest.
            match shown.strip_suffix("...\n") {
                Some(start) => assert!(!start.is_empty() && printed.starts_with(start), "lvcert {line}\n{printed}"),
                None => assert_eq!(printed, shown, "lvcert {line}"),
            }
        }
    }
}
