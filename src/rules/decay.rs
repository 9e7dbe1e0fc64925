//! Explicit exponential bounds on the losers of a competition. See proofs/extinction-bounds.md.

use rug::Float;
use rug::float::Round;
use rug::ops::{AddAssignRound, DivAssignRound, MulAssignRound};

use super::{Context, Extinction};
use crate::number::{Interval, Range, Rational};

pub(super) const RULE: &str = "extinction-bounds";

/// What is known of one species of `u_i' = u_i (m_i + s_i(t) - sum c_ij(t) u_j)`, where all `c_ij >= 0`.
#[derive(Debug, Clone)]
pub(super) struct Species {
    /// At least `|integral of s_i|` over any interval after `t0`.
    pub(super) swing: Rational,
    /// At least `m_i / inf c_ii`.
    pub(super) capacity: Rational,
}

/// Species `loser` is outcompeted by a mix of the others. The caller has proved, for all `t >= t0`:
/// `sum mu_k m_k - m_loser >= rate > 0`, and `sum_k mu_k c_kj - c_(loser)j <= e_j` in every column `j`, where `e_j`
/// is 0 unless listed in `excess`.
#[derive(Debug, Clone)]
pub(super) struct Elimination {
    pub(super) loser: usize,
    /// The positive weights `mu_k`.
    pub(super) mix: Vec<(usize, Rational)>,
    pub(super) rate: Rational,
    /// The positive `e_j`; each `j` is the loser of an earlier elimination.
    pub(super) excess: Vec<(usize, Rational)>,
}

/// A real number's upper bound, with an exponent range that no factor exhausts. Products need both factors >= 0.
#[derive(Clone)]
struct Upper(Float);

impl Upper {
    fn of(value: &Rational) -> Self {
        Self(Float::with_val_round(64, value, Round::Up).0)
    }

    fn plus(mut self, other: &Self) -> Self {
        self.0.add_assign_round(&other.0, Round::Up);
        self
    }

    fn times(mut self, factor: &Rational) -> Self {
        self.0.mul_assign_round(factor, Round::Up);
        self
    }

    fn over(mut self, divisor: &Rational) -> Self {
        self.0.div_assign_round(divisor, Round::Up);
        self
    }

    fn exp(mut self) -> Self {
        self.0.exp_round(Round::Up);
        self
    }

    fn rational(&self) -> Option<Rational> {
        self.0.get_exp().is_none_or(|exponent| exponent.abs() < 100_000).then(|| self.0.to_rational())?
    }
}

/// For each elimination, `ln K` from a box of starts at any time `s >= t0`: `u(t) <= K exp(-rate (t - s))`.
fn log_factors(species: &[Species], steps: &[Elimination], start: &[Range]) -> Vec<Option<Rational>> {
    let log = |value: &Rational| Range::point(value).ln().ok();
    let log_ceiling: Vec<_> = (species.iter().zip(start))
        .map(|(own, side)| Some(log(side.hi().max(&own.capacity))?.hi().clone() + &own.swing))
        .collect();
    let headroom: Vec<_> = (0..species.len())
        .map(|k| Some(Upper::of(&(log_ceiling[k].clone()? - log(start[k].lo())?.lo() + &species[k].swing))))
        .collect();
    let mut integrals: Vec<Option<Upper>> =
        start.iter().map(|side| (*side.hi() == 0).then(|| Upper::of(side.hi()))).collect();
    let bound = |step: &Elimination| {
        if *start[step.loser].hi() == 0 {
            return Some(Rational::new());
        }
        let mut factor = Upper::of(&(log(start[step.loser].hi())?.hi().clone() + &species[step.loser].swing));
        for (k, weight) in &step.mix {
            factor = factor.plus(&headroom[*k].clone()?.times(weight));
        }
        for (j, excess) in &step.excess {
            factor = factor.plus(&integrals[*j].clone()?.times(excess));
        }
        let (factor, ceiling) = (factor.rational()?, log_ceiling[step.loser].as_ref()?);
        let stretch = Rational::from(&factor - ceiling).max(Rational::new()) + 1u32;
        let integral = Upper::of(ceiling.min(&factor)).exp().times(&stretch).over(&step.rate);
        let known = &mut integrals[step.loser];
        if known.as_ref().is_none_or(|known| integral.0 < known.0) {
            *known = Some(integral);
        }
        Some(factor)
    };
    steps.iter().map(bound).collect()
}

/// The extinctions that `steps` prove. A species eliminated twice is reported at its greater rate.
/// `species` is `None` where no numbers are known, and then no factor is given.
pub(super) fn extinctions(context: &Context, species: Option<&[Species]>, steps: &[Elimination]) -> Vec<Extinction> {
    let rates: Vec<_> = steps.iter().map(|step| (step.loser, step.rate.clone())).collect();
    with_factors(context, &rates, |start| match species {
        Some(species) => log_factors(species, steps, start),
        None => vec![None; steps.len()],
    })
}

/// Gives each `(species, rate)` the least factor that the initial box and the enclosure prove.
///
/// `factors(box)` must bound `ln K`, entry by entry, for solutions that are in the box at any time `s >= t0`, as
/// `u(t) <= K exp(-rate (t - s))` for `t >= s`.
pub(super) fn with_factors(
    context: &Context,
    rates: &[(usize, Rational)],
    factors: impl Fn(&[Range]) -> Vec<Option<Rational>>,
) -> Vec<Extinction> {
    let initial = context.case.initial.as_ref().filter(|initial| initial.state.iter().all(|side| *side.lo() >= 0));
    let mut best = match initial {
        Some(initial) => factors(&initial.state),
        None => vec![None; rates.len()],
    };
    if let Some(flow) = context.flow.filter(|flow| initial.is_some() && !flow.pipe.tube().is_empty()) {
        let elapsed = |time: &Rational| Rational::from(time - &context.case.start);
        let non_negative = |side: &Range| Range::between(side.lo().max(&Rational::new()).clone(), side.hi().clone());
        let later = factors(&flow.pipe.end().iter().map(non_negative).collect::<Vec<_>>());
        let ends: Vec<_> = flow.pipe.tube().iter().map(|slice| Interval::around(&elapsed(&slice.to))).collect();
        for (((species, rate), later), best) in rates.iter().zip(later).zip(&mut best) {
            let speed = Interval::around(rate);
            let on_tube = (flow.pipe.tube().iter().zip(&ends)).try_fold(f64::NEG_INFINITY, |most, (slice, &end)| {
                let log = Interval::point(slice.bounds[*species].hi()).and_then(Interval::ln).ok()?;
                Some(most.max((log + speed * end).hi()))
            });
            let restarted = (later.zip(on_tube.and_then(Rational::from_f64)))
                .map(|(later, on_tube)| (later + elapsed(flow.pipe.reached()) * rate).max(on_tube));
            *best = best.take().into_iter().chain(restarted).min();
        }
    }
    let mut chosen: Vec<Option<Extinction>> = vec![None; context.names().len()];
    for ((species, rate), factor) in rates.iter().zip(best) {
        let new = Extinction::new(context.names(), *species, Some(rate.clone()), factor);
        let quality = |bound: &Extinction| (bound.rate.clone(), bound.log_factor.clone().map(|factor| -factor));
        if chosen[*species].as_ref().is_none_or(|old| quality(old) < quality(&new)) {
            chosen[*species] = Some(new);
        }
    }
    chosen.into_iter().flatten().collect()
}
