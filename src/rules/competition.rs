//! What the rules on competition with constant coefficients share.

use rayon::prelude::*;

use super::decay::{self, Elimination, Species};
use super::{Check, Context, Finding, misfit, prose, shape};
use crate::model::{Community, System};
use crate::number::{Range, Rational};
use crate::rejection::{Rejection, require};

/// Rows of a matrix are shared among threads in runs of at least this many.
pub(crate) const ROWS_PER_TASK: usize = 32;

/// Whether the system could be competitive, so that a survey tries the theorems about that.
pub(super) fn fits(system: &System) -> bool {
    system.community().is_ok_and(|community| community.competition.iter().flatten().all(|entry| *entry.hi() >= 0))
}

pub(super) fn all_positive() -> Check {
    Check::holds("every growth rate b and competition coefficient c is a positive constant")
}

/// The coefficients if all are proved positive constants; else the finding that says why not.
pub(crate) fn positive(system: &System) -> Result<&Community, Box<Finding>> {
    let community = system.community().map_err(|cause| Box::new(misfit(cause)))?;
    let growth = community.growth.iter().enumerate().map(|(i, value)| ((i, None), value));
    let rows = community.competition.iter().enumerate();
    let entries = rows.flat_map(|(i, row)| row.iter().enumerate().map(move |(j, value)| ((i, Some(j)), value)));
    let doubtful = growth.chain(entries).filter(|(_, value)| *value.lo() <= 0);
    let Some(((i, j), value)) = doubtful.min_by_key(|(_, value)| *value.hi() > 0) else {
        return Ok(community);
    };
    let name = j.map_or(growth_name(i), |j| entry_name(i, j));
    Err(Box::new(shape::not_positive(&name, value)))
}

pub(super) fn growth_name(i: usize) -> String {
    format!("b[{}]", i + 1)
}

pub(super) fn entry_name(i: usize, j: usize) -> String {
    format!("c[{},{}]", i + 1, j + 1)
}

impl Community {
    /// `b_i / c_ij`: where the nullcline of species `i` meets axis `j`. Needs `c_ij > 0`.
    pub(crate) fn intercept(&self, i: usize, j: usize) -> Result<Range, Rejection> {
        Ok(self.growth[i].div(&self.competition[i][j])?)
    }

    /// The least value of [`Self::intercept`], in a community that is proved positive.
    pub(crate) fn least_intercept(&self, i: usize, j: usize) -> Rational {
        Rational::from(self.growth[i].lo() / self.competition[i][j].hi())
    }

    /// The greatest value of [`Self::intercept`], in a community that is proved positive.
    pub(crate) fn greatest_intercept(&self, i: usize, j: usize) -> Rational {
        Rational::from(self.growth[i].hi() / self.competition[i][j].lo())
    }
}

fn intercept_name(i: usize, j: usize) -> String {
    format!("{}/{}", growth_name(i), entry_name(i, j))
}

/// Decides `b_i/c_ij < b_k/c_kj`, in which all three indices must exist.
pub(super) fn nullcline_below(community: &Community, i: usize, k: usize, j: usize) -> Result<Check, Rejection> {
    require!(i.max(k).max(j) < community.size(), "a species in the witness does not exist");
    let statement = format!("{} < {}", intercept_name(i, j), intercept_name(k, j));
    Check::less(&statement, &community.intercept(i, j)?, &community.intercept(k, j)?)
        .ok_or_else(|| Rejection::new(format!("{statement} is too close to call; write the coefficients as rationals")))
}

/// Checks that `mix` outcompetes `loser` for all values of the coefficients, with an excess only in the columns of
/// species that are `gone`. The coefficients may have any signs.
pub(super) fn elimination(
    community: &Community,
    loser: usize,
    mix: Vec<(usize, Rational)>,
    gone: impl Fn(usize) -> bool,
) -> Result<Elimination, Rejection> {
    let size = community.size();
    require!(loser < size && mix.iter().all(|(k, _)| *k < size), "a species in the witness does not exist");
    require!(mix.iter().all(|(_, weight)| *weight > 0), "the weights of a mix must be positive");
    let mixed = |value: &dyn Fn(usize) -> Rational| {
        mix.iter().map(|(k, weight)| value(*k) * weight).reduce(|sum, term| sum + term).unwrap_or_default()
    };
    let rate = mixed(&|k| community.growth[k].lo().clone()) - community.growth[loser].hi();
    require!(rate > 0, "the mix does not grow faster than species {}", loser + 1);
    let mut excess = Vec::new();
    for j in 0..size {
        let over = mixed(&|k| community.competition[k][j].hi().clone()) - community.competition[loser][j].lo();
        if over > 0 {
            require!(gone(j), "the mix suffers more from species {} than species {} does", j + 1, loser + 1);
            excess.push((j, over));
        }
    }
    Ok(Elimination { loser, mix, rate, excess })
}

/// As [`elimination`], by one rival, at the greatest weight that `columns` allow. The community must be positive.
pub(super) fn elimination_by(
    community: &Community,
    loser: usize,
    rival: usize,
    columns: &[usize],
    gone: impl Fn(usize) -> bool,
) -> Result<Elimination, Rejection> {
    let room = |&j: &usize| Rational::from(community.competition[loser][j].lo() / community.competition[rival][j].hi());
    elimination(community, loser, Vec::from_iter(columns.iter().map(room).min().map(|weight| (rival, weight))), gone)
}

/// What [`decay`] needs to know of each species. The caller has proved all `c_ij >= 0`.
pub(super) fn species(community: &Community) -> Result<Vec<Species>, Rejection> {
    (0..community.size())
        .map(|i| Ok(Species { swing: Rational::new(), capacity: community.intercept(i, i)?.hi().clone() }))
        .collect()
}

/// The finding for a positive community in which `steps`, in order, eliminate every species but `winner`.
pub(super) fn sole_survivor(
    context: &Context,
    community: &Community,
    winner: usize,
    mut steps: Vec<Elimination>,
    rules: &[&'static str],
) -> Result<Finding, Rejection> {
    // Once the losers' integrals are bounded, the winner alone gives each its true exponent.
    let sharper = |step: &Elimination| elimination_by(community, step.loser, winner, &[winner], |j| j != winner).ok();
    let sharper: Vec<_> = steps.par_iter().with_min_len(ROWS_PER_TASK).filter_map(sharper).collect();
    steps.extend(sharper);
    let mut limit = vec![Range::point(0); community.size()];
    limit[winner] = community.intercept(winner, winner)?;
    let mut finding = Finding::proved(rules, prose::outcome(context.names(), &limit))
        .with_rule(decay::RULE)
        .with_hypotheses([all_positive()])
        .with_extinction(decay::extinctions(context, Some(&species(community)?), &steps))
        .with_limit(limit.iter().map(|side| side.as_point().cloned()).collect());
    if context.case.initial.as_ref().is_some_and(|initial| *initial.state[winner].lo() <= 0) {
        let name = &context.names()[winner];
        finding =
            finding.with_note(format!("This is about positive solutions, and the initial box lets {name} start at 0."));
    }
    Ok(finding)
}
