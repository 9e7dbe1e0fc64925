//! Each claim's verdict, hypotheses and bounds.

use super::table;
use crate::certificate::{Certificate, Record};
use crate::model::{Case, Verdict};
use crate::number::rational::brief;
use crate::report::markup::escape;
use crate::report::text;
use crate::rules::Check;

pub(super) fn section(case: &Case, certificate: &Certificate) -> String {
    certificate
        .claims()
        .iter()
        .enumerate()
        .map(|(position, record)| claim(case, record, text::same_bounds(certificate, position)))
        .collect()
}

fn meaning(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Proved => "The hypotheses hold, and the conclusion follows.",
        Verdict::Inapplicable => "A hypothesis is false. This says nothing about the conclusion.",
        Verdict::Refuted => "The hypotheses hold, and the conclusion is false.",
        Verdict::Undecided => "Nothing was proved either way.",
    }
}

fn claim(case: &Case, record: &Record, same_bounds_as: Option<&str>) -> String {
    let finding = record.finding();
    let verdict = finding.verdict();
    let expected = record.claim.expect.filter(|&expected| expected != verdict);
    let column = |heading: &str, rows: Vec<String>| table(&[heading], rows.iter().map(|row| vec![escape(row)]));
    let remarks = finding.tolerance().map(text::tolerance).into_iter().chain(finding.notes().iter().cloned());
    [
        format!("<h3>{} <span class=\"verdict {verdict}\">{verdict}</span></h3>\n", escape(&record.claim.id)),
        format!(
            "<p>{}. <span class=\"aside\">{}</span></p>\n",
            escape(&text::capitalised(case, finding.summary())),
            meaning(verdict)
        ),
        expected.map_or(String::new(), |expected| format!("<p class=\"fails\">The case expects: {expected}.</p>\n")),
        checks("Hypothesis", finding.hypotheses()),
        checks("Conclusion", finding.evidence()),
        column(
            &format!("Extinction, for all t &ge; {}", brief(&case.start)),
            text::bounds(case, finding, same_bounds_as),
        ),
        column("Figures", finding.figures().iter().map(text::figure).collect()),
        remarks.map(|remark| format!("<p>{}</p>\n", escape(&remark))).collect(),
    ]
    .concat()
}

fn checks(heading: &str, checks: &[Check]) -> String {
    let row = |check: &Check| {
        let status = if check.holds { "<span class=\"proved\">holds</span>" } else { "<b class=\"fails\">fails</b>" };
        let margin = check.sides.as_ref().map_or(String::new(), |sides| brief(&sides.margin));
        vec![escape(&check.statement), escape(&text::sides(check).unwrap_or_default()), margin, status.to_owned()]
    };
    let numeric = checks.iter().any(|check| check.sides.is_some());
    table(&if numeric { [heading, "Sides", "Margin", ""] } else { [heading, "", "", ""] }, checks.iter().map(row))
}
