//! The plots that any enclosure gets: over time, in the phase plane, and under its extinction bounds.

use super::axis::{Axis, extent};
use super::chart::Chart;
use super::food_web;
use crate::certificate::Certificate;
use crate::flow::Slice;
use crate::model::Case;
use crate::number::{Interval, Range};
use crate::report::tube;
use crate::rules::{Extinction, prose};

const SLICES: usize = 8_000;
/// Past these numbers a plot shows the largest populations, or the slowest losers.
const MOST_BANDS: usize = 30;
const MOST_BOUNDS: usize = 7;

/// A quantity's name, and its enclosure on each slice.
pub(super) type Series = (String, Vec<Interval>);

pub(super) fn figures(case: &Case, certificate: &Certificate) -> String {
    let tube = tube::of(case, certificate, SLICES);
    let Some(last) = tube.last() else {
        return String::new();
    };
    let names = case.system.names();
    let mut largest: Vec<_> = (0..names.len()).collect();
    largest.sort_by(|&a, &b| last.bounds[b].magnitude().total_cmp(&last.bounds[a].magnitude()));
    largest.truncate(MOST_BANDS);
    if names.len() <= MOST_BOUNDS {
        largest.sort_unstable();
    }
    let series: Vec<Series> = largest.iter().map(|&index| (names[index].clone(), column(&tube, index))).collect();
    let which = if names.len() > MOST_BANDS {
        format!("the {MOST_BANDS} variables that end largest")
    } else {
        "every variable".into()
    };
    let mut figures =
        over_time(&tube, "value", &series).figure("time", &format!("The enclosure of {which} over time."));
    match (food_web::figures(case, certificate, &tube), &series[..]) {
        (Some(own), _) => figures += &own,
        (None, [(across, x), (up, y), ..]) => {
            let chart = phase_plane([across, up], &[("enclosure", x, y)]);
            figures += &chart.figure("phase", &format!("The enclosure in the phase plane of {across} and {up}."));
        }
        (None, _) => {}
    }
    figures + &extinction(certificate, &tube).unwrap_or_default()
}

pub(super) fn column(tube: &[Slice], index: usize) -> Vec<Interval> {
    tube.iter().map(|slice| slice.bounds[index]).collect()
}

fn times(tube: &[Slice]) -> Vec<Interval> {
    tube.iter().map(|slice| Interval::enclosing(&Range::between(slice.from.clone(), slice.to.clone()))).collect()
}

fn time_axis(times: &[Interval]) -> Axis {
    let whole = times.iter().copied().reduce(Interval::hull).unwrap_or(Interval::ZERO);
    Axis::between("time t", whole.lo(), whole.hi())
}

pub(super) fn over_time(tube: &[Slice], label: &str, series: &[Series]) -> Chart {
    let times = times(tube);
    let mut chart =
        Chart::new(time_axis(&times), Axis::around(label, series.iter().flat_map(|(_, values)| values).copied()));
    for (name, values) in series {
        chart.band(name, times.iter().copied().zip(values.iter().copied()));
    }
    chart
}

/// Each trail is a name and its two coordinates.
pub(super) fn phase_plane(labels: [&str; 2], trails: &[(&str, &[Interval], &[Interval])]) -> Chart {
    let across = Axis::around(labels[0], trails.iter().flat_map(|trail| trail.1).copied());
    let mut chart = Chart::new(across, Axis::around(labels[1], trails.iter().flat_map(|trail| trail.2).copied()));
    for (name, x, y) in trails {
        chart.trail(name, x.iter().copied().zip(y.iter().copied()));
    }
    chart
}

fn extinction(certificate: &Certificate, tube: &[Slice]) -> Option<String> {
    let times = times(tube);
    let (start, end) = (times.first()?.lo(), times.last()?.hi());
    let line = |bound: &Extinction| {
        let (rate, factor) = (bound.rate.as_ref()?.to_f64(), bound.log_factor.as_ref()?.to_f64());
        Some([(start, factor), (end, factor - rate * (end - start))])
            .filter(|ends| ends.iter().all(|(_, log)| log.abs() < 1e290))
    };
    let lines = certificate.claims().iter().map(|record| {
        let bounds = record.finding().extinction().iter().filter_map(|bound| Some((bound, line(bound)?)));
        (record, bounds.collect::<Vec<_>>())
    });
    let (record, mut lines) =
        lines.rev().filter(|(_, lines)| !lines.is_empty()).max_by_key(|(_, lines)| lines.len())?;
    let which =
        if lines.len() > MOST_BOUNDS { format!(", for the {MOST_BOUNDS} slowest losers") } else { String::new() };
    lines.sort_by(|a, b| a.0.rate.cmp(&b.0.rate));
    lines.truncate(MOST_BOUNDS);
    let enclosed = lines.iter().flat_map(|(bound, _)| tube.iter().map(|slice| slice.bounds[bound.index].hi().ln()));
    let (least, most) = extent(enclosed)?;
    // A bound far above the enclosure would flatten everything else.
    let top = most + (most - least).max(20.0);
    let (shown, high): (Vec<_>, Vec<_>) = lines.iter().partition(|(_, ends)| ends[0].1 <= top);
    let logarithms = shown.iter().flat_map(|(_, ends)| ends.map(|end| end.1)).chain([least, most]);
    let mut chart = Chart::new(time_axis(&times), Axis::logarithmic("population", logarithms));
    for (bound, ends) in &lines {
        chart.band(&bound.species, times.iter().copied().zip(column(tube, bound.index)));
        if ends[0].1 <= top {
            chart.ceiling(*ends);
        }
    }
    let id = &record.claim.id;
    let mut caption = format!(
        "The bounds of {id} (dashed) over the enclosure, on a log scale{which}. They hold for all later time too."
    );
    if !high.is_empty() {
        caption += &format!(
            " For {} the bound starts far above the plot.",
            prose::list(high.iter().map(|(bound, _)| &bound.species))
        );
    }
    Some(chart.figure("extinction", &caption))
}
