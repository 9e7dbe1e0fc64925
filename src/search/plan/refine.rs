//! Raising the degree and halving the box, until every piece reaches the final time and the
//! enclosure is nearly as narrow as the set itself.

use super::Method;
use super::pace::Halt;
use super::steps::{Attempt, Driver};
use crate::flow::clock::HORIZON;
use crate::flow::{Cell, MOST_DEPTH, map_in_parallel};
use crate::number::kernel::bounds::{Ends, power_of_two};
use crate::rejection::Rejection;

/// Limits on work, in the engine's units of about a nanosecond: for the first run; for all runs
/// while the final time is not reached; while the enclosure is wide; and once it is nearly tight.
const FIRST_RUN_WORK: f64 = 4e11;
const REACHING_WORK: f64 = 1.6e10;
const NARROWING_WORK: f64 = 6e9;
const POLISHING_WORK: f64 = 1e9;
/// In place of `REACHING_WORK` under a time budget: a few minutes.
const BUDGETED_WORK: f64 = 2.5e11;
/// An enclosure is nearly tight when it uses no more than this many times the slack.
const NEARLY_TIGHT: f64 = 5.0;
/// A step may cost this much times the cube of the number of variables. Beyond that, halving
/// pays better than a higher degree.
const STEP_COST_PER_CUBE: f64 = 1e4;
const TOP_DEGREE: usize = 12;
/// The share of a coordinate's true width by which each of its ends may stand out.
const SLACK: f64 = 0.015;
/// Pieces refined at once. It is fixed, so that the result does not depend on the threads.
const BATCH: usize = 8;

struct Leaf<'a> {
    attempt: Attempt<'a>,
    /// The highest degree tried on this cell.
    tried: usize,
    /// Refinements in a row, of this piece and its ancestors, that gained almost nothing.
    stalls: usize,
    /// The slack used by the piece that this one replaced.
    earlier_excess: f64,
}

pub(super) struct Refiner<'a, 'b> {
    driver: &'b Driver<'a>,
    effort: f64,
    work: f64,
    /// The degrees to try, in ascending order.
    ladder: Vec<usize>,
}

impl<'a, 'b> Refiner<'a, 'b> {
    pub(super) fn new(driver: &'b Driver<'a>, effort: f64) -> Self {
        let engine = driver.engine;
        let first = usize::from(engine.step_cost(1).is_some());
        let most =
            (STEP_COST_PER_CUBE * engine.variables().pow(3) as f64).max(engine.step_cost(first).unwrap_or(0.0) * 8.0);
        let mut ladder = vec![first];
        let mut above = f64::INFINITY;
        // Each degree costs at most a third of the next, so that the failed ones add little.
        for degree in (first + 1..=TOP_DEGREE).rev() {
            if let Some(cost) = engine.step_cost(degree).filter(|&cost| cost <= most && 3.0 * cost <= above) {
                ladder.insert(1, degree);
                above = cost;
            }
        }
        Self { driver, effort, work: 0.0, ladder }
    }

    /// Runs that cover the initial box, in order.
    pub(super) fn refine(mut self, method: Method) -> Result<Vec<Attempt<'a>>, Rejection> {
        let first = self.driver.run(&Cell::default(), self.ladder[0], FIRST_RUN_WORK * self.effort)?;
        if method != Method::Taylor || first.degree == 0 {
            return Ok(vec![first]);
        }
        self.work = first.work;
        let mut leaves = vec![Leaf { tried: first.degree, attempt: first, stalls: 0, earlier_excess: f64::INFINITY }];
        while !self.driver.out_of_time() {
            let (chosen, allowance) = self.choose(&leaves);
            let jobs: Vec<_> = chosen.iter().map(|&(index, _)| self.successors(&leaves[index])).collect();
            if jobs.is_empty() {
                break;
            }
            let runs =
                map_in_parallel(&jobs.concat(), |(cell, degree)| self.driver.run(cell, *degree, 2.0 * allowance));
            let mut runs = runs.into_iter().collect::<Result<Vec<_>, _>>()?;
            self.work += runs.iter().map(|attempt| attempt.work).sum::<f64>();
            let attempts = leaves.iter().map(|leaf| &leaf.attempt).chain(&runs);
            if !self.driver.engine.affords(attempts.map(|attempt| &attempt.run)) {
                break;
            }
            for (&(index, excess), job) in chosen.iter().zip(&jobs).rev() {
                let successors = runs.split_off(runs.len() - job.len());
                replace(&mut leaves, index, excess, successors);
            }
            let volume = |leaf: &Leaf| power_of_two(-(leaf.attempt.run.cell().depth() as i32));
            self.driver.report(
                leaves.iter().map(|leaf| volume(leaf) * leaf.attempt.run.elapsed() as f64 / HORIZON as f64).sum(),
            );
        }
        Ok(leaves.into_iter().map(|leaf| leaf.attempt).collect())
    }

    /// The pieces to refine next, in order, each with the slack it uses; and the work left.
    fn choose(&self, leaves: &[Leaf]) -> (Vec<(usize, f64)>, f64) {
        let variables = self.driver.engine.variables();
        let depth = |index: usize| leaves[index].attempt.run.cell().depth();
        let short = (0..leaves.len()).filter(|&index| leaves[index].attempt.halt.is_some());
        let mut chosen: Vec<(usize, f64)> = short.map(|index| (index, f64::INFINITY)).collect();
        chosen.sort_by_key(|&(index, _)| (leaves[index].attempt.run.elapsed(), MOST_DEPTH - depth(index)));
        let limit = match chosen.first().map(|&(index, _)| &leaves[index]) {
            None => {
                let hopeful = |&(index, excess): &(usize, f64)| excess > 1.0 && leaves[index].stalls <= variables + 2;
                chosen = excesses(leaves, self.driver.tolerance).into_iter().enumerate().filter(hopeful).collect();
                chosen.sort_by(|a, b| b.1.total_cmp(&a.1));
                if chosen.first().is_some_and(|&(_, excess)| excess > NEARLY_TIGHT) {
                    NARROWING_WORK
                } else {
                    POLISHING_WORK
                }
            }
            Some(worst) if worst.stalls > 4 * variables + 6 || worst.attempt.halt == Some(Halt::Work) => 0.0,
            Some(_) if self.driver.has_deadline() => BUDGETED_WORK,
            // A box that is still far from the final time after much work will not get there.
            Some(worst) => REACHING_WORK * (0.25 + 1.5 * worst.attempt.run.elapsed() as f64 / HORIZON as f64).min(1.0),
        };
        let left = limit * self.effort - self.work;
        let mut promised = 0.0;
        chosen.truncate(BATCH);
        let affordable = chosen.iter().take_while(|&&(index, _)| {
            promised += self.price(&leaves[index]);
            depth(index) < MOST_DEPTH && promised <= left
        });
        chosen.truncate(affordable.count());
        chosen.sort_by_key(|&(index, _)| index);
        (chosen, left)
    }

    fn next_degree(&self, leaf: &Leaf) -> Option<usize> {
        self.ladder.iter().copied().find(|&degree| degree > leaf.tried)
    }

    /// The work that it will take to gain something by refining a piece.
    fn price(&self, leaf: &Leaf) -> f64 {
        let Attempt { work, degree, scores, .. } = &leaf.attempt;
        let cost = |degree| self.driver.engine.step_cost(degree).unwrap_or(f64::INFINITY);
        if let Some(next) = self.next_degree(leaf) {
            return work * cost(next) / cost(*degree);
        }
        // Halving helps only once about half of the variables that matter are halved.
        let (sum, squares) = scores.iter().fold((0.0, 1e-300), |(sum, squares), s| (sum + s, squares + s * s));
        work * power_of_two(((sum * sum / squares / 2.0) as i32).clamp(1, 100))
    }

    /// The same cell at the next degree, or else its halves.
    fn successors(&self, leaf: &Leaf) -> Vec<(Cell, usize)> {
        let (cell, scores) = (leaf.attempt.run.cell(), &leaf.attempt.scores);
        if let Some(degree) = self.next_degree(leaf) {
            return vec![(cell.clone(), degree)];
        }
        let best = (0..scores.len()).filter(|&j| scores[j] > 0.0).max_by(|&a, &b| scores[a].total_cmp(&scores[b]));
        cell.halves(best.unwrap_or(cell.depth() % scores.len())).map(|half| (half, leaf.tried)).into()
    }
}

/// Puts the successors in a leaf's place, unless they were cut off or a new degree did worse.
fn replace<'a>(leaves: &mut Vec<Leaf<'a>>, index: usize, excess: f64, successors: Vec<Attempt<'a>>) {
    let old = &mut leaves[index];
    let reached = old.attempt.run.elapsed();
    old.tried = successors[0].degree;
    let cut_off = |new: &Attempt| matches!(new.halt, Some(Halt::Time | Halt::Work));
    let worse = |new: &Attempt| new.run.elapsed() < reached;
    if successors.iter().any(|new| worse(new) && (cut_off(new) || reached == HORIZON || successors.len() == 1)) {
        old.stalls += 1;
        return;
    }
    let (stalls, earlier_excess) = (old.stalls, old.earlier_excess);
    let leaf = |attempt: Attempt<'a>| {
        let gained = match attempt.halt {
            Some(_) => attempt.run.elapsed() > reached + reached / 100,
            None => reached < HORIZON || excess < 0.9 * earlier_excess || earlier_excess.is_infinite(),
        };
        Leaf { tried: attempt.degree, attempt, stalls: if gained { 0 } else { stalls + 1 }, earlier_excess: excess }
    };
    leaves.splice(index..=index, successors.into_iter().map(leaf));
}

/// How much of the allowed slack each piece uses: above 1, its enclosure stands out too far beyond
/// the values that solutions are known to take.
fn excesses(leaves: &[Leaf], tolerance: f64) -> Vec<f64> {
    let mut excesses = vec![0.0f64; leaves.len()];
    for (i, origin) in leaves[0].attempt.run.end().iter().enumerate() {
        let ends = || {
            let ends = leaves.iter().map(|leaf| &leaf.attempt.run.end()[i]);
            ends.map(|end| (rug::Float::with_val(53, &end.centre - &origin.centre).to_f64(), end))
        };
        let attained = ends().fold(Ends { lo: f64::INFINITY, hi: f64::NEG_INFINITY }, |hull, (offset, end)| {
            let values = end.extent.approx_attained;
            hull.hull(Ends { lo: offset + values.lo + end.radius, hi: offset + values.hi - end.radius })
        });
        let width = (attained.hi - attained.lo).max(0.0);
        let (width, scale) =
            if origin.logarithmic { (width.min(1.0), 1.0) } else { (width, origin.centre.to_f64().abs()) };
        let allowed = SLACK * width + 1e5 * tolerance * scale + 1e-250;
        for (excess, (offset, end)) in excesses.iter_mut().zip(ends()) {
            let outer = end.extent.outer;
            let beyond = (offset + outer.hi - attained.hi).max(attained.lo - offset - outer.lo) + end.radius;
            *excess = excess.max(beyond / allowed);
        }
    }
    excesses
}
