//! The enclosure over time, as a table that R and pandas read directly.

use super::text::inert;
use super::tube;
use crate::certificate::Certificate;
use crate::model::Case;
use crate::number::rational::{decimal, round_down, round_up};
use crate::number::{Range, Rational};

const ROWS: usize = 1_000;
const DIGITS: u32 = 17;

/// Columns `t_lo`, `t_hi`, then `NAME_lo` and `NAME_hi`. Every solution lies within a row's bounds at all of its
/// times. The last row is the final time alone.
pub(crate) fn table(case: &Case, certificate: &Certificate) -> String {
    let ends = |name: &str| ["lo", "hi"].map(|end| format!("{}_{end}", as_text(name)));
    let mut rows: Vec<Vec<String>> =
        vec![["t"].into_iter().chain(case.system.names().iter().map(String::as_str)).flat_map(ends).collect()];
    for slice in tube::of(case, certificate, ROWS) {
        rows.extend(row(
            &slice.from,
            &slice.to,
            slice.bounds.iter().map(|side| Some(side.to_range().ok()?.outward(DIGITS))),
        ));
    }
    if let Some(enclosure) = certificate.enclosure() {
        let reached = enclosure.pipe().reached();
        let finite = |side: Range| if side.as_point().is_some() { side.outward(DIGITS) } else { side };
        rows.extend(row(reached, reached, enclosure.end().into_iter().map(|side| Some(finite(side)))));
    }
    let mut writer = csv::Writer::from_writer(Vec::new());
    let written = rows.iter().try_for_each(|row| writer.write_record(row)).ok().and_then(|()| writer.into_inner().ok());
    String::from_utf8_lossy(&written.expect("rows of one length are written to memory")).into_owned()
}

/// Times are rounded inward and bounds outward; `None` if no decimal time is left.
fn row(from: &Rational, to: &Rational, sides: impl Iterator<Item = Option<Range>>) -> Option<Vec<String>> {
    let (from, to) = (round_up(from, DIGITS), round_down(to, DIGITS));
    let ends = |side: Option<Range>| {
        side.map_or(["-Inf".into(), "Inf".into()], |side| [decimal(side.lo()), decimal(side.hi())])
    };
    (from <= to).then(|| [decimal(&from), decimal(&to)].into_iter().chain(sides.flat_map(ends)).collect())
}

/// A name that no spreadsheet takes for a formula.
fn as_text(name: &str) -> String {
    let guard = if name.starts_with(['=', '+', '-', '@']) { "'" } else { "" };
    format!("{guard}{}", inert(name))
}
