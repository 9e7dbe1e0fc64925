//! Proofs that every solution is bounded. See proofs/fate-bounded.md.

use serde::{Deserialize, Serialize};

use super::doubles::{at_most, positive_part, share_at_most, total};
use super::equilibrium::block;
use super::{MOST_WEIGHED, form, positive_weights, require_entries};
use crate::model::Community;
use crate::number::linear::Definiteness;
use crate::number::{Exact, Interval, Range, Rational};
use crate::rejection::{Rejection, require};

pub(super) const RULE: &str = "fate-bounded";

/// A weighted sum of the populations that falls whenever it is large.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Biomass {
    pub(crate) weights: Vec<Exact>,
    /// The share of each self-limitation that is left over after all mutual help is paid for.
    pub(crate) reserve: Exact,
    /// `(i, j, amount)`: this much of the loss `x_i x_j` is not counted.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) spare: Vec<(usize, usize, Exact)>,
}

/// Why every solution that starts in the closed orthant exists for all later time and is bounded.
pub(super) enum Ceiling {
    /// No species is helped by another, and each falls above its own capacity.
    Capacities(Vec<f64>),
    /// The weighted sum falls above `level`.
    Sum { weights: Vec<Interval>, level: f64 },
}

impl Community {
    /// Whether each species is bounded on its own, because none is helped by another.
    fn is_self_limiting(&self) -> bool {
        self.competition.iter().flatten().all(|entry| *entry.lo() >= 0)
            && (0..self.size()).all(|i| *self.competition[i][i].lo() > 0 || *self.growth[i].hi() <= 0)
    }
}

impl Ceiling {
    /// `None` if no proof is offered and none is evident.
    pub(super) fn prove(community: &Community, biomass: Option<&Biomass>) -> Result<Option<Self>, Rejection> {
        let capacity = |i: usize| match (community.growth[i].hi(), community.competition[i][i].lo()) {
            (growth, limit) if *growth > 0 => Interval::around(&Rational::from(growth / limit)).hi(),
            _ => 0.0,
        };
        match biomass {
            Some(biomass) => Self::of_sum(community, biomass).map(Some),
            None if community.is_self_limiting() => {
                Ok(Some(Self::Capacities((0..community.size()).map(capacity).collect())))
            }
            None => Ok(None),
        }
    }

    fn of_sum(community: &Community, biomass: &Biomass) -> Result<Self, Rejection> {
        let size = community.size();
        require!(size <= MOST_WEIGHED, "a weighted sum may cover at most {MOST_WEIGHED} species");
        let weights = positive_weights(&biomass.weights, size)?;
        require!(*biomass.reserve > 0 && *biomass.reserve < 1, "the reserve must lie between 0 and 1");
        require_entries(&biomass.spare, size)?;
        let least = |i: usize, j: usize| community.competition[i][j].lo();
        let mut losses: Vec<Vec<_>> =
            (0..size).map(|i| (0..size).map(|j| Range::point(least(i, j) * weights[i])).collect()).collect();
        for (i, j, amount) in &biomass.spare {
            require!(**amount >= 0, "a spare loss cannot be negative");
            losses[*i][*j] = &losses[*i][*j] - &Range::point(&**amount);
        }
        let (limited, free): (Vec<_>, Vec<_>) = (0..size).partition(|&i| *least(i, i) > 0);
        for &i in &free {
            require!(*community.growth[i].hi() < 0, "species {} has neither self-limitation nor mortality", i + 1);
            let harmless = |j: usize| *(&losses[i][j] + &losses[j][i]).lo() >= 0;
            require!((0..size).all(harmless), "the weighted sum gains from meetings with species {}", i + 1);
        }
        let reserved = |i: usize| Rational::from(least(i, i) * &*biomass.reserve);
        for &i in &limited {
            losses[i][i] = &losses[i][i] - &Range::point(reserved(i) * weights[i]);
        }
        let sign = form::sign(&block(&losses, &limited, &limited));
        require!(sign != Definiteness::No, "self-limitation is not proved to outweigh mutual help");

        let mortality = free.iter().map(|&i| Rational::from(-community.growth[i].hi())).min();
        let fastest = community.growth.iter().map(Range::magnitude).max().filter(|fastest| *fastest > 0);
        let decay = mortality.or(fastest).unwrap_or_else(|| 1.into());
        let peak = |&i: &usize| {
            let gain = Rational::from(community.growth[i].hi() + &decay).max(Rational::new());
            Interval::around(&(gain.square() * weights[i] / reserved(i) / &decay / 4u32))
        };
        let level = total(limited.iter().map(peak)).hi();
        Ok(Self::Sum { weights: weights.into_iter().map(Interval::around).collect(), level })
    }

    /// Bounds each species for all later time, from a box of starts.
    pub(super) fn above(&self, start: &[Interval]) -> Vec<f64> {
        match self {
            Self::Capacities(capacities) => {
                capacities.iter().zip(start).map(|(own, side)| own.max(side.hi())).collect()
            }
            Self::Sum { weights, level } => {
                let now = total(weights.iter().zip(start).map(|(&weight, &side)| weight * positive_part(side)));
                weights.iter().map(|weight| share_at_most(at_most(level.max(now.hi())), weight.lo()).hi()).collect()
            }
        }
    }
}
