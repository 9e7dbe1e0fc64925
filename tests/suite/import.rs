//! `lvcert import`: every layout of one model gives that model, and a doubtful table is refused.

use crate::support::{Run, Scratch, project_file};

const LABELLED: &str = "species,oak,ash,growth\noak,-1,-0.25,2\nash,0.5,-3,1.5\n";
const BARE: &str = "-1,-0.25\n0.5,-3\n";
const LONG: &str =
    "name,value,sd\noak,2,0.1\nash,1.5,0\noak*oak,-1,0.05\noak*ash,-0.25,0.01\nash*oak,0.5,0.2\nash*ash,-3,1\n";
const NAMES: &str = "names = [\"oak\", \"ash\"]\n";
const NUMBERS: &str = "growth = [2, 1.5]\ninteraction = [\n  [-1, -0.25],\n  [0.5, -3],\n]\n";

fn import(table: impl AsRef<[u8]>, second: &str, options: &str) -> Run {
    let arguments = "import table.csv --convention glv".split(' ').chain(options.split_whitespace());
    Scratch::new().write("table.csv", table).write("second.csv", second).run(&arguments.collect::<Vec<_>>())
}

#[track_caller]
fn assert_gives(run: &Run, model: &str, table: &str) {
    assert!(run.status == 0 && run.stdout.contains(model), "{table}\n{}{}", run.stdout, run.stderr);
}

#[test]
fn labelled_layouts_give_one_model() {
    for (table, options) in [
        (LABELLED, ""),
        ("r,ash,oak,\n2,-0.25,-1,oak\n1.5,-3,0.5,ash\n", ""),
        (
            "Woodland 2025,,,\n\n,OAK,Ash ,Growth rate (1/yr)\n,-,-,1/yr\noak,-1,−.25,2\n,,,\nash,.5,-3,1.5\nTotal,-0.5,-3.25,3.5\n",
            "",
        ),
        ("sep=;\r\n;oak;ash;b\r\noak;-1;-0,25;2\r\nash;0,5;-3;1,5\r\n", ""),
        (
            "# fitted, 2025\nname, oak, ash, mu, note\n\"oak\", -1, \"-0,25\", 2, \"old, tall\"\nash, \"0,5\", -3, \"1,5\", young\n",
            "",
        ),
        ("\"oak\" \"ash\" \"r\"\n\"oak\"  -1 -0.25 2\n\"ash\" 0.5 -3 1.5\n", ""),
        ("Tree,Effects,,Growth\noak,-1,-0.25,2\nash,0.5,-3,1.5\n,oak,ash,\n", ""),
        (",species,a_ash,a_oak,growth\n0,oak,-0.25,-1,2\n1,ash,-3,0.5,1.5\n", ""),
        ("species\tV2\tV1\tr\noak\t-0.25\t-1\t2\nash\t-3\t0.5\t1.5\n", ""),
        ("oak,ash,growth\n-1,-0.25,2\n0.5,-3,1.5\n", ""),
        ("oak,2,-1,-0.25\nash,1.5,0.5,-3\n", "--growth-column first"),
        (",oak,ash,pace\noak,-1,-0.25,2\nash,0.5,-3,1.5\n", "--growth-column Pace"),
        (",oak,ash\noak,-1,0.5\nash,-0.25,-3\ngrowth,2,1.5\n", "--rows acting"),
        (";oak;ash;r\noak;-1;-0.25;2\nash;0.5;-3;1,5\n", ""),
        (LONG, ""),
        ("oak,2\nash,1.5\nash*ash,-3\nash * oak,0.5\nOak*Ash,-0.25\noak*oak,-1\n", ""),
    ] {
        assert_gives(&import(table, "", options), &format!("{NAMES}{NUMBERS}"), table);
    }
    let excel: Vec<_> =
        format!("\u{feff}{}", LABELLED.replace(',', "\t")).encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_gives(&import(excel, "", ""), NUMBERS, "UTF-16");
}

#[test]
fn growth_may_come_from_a_second_table() {
    let labelled = ",oak,ash\noak,-1,-0.25\nash,0.5,-3\n";
    for (table, second) in [
        (BARE, "2\n1.5\n"),
        (BARE, "2,1.5\n"),
        ("-1;-0,25\n0,5;-3\n", "growth\n2\n1,5\n"),
        (",0,1\n0,-1,-0.25\n1,0.5,-3\n", ",0\n0,2\n1,1.5\n"),
        ("0,1\n-1,-0.25\n0.5,-3\n", "r\n2\n1.5\n"),
        ("\"\",\"V1\",\"V2\"\n\"1\",-1,-0.25\n\"2\",0.5,-3\n", "\"\",\"x\"\n\"1\",2\n\"2\",1.5\n"),
        (labelled, "species,rate\nAsh,1.5\noak,2\n"),
        (labelled, "ash,oak\n1.5,2\n"),
    ] {
        assert_gives(&import(table, second, "--growth second.csv"), NUMBERS, table);
    }
    let run = import(labelled, "elm,2\nash,1.5\n", "--growth second.csv");
    assert!(run.stderr.contains("no growth rate for `oak`"), "{}", run.stderr);
}

#[test]
fn deviations_become_intervals() {
    let expected = "growth = [\"2 +- 0.2\", 1.5]\ninteraction = [\n  [\"-1 +- 0.1\", \"-0.25 +- 0.02\"],";
    assert_gives(&import(LONG, "", "--sd 2"), expected, LONG);
    assert!(import(LONG, "", "").stderr.contains("ignored column 3 (`sd`); `--sd 2`"));
    let sparse = import(LONG.replace("ash*oak,0.5,0.2\n", ""), "", "");
    assert!(sparse.stdout.contains("[0, -3]") && sparse.stderr.contains("1 of the 4 pairs"), "{}", sparse.stderr);
}

#[test]
fn what_is_left_out_or_doubtful_is_told() {
    let run = import("species,oak,ash,growth,K,site\noak,1,0.25,2,90,north\nash,0.5,3,1.5,70,south\n", "", "");
    for words in
        ["ignored column 5 (`K`)", "ignored column 6 (`site`)", "carrying capacities", "--convention competitive"]
    {
        assert!(run.stderr.contains(words), "{}", run.stderr);
    }
    let run = Scratch::new().write("table.csv", LABELLED).run(&["import", "table.csv"]);
    assert!(run.status == 2 && run.stdout.is_empty() && run.stderr.contains("--convention glv"));
}

#[test]
fn a_name_that_is_spelt_two_ways_goes_by_its_place() {
    let table = ",oak,ash,U. minor,r\noak,1,2,3,1\nash,4,5,6,1\nelm,7,8,9,1\n";
    let run = import(table, "", "");
    assert_gives(&run, "[7, 8, 9]", table);
    assert!(run.stderr.contains("no column is headed `elm`; column 4 (`U. minor`)"), "{}", run.stderr);
    assert_eq!(import(table.replace(",oak,ash", ",ash,oak"), "", "").status, 2);
}

#[test]
fn a_doubtful_table_is_refused_with_its_cause() {
    let changed = |from, to| LABELLED.replace(from, to);
    for (table, words) in [
        (changed("-0.25", ""), "line 2, column 3: this cell is empty"),
        (changed("\nash,0.5", "\n\n\nash,#DIV/0!"), "line 5, column 2: `#DIV/0!` is not a number"),
        (changed("-0.25", "(0.25)"), "`(0.25)` is not a number"),
        (changed("-0.25", "1/2/2025"), "is not a number"),
        (changed("-0.25", "1/0"), "division by zero"),
        (changed("-0.25", "1e999999999999"), "exponent"),
        (changed("-0.25", "-0,25"), "line 2, column 5: this row has more cells"),
        (changed("-0.25", "\"1,234.5\""), "thousands"),
        (changed("-0.25", "\"1,234\""), "thousands"),
        (";a;r\na;1,234;2\n".into(), "--decimal"),
        (";a;r\na;1.234;2\n".into(), "--decimal"),
        (changed("\nash", "\nelm"), "no column in line 1 is headed `elm`"),
        (changed("\nash", "\noak"), "line 2 has this name too"),
        (changed("0.5,-3,1.5", ",,"), "too few numbers"),
        (changed("species", "from\\to"), "may be transposed"),
        (",oak,ash\noak,-1,0.5\nash,-0.25,-3\ngrowth,2,1.5\n".into(), "may be transposed"),
        ("2,-1,-0.25\n1.5,0.5,-3\n".into(), "--growth-column first"),
        (BARE.into(), "no growth rates"),
        ("species,oak,ash\n".into(), "no numbers"),
        (format!("{LONG}oak*ash,1,1\n"), "line 8, column 1: `oak*ash` is given a second time"),
        (format!("{LONG}oak*elm,1,1\n"), "`elm` has no row of its own"),
    ] {
        let run = import(&table, "", "");
        assert!(run.status == 2 && run.stdout.is_empty() && run.stderr.contains(words), "{table}\n{}", run.stderr);
    }
    assert_gives(&import(";a;r\na;1,234;2\n", "", "--decimal comma"), "[1.234]", "one species");
}

#[test]
fn the_start_and_the_horizon_can_be_given() {
    assert_gives(
        &import(LABELLED, "", "--initial .1 --until 5"),
        "state = [0.1, 0.1]\n\n[enclose]\nuntil = 5\n",
        "one",
    );
    assert_gives(&import(LABELLED, "", "--initial 1 2±0.1"), "state = [1, \"2 +- 0.1\"]", "each");
    assert!(import(LABELLED, "", "--until 5").stderr.contains("needs a start"));
    assert!(import(LABELLED, "", "--initial=-1").stderr.contains("cannot be negative"));
    assert!(import(LABELLED, "", "-o table.csv").stderr.contains("it is an input"));
}

#[test]
fn a_species_named_like_the_time_is_renamed() {
    let run = import(LABELLED.replace("oak", "t").replace("ash", "t_1"), "", "");
    assert_gives(&run, &format!("names = [\"t_2\", \"t_1\"]\n{NUMBERS}"), "t and t_1");
    assert!(run.stderr.contains("`t` is named `t_2`"), "{}", run.stderr);
    assert!(lvcert::Case::from_toml(&run.stdout).is_ok());
}

#[test]
fn names_stay_text() {
    let run = import(LABELLED.replace("oak", "\"a\"\"]\\\u{1b}[2J\""), "", "");
    let case = Scratch::new().write("case.toml", run.stdout).run(&["check", "case.toml", "--json"]).json();
    assert_eq!(case["case"]["model"]["names"][0], "a\"]\\\u{1b}[2J");
}

#[test]
fn three_commands_lead_from_a_spreadsheet_to_a_verified_report() {
    let scratch = Scratch::new();
    scratch.write("meadow.csv", project_file("cases/tables/meadow.csv"));
    for command in [
        "import meadow.csv --convention competitive --until 40 -o meadow.toml",
        "check meadow.toml --html meadow.html -o meadow.json",
    ] {
        assert_eq!(scratch.run(&command.split(' ').collect::<Vec<_>>()).status, 0, "{command}");
    }
    let run = scratch.run(&["verify", "meadow.json"]);
    assert!(run.stdout.contains("fate: proved. thistle dies out"), "{}", run.stdout);
    assert!(scratch.read("meadow.html").contains("<svg"));
}
