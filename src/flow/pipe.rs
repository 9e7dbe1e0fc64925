//! The flowpipe: the runs of all pieces of the initial box, joined.

use std::sync::OnceLock;

use rug::Float;

use super::Problem;
use super::chart::Chart;
use super::engine::{Engine, Timeline};
use super::plan::Plan;
use super::step::{Run, Tube};
use crate::number::kernel::bounds::Ends;
use crate::number::{Interval, Range, Rational, Undefined};
use crate::rejection::{Rejection, require};

/// A longer tube has its neighbouring slices merged.
const MOST_SLICES: usize = 200_000;

/// A box that holds every solution at every time in `[from, to]`.
#[derive(Debug, Clone)]
pub(crate) struct Slice {
    pub(crate) from: Rational,
    pub(crate) to: Rational,
    pub(crate) bounds: Vec<Interval>,
}

/// Proof that every solution of a problem exists up to `reached`, with enclosures.
#[derive(Debug, Clone)]
pub(crate) struct Flowpipe {
    plan: Plan,
    reached: Rational,
    end: Vec<Range>,
    timeline: Timeline,
    charts: Vec<Chart>,
    tube: Tube,
    /// The tube in the user's variables, made when it is first asked for.
    slices: OnceLock<Vec<Slice>>,
}

impl Flowpipe {
    /// The pipe of no steps.
    pub(crate) fn at_start(problem: &Problem) -> Self {
        Self {
            plan: Plan::default(),
            reached: problem.start.clone(),
            end: problem.initial.clone(),
            timeline: Timeline::default(),
            charts: Vec::new(),
            tube: Tube::default(),
            slices: OnceLock::new(),
        }
    }

    pub(crate) fn plan(&self) -> &Plan {
        &self.plan
    }

    pub(crate) fn reached(&self) -> &Rational {
        &self.reached
    }

    /// Holds every solution at the time reached.
    pub(crate) fn end(&self) -> &[Range] {
        &self.end
    }

    /// Consecutive slices that cover `[start, reached]`; none if no step was taken.
    pub(crate) fn tube(&self) -> &[Slice] {
        self.slices.get_or_init(|| {
            let mut from = self.timeline.time(0);
            let slice = |(&tick, sides): (&u128, &[Ends])| {
                let to = self.timeline.time(tick);
                Slice { from: std::mem::replace(&mut from, to.clone()), to, bounds: self.intervals(sides) }
            };
            self.tube.ticks.iter().zip(self.tube.sides.chunks(self.charts.len().max(1))).map(slice).collect()
        })
    }

    /// Holds every solution at every time up to the time reached. Far cheaper than [`Self::tube`].
    pub(crate) fn hull(&self) -> Vec<Interval> {
        match self.tube.ticks.last() {
            None => self.end.iter().map(Interval::enclosing).collect(),
            Some(&last) => self.intervals(&join(&[&self.tube], vec![last], self.charts.len()).sides),
        }
    }

    fn intervals(&self, sides: &[Ends]) -> Vec<Interval> {
        self.charts.iter().zip(sides).map(|(chart, &side)| chart.interval(side)).collect()
    }
}

impl Engine<'_> {
    /// The pipe up to the time that every run has reached. The runs must cover the box, in order.
    pub(crate) fn assemble(&self, runs: Vec<Run>) -> Result<Flowpipe, Rejection> {
        require!(runs.iter().all(|run| std::ptr::addr_eq(run.engine, self)), "a run belongs to another problem");
        let pieces: Vec<_> = runs.iter().map(|run| run.piece.clone()).collect();
        self.admit(&pieces)?;
        let reached = runs.iter().map(Run::elapsed).min().unwrap_or(0);
        if reached == 0 {
            return Ok(Flowpipe::at_start(self.problem));
        }
        let mut end = self.end_at(&runs[0], reached)?;
        for run in &runs[1..] {
            end.iter_mut().zip(self.end_at(run, reached)?).for_each(|(hull, side)| *hull = hull.hull(&side));
        }
        let tubes: Vec<&Tube> = runs.iter().map(|run| &run.tube).collect();
        let cuts = tubes.iter().map(|tube| &tube.ticks[..tube.ticks.partition_point(|&tick| tick < reached)]);
        let finest = cuts.max_by_key(|ticks| ticks.len()).unwrap_or_default();
        let ticks = finest.iter().copied().step_by(finest.len() / MOST_SLICES + 1).chain([reached]).collect();
        Ok(Flowpipe {
            plan: Plan { scheme: Some(self.scheme), pieces },
            reached: self.time(reached),
            end,
            timeline: self.timeline.clone(),
            charts: self.charts.clone(),
            tube: join(&tubes, ticks, self.charts.len()),
            slices: OnceLock::new(),
        })
    }

    /// Holds a run's solutions at `tick`: its end, or else the slice of its tube around that time.
    fn end_at(&self, run: &Run, tick: u128) -> Result<Vec<Range>, Undefined> {
        let slice = run.tube.ticks.partition_point(|&end| end < tick);
        let range = |(i, chart): (usize, &Chart)| {
            let end = &run.end()[i];
            let tight = end.extent.outer.widen(end.radius);
            if run.elapsed() == tick && tight.is_finite() {
                chart.range(&end.centre, tight, self.chart_bits)
            } else {
                chart.range(&Float::new(53), run.tube.sides[slice * self.charts.len() + i], self.chart_bits)
            }
        };
        self.charts.iter().enumerate().map(range).collect()
    }
}

/// The hull of `tubes` on the stretches that end at `ticks`. Every tube must reach the last of them.
fn join(tubes: &[&Tube], ticks: Vec<u128>, dimension: usize) -> Tube {
    let mut sides = vec![Ends { lo: f64::INFINITY, hi: f64::NEG_INFINITY }; ticks.len() * dimension];
    for tube in tubes {
        let mut at = 0;
        for (&end, hull) in ticks.iter().zip(sides.chunks_mut(dimension)) {
            loop {
                hull.iter_mut().zip(&tube.sides[at * dimension..]).for_each(|(hull, &side)| *hull = hull.hull(side));
                let covered = tube.ticks[at];
                at += usize::from(covered <= end);
                if covered >= end {
                    break;
                }
            }
        }
    }
    Tube { ticks, sides }
}
