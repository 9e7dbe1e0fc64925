//! The terminal report. It carries ANSI styles, which the output stream strips where they are not wanted.

use anstyle::{AnsiColor, Style};

pub(crate) use crate::case::inert;
use crate::certificate::{Certificate, Enclosure, Record};
use crate::model::{Case, Verdict};
use crate::number::rational::{brief, decimal, round_down, round_up};
use crate::number::{Range, Rational};
use crate::rules::{Amount, Check, Extinction, Figure, Finding};

const BOLD: Style = Style::new().bold();
/// Longer lists are cut short; the certificate has them whole.
const MOST_ROWS: usize = 24;

/// Capitalises a sentence that starts with an ordinary word, and not with a name from the case.
pub(super) fn capitalised(case: &Case, text: &str) -> String {
    let word = text.split([' ', ',', ':']).next().unwrap_or_default();
    let mut names = case.system.names().iter().chain(case.system.parameters().iter().map(|own| &own.name));
    let is_word = (word.len() > 1 || word == "a") && word.bytes().all(|letter| letter.is_ascii_lowercase());
    let mut text = text.to_owned();
    if is_word && !names.any(|name| text.starts_with(name.as_str()) && name.len() >= word.len()) {
        text[..1].make_ascii_uppercase();
    }
    text
}

/// The claim that says most about the system's fate, if any says something.
pub(crate) fn leading(certificate: &Certificate) -> Option<&Record> {
    use crate::model::Theorem::{Fate, FateFromStart, PeriodicOrbit};
    let weight = |record: &Record| {
        let finding = record.finding();
        let about_fate = matches!(record.claim.theorem(), Some(Fate | FateFromStart | PeriodicOrbit));
        match finding.verdict() {
            Verdict::Proved if about_fate => 6,
            Verdict::Proved if !finding.extinction().is_empty() => 5,
            _ if !finding.extinction().is_empty() => 4,
            Verdict::Refuted if about_fate || record.claim.expect.is_some() => 3,
            Verdict::Proved => 2,
            _ => u8::from(certificate.claims().len() == 1),
        }
    };
    certificate.claims().iter().rev().filter(|record| weight(record) > 0).max_by_key(|record| weight(record))
}

/// The outcome in one sentence, with no styles.
pub(crate) fn headline(certificate: &Certificate) -> String {
    match (leading(certificate), certificate.enclosure()) {
        (Some(record), _) => {
            let finding = record.finding();
            format!("{} ({} is {}).", finding.summary(), record.claim.id, finding.verdict())
        }
        (None, Some(enclosure)) if certificate.claims().is_empty() => {
            let only = if enclosure.stopped().is_some() { "only " } else { "" };
            format!("The flow is enclosed {only}up to t = {}.", time_reached(enclosure))
        }
        (None, _) if certificate.claims().is_empty() => {
            "No theorem fits this model; add a [[claim]] or [enclose].".into()
        }
        (None, _) => "Nothing is proved about this system; each claim below says why.".into(),
    }
}

pub(crate) fn time_reached(enclosure: &Enclosure) -> String {
    let reached = enclosure.pipe().reached();
    decimal(&if enclosure.stopped().is_some() { round_down(reached, 12) } else { reached.clone() })
}

pub(crate) fn report(case: &Case, certificate: &Certificate) -> String {
    let mut lines = vec![format!("{BOLD}{}{BOLD:#}", inert(&capitalised(case, &headline(certificate))))];
    lines.extend(case.title.iter().map(|title| format!("Case: {}", inert(title))));
    for (position, record) in certificate.claims().iter().enumerate() {
        lines.extend([String::new(), heading(record)]);
        let details = details(case, record.finding(), same_bounds(certificate, position));
        lines.extend(details.iter().map(|line| format!("  {}", inert(line))));
    }
    if let Some(enclosure) = certificate.enclosure() {
        lines.extend([String::new(), format!("{BOLD}Enclosure at t = {}{BOLD:#}", time_reached(enclosure))]);
        lines.extend(enclosure.stopped().map(|reason| format!("  stopped early: {}", inert(reason))));
        lines.extend(end_rows(case, enclosure).iter().map(|line| format!("  {}", inert(line))));
    }
    lines.join("\n") + "\n"
}

/// "zeeman-2.1: proved", in the verdict's colour.
pub(crate) fn heading(record: &Record) -> String {
    let verdict = record.finding().verdict();
    let colour = BOLD.fg_color(Some(
        match verdict {
            Verdict::Proved => AnsiColor::Green,
            Verdict::Refuted => AnsiColor::Red,
            Verdict::Inapplicable => AnsiColor::Cyan,
            Verdict::Undecided => AnsiColor::Yellow,
        }
        .into(),
    ));
    let surprise = match record.claim.expect {
        Some(expected) if expected != verdict => format!(" (the case expects {expected})"),
        _ => String::new(),
    };
    format!("{BOLD}{}{BOLD:#}: {colour}{verdict}{colour:#}{surprise}", inert(&record.claim.id))
}

fn details(case: &Case, finding: &Finding, same_bounds_as: Option<&str>) -> Vec<String> {
    let mut lines = vec![capitalised(case, finding.summary()) + "."];
    let mut section = |title: &str, rows: Vec<String>| {
        if !rows.is_empty() {
            lines.push(format!("{title}:"));
            lines.extend(shortened(rows).into_iter().map(|row| format!("  {row}")));
        }
    };
    section("Hypotheses", finding.hypotheses().iter().map(check_row).collect());
    section("Conclusion", finding.evidence().iter().map(check_row).collect());
    section(&format!("Extinction, for all t >= {}", brief(&case.start)), bounds(case, finding, same_bounds_as));
    section("Figures", finding.figures().iter().map(figure).collect());
    lines.extend(finding.tolerance().map(tolerance));
    lines.extend(finding.notes().iter().cloned());
    lines
}

fn shortened(mut rows: Vec<String>) -> Vec<String> {
    if rows.len() > MOST_ROWS {
        let hidden = rows.drain(MOST_ROWS - 1..).count();
        rows.push(format!("... and {hidden} more, which --json shows"));
    }
    rows
}

fn check_row(check: &Check) -> String {
    let status = if check.holds { "holds" } else { "FAILS" };
    match sides(check).zip(check.sides.as_ref()) {
        Some((sides, numbers)) => format!("{status}  {}: {sides} (margin {})", check.statement, brief(&numbers.margin)),
        None => format!("{status}  {}", check.statement),
    }
}

/// "2 < 6", or "6 is not < 2".
pub(super) fn sides(check: &Check) -> Option<String> {
    let sides = check.sides.as_ref()?;
    let denial = if check.holds { "" } else { "is not " };
    Some(format!("{} {denial}{} {}", brief(&sides.left), sides.relation, brief(&sides.right)))
}

pub(super) fn figure(Figure { name, amount }: &Figure) -> String {
    match amount {
        Amount::Value(value) => format!("{name} = {}", brief(value)),
        Amount::Bounds(range) => format!("{name} in [{}, {}]", decimal(range.lo()), decimal(range.hi())),
    }
}

/// The id of an earlier claim with the very same extinction bounds as the one at `position`.
pub(super) fn same_bounds(certificate: &Certificate, position: usize) -> Option<&str> {
    let own = certificate.claims()[position].finding().extinction();
    let earlier =
        certificate.claims()[..position].iter().find(|other| !own.is_empty() && other.finding().extinction() == own);
    earlier.map(|other| other.claim.id.as_str())
}

pub(super) fn bounds(case: &Case, finding: &Finding, same_as: Option<&str>) -> Vec<String> {
    match same_as {
        Some(id) => vec![format!("as under {id}")],
        None => finding.extinction().iter().map(|species| bound(species, &case.start)).collect(),
    }
}

pub(super) fn tolerance(share: &Rational) -> String {
    format!("The verdict stands if every coefficient is off by up to {}%.", decimal(&(share.clone() * 100u32)))
}

/// "x2(t) <= 5.51 exp(-t/25)", with the factor rounded up and the rate down.
fn bound(extinction: &Extinction, start: &Rational) -> String {
    let species = &extinction.species;
    let Some(rate) = &extinction.rate else {
        return format!("{species}(t) tends to 0");
    };
    let rate = Some(rate.to_string()).filter(|text| text.len() <= 9).unwrap_or_else(|| decimal(&round_down(rate, 6)));
    let time = match start.cmp0() {
        std::cmp::Ordering::Equal => "t".to_owned(),
        std::cmp::Ordering::Greater => format!("(t - {})", decimal(start)),
        std::cmp::Ordering::Less => format!("(t + {})", decimal(&-start.clone())),
    };
    let (numerator, denominator) = rate.split_at(rate.find('/').unwrap_or(rate.len()));
    let decay =
        if numerator == "1" { format!("{time}{denominator}") } else { format!("{numerator} {time}{denominator}") };
    let Some(log_factor) = &extinction.log_factor else {
        return format!("{species}(t) <= K exp(-{decay}), where K depends on the start");
    };
    match Range::point(log_factor).exp() {
        Ok(factor) if *log_factor < 14 => {
            format!("{species}(t) <= {} exp(-{decay})", decimal(&round_up(factor.hi(), 3)))
        }
        _ => format!("{species}(t) <= exp({} - {decay})", decimal(log_factor)),
    }
}

fn end_rows(case: &Case, enclosure: &Enclosure) -> Vec<String> {
    let names = case.system.names();
    let column = names.iter().map(|name| name.chars().count()).max().unwrap_or(0).min(40);
    let row = |(name, side): (&String, Range)| {
        let width = decimal(&round_up(&side.width(), 2));
        format!("{name:column$} in [{}, {}]  width {width}", decimal(side.lo()), decimal(side.hi()))
    };
    names.iter().zip(enclosure.end()).map(row).collect()
}
