//! The search for a mix of species that outgrows another on the region's box.

use super::rest::Sketch;
use crate::number::rational::{approx_rational, round_down};
use crate::number::{Exact, Rational};
use crate::rules::fate::{MOST_MIXED, Region, Step};
use crate::search::linear_programme::Programme;

/// Eliminates species for as long as that is possible, sparing the `safe` ones. Returns the steps taken.
pub(super) fn exhaust(region: &mut Region, sketch: &Sketch, safe: &[usize]) -> Vec<Step> {
    let mut steps = Vec::new();
    let live = region.live();
    let champion = champion(sketch, &live);
    let mut queue: Vec<_> = live.into_iter().filter(|species| !safe.contains(species)).collect();
    loop {
        let before = steps.len();
        queue.reverse();
        queue.retain(|&species| {
            let live = region.live();
            let mut mixes = Vec::from_iter(champion.and_then(|rival| single(region, sketch, &live, species, rival)));
            if live.len() <= MOST_MIXED {
                mixes.extend(optimal(region, &live, species));
            }
            let found =
                mixes.into_iter().map(|mix| Step::Eliminate { species, mix }).find(|step| region.apply(step).is_ok());
            found.map(|step| steps.push(step)).is_none()
        });
        if steps.len() == before {
            return steps;
        }
    }
}

/// The species that, alone at its capacity, the fewest others can invade.
fn champion(sketch: &Sketch, live: &[usize]) -> Option<usize> {
    let (b, c) = (&sketch.growth, &sketch.competition);
    let invaders = |k: usize| live.iter().filter(|&&j| b[j] * c[(k, k)] > c[(j, k)] * b[k]).count();
    live.iter().copied().filter(|&k| b[k] > 0.0).min_by_key(|&k| invaders(k))
}

/// As much of one rival as is harmed no more than the species in any column. The weight is exact.
fn single(
    region: &Region,
    sketch: &Sketch,
    live: &[usize],
    species: usize,
    rival: usize,
) -> Option<Vec<(usize, Exact)>> {
    let (b, c) = (&sketch.growth, &sketch.competition);
    let columns = || live.iter().copied().filter(|&j| c[(rival, j)] > 0.0);
    let hopeful = |j: usize| c[(species, j)] * b[rival] >= (b[species] * c[(rival, j)]) * (1.0 - 1e-12);
    if rival == species || !columns().all(hopeful) {
        return None;
    }
    let exact = &region.community.competition;
    let ratio =
        |j: usize| (*exact[rival][j].hi() > 0).then(|| Rational::from(exact[species][j].lo() / exact[rival][j].hi()));
    Some(vec![(rival, Exact(columns().filter_map(ratio).min()?))])
}

/// The best mix by linear programming, rounded to nearby fractions and rounded down.
fn optimal(region: &Region, live: &[usize], species: usize) -> Vec<Vec<(usize, Exact)>> {
    let (b, c) = (&region.community.growth, &region.community.competition);
    let (floor, roof) = (region.floor(), region.roof());
    let rivals: Vec<_> = live.iter().copied().filter(|&k| k != species).collect();
    let capped: Vec<_> = live.iter().copied().filter(|&j| roof[j].is_finite()).collect();
    let at_floor = |k: usize| b[k].lo().to_f64() - live.iter().map(|&j| c[k][j].hi().to_f64() * floor[j]).sum::<f64>();
    // An excess in a column costs the width of the box there.
    let row = |&j: &usize| {
        let excess = capped.iter().map(|&other| -f64::from(other == j));
        rivals.iter().map(|&k| c[k][j].hi().to_f64()).chain(excess).collect()
    };
    let programme = Programme {
        objective: rivals.iter().map(|&k| at_floor(k)).chain(capped.iter().map(|&j| floor[j] - roof[j])).collect(),
        rows: live.iter().map(row).collect(),
        limits: live.iter().map(|&j| c[species][j].lo().to_f64()).collect(),
    };
    let Some(solution) = programme.approx_maximum() else { return vec![Vec::new()] };
    let gain: f64 = programme.objective.iter().zip(&solution).map(|(gain, amount)| gain * amount).sum();
    let own = b[species].hi().to_f64() - live.iter().zip(&programme.limits).map(|(&j, c)| c * floor[j]).sum::<f64>();
    let mix = |round: &dyn Fn(f64) -> Option<Rational>| {
        let used = rivals.iter().zip(&solution).filter(|(_, weight)| **weight > 1e-12);
        used.map(|(&k, &weight)| Some((k, Exact(round(weight)?)))).collect::<Option<Vec<_>>>()
    };
    let near = |weight: f64| approx_rational(weight, weight * 1e-12);
    let below = |weight: f64| Some(round_down(&Rational::from_f64(weight * (1.0 - 1e-7))?, 8));
    if gain > own { mix(&near).into_iter().chain(mix(&below)).collect() } else { Vec::new() }
}
