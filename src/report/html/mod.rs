//! The report as one self-contained page: no script, no network.

mod axis;
mod chart;
mod claims;
mod equations;
mod food_web;
mod plots;

use std::collections::BTreeSet;

use super::markup::escape;
use super::{explain, text};
use crate::certificate::{Certificate, Enclosure};
use crate::model::Case;
use crate::number::Range;
use crate::number::rational::{decimal, round_up};

pub(crate) fn page(case: &Case, certificate: &Certificate) -> String {
    let title = escape(case.title.as_deref().unwrap_or("A population model"));
    let sections = [
        ("The model", equations::section(case)),
        ("Claims", claims::section(case, certificate)),
        (
            "Where the solutions are",
            certificate.enclosure().map_or(String::new(), |own| enclosure(case, certificate, own)),
        ),
        ("What was trusted", trust(certificate)),
    ];
    let sections = sections.iter().filter(|(_, body)| !body.is_empty());
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>{title}</title>\n<style>\n{}</style>\n</head>\n<body>\n<h1>{title}</h1>\n<p class=\"outcome\">{}</p>\n{}</body>\n</html>\n",
        include_str!("style.css"),
        escape(&text::capitalised(case, &text::headline(certificate))),
        sections.map(|(heading, body)| format!("<h2>{heading}</h2>\n{body}\n")).collect::<String>(),
    )
}

/// A table whose headings and cells are already markup; nothing if it has no rows.
fn table(headings: &[impl AsRef<str>], rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let row = |cells: Vec<String>| {
        format!("<tr>{}</tr>\n", cells.iter().map(|cell| format!("<td>{cell}</td>")).collect::<String>())
    };
    let body: String = rows.into_iter().map(row).collect();
    if body.is_empty() {
        return body;
    }
    let head: String = headings.iter().map(|heading| format!("<th>{}</th>", heading.as_ref())).collect();
    format!("<table class=\"numbers\">\n<thead><tr>{head}</tr></thead>\n<tbody>\n{body}</tbody>\n</table>\n")
}

fn enclosure(case: &Case, certificate: &Certificate, enclosure: &Enclosure) -> String {
    let time = text::time_reached(enclosure);
    let stopped = enclosure.stopped().map_or(String::new(), |reason| {
        format!("<p class=\"undecided\">The enclosure stopped early, at t = {time}: {}.</p>\n", escape(reason))
    });
    let row = |(name, side): (&String, Range)| {
        vec![escape(name), decimal(side.lo()), decimal(side.hi()), decimal(&round_up(&side.width(), 2))]
    };
    format!(
        "{stopped}<p>Every solution from the initial box lies inside the bands below, at every time. The bands are \
         rounded outward, and are never drawn thinner than a line.</p>\n{}<h3>At t = {time}</h3>\n{}",
        plots::figures(case, certificate),
        table(&["Variable", "At least", "At most", "Width"], case.system.names().iter().zip(enclosure.end()).map(row)),
    )
}

fn trust(certificate: &Certificate) -> String {
    let mut rules: BTreeSet<_> =
        certificate.claims().iter().flat_map(|record| record.finding().rules()).copied().collect();
    rules.extend(certificate.enclosure().map(|_| "flow-step"));
    let row = |rule: &str| vec![format!("<code>{rule}</code>"), escape(explain::title(rule).unwrap_or_default())];
    format!(
        "<p>A search proposed a witness for each verdict, and a separate checker confirmed it in exact or \
         outward-rounded arithmetic. The search is not trusted. You do trust that the equations above are the model \
         you mean; lvcert's checker; the GMP, MPFR and inari libraries; the Rust compiler and the processor; and the \
         rules below, whose proofs <code>lvcert explain RULE</code> prints.</p>\n{}\
         <p>This page presents a certificate, and is not itself checked. To check the certificate, run \
         <code>lvcert verify</code> on it. Its <code>digest</code> is <code>{}</code>.</p>",
        table(&["Rule", "What it shows"], rules.into_iter().map(row)),
        certificate.digest(),
    )
}
