//! Equilibria that no absent species can invade, in floats.

use nalgebra::{DMatrix, DVector};

use crate::model::Community;
use crate::search::simulate::approx_solution;

/// Up to this many species, every set of them is tried.
const MOST_ENUMERATED: usize = 12;
const MOST_PAIRS: usize = 20_000;
const MOST_STARTS: usize = 32;
/// A sign counts as doubtful within this share of the terms that make it up.
const DOUBT: f64 = 1e-11;

/// The midpoints of a community's coefficients.
pub(super) struct Sketch {
    pub(super) growth: DVector<f64>,
    pub(super) competition: DMatrix<f64>,
}

/// The equilibrium of a set of species. It may be infeasible.
pub(super) struct Rest {
    pub(super) present: Vec<usize>,
    pub(super) point: DVector<f64>,
    pub(super) invasion: DVector<f64>,
}

impl Sketch {
    pub(super) fn of(community: &Community) -> Self {
        let size = community.size();
        let middle = |range: &crate::number::Range| f64::midpoint(range.lo().to_f64(), range.hi().to_f64());
        Self {
            growth: DVector::from_fn(size, |i, _| middle(&community.growth[i])),
            competition: DMatrix::from_fn(size, size, |i, j| middle(&community.competition[i][j])),
        }
    }

    pub(super) fn block(&self, species: &[usize]) -> DMatrix<f64> {
        self.competition.select_rows(species).select_columns(species)
    }

    pub(super) fn rest(&self, present: Vec<usize>) -> Option<Rest> {
        let mut point = DVector::zeros(self.growth.len());
        if !present.is_empty() {
            let values = self.block(&present).lu().solve(&self.growth.select_rows(&present))?;
            present.iter().zip(&values).for_each(|(&i, &value)| point[i] = value);
        }
        let mut invasion = self.growth.clone();
        present.iter().for_each(|&j| invasion.axpy(-point[j], &self.competition.column(j), 1.0));
        invasion.iter().all(|rate| rate.is_finite()).then_some(Rest { present, point, invasion })
    }

    /// The Jacobian among the present species, in logarithmic coordinates.
    pub(super) fn jacobian(&self, rest: &Rest) -> DMatrix<f64> {
        -self.block(&rest.present) * DMatrix::from_diagonal(&rest.point.select_rows(&rest.present))
    }

    /// The live species that are plainly negative at the equilibrium, or plainly able to invade it.
    fn offenders(&self, rest: &Rest, live: &[usize]) -> Vec<usize> {
        let largest = rest.point.amax();
        let offends = |&i: &usize| match rest.present.binary_search(&i) {
            Ok(_) => rest.point[i] < -DOUBT * largest,
            Err(_) => rest.invasion[i] > DOUBT * self.growth[i].abs(),
        };
        live.iter().copied().filter(offends).collect()
    }

    /// Swaps offenders in or out until there are none: all at once, and then, as Murty does, one at a time.
    pub(super) fn pivot(&self, mut present: Vec<usize>, live: &[usize]) -> Option<Rest> {
        for round in 0..60 {
            let rest = self.rest(present)?;
            let mut offenders = self.offenders(&rest, live);
            if offenders.is_empty() {
                return Some(rest);
            }
            offenders.truncate(if round < 12 { live.len() } else { 1 });
            present = live.iter().copied().filter(|i| rest.present.contains(i) != offenders.contains(i)).collect();
        }
        None
    }

    /// The equilibria of live species that may be feasible and resist the others: all of them if the species are
    /// few, and else those of at most two species and those that simulations reach.
    pub(super) fn resistant(&self, live: &[usize]) -> Vec<Rest> {
        if live.len() <= MOST_ENUMERATED {
            let subset =
                |mask: usize| (0..live.len()).filter(|bit| mask >> bit & 1 == 1).map(|bit| live[bit]).collect();
            let rests = (0..1 << live.len()).filter_map(|mask| self.rest(subset(mask)));
            return rests.filter(|rest| self.offenders(rest, live).is_empty()).collect();
        }
        let pairs = live.iter().flat_map(|&j| live.iter().filter(move |&&i| i < j).map(move |&i| vec![i, j]));
        let small = [Vec::new()].into_iter().chain(live.iter().map(|&i| vec![i])).chain(pairs.take(MOST_PAIRS));
        let small = small.filter_map(|present| self.rest(present)).filter(|rest| self.offenders(rest, live).is_empty());
        let starts = (MOST_STARTS * 2_500 / live.len().pow(2)).min(MOST_STARTS);
        let reached = (0..starts).filter_map(|start| self.pivot(self.simulated(live, start), live));
        let mut found: Vec<_> = small.chain(reached).collect();
        found.sort_by(|a, b| a.present.cmp(&b.present));
        found.dedup_by(|a, b| a.present == b.present);
        found
    }

    /// The species that are common at the end of a run from a scattered start.
    fn simulated(&self, live: &[usize], start: usize) -> Vec<usize> {
        let (growth, competition) = (self.growth.select_rows(live), self.block(live));
        let field = |_: f64, state: &[f64]| {
            let state = DVector::from_column_slice(state);
            (&growth - &competition * &state).component_mul(&state).data.into()
        };
        let typical = growth.amax() / competition.amax();
        let scatter = |i: usize| (((i + 1) * (start + 1)).pow(2) as f64 * 0.618_033_988_749_895).fract();
        let state = (0..live.len()).map(|i| typical * (-12.0 * scatter(i)).exp()).collect();
        let run = approx_solution(&field, (0.0, state), 1_000.0 / growth.amax(), 1e-3);
        let end = run.take(1_500).last().map_or(Vec::new(), |(_, state)| state);
        live.iter().zip(end).filter(|(_, value)| *value > 1e-5 * typical).map(|(&i, _)| i).collect()
    }
}
