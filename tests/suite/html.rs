//! The HTML report and the CSV table.

use std::process::Command;

use serde_json::Value;

use crate::support::{Scratch, project_file};

const LOGISTIC: &str = "[model]\nkind = 'glv'\ngrowth = [1]\ninteraction = [[-1]]\n[initial]\nstate = ['[0.1, 0.2]']\n[enclose]\nuntil = 5\n";
const HOSTILE: &str = r#"
title = "</title><script>alert(1)</script>"
[model]
kind = "competitive"
names = ["=1+1,\"<img src=x onerror=alert(1)>", "</svg>\u001b[2J&amp;"]
growth = [2, 1]
competition = [[1, 1], [1, 1]]
[initial]
state = [1, 1]
[enclose]
until = 5
[[claim]]
id = "<iframe>"
theorem = "zeeman-2.1"
"#;

fn logistic(start: f64, time: f64) -> f64 {
    1.0 / (1.0 + (1.0 / start - 1.0) * (-time).exp())
}

fn written(case: &str, command: &str, flag: &str) -> String {
    let scratch = Scratch::new();
    let run = scratch.write("case.toml", case).run(&[command, "case.toml", flag, "out"]);
    assert_eq!(run.status, 0, "{}", run.stderr);
    scratch.read("out")
}

fn page(case: &str) -> String {
    written(case, "check", "--html")
}

#[test]
fn the_page_has_the_five_figures_and_needs_nothing_else() {
    let page = page(&project_file("cases/papers/ackleh-section-4.toml"));
    for figure in ["time", "early", "phase", "differences", "classical", "overlay", "lyapunov", "extinction"] {
        assert!(page.contains(&format!("<figure id=\"{figure}\">")), "{figure}");
    }
    for part in ["x1 and y1 persist", "<math>", "<td>5/102</td>", "What was trusted", "up to t = 50."] {
        assert!(page.contains(part), "{part}");
    }
    for reference in ["://", "src=", "href=", "url(", "@import", "<script"] {
        assert!(!page.contains(reference), "{reference}");
    }
}

#[test]
fn users_text_stays_text() {
    let page = page(HOSTILE);
    for markup in ["<script", "<img", "<iframe", "\u{1b}"] {
        assert!(!page.contains(markup), "{markup}");
    }
    assert!(page.contains("&lt;/title&gt;&lt;script&gt;") && page.contains("&amp;amp;"));
    let table = written(HOSTILE, "enclose", "--csv");
    let header = csv::Reader::from_reader(table.as_bytes()).headers().unwrap().clone();
    assert_eq!((header.len(), &header[2]), (6, "'=1+1,\"<img src=x onerror=alert(1)>_lo"));
    assert!(
        !Scratch::new()
            .write("case.toml", HOSTILE)
            .command(&["check", "case.toml"])
            .env("CLICOLOR_FORCE", "1")
            .output()
            .unwrap()
            .stdout
            .windows(4)
            .any(|bytes| bytes == b"\x1b[2J")
    );
}

#[test]
fn the_table_holds_the_closed_form_tightly() {
    let table = written(LOGISTIC, "enclose", "--csv");
    assert!(table.starts_with("t_lo,t_hi,x1_lo,x1_hi\n0,"));
    let rows: Vec<[f64; 4]> = csv::Reader::from_reader(table.as_bytes()).deserialize().map(Result::unwrap).collect();
    assert_eq!(rows.last().unwrap()[..2], [5.0, 5.0]);
    assert!(rows.windows(2).all(|pair| (pair[0][1] - pair[1][0]).abs() < 1e-15));
    for [from, to, low, high] in rows {
        let (least, most) = (logistic(0.1, from), logistic(0.2, to));
        assert!(low <= least + 1e-15 && most - 1e-15 <= high && high - low < 1.2 * (most - least), "at t = {from}");
    }
}

fn chromium(scratch: &Scratch, action: &str) -> String {
    let mut command = Command::new("chromium");
    command.args([
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-background-networking",
    ]);
    command.args(["--disable-component-update", "--disable-sync", "--window-size=900,1200", action]);
    // Chromium will not start its sandbox as root.
    if Command::new("id").arg("-u").output().unwrap().stdout == b"0\n" {
        command.arg("--no-sandbox");
    }
    command.arg(format!("--user-data-dir={}", scratch.path("profile").display()));
    let output = command.arg(scratch.path("page.html")).output().expect("chromium is on the PATH");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// Evaluates a JavaScript expression in the rendered page, with the page's ban on scripts lifted.
fn measured(page: &str, expression: &str) -> Value {
    let probe = format!(
        "<script>const all = s => [...document.querySelectorAll(s)]; document.body.textContent = '@@' + JSON.stringify({expression}) + '@@'</script>"
    );
    let scratch = Scratch::new();
    scratch.write("page.html", page.replace("Content-Security-Policy", "lifted") + &probe);
    serde_json::from_str(chromium(&scratch, "--dump-dom").split("@@").nth(1).unwrap()).unwrap()
}

#[test]
#[ignore = "needs Chromium: run make browser-test"]
fn the_page_lays_out_and_prints() {
    let page = page(&project_file("cases/papers/ackleh-section-4.toml"));
    let layout = measured(
        &page,
        "[document.documentElement.scrollWidth <= innerWidth, \
        all('svg').filter(svg => svg.getBoundingClientRect().height > 300).length, \
        all('mfrac').map(f => f.children[0].getBoundingClientRect().bottom <= f.children[1].getBoundingClientRect().top)]",
    );
    assert_eq!(layout, serde_json::json!([true, 8, [true, true]]));
    let scratch = Scratch::new();
    chromium(scratch.write("page.html", page), &format!("--print-to-pdf={}", scratch.path("page.pdf").display()));
    assert!(std::fs::read(scratch.path("page.pdf")).unwrap().starts_with(b"%PDF"));
}

#[test]
#[ignore = "needs Chromium: run make browser-test"]
fn a_browser_shows_hostile_text_as_text() {
    let seen = measured(
        &page(HOSTILE),
        "[all('script, img, iframe').length, all('h1')[0].textContent.length, all('svg').length]",
    );
    assert_eq!(seen, serde_json::json!([1, "</title><script>alert(1)</script>".len(), 3]));
}

#[test]
#[ignore = "needs Chromium: run make browser-test"]
fn the_drawn_band_covers_the_solutions_and_little_else() {
    // The scale is read off the labels 0 and 1 of the vertical axis; time runs over the whole width.
    let inside = |start: f64| {
        let points: Vec<_> = (1..50).map(|k| [f64::from(k) / 50.0, logistic(start, f64::from(k) / 10.0)]).collect();
        format!(
            "{points:?}.filter(([s, x]) => band.isPointInFill(new DOMPoint(s * band.getBBox().width, at(0) + x * (at(1) - at(0))))).length"
        )
    };
    let script = format!(
        "((band, at) => [{}])(all('#time path[opacity]')[0], \
         v => all('#time text[text-anchor=end]').find(text => +text.textContent == v).y.baseVal[0].value - 40)",
        [0.1001, 0.1999, 0.09, 0.22].map(inside).join(", ")
    );
    assert_eq!(measured(&page(LOGISTIC), &script), serde_json::json!([49, 49, 0, 0]));
}
