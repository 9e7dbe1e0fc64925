//! A box that every positive solution approaches, shrunk step by step. See proofs/fate-region.md.

use serde::{Deserialize, Serialize};

use super::ceiling::{Biomass, Ceiling};
use super::doubles::{at_most, depth_at_most, log_at_most, positive_part, share_at_most, total};
use super::equilibrium::require_subset;
use super::invasion;
use crate::model::Community;
use crate::number::rational::round_down;
use crate::number::{Exact, Interval, Rational};
use crate::rejection::{Rejection, require};

pub(super) const RULE: &str = "fate-region";
/// How often the box may be tightened.
pub(crate) const MOST_ROUNDS: usize = 16;
pub(crate) const MOST_MIXED: usize = 48;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub(crate) enum Step {
    /// Each species in turn gets the upper bound that the others' bounds allow, and then each the lower one.
    Tighten,
    /// On the box, the species grows more slowly than this weighted sum of others.
    Eliminate { species: usize, mix: Vec<(usize, Exact)> },
    /// No sequence of invasions returns to where it began, so every solution ends in a community that resists them.
    Invasions,
}

/// One new bound. `effects` are the coefficients of the linear function that was bounded on the box before it.
pub(super) enum Event {
    Roof { species: usize, level: f64, pull: f64, effects: Vec<f64> },
    Floor { species: usize, level: f64, pull: f64, effects: Vec<f64> },
    Outcompeted { species: usize, rate: Rational, mix: Vec<(usize, Interval)>, effects: Vec<f64> },
    Outlasted { species: usize, rate: Rational },
}

/// For every positive solution, `(x_i - roof_i)^+` and `(floor_i - x_i)^+` have finite integrals over all later time.
/// A species whose roof is 0 dies out exponentially.
pub(crate) struct Region<'a> {
    pub(crate) community: &'a Community,
    pub(super) doubles: Community<Interval>,
    pub(super) ceiling: Option<Ceiling>,
    floor: Vec<f64>,
    roof: Vec<f64>,
    pub(super) events: Vec<Event>,
    rounds: usize,
    pub(super) used_invasions: bool,
}

impl<'a> Region<'a> {
    /// The whole orthant.
    pub(crate) fn new(community: &'a Community, biomass: Option<&Biomass>) -> Result<Self, Rejection> {
        Ok(Self {
            community,
            doubles: community.in_doubles(),
            ceiling: Ceiling::prove(community, biomass)?,
            floor: vec![0.0; community.size()],
            roof: vec![f64::INFINITY; community.size()],
            events: Vec::new(),
            rounds: 0,
            used_invasions: false,
        })
    }

    pub(crate) fn is_bounded(&self) -> bool {
        self.ceiling.is_some()
    }

    pub(crate) fn floor(&self) -> &[f64] {
        &self.floor
    }

    pub(crate) fn roof(&self) -> &[f64] {
        &self.roof
    }

    /// The species that are not yet known to die out.
    pub(crate) fn live(&self) -> Vec<usize> {
        (0..self.roof.len()).filter(|&i| self.roof[i] > 0.0).collect()
    }

    /// A rejected step changes nothing.
    pub(crate) fn apply(&mut self, step: &Step) -> Result<(), Rejection> {
        require!(self.ceiling.is_some(), "solutions are not proved to be bounded");
        match step {
            Step::Tighten => {
                require!(self.rounds < MOST_ROUNDS, "the box may be tightened at most {MOST_ROUNDS} times");
                self.rounds += 1;
                self.live().into_iter().for_each(|species| self.lower_roof(species));
                self.live().into_iter().for_each(|species| self.raise_floor(species));
            }
            Step::Eliminate { species, mix } => self.eliminate(*species, mix)?,
            Step::Invasions => {
                require!(!self.used_invasions, "the invasions may be listed only once");
                for (species, rate) in invasion::losers(self)? {
                    self.remove(species, Event::Outlasted { species, rate });
                }
                self.used_invasions = true;
            }
        }
        Ok(())
    }

    /// At least `sum effects_j x_j` on the box.
    pub(super) fn most(&self, effects: &[f64]) -> Interval {
        let term = |(j, &effect): (usize, &f64)| {
            at_most(effect) * at_most(if effect > 0.0 { self.roof[j] } else { self.floor[j] })
        };
        at_most(total(effects.iter().enumerate().map(term)).hi())
    }

    /// `bound` of each coefficient in the species' row, but 0 for its own.
    fn others(&self, species: usize, bound: fn(Interval) -> f64) -> Vec<f64> {
        let row = self.doubles.competition[species].iter().enumerate();
        row.map(|(j, &entry)| if j == species { 0.0 } else { bound(entry) }).collect()
    }

    fn lower_roof(&mut self, species: usize) {
        let effects = self.others(species, |entry| -entry.lo());
        let pull = self.doubles.competition[species][species].lo();
        let level = share_at_most(positive_part(self.doubles.growth[species] + self.most(&effects)), pull).hi();
        if 0.0 < level && level < self.roof[species] {
            self.roof[species] = level;
            self.events.push(Event::Roof { species, level, pull, effects });
        }
    }

    fn raise_floor(&mut self, species: usize) {
        let effects = self.others(species, Interval::hi);
        let pull = self.doubles.competition[species][species].hi();
        let least = self.doubles.growth[species] - self.most(&effects);
        let level = Interval::point(pull).and_then(|pull| least.div(pull)).map_or(0.0, Interval::lo);
        if pull > 0.0 && level > self.floor[species] {
            self.floor[species] = level;
            self.events.push(Event::Floor { species, level, pull, effects });
        }
    }

    fn eliminate(&mut self, species: usize, mix: &[(usize, Exact)]) -> Result<(), Rejection> {
        let Community { growth, competition } = self.community;
        require!(self.roof.get(species).is_some_and(|&roof| roof > 0.0), "the species to eliminate is not there");
        require!(mix.len() <= MOST_MIXED, "a mix may have at most {MOST_MIXED} species");
        require_subset(&mix.iter().map(|(k, _)| *k).collect::<Vec<_>>(), growth.len())?;
        require!(mix.iter().all(|(_, weight)| **weight > 0), "the weights of a mix must be positive");
        let mixed = |value: &dyn Fn(usize) -> &'a Rational| {
            mix.iter().map(|(k, weight)| Rational::from(value(*k) * &**weight)).sum::<Rational>()
        };
        let effect = |j: usize| mixed(&|k| competition[k][j].hi()) - competition[species][j].lo();
        let effects: Vec<_> = (0..growth.len()).map(|j| Interval::around(&effect(j)).hi()).collect();
        let handicap = Rational::from_f64(self.most(&effects).hi());
        let rate = handicap.as_ref().map(|handicap| mixed(&|k| growth[k].lo()) - growth[species].hi() - handicap);
        let Some(rate) = rate.filter(|rate| *rate > 0) else {
            return Err(Rejection::new(format!("the mix is not proved to outgrow species {}", species + 1)));
        };
        let rate = if handicap.is_some_and(|handicap| handicap == 0) { rate } else { round_down(&rate, 6) };
        let mix = mix.iter().map(|(k, weight)| (*k, Interval::around(weight))).collect();
        self.remove(species, Event::Outcompeted { species, rate, mix, effects });
        Ok(())
    }

    fn remove(&mut self, species: usize, event: Event) {
        (self.floor[species], self.roof[species]) = (0.0, 0.0);
        self.events.push(event);
    }

    /// Each species that is gone, with its rate, in the order of removal.
    pub(super) fn rates(&self) -> Vec<(usize, Rational)> {
        let rate = |event: &Event| match event {
            Event::Outcompeted { species, rate, .. } | Event::Outlasted { species, rate } => {
                Some((*species, rate.clone()))
            }
            _ => None,
        };
        self.events.iter().filter_map(rate).collect()
    }

    /// Puts numbers to the region's promises, for a box of starts.
    pub(super) fn account(&self, start: &[Interval]) -> Account {
        let size = start.len();
        let ceilings = self.ceiling.as_ref().map_or(vec![f64::INFINITY; size], |ceiling| ceiling.above(start));
        let zeros = vec![Interval::ZERO; size];
        let mut account = Account { ceilings, over: zeros.clone(), under: zeros, log_factors: Vec::new() };
        self.events.iter().for_each(|event| account.enter(event, start));
        account
    }
}

/// Upper bounds for all solutions from one box of starts. An infinite one stands for a finite number not known.
pub(super) struct Account {
    /// On each species, at all times.
    pub(super) ceilings: Vec<f64>,
    /// On the integrals of `(x_i - roof_i)^+`.
    over: Vec<Interval>,
    /// On the integrals of `(floor_i - x_i)^+`.
    under: Vec<Interval>,
    /// On `ln K`, for each of [`Region::rates`].
    pub(super) log_factors: Vec<f64>,
}

impl Account {
    /// At least the integral of the amount by which `sum effects_j x_j` passes its greatest value on the box.
    pub(super) fn overshoot(&self, effects: &[f64]) -> Interval {
        let term = |(j, &effect): (usize, &f64)| {
            at_most(effect.abs()) * if effect > 0.0 { self.over[j] } else { self.under[j] }
        };
        total(effects.iter().enumerate().map(term))
    }

    fn enter(&mut self, event: &Event, start: &[Interval]) {
        match *event {
            Event::Roof { species, level, pull, ref effects } => {
                let distance = positive_part(log_at_most(start[species].hi()) + depth_at_most(level));
                self.over[species] = share_at_most(distance + self.overshoot(effects), pull);
            }
            Event::Floor { species, level, pull, ref effects } => {
                let distance = positive_part(log_at_most(level) + depth_at_most(start[species].lo()));
                self.under[species] = share_at_most(distance + self.overshoot(effects), pull);
            }
            Event::Outcompeted { species, ref rate, ref mix, ref effects } => {
                let rise = |&(k, weight): &(usize, Interval)| {
                    weight * (log_at_most(self.ceilings[k]) + depth_at_most(start[k].lo()))
                };
                let factor = log_at_most(start[species].hi()) + total(mix.iter().map(rise)) + self.overshoot(effects);
                let peak = at_most(factor.hi().min(log_at_most(self.ceilings[species]).hi()));
                let area = peak.exp() * (Interval::ONE + positive_part(at_most(factor.hi()) - peak));
                self.close(species, factor.hi(), share_at_most(area, Interval::around(rate).lo()));
            }
            Event::Outlasted { species, .. } => self.close(species, f64::INFINITY, at_most(f64::INFINITY)),
        }
    }

    fn close(&mut self, species: usize, log_factor: f64, integral: Interval) {
        (self.over[species], self.under[species]) = (integral, Interval::ZERO);
        self.log_factors.push(log_factor);
    }
}
