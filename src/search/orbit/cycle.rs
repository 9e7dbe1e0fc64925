//! Finding an attracting cycle in floats: simulate until the solution nearly returns, then use Newton's method.

use nalgebra::{DMatrix, DVector};

use crate::model::System;
use crate::search::GaveUp;
use crate::search::simulate::{approx_field, approx_solution};

/// Steps in the first stretch of simulation. Each further one is twice as long.
const FIRST_STRETCH: usize = 200;
const STRETCHES: u32 = 8;
/// Crossings of the plane in one period.
const MOST_CROSSINGS: usize = 16;
/// Steps in one turn round a cycle, at full accuracy.
const MOST_STEPS: usize = 30_000;
/// Starts of Newton's method in one search.
const MOST_TRIES: usize = 8;
/// A return that stretches this much is taken for chance, as in chaos.
const HOPELESS_MULTIPLIER: f64 = 4.0;

pub(super) struct Cycle {
    pub(super) section: usize,
    pub(super) start: Vec<f64>,
    pub(super) period: f64,
    /// The size by which each coordinate's error is measured; 0 for a species that is absent.
    pub(super) sizes: Vec<f64>,
}

type Point = (f64, Vec<f64>);

enum Refined {
    Attracting(Cycle),
    Repelling(Cycle),
    Neutral,
}

pub(super) fn approx_cycle(system: &System, start: Vec<f64>) -> Result<Cycle, GaveUp> {
    let field = approx_field(system);
    let (size, on_face) = (start.len(), start.contains(&0.0));
    let mut solution = approx_solution(&field, (0.0, start), f64::MAX, 1e-7);
    let (mut scales, mut tries) = (vec![f64::MIN_POSITIVE; size], 0..MOST_TRIES);
    for stretch in 0..STRETCHES {
        let points: Vec<Point> = solution.by_ref().take(FIRST_STRETCH << stretch).collect();
        for (_, state) in &points {
            scales.iter_mut().zip(state).for_each(|(scale, value)| *scale = scale.max(value.abs()));
        }
        let recent = &points[points.len() / 2..];
        let span = |i: usize| {
            recent.iter().fold((f64::MAX, f64::MIN), |(low, high), (_, state)| (low.min(state[i]), high.max(state[i])))
        };
        let spans: Vec<_> = (0..size).map(span).collect();
        let swing = |i: usize| (spans[i].1 - spans[i].0) / scales[i];
        let section = (0..size).max_by(|&a, &b| swing(a).total_cmp(&swing(b))).unwrap_or(0);
        if points.len() < FIRST_STRETCH << stretch && points.last().is_none_or(|(time, _)| *time < f64::MAX)
            || scales.iter().any(|scale| *scale > 1e100)
        {
            return Err(GaveUp::new(
                "in simulation the solution from this start blows up or leaves the equations' domain",
            ));
        }
        if swing(section) < 1e-5 {
            return Err(GaveUp::new(
                "in simulation the solution from this start settles and does not cycle; try another start",
            ));
        }
        let crossings = crossings(recent, section, spans[section]);
        let Some(((now, state), earlier)) = crossings.split_last() else { continue };
        for (then, before) in earlier.iter().rev().take(MOST_CROSSINGS) {
            let near = (0..size).all(|i| (state[i] - before[i]).abs() < 0.02 * swing(section) * scales[i]);
            if !near || tries.next().is_none() {
                continue;
            }
            let size_of =
                |i: usize| if spans[i].0 * spans[i].1 > 0.0 { state[i].abs() } else { spans[i].1 - spans[i].0 };
            let rough =
                Cycle { section, start: state.clone(), period: now - then, sizes: (0..size).map(size_of).collect() };
            match refined(&field, rough, &scales) {
                Some(Refined::Attracting(cycle)) => return Ok(cycle),
                Some(Refined::Repelling(cycle)) if on_face && cycle.sizes.contains(&0.0) => return Ok(cycle),
                Some(Refined::Repelling(_)) => {}
                Some(Refined::Neutral) => {
                    return Err(GaveUp::new(
                        "in simulation the solution cycles, but neighbouring cycles do not approach it",
                    ));
                }
                None => break,
            }
        }
    }
    Err(GaveUp::new("in simulation the solution from this start reaches no attracting cycle; try another start"))
}

/// Where the solution rises through a round level near the middle of a coordinate's span.
fn crossings(points: &[Point], section: usize, (low, high): (f64, f64)) -> Vec<Point> {
    let unit = 10f64.powi(((high - low) / 4.0).log10().floor() as i32);
    let level = ((low + high) / 2.0 / unit).round() * unit;
    let crossing = |pair: &[Point]| {
        let ((from, below), (to, above)) = (&pair[0], &pair[1]);
        (below[section] < level && level <= above[section]).then(|| {
            let share = (level - below[section]) / (above[section] - below[section]);
            let mut state: Vec<_> = below.iter().zip(above).map(|(a, b)| a + share * (b - a)).collect();
            state[section] = level;
            (from + share * (to - from), state)
        })
    };
    points.windows(2).filter_map(crossing).collect()
}

/// Newton's method on "end = start", with derivatives by differences.
fn refined(field: &impl Fn(f64, &[f64]) -> Vec<f64>, mut cycle: Cycle, scales: &[f64]) -> Option<Refined> {
    let (size, section, rough_period) = (scales.len(), cycle.section, cycle.period);
    for _ in 0..10 {
        let end_from = |start: Vec<f64>| {
            let (time, end) = approx_solution(field, (0.0, start), cycle.period, 1e-11).take(MOST_STEPS).last()?;
            (time == cycle.period).then(|| DVector::from_vec(end))
        };
        let end = end_from(cycle.start.clone())?;
        let speed = DVector::from_vec(field(0.0, end.as_slice()));
        let mut slopes = DMatrix::zeros(size, size);
        for j in (0..size).filter(|&j| j != section) {
            let mut start = cycle.start.clone();
            let nudge = if cycle.sizes[j] > 0.0 { 1e-6 * cycle.sizes[j] } else { 1e-7 * scales[j].max(1e-3) };
            start[j] += nudge;
            slopes.set_column(j, &((end_from(start)? - &end) / nudge));
        }
        let returning =
            (&slopes - &speed * slopes.row(section) / speed[section]).remove_row(section).remove_column(section);
        let multipliers = returning
            .iter()
            .all(|entry| entry.is_finite())
            .then(|| returning.try_schur(1e-12, 1_000))??
            .complex_eigenvalues();
        let largest = multipliers.iter().map(|value| value.re.hypot(value.im)).fold(0.0, f64::max);
        if (largest - 1.0).abs() < 1e-4 {
            return Some(Refined::Neutral);
        }
        if largest > HOPELESS_MULTIPLIER {
            return None;
        }
        let mut jacobian = slopes - DMatrix::identity(size, size);
        jacobian.set_column(section, &speed);
        let step = jacobian.lu().solve(&(DVector::from_column_slice(&cycle.start) - end))?;
        cycle.period += step[section];
        let mut moved = (step[section] / rough_period).abs();
        for j in (0..size).filter(|&j| j != section) {
            if cycle.sizes[j] == 0.0 {
                continue;
            }
            moved = moved.max((step[j] / cycle.sizes[j]).abs());
            let mut without = cycle.start.clone();
            without[j] = 0.0;
            let vanishes =
                (cycle.start[j] + step[j]).abs() <= 0.05 * cycle.start[j].abs() && field(0.0, &without)[j] == 0.0;
            (cycle.start[j], cycle.sizes[j]) =
                if vanishes { (0.0, 0.0) } else { (cycle.start[j] + step[j], cycle.sizes[j]) };
        }
        if !(0.7..1.4).contains(&(cycle.period / rough_period)) {
            return None;
        }
        if moved < 1e-7 {
            return Some(if largest < 1.0 { Refined::Attracting(cycle) } else { Refined::Repelling(cycle) });
        }
    }
    None
}
