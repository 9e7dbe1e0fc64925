//! Who dies out when no sequence of invasions returns to where it began. See proofs/fate-invasions.md.

use super::doubles::enclosed;
use super::equilibrium::Equilibrium;
use super::region::Region;
use crate::number::rational::round_down;
use crate::number::{Interval, Rational};
use crate::rejection::{Rejection, require};

pub(super) const RULE: &str = "fate-invasions";
/// Every set of the species that may be absent is visited, so these must be few.
pub(crate) const MOST_DOUBTFUL: usize = 14;
const MOST_LIVE: usize = 24;

/// A set of species that may rest at an equilibrium in the region. Sets are bit masks over the live species.
struct Vertex {
    present: u32,
    /// The species that are not proved to decline there.
    rising: u32,
    /// The species that are not proved to grow there.
    falling: u32,
    invasion: Vec<Interval>,
}

impl Vertex {
    fn leads_to(&self, next: &Self) -> bool {
        self.present != next.present
            && next.present & !self.present & !self.rising == 0
            && self.present & !next.present & !next.falling == 0
    }
}

/// The live species that die out, each with a rate.
pub(super) fn losers(region: &Region) -> Result<Vec<(usize, Rational)>, Rejection> {
    let live = region.live();
    require!(live.len() <= MOST_LIVE, "invasions are listed for at most {MOST_LIVE} species");
    let certain = mask(&live, |i| region.floor()[i] > 0.0);
    let all = mask(&live, |_| true);
    let doubtful = all & !certain;
    require!(doubtful.count_ones() as usize <= MOST_DOUBTFUL, "too many sets of species would have to be visited");
    let subsets = std::iter::successors(Some(doubtful), |subset| Some(subset.checked_sub(1)? & doubtful));
    let mut vertices = Vec::new();
    for subset in subsets {
        vertices.extend(vertex(region, &live, certain | subset)?);
    }
    require!(is_acyclic(&vertices), "a sequence of invasions may return to where it began");
    let endings: Vec<_> = vertices.iter().filter(|vertex| vertex.present | vertex.falling == all).collect();
    let rate = |species: usize| {
        let slowest = endings.iter().map(|ending| -ending.invasion[species].hi()).min_by(f64::total_cmp)?;
        let rate = Rational::from_f64(slowest).filter(|rate| *rate > 0)?;
        Some((species, just_below(&rate)))
    };
    Ok(live.into_iter().filter_map(rate).collect())
}

/// A rate that holds, with some factor, wherever `ln(x)/t` tends to `-exponent` or less.
pub(super) fn just_below(exponent: &Rational) -> Rational {
    round_down(&(Rational::from((999, 1000)) * exponent), 4)
}

fn mask(live: &[usize], holds: impl Fn(usize) -> bool) -> u32 {
    live.iter().enumerate().map(|(bit, &species)| u32::from(holds(species)) << bit).sum()
}

/// `None` if the species in `present` have no equilibrium in the region.
fn vertex(region: &Region, live: &[usize], present: u32) -> Result<Option<Vertex>, Rejection> {
    let support: Vec<_> = (0..live.len()).filter(|bit| present >> bit & 1 == 1).map(|bit| live[bit]).collect();
    let never_rests = |&i: &usize| {
        let extreme = |sign: Interval| {
            let mut effects = vec![0.0; region.roof().len()];
            support.iter().for_each(|&j| effects[j] = (-sign * region.doubles.competition[i][j]).hi());
            (sign * region.doubles.growth[i] + region.most(&effects)).hi()
        };
        extreme(Interval::ONE) < 0.0 || extreme(-Interval::ONE) < 0.0
    };
    if support.iter().any(never_rests) {
        return Ok(None);
    }
    let Equilibrium { point, invasion } = match Equilibrium::enclosed(&region.doubles, &support) {
        Some((found, _)) => found,
        None => {
            let found = Equilibrium::on(region.community, &support)?;
            Equilibrium { point: enclosed(&found.point), invasion: enclosed(&found.invasion) }
        }
    };
    if support.iter().any(|&i| point[i].hi() < region.floor()[i] || point[i].lo() > region.roof()[i]) {
        return Ok(None);
    }
    let (rising, falling) = (mask(live, |j| invasion[j].hi() >= 0.0), mask(live, |j| invasion[j].lo() <= 0.0));
    Ok(Some(Vertex { present, rising, falling, invasion }))
}

/// Removes vertices that nothing leads to, for as long as there are any.
fn is_acyclic(vertices: &[Vertex]) -> bool {
    let entering = |to: &Vertex| vertices.iter().filter(|from| from.leads_to(to)).count();
    let mut waiting: Vec<_> = vertices.iter().map(entering).collect();
    let mut free: Vec<_> = (0..vertices.len()).filter(|&index| waiting[index] == 0).collect();
    while let Some(from) = free.pop() {
        for to in (0..vertices.len()).filter(|&to| vertices[from].leads_to(&vertices[to])) {
            waiting[to] -= 1;
            free.extend((waiting[to] == 0).then_some(to));
        }
    }
    waiting.iter().all(|&count| count == 0)
}
