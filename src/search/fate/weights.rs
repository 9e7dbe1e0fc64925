//! Weights for Volterra's function, and for a bounded sum of the populations.

use super::barrier::{Programme, Sparse};
use super::rest::{Rest, Sketch};
use super::stability::decimal;
use crate::model::Community;
use crate::number::{Exact, Rational};
use crate::rules::fate::{Biomass, Lyapunov, Region};

/// The most unknowns that the semidefinite solver is given.
const MOST_UNKNOWNS: usize = 300;

/// Weights that make each species' effects on the others about as large as theirs on it. They are the best ones for
/// two species, and do not depend on the units.
pub(super) fn balanced(sketch: &Sketch, species: &[usize]) -> Vec<f64> {
    let c = sketch.block(species);
    let own = |i: usize| if c[(i, i)] > 0.0 { c[(i, i)] } else { 1.0 };
    let mut weights: Vec<_> = (0..species.len()).map(|i| own(i).recip()).collect();
    for _ in 0..20 {
        for i in 0..weights.len() {
            let strength = |i: usize, j: usize| c[(i, j)] / own(i) * c[(i, j)] / own(j) * weights[i] / weights[j];
            let others = || (0..species.len()).filter(|&j| j != i);
            let (given, taken) = others().fold((1e-4, 1e-4), |(a, b), j| (a + strength(j, i), b + strength(i, j)));
            weights[i] *= (given / taken).sqrt();
        }
    }
    weights.iter().map(|weight| weight / weights[0]).collect()
}

pub(super) fn rounded(weights: &[f64]) -> Option<Vec<Exact>> {
    weights.iter().map(|&weight| decimal(weight, 6)).collect()
}

/// A species without self-limitation fixes the ratio of its weight to each neighbour's. Gives each live species a
/// group, and an exact weight within it.
fn tied(community: &Community, sketch: &Sketch, live: &[usize]) -> Option<Vec<(usize, Rational)>> {
    let c = |a: usize, b: usize| community.competition[live[a]][live[b]].lo();
    let mut found: Vec<Option<(usize, Rational)>> = vec![None; live.len()];
    let mut groups = 0..;
    for (root, weight) in rounded(&balanced(sketch, live))?.into_iter().enumerate() {
        if found[root].is_some() {
            continue;
        }
        let group = groups.next()?;
        found[root] = Some((group, weight.0.clone()));
        let mut pending = vec![(root, weight.0)];
        while let Some((a, weight)) = pending.pop() {
            for (b, place) in found.iter_mut().enumerate() {
                if place.is_none() && (*c(a, a) == 0 || *c(b, b) == 0) && *c(b, a) != 0 {
                    let next = Some(-weight.clone() * c(a, b) / c(b, a)).filter(|next| *next > 0)?;
                    *place = Some((group, next.clone()));
                    pending.push((b, next));
                }
            }
        }
    }
    found.into_iter().collect()
}

/// The best weights for the live species; with multipliers on the region's box if `around` is given.
/// The survivors are left for the caller to fill in.
pub(super) fn optimal(region: &Region, sketch: &Sketch, around: Option<&Rest>) -> Option<Lyapunov> {
    let (live, c) = (region.live(), &sketch.competition);
    let ties = tied(region.community, sketch, &live)?;
    let base = |a: usize| ties[a].1.to_f64();
    let damped: Vec<_> =
        (0..live.len()).filter(|&a| *region.community.competition[live[a]][live[a]].lo() != 0).collect();
    let mut programme = Programme::default();
    programme.scale = damped.iter().map(|&a| base(a) * c[(live[a], live[a])]).collect();
    let groups = ties.iter().map(|(group, _)| group + 1).max()?;
    let absent: Vec<_> = around.map_or(Vec::new(), |rest| {
        (0..damped.len()).filter(|&row| !rest.present.contains(&live[damped[row]])).collect()
    });
    if programme.scale.iter().any(|&scale| scale <= 0.0) || groups + 2 * absent.len() * damped.len() > MOST_UNKNOWNS {
        return None;
    }
    for group in 0..groups {
        let entries = |a: usize| damped.iter().map(|&b| base(a) * c[(live[a], live[b])]).enumerate().collect();
        let members = damped.iter().enumerate().filter(|(_, a)| ties[**a].0 == group);
        programme.variable(1.0, members.map(|(row, &a)| (row, entries(a))).collect());
    }
    programme.limits.push(((0..groups).map(|group| (group, -1.0)).collect(), 2.0 * groups as f64));

    // Each multiplier is the difference of two positive variables, paid for out of its species' decline.
    let mut unknowns: Vec<(usize, usize, Sparse)> = Vec::new();
    for (row, rest) in absent.into_iter().zip(around.into_iter().cycle()) {
        let (a, i) = (damped[row], live[damped[row]]);
        let budget = -0.9 * base(a) * rest.invasion[i];
        if budget <= 0.0 {
            continue;
        }
        let mut spending = vec![(ties[a].0, 1.0)];
        for (column, j) in damped.iter().map(|&b| live[b]).enumerate() {
            let unit = (programme.scale[row] * programme.scale[column]).sqrt();
            let distances = [(unit, region.roof()[j] - rest.point[j]), (-unit, rest.point[j] - region.floor()[j])];
            let mut parts = Vec::new();
            for (step, distance) in distances.into_iter().filter(|(_, distance)| distance.is_finite()) {
                let cost = unit * distance.max(0.0) / budget + 1e-4;
                let start = (0.25 / damped.len() as f64 / cost).min(0.1);
                let variable = programme.variable(start, vec![(row, vec![(column, step)])]);
                spending.push((variable, -cost));
                parts.push((variable, step));
            }
            unknowns.push((i, j, parts));
        }
        programme.limits.push((spending, 0.0));
    }
    let solution = if damped.is_empty() { vec![1.0; groups] } else { programme.solve()? };
    let weight = |(group, weight): &(usize, Rational)| Some(Exact(decimal(solution[*group], 7)?.0 * weight));
    let multiplier = |(i, j, parts): (usize, usize, Sparse)| {
        Some((i, j, decimal(parts.iter().map(|&(variable, step)| solution[variable] * step).sum(), 6)?))
    };
    Some(Lyapunov {
        survivors: None,
        weights: Some(ties.iter().map(weight).collect::<Option<_>>()?),
        multipliers: unknowns.into_iter().map(multiplier).collect::<Option<_>>()?,
    })
}

/// A sum of the populations that is proved to stay bounded.
pub(super) fn biomass(community: &Community, sketch: &Sketch) -> Option<Biomass> {
    let size = community.size();
    let base = balanced(sketch, &(0..size).collect::<Vec<_>>());
    let loss = |i: usize, j: usize| base[i] * community.competition[i][j].lo().to_f64();
    let (limited, free): (Vec<_>, Vec<_>) = (0..size).partition(|&i| loss(i, i) > 0.0);
    if size > MOST_UNKNOWNS || free.iter().any(|&i| *community.growth[i].hi() >= 0) {
        return None;
    }
    let mut programme = Programme::default();
    programme.scale = limited.iter().map(|&i| loss(i, i)).collect();
    for i in 0..size {
        let row = limited.binary_search(&i).map(|row| (row, limited.iter().map(|&j| loss(i, j)).enumerate().collect()));
        programme.variable(1.0, row.into_iter().collect());
        programme.margins.push(vec![(i, 1.0)]);
    }
    programme.limits.push(((0..size).map(|i| (i, -1.0)).collect(), 2.0 * size as f64));
    for (i, j) in free.iter().flat_map(|&i| (0..size).map(move |j| (i, j))) {
        let unit = loss(i, j).abs().min(loss(j, i).abs());
        if loss(i, j).min(loss(j, i)) < 0.0 {
            programme.margins.push(vec![(i, loss(i, j) / unit), (j, loss(j, i) / unit)]);
        }
    }
    let mut pairs: Vec<_> = (0..limited.len()).flat_map(|a| (0..a).map(move |b| (a, b))).collect();
    pairs.retain(|&(a, b)| loss(limited[a], limited[b]).max(loss(limited[b], limited[a])) > 0.0);
    pairs.truncate(MOST_UNKNOWNS - size);
    let unit = |a: usize, b: usize| (loss(limited[a], limited[a]) * loss(limited[b], limited[b])).sqrt();
    for &(a, b) in &pairs {
        programme.variable(0.1, vec![(a, vec![(b, -unit(a, b))])]);
    }
    let solution = programme.solve()?;
    let spare =
        |(&(a, b), amount): (&(usize, usize), &f64)| Some((limited[a], limited[b], decimal(amount * unit(a, b), 6)?));
    let weights = rounded(&base.iter().zip(&solution).map(|(base, factor)| base * factor).collect::<Vec<_>>())?;
    let spare: Vec<_> = pairs.iter().zip(&solution[size..]).map(spare).collect::<Option<_>>()?;
    let with_reserve =
        |share: u32| Biomass { weights: weights.clone(), reserve: Exact((1, share).into()), spare: spare.clone() };
    [2, 10, 100, 10_000].into_iter().map(with_reserve).find(|biomass| Region::new(community, Some(biomass)).is_ok())
}
