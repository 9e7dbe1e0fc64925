//! Explicit exponential bounds on the losers of a competition. See proofs/extinction-bounds.md.

use std::collections::BTreeMap;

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

/// The terms of `ln K` that come from a box of starts at some time `s >= t0`.
struct Start<'a> {
    species: &'a [Species],
    sides: &'a [Range],
    /// `ln U` for each species.
    log_ceilings: Vec<Option<Rational>>,
    /// `ln(U/lo) + w` for each species.
    headroom: Vec<Option<Upper>>,
}

/// For each species, a bound on its integral from `s` on, if one is known.
type Integrals = Vec<Option<Upper>>;

fn log(value: &Rational) -> Option<Range> {
    Range::point(value).ln().ok()
}

impl<'a> Start<'a> {
    fn new(species: &'a [Species], sides: &'a [Range]) -> Self {
        let log_ceiling =
            |k: usize| Some(log(sides[k].hi().max(&species[k].capacity))?.hi().clone() + &species[k].swing);
        let log_ceilings: Vec<_> = (0..species.len()).map(log_ceiling).collect();
        let headroom =
            |k: usize| Some(Upper::of(&(log_ceilings[k].clone()? - log(sides[k].lo())?.lo() + &species[k].swing)));
        Self { species, sides, headroom: (0..species.len()).map(headroom).collect(), log_ceilings }
    }

    fn is_absent(&self, species: usize) -> bool {
        *self.sides[species].hi() == 0
    }

    /// The integrals of the species that are absent, which are 0.
    fn absent(&self) -> Integrals {
        (0..self.sides.len()).map(|k| self.is_absent(k).then(|| Upper::of(&Rational::new()))).collect()
    }

    /// `ln K` for one elimination: `u(t) <= K exp(-rate (t - s))`.
    fn log_factor(&self, step: &Elimination, integrals: &Integrals) -> Option<Rational> {
        if self.is_absent(step.loser) {
            return Some(Rational::new());
        }
        let mut factor = Upper::of(&(log(self.sides[step.loser].hi())?.hi().clone() + &self.species[step.loser].swing));
        for (k, weight) in &step.mix {
            factor = factor.plus(&self.headroom[*k].clone()?.times(weight));
        }
        for (j, excess) in &step.excess {
            factor = factor.plus(&integrals[*j].clone()?.times(excess));
        }
        factor.rational()
    }

    /// The bound on the loser's integral that `log_factor` gives.
    fn integral(&self, step: &Elimination, log_factor: &Rational) -> Option<Upper> {
        let ceiling = self.log_ceilings[step.loser].as_ref()?;
        let stretch = Rational::from(log_factor - ceiling).max(Rational::new()) + 1u32;
        Some(Upper::of(ceiling.min(log_factor)).exp().times(&stretch).over(&step.rate))
    }

    /// Integrals that reproduce themselves with room to spare, under each loser's last elimination. They exist
    /// when the losers start small, and are then far below those of the sequence.
    fn self_consistent(&self, steps: &[Elimination]) -> Option<Integrals> {
        let last: BTreeMap<_, _> =
            steps.iter().filter(|step| !self.is_absent(step.loser)).map(|step| (step.loser, step)).collect();
        let implied =
            |step: &Elimination, integrals: &Integrals| self.integral(step, &self.log_factor(step, integrals)?);
        let nothing = vec![Some(Upper::of(&Rational::new())); self.sides.len()];
        let mut guess = self.absent();
        for step in last.values() {
            guess[step.loser] = Some(implied(step, &nothing)?.times(&Rational::from(3)));
        }
        let is_kept = |step: &&Elimination| {
            implied(step, &guess).zip(guess[step.loser].as_ref()).is_some_and(|(found, guessed)| found.0 < guessed.0)
        };
        last.values().all(is_kept).then_some(guess)
    }

    fn log_factors(&self, steps: &[Elimination]) -> Vec<Option<Rational>> {
        let mut integrals = self.self_consistent(steps).unwrap_or_else(|| self.absent());
        let bound = |step: &Elimination| {
            let factor = self.log_factor(step, &integrals)?;
            let (integral, known) = (self.integral(step, &factor), &mut integrals[step.loser]);
            if known.as_ref().is_none_or(|known| integral.as_ref().is_some_and(|integral| integral.0 < known.0)) {
                *known = integral;
            }
            Some(factor)
        };
        steps.iter().map(bound).collect()
    }
}

/// The extinctions that `steps` prove. A species eliminated twice is reported at its greater rate.
/// `species` is `None` where no numbers are known, and then no factor is given.
pub(super) fn extinctions(context: &Context, species: Option<&[Species]>, steps: &[Elimination]) -> Vec<Extinction> {
    let rates: Vec<_> = steps.iter().map(|step| (step.loser, step.rate.clone())).collect();
    with_factors(context, &rates, |start| match species {
        Some(species) => Start::new(species, start).log_factors(steps),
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
