//! Driving one run: the tolerances of its steps, and its limits.

use std::time::Instant;

use super::pace::{Halt, Outlook, Pace, Verdict};
use super::{Method, Settings};
use crate::flow::clock::{HORIZON, RUNGS_PER_DECADE, SHORTEST};
use crate::flow::{Cell, Engine, Errors, Problem, Run, TERMS};
use crate::number::Rational;
use crate::number::kernel::bounds::power_of_two;
use crate::rejection::Rejection;

/// The share by which one step may inflate the error that it carries.
const POINT_INFLATION: f64 = 1e-7;
const BOX_INFLATION: f64 = 1e-5;
/// Errors below this are lost among the floors of the bounds.
const NEGLIGIBLE: f64 = 1e-255;
/// A step is kept if its errors are at most this many times the tolerance.
const LENIENCE: f64 = 30.0;
const RUNGS_PER_DOUBLING: f64 = RUNGS_PER_DECADE as f64 * std::f64::consts::LOG10_2;

/// A run, and what was learnt on the way.
pub(super) struct Attempt<'a> {
    pub(super) run: Run<'a>,
    pub(super) degree: usize,
    pub(super) halt: Option<Halt>,
    pub(super) work: f64,
    /// The last error, as a share of the largest state.
    pub(super) relative_error: f64,
    /// How much each variable adds to the terms of top degree.
    pub(super) scores: Vec<f64>,
    pub(super) trace: Vec<String>,
}

pub(super) struct Driver<'a> {
    pub(super) engine: &'a Engine<'a>,
    settings: &'a Settings<'a>,
    order: usize,
    /// The relative error allowed in one step of the centre.
    pub(super) tolerance: f64,
    first_rung: i32,
    deadline: Option<Instant>,
}

impl<'a> Driver<'a> {
    pub(super) fn new(
        engine: &'a Engine<'a>,
        problem: &Problem,
        settings: &'a Settings<'a>,
        order: usize,
        accuracy: u32,
        deadline: Option<Instant>,
    ) -> Self {
        let horizon = Rational::from(&problem.until - &problem.start).to_f64();
        let first_rung = (approx_log2(horizon * 16.0) * RUNGS_PER_DOUBLING) as i32;
        Self { engine, settings, order, tolerance: power_of_two(-(accuracy as i32)), first_rung, deadline }
    }

    pub(super) fn has_deadline(&self) -> bool {
        self.deadline.is_some()
    }

    pub(super) fn out_of_time(&self) -> bool {
        self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    pub(super) fn report(&self, share: f64) {
        if let Some(progress) = self.settings.progress {
            progress(share);
        }
    }

    /// Integrates one cell as far as it goes, with at most about `most_work`.
    pub(super) fn run(&self, cell: &Cell, degree: usize, most_work: f64) -> Result<Attempt<'a>, Rejection> {
        let mut stepper = self.engine.stepper(cell, degree, None)?;
        let cost = self.engine.step_cost(degree).unwrap_or(0.0);
        let (mut scores, mut trace) = (vec![0.0; self.engine.variables()], Vec::new());
        let (mut pace, mut work) = (Pace::new(self.first_rung, self.settings.method == Method::Naive), 0.0);
        let mut outlook = Outlook::default();
        let halt = loop {
            let (from, rung) = (stepper.elapsed(), pace.rung());
            let used = (work / most_work).max(pace.steps as f64 / self.engine.most_steps() as f64);
            if from == HORIZON {
                break None;
            } else if self.out_of_time() {
                break Some(Halt::Time);
            } else if used >= 1.0 || (!self.has_deadline() && outlook.is_hopeless(work, used, from)) {
                break Some(Halt::Work);
            } else if let Some(halt) = pace.collapse() {
                break Some(halt);
            }
            let mut verdict = Verdict::default();
            let mut judge = |errors: &[Errors]| {
                verdict = self.judge(errors, degree);
                verdict.overshoot <= LENIENCE
            };
            work += cost;
            match stepper.advance(rung, Some(&mut judge)) {
                Err(fault) if rung == SHORTEST => break Some(Halt::Fault(fault)),
                Err(fault) => pace.failed(fault, &verdict),
                Ok(()) => {
                    pace.succeeded(&verdict);
                    if pace.steps % 4 == 1 && !pace.is_swamped() {
                        stepper.score_variables(&mut scores);
                    }
                    if cell.is_whole() {
                        self.report(stepper.elapsed() as f64 / HORIZON as f64);
                    }
                    if self.settings.trace.is_some() {
                        trace.push(self.describe(pace.steps, from, stepper.elapsed(), &verdict));
                    }
                }
            }
        };
        Ok(Attempt { run: stepper.finish(), degree, halt, work, relative_error: pace.relative_error, scores, trace })
    }

    fn judge(&self, errors: &[Errors], degree: usize) -> Verdict {
        let mut verdict = Verdict::default();
        let inflation = if degree == 0 { POINT_INFLATION } else { BOX_INFLATION };
        let (mut fresh, mut carried) = (1e-30f64, 1e-30f64);
        for e in errors {
            // There is no use in a truncation error below the errors that a shorter step leaves.
            let unavoidable = (e.defect - e.truncation).max(0.0);
            let allowed = self.tolerance * e.scale + 1e-13 * e.spread + inflation * e.carried + unavoidable;
            fresh = fresh.max(e.truncation / (allowed + NEGLIGIBLE));
            carried = carried.max(e.carried_truncation / (inflation * (e.carried + e.defect) + NEGLIGIBLE));
            verdict.scale = verdict.scale.max(e.scale);
            (verdict.spread, verdict.carried) = (verdict.spread.max(e.spread), verdict.carried.max(e.carried));
        }
        let power = if degree == 0 { self.order + 1 } else { TERMS + 2 };
        verdict.overshoot = fresh.max(carried);
        verdict.shift =
            RUNGS_PER_DOUBLING * (approx_log2(fresh) / power as f64).max(approx_log2(carried) / TERMS as f64);
        verdict
    }

    fn describe(&self, number: usize, from: u128, to: u128, verdict: &Verdict) -> String {
        let [start, end] = [from, to].map(|tick| self.engine.time(tick));
        let step = Rational::from(&end - &start).to_f64();
        let Verdict { spread, carried, .. } = verdict;
        format!(
            "step {number:>5}  t = {:<12.6}  h = {step:<9.2e}  radius {spread:<9.2e}  error {carried:.2e}",
            end.to_f64()
        )
    }
}

/// The base-2 logarithm of a positive number to within 0.09, the same on every machine.
fn approx_log2(x: f64) -> f64 {
    x.to_bits() as f64 / power_of_two(52) - 1023.0
}
