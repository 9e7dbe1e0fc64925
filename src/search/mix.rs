//! Finding a mix of species that outcompetes another, or a state that shows there is none.

use super::linear_programme::Programme;
use crate::model::Community;
use crate::number::Rational;
use crate::number::linear::dot;
use crate::number::rational::{approx_rational, round_down};

/// Up to this many constraints the exact simplex method is cheap, and gives the simplest answers.
const ALWAYS_EXACT: usize = 6;
/// Past this many it is too slow to fall back on.
const NEVER_EXACT: usize = 120;

pub(super) enum Mix {
    /// Weights of the rivals, in the order given: no more harmed in any column, and faster in growth.
    Found(Vec<Rational>),
    /// Populations of the columns' species at which no rival grows and the loser does not decline.
    Impossible(Vec<Rational>),
    Unknown,
}

/// Looks for weights `mu >= 0` with `sum_k mu_k c_kj <= c_(loser)j` in `columns` and `sum mu_k b_k > b_loser`, at
/// the least favourable ends of the coefficients. Needs `c_(loser)j >= 0`.
pub(super) fn find(community: &Community, loser: usize, rivals: &[usize], columns: &[usize]) -> Mix {
    let programme = Programme {
        objective: rivals.iter().map(|&k| community.growth[k].lo().clone()).collect(),
        rows: (columns.iter())
            .map(|&j| rivals.iter().map(|&k| community.competition[k][j].hi().clone()).collect())
            .collect(),
        limits: columns.iter().map(|&j| community.competition[loser][j].lo().clone()).collect(),
    };
    let target = community.growth[loser].hi();
    if programme.limits.iter().any(|limit| *limit < 0) {
        return Mix::Unknown;
    }
    if columns.len() > ALWAYS_EXACT
        && let Some(weights) = single_rival(&programme, target).or_else(|| rounded_optimum(&programme, target))
    {
        return Mix::Found(weights);
    }
    match (columns.len() <= NEVER_EXACT).then(|| programme.maximum()).flatten() {
        Some(optimum) if dot(&programme.objective, &optimum.primal) > *target => Mix::Found(optimum.primal),
        Some(optimum) => Mix::Impossible(optimum.dual),
        None => Mix::Unknown,
    }
}

/// Scales the weights as far as the constraints allow, and keeps them if they then beat the target.
fn stretched(programme: &Programme<Rational>, weights: Vec<Rational>, target: &Rational) -> Option<Vec<Rational>> {
    let used: Vec<_> = (0..weights.len()).filter(|&k| weights[k] != 0).collect();
    let weigh = |row: &[Rational]| dot(used.iter().map(|&k| &row[k]), used.iter().map(|&k| &weights[k]));
    let loads = programme.rows.iter().map(|row| weigh(row)).zip(&programme.limits);
    let room = loads.filter(|(load, _)| *load > 0).map(|(load, limit)| limit / load).min()?;
    let room = if used.len() > 1 { round_down(&room, 12) } else { room };
    (weigh(&programme.objective) * &room > *target)
        .then(|| weights.iter().map(|weight| room.clone() * weight).collect())
}

/// The first rival alone, which is enough under Zeeman's inequalities however many species there are.
fn single_rival(programme: &Programme<Rational>, target: &Rational) -> Option<Vec<Rational>> {
    stretched(programme, (0..programme.objective.len()).map(|k| Rational::from(u8::from(k == 0))).collect(), target)
}

fn rounded_optimum(programme: &Programme<Rational>, target: &Rational) -> Option<Vec<Rational>> {
    let short = |weight: f64| Some(round_down(&approx_rational(weight.max(0.0), 1e-13)?, 10));
    let weights = programme.approx().approx_maximum()?.into_iter().map(short).collect::<Option<_>>()?;
    stretched(programme, weights, target)
}
