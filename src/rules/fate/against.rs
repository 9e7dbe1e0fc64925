//! Proofs that no equilibrium attracts every positive solution. See proofs/fate-refutation.md.

use serde::{Deserialize, Serialize};

use super::doubles::{enclosed, product};
use super::equilibrium::{Equilibrium, block};
use super::form;
use crate::model::Community;
use crate::number::linear::{Definiteness, definiteness};
use crate::number::{Exact, Integer, Interval, Range};
use crate::rejection::{Rejection, require};

pub(super) const RULE: &str = "fate-refutation";
/// Limits on a metric whose sign is decided exactly.
const MOST_UNSTABLE: usize = 100;
const MOST_METRIC_BITS: u32 = 256;

/// An equilibrium that no absent species can invade.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Resistant {
    pub(crate) present: Vec<usize>,
    /// A symmetric `P` over the present species, with `y'Py` falling along the linearised flow. A sink of at most two
    /// species needs none.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) metric: Vec<Vec<Exact>>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub(crate) enum Against {
    Sinks([Resistant; 2]),
    Unstable(Resistant),
    /// Two equilibria that no absent species can invade, of any stability.
    Rivals([Vec<Exact>; 2]),
    /// The product of the populations to these powers grows exponentially.
    Growth(Vec<Exact>),
}

/// What an [`Against`] shows; the vectors are equilibria.
pub(super) enum Refutation {
    Sinks([Vec<Range>; 2]),
    Unstable(Vec<Range>),
    Rivals([Vec<Range>; 2]),
    Growth,
}

pub(super) fn refute(community: &Community, against: &Against) -> Result<Refutation, Rejection> {
    match against {
        Against::Sinks([first, second]) => {
            require!(first.present != second.present, "the two sinks are the same");
            Ok(Refutation::Sinks([sink(community, first)?, sink(community, second)?]))
        }
        Against::Unstable(resistant) => {
            let point = resisting(community, &resistant.present)?;
            let sign = metric_sign(community, &point, resistant)?;
            require!(sign == Definiteness::No, "the equilibrium is not proved unstable");
            Ok(Refutation::Unstable(point))
        }
        Against::Rivals([first, second]) => {
            require!(first != second, "the two equilibria are the same");
            Ok(Refutation::Rivals([stated(community, first)?, stated(community, second)?]))
        }
        Against::Growth(powers) => {
            require!(powers.len() == community.size(), "each species needs a power");
            require!(powers.iter().all(|power| **power >= 0), "a power cannot be negative");
            let weigh = |entry: &dyn Fn(usize) -> Range| -> Range {
                powers.iter().enumerate().map(|(i, power)| entry(i).scale(power)).sum()
            };
            let unchecked = |j: usize| *weigh(&|i| community.competition[i][j].clone()).hi() <= 0;
            let grows = *weigh(&|i| community.growth[i].clone()).lo() > 0 && (0..powers.len()).all(unchecked);
            require!(grows, "the product is not proved to grow");
            Ok(Refutation::Growth)
        }
    }
}

impl Community {
    /// Whether these species are proved to have a feasible equilibrium that the others cannot invade.
    pub(crate) fn rests_on(&self, present: &[usize]) -> bool {
        resisting(self, present).is_ok()
    }
}

fn resists(point: &Range, invasion: &Range) -> bool {
    let zero = Range::point(0);
    (*point.lo() > 0 && *invasion == zero) || (*point == zero && *invasion.hi() < 0)
}

fn resisting(community: &Community, present: &[usize]) -> Result<Vec<Range>, Rejection> {
    let Equilibrium { point, invasion } = Equilibrium::on(community, present)?;
    let resistant = point.iter().zip(&invasion).all(|(side, invasion)| resists(side, invasion));
    require!(resistant, "the equilibrium is not proved to be feasible and to resist invasion");
    Ok(point)
}

fn stated(community: &Community, point: &[Exact]) -> Result<Vec<Range>, Rejection> {
    require!(point.len() == community.size(), "an equilibrium needs one value for each species");
    let load = |row: &[Range]| row.iter().zip(point).map(|(entry, value)| entry.scale(value)).sum::<Range>();
    let sides: Vec<_> = point.iter().map(|value| Range::point(&**value)).collect();
    let resistant =
        (0..sides.len()).all(|i| resists(&sides[i], &(&community.growth[i] - &load(&community.competition[i]))));
    require!(resistant, "the point is not an equilibrium that resists invasion");
    Ok(sides)
}

fn sink(community: &Community, resistant: &Resistant) -> Result<Vec<Range>, Rejection> {
    let point = resisting(community, &resistant.present)?;
    let c = &community.competition;
    let stable = match resistant.present[..] {
        [] => true,
        [i] => *c[i][i].lo() > 0,
        [i, j] => {
            let damping = &(&point[i] * &c[i][i]) + &(&point[j] * &c[j][j]);
            *damping.lo() > 0 && (&c[i][i] * &c[j][j]).lo() > (&c[i][j] * &c[j][i]).hi()
        }
        _ => metric_sign(community, &point, resistant)? == Definiteness::Positive,
    };
    require!(stable, "the equilibrium is not proved to be a sink");
    Ok(point)
}

/// Checks that the metric falls strictly along the linearised flow, and gives its exact sign.
fn metric_sign(community: &Community, point: &[Range], resistant: &Resistant) -> Result<Definiteness, Rejection> {
    let Resistant { present, metric } = resistant;
    let size = present.len();
    require!(metric.len() == size && metric.iter().all(|row| row.len() == size), "the metric has the wrong size");
    require!((0..size).all(|i| (0..i).all(|j| metric[i][j] == metric[j][i])), "the metric is not symmetric");
    let metric: Vec<Vec<_>> = metric.iter().map(|row| row.iter().map(|entry| entry.0.clone()).collect()).collect();
    let mut pull = block(&community.competition, present, present);
    for (row, &i) in pull.iter_mut().zip(present) {
        row.iter_mut().for_each(|entry| *entry = &*entry * &point[i]);
    }
    let pull: Vec<_> = pull.iter().map(|row| enclosed(row)).collect();
    let doubles: Vec<Vec<_>> = metric.iter().map(|row| row.iter().map(Interval::around).collect()).collect();
    require!(form::is_positive(&product(&doubles, &pull)), "the metric does not fall along the linearised flow");
    if form::is_positive(&doubles) {
        return Ok(Definiteness::Positive);
    }
    let common = metric.iter().flatten().try_fold(Integer::from(1), |common, entry| {
        Some(common.lcm(entry.denom())).filter(|common| common.significant_bits() <= MOST_METRIC_BITS)
    });
    let short = metric.iter().flatten().all(|entry| entry.numer().significant_bits() <= MOST_METRIC_BITS);
    require!(common.is_some() && short && size <= MOST_UNSTABLE, "the metric is too large to be decided exactly");
    Ok(definiteness(&metric))
}
