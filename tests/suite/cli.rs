//! The habits of the command line: statuses, streams, several cases, and the files that it writes.

use std::io::Write;
use std::process::Stdio;

use serde_json::Value;

use crate::support::Scratch;

const WINS: &str = "[model]\nkind = 'competitive'\ngrowth = [2, 1]\ncompetition = [[1, 1], [1, 1]]\n\
                    [[claim]]\ntheorem = 'zeeman-2.1'\n";
/// x = 1/(1 - t) ends at t = 1.
const BLOWS_UP: &str =
    "[model]\nkind = 'ode'\nvariables = ['x']\nequations = ['x^2']\n[initial]\nstate = [1]\n[enclose]\nuntil = 2\n";

/// A case for each exit status.
fn cases() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("0.toml", WINS).write("1.toml", WINS.replace("[2, 1]", "[1, 2]"));
    scratch.write("2.toml", "[model").write("3.toml", BLOWS_UP).write("short.toml", BLOWS_UP.replace("= 2", "= 0.5"));
    scratch
}

#[test]
fn every_starter_passes_as_it_stands() {
    let scratch = Scratch::new();
    for kind in ["competitive", "predator-prey", "toxicant", "glv", "ode"] {
        let run = scratch.write("case.toml", scratch.run(&["new", kind]).stdout).run(&["check", "case.toml", "--json"]);
        assert_eq!((run.status, run.json()["case"]["model"]["kind"].as_str()), (0, Some(kind)), "{}", run.stdout);
        assert_eq!(scratch.write("cert.json", run.stdout).run(&["verify", "--strict", "cert.json"]).status, 0);
    }
    assert!(scratch.run(&["new", "competetive"]).stderr.contains("competitive"));
}

#[test]
fn the_worst_status_wins() {
    let scratch = cases();
    for (files, status) in [("0 0", 0), ("0 3", 3), ("3 1 0", 1), ("1 2 3", 2)] {
        let names: Vec<_> = files.split(' ').map(|name| format!("{name}.toml")).collect();
        let arguments: Vec<_> = ["check"].into_iter().chain(names.iter().map(String::as_str)).collect();
        assert_eq!(scratch.run(&arguments).status, status, "{files}");
    }
}

#[test]
fn a_bad_file_does_not_stop_the_rest() {
    let run = cases().run(&["check", "--brief", "3.toml", "2.toml", "absent.toml", "0.toml"]);
    let lines: Vec<_> = run.stdout.lines().collect();
    assert!(lines[0].starts_with("3.toml: ") && lines[1].starts_with("0.toml: x2 dies out"), "{}", run.stdout);
    assert_eq!(lines[2], "4 cases: 1 as expected, 1 undecided or stopped early, 2 with an error");
    assert!(run.stderr.contains("2.toml:1:") && run.stderr.contains("cannot read absent.toml"), "{}", run.stderr);
}

#[test]
fn certificates_come_one_a_line_in_argument_order() {
    let scratch = Scratch::new();
    let names: Vec<_> = (0..40).map(|index| format!("{index}.toml")).collect();
    for name in &names {
        scratch.write(name, format!("title = '{name}'\n{WINS}"));
    }
    let run = |threads| {
        let options = ["check", "--json", "-o", "all.json", "--threads", threads];
        scratch.run(&options.into_iter().chain(names.iter().map(String::as_str)).collect::<Vec<_>>()).stdout
    };
    let output = run("4");
    let title = |line| serde_json::from_str::<Value>(line).unwrap()["case"]["title"].take();
    assert_eq!(output.lines().map(title).collect::<Vec<_>>(), names.iter().map(String::as_str).collect::<Vec<_>>());
    assert_eq!((&run("1"), &scratch.read("all.json")), (&output, &output));
    assert!(scratch.run(&["verify", "all.json"]).stdout.ends_with("40 of 40 certificates verified\n"));

    let list = format!("[{}]", output.trim_end().replace('\n', ","));
    assert!(scratch.write("list.json", list).run(&["verify", "list.json"]).stdout.contains("40 of 40"));

    let forged = scratch.write("forged.json", output.replacen("\"proved\"", "\"refuted\"", 1));
    let run = forged.run(&["verify", "forged.json"]);
    assert_eq!(run.status, 1);
    assert!(run.stderr.contains("certificate 1 is rejected") && run.stdout.contains("39 of 40"), "{}", run.stderr);
}

#[test]
fn a_folder_gets_a_file_for_each_case() {
    let scratch = cases();
    assert_eq!(scratch.run(&["check", "0.toml", "short.toml", "-o", "out/", "--html", "out/"]).status, 0);
    assert!(scratch.read("out/short.html").contains("<html"));
    assert_eq!(scratch.run(&["verify", "out/0.json", "out/short.json"]).status, 0);
    assert!(scratch.run(&["check", "0.toml", "1.toml", "--html", "one.html"]).stderr.contains("takes a folder"));
    assert!(scratch.run(&["check", "0.toml", "./0.toml", "-o", "out"]).stderr.contains("two outputs"));
}

#[test]
fn verify_says_what_it_accepted() {
    let scratch = cases();
    for (case, strict, words) in [
        ("0.toml", 0, "zeeman-2.1: proved"),
        ("1.toml", 1, "zeeman-2.1: inapplicable (the case expects proved)"),
        ("3.toml", 3, "enclosure: stopped early"),
    ] {
        scratch.run(&["check", case, "-o", "cert.json"]);
        let run = scratch.run(&["verify", "cert.json"]);
        assert!(run.status == 0 && run.stdout.contains(words), "{}", run.stdout);
        assert_eq!(scratch.run(&["verify", "--strict", "cert.json"]).status, strict);
    }
    let run = scratch.run(&["verify", "0.toml"]);
    assert!(run.status == 2 && run.stderr.contains("this is a case file"), "{}", run.stderr);
    assert!(scratch.run(&["check", "cert.json"]).stderr.contains("lvcert verify"));
}

#[test]
fn enclose_has_its_options() {
    let scratch = cases();
    let run = scratch.run(&["enclose", "short.toml", "--trace", "--method", "lohner", "--csv", "-"]);
    assert!(run.status == 0 && run.stderr.contains("piece 1"), "{}", run.stderr);
    assert!(run.stdout.lines().count() > 2 && run.stdout.lines().all(|line| line.contains(',')), "{}", run.stdout);
    let run = scratch.run(&["enclose", "short.toml", "--time-budget", "0"]);
    assert!(run.status == 3 && run.stdout.contains("time budget"), "{}", run.stdout);
    assert!(scratch.run(&["enclose", "0.toml"]).stderr.contains("asks for no enclosure"));
    for slip in [["--precision", "3"], ["--time-budget", "nan"], ["--threads", "0"], ["--json", "--html=-"]] {
        assert_eq!(scratch.run(&["enclose", "short.toml", slip[0], slip[1]]).status, 2, "{slip:?}");
    }
}

#[test]
fn a_dash_is_stdin() {
    let scratch = Scratch::new();
    let mut child = scratch.command(&["check", "-"]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(WINS.as_bytes()).unwrap();
    assert!(child.wait_with_output().unwrap().stdout.starts_with(b"x2 dies out"));
}

#[test]
fn a_closed_pipe_is_quiet_and_keeps_the_status() {
    let scratch = cases();
    let closed = || std::io::pipe().unwrap().1;
    for arguments in [&["check", "0.toml", "0.toml"][..], &["explain"], &["completions", "bash"], &["--help"]] {
        let output = scratch.command(arguments).stdout(closed()).output().unwrap();
        assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]), "{arguments:?}");
    }
    assert_eq!(scratch.command(&["check", "2.toml"]).stderr(closed()).status().unwrap().code(), Some(2));
}

#[test]
fn colour_obeys_the_environment() {
    let scratch = cases();
    let is_coloured = |variables: &[&str]| {
        let mut command = scratch.command(&["check", "0.toml", "2.toml"]);
        let output = command.env_remove("NO_COLOR").envs(variables.iter().map(|name| (name, "1"))).output().unwrap();
        [output.stdout, output.stderr].map(|stream| stream.contains(&0x1b))
    };
    assert_eq!(is_coloured(&[]), [false; 2]);
    assert_eq!(is_coloured(&["CLICOLOR_FORCE"]), [true; 2]);
    assert_eq!(is_coloured(&["CLICOLOR_FORCE", "NO_COLOR"]), [false; 2]);
}

#[test]
fn every_command_has_examples_and_completions() {
    let scratch = Scratch::new();
    let script = scratch.run(&["completions", "fish"]).stdout;
    for command in ["check", "enclose", "verify", "refute", "map", "export", "import", "explain", "new"] {
        assert!(script.contains(command));
        let help = scratch.run(&[command, "--help"]).stdout;
        assert!(help.contains(&format!("  lvcert {command}")), "{help}");
    }
}

#[test]
fn an_input_is_never_overwritten() {
    let scratch = cases();
    scratch.write("case.txt", WINS);
    for arguments in [&["check", "case.txt", "-o", "./case.txt"][..], &["check", "--html", "0.toml", "1.toml"]] {
        assert_eq!(scratch.run(arguments).status, 2);
    }
    assert_eq!([scratch.read("case.txt"), scratch.read("0.toml")], [WINS; 2]);
    assert!(scratch.run(&["check", "0.toml", "-o", "absent/cert.json"]).stderr.contains("folder does not exist"));
}

#[cfg(unix)]
#[test]
fn writing_respects_links_devices_and_permissions() {
    use std::fs::{self, Permissions};
    use std::os::unix::fs::{PermissionsExt, symlink};

    let scratch = cases();
    let mode = |name| fs::metadata(scratch.path(name)).unwrap().permissions().mode() & 0o777;
    symlink("real.json", scratch.path("link.json")).unwrap();
    scratch.run(&["check", "0.toml", "-o", "link.json"]);
    assert!(scratch.path("link.json").is_symlink());
    assert_eq!(mode("real.json"), mode("0.toml"));
    assert_eq!(scratch.run(&["check", "0.toml", "-o", "/dev/stdout"]).stdout, scratch.read("real.json"));

    fs::set_permissions(scratch.path("real.json"), Permissions::from_mode(0o640)).unwrap();
    scratch.run(&["check", "1.toml", "-o", "real.json"]);
    assert!(mode("real.json") == 0o640 && scratch.read("real.json").contains("inapplicable"));

    symlink("0.toml", scratch.path("input.json")).unwrap();
    assert!(scratch.run(&["check", "0.toml", "-o", "input.json"]).stderr.contains("it is an input"));
}
