//! The equilibrium at which exactly a given set of species is present.

use super::doubles::{inverse, product, total};
use crate::model::Community;
use crate::number::linear::{dot, solve};
use crate::number::{Interval, Range, Rational};
use crate::rejection::{Rejection, require};

/// Past this many species an exact solution takes minutes.
pub(crate) const MOST_PRESENT: usize = 250;

/// The solution of `g_i(x) = 0` for `i` in the support, with `x_j = 0` elsewhere. It may have negative coordinates.
/// Each value is enclosed for all coefficients.
#[derive(Debug, Clone)]
pub(super) struct Equilibrium<Number = Range> {
    pub(super) point: Vec<Number>,
    /// `g_j` at the point: how fast species `j` grows while it is rare.
    pub(super) invasion: Vec<Number>,
}

/// Fails unless `species` are distinct, in increasing order and below `size`.
pub(super) fn require_subset(species: &[usize], size: usize) -> Result<(), Rejection> {
    require!(species.iter().all(|&i| i < size), "a species in the witness does not exist");
    require!(species.is_sorted_by(|a, b| a < b), "a list of species is not in increasing order");
    Ok(())
}

pub(super) fn block<T: Clone>(matrix: &[Vec<T>], rows: &[usize], columns: &[usize]) -> Vec<Vec<T>> {
    rows.iter().map(|&i| columns.iter().map(|&j| matrix[i][j].clone()).collect()).collect()
}

impl Equilibrium {
    /// Exact if the coefficients are. Success proves that the equations have only one solution.
    pub(super) fn on(community: &Community, support: &[usize]) -> Result<Self, Rejection> {
        require_subset(support, community.size())?;
        require!(support.len() <= MOST_PRESENT, "an equilibrium may have at most {MOST_PRESENT} species");
        let singular = || Rejection::new("the equilibrium is not proved to be isolated");
        if let Some(exact) = community.exact() {
            return Self::exactly(&exact, support).ok_or_else(singular);
        }
        let (found, _) = Equilibrium::enclosed(&community.in_doubles(), support).ok_or_else(singular)?;
        let ranges = |sides: &[Interval]| sides.iter().map(|side| side.to_range()).collect::<Result<_, _>>();
        Ok(Self { point: ranges(&found.point)?, invasion: ranges(&found.invasion)? })
    }

    fn exactly(community: &Community<Rational>, support: &[usize]) -> Option<Self> {
        let growth: Vec<_> = support.iter().map(|&i| community.growth[i].clone()).collect();
        let values = solve(&block(&community.competition, support, support), &growth)?;
        let sides = |j: usize| match support.binary_search(&j) {
            Ok(place) => (Range::point(&values[place]), Range::point(0)),
            Err(_) => {
                let load = dot(support.iter().map(|&k| &community.competition[j][k]), &values);
                (Range::point(0), Range::point(&community.growth[j] - load))
            }
        };
        let (point, invasion) = (0..community.size()).map(sides).unzip();
        Some(Self { point, invasion })
    }
}

/// The equilibrium of two species, in a form whose signs are sharp on wide intervals.
fn by_cramer(community: &Community<Interval>, support: &[usize]) -> Option<Vec<Interval>> {
    let (&[i, j], Community { growth: b, competition: c }) = (support, community) else { return None };
    let determinant = c[i][i] * c[j][j] - c[i][j] * c[j][i];
    let value = |(i, j): (usize, usize)| (b[i] * c[j][j] - c[i][j] * b[j]).div(determinant).ok();
    [(i, j), (j, i)].into_iter().map(value).collect()
}

impl Equilibrium<Interval> {
    /// Also encloses, for each species `j`, the weights of the support's rows that add up to row `j` on the
    /// support's columns.
    pub(super) fn enclosed(community: &Community<Interval>, support: &[usize]) -> Option<(Self, Vec<Vec<Interval>>)> {
        let all: Vec<_> = (0..community.size()).collect();
        let columns = block(&community.competition, &all, support);
        let inverse = inverse(&block(&community.competition, support, support))?;
        let mixes = product(&columns, &inverse);
        let weigh = |row: &[Interval], values: &[Interval]| total(row.iter().zip(values).map(|(&a, &b)| a * b));
        let growth_at = |j: usize, values: &[Interval]| community.growth[j] - weigh(&columns[j], values);
        let growth: Vec<_> = support.iter().map(|&i| community.growth[i]).collect();
        let direct =
            by_cramer(community, support).unwrap_or_else(|| inverse.iter().map(|row| weigh(row, &growth)).collect());
        // A correction to a guess counts each coefficient's width only once, to first order.
        let centre =
            |row: &Vec<Interval>| Interval::point(row.iter().zip(&growth).map(|(a, b)| a.mid() * b.mid()).sum()).ok();
        let guess: Vec<_> = inverse.iter().map(centre).collect::<Option<_>>()?;
        let residual: Vec<_> = support.iter().map(|&i| growth_at(i, &guess)).collect();
        let corrected = |k: usize| (guess[k] + weigh(&inverse[k], &residual)).intersect(direct[k]);
        let values: Vec<_> = (0..support.len()).map(corrected).collect::<Option<_>>()?;
        let sides = |j: usize| match support.binary_search(&j) {
            Ok(place) => Some((values[place], Interval::ZERO)),
            Err(_) => {
                let corrected = growth_at(j, &guess) - weigh(&mixes[j], &residual);
                Some((Interval::ZERO, corrected.intersect(growth_at(j, &values))?))
            }
        };
        let (point, invasion) = all.into_iter().map(sides).collect::<Option<_>>()?;
        Some((Self { point, invasion }, mixes))
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn the_enclosure_holds_the_exact_equilibrium_of_a_corner(entries in vec((-40i32..41, any::<bool>()), 20)) {
            let community = |entry: &dyn Fn(usize) -> Range| Community {
                growth: (16..20).map(entry).collect(),
                competition: (0..4).map(|i| (4 * i..4 * i + 4).map(entry).collect()).collect(),
            };
            let end = |k: usize, upper: bool| Rational::from((entries[k].0 + i32::from(upper), 7));
            let corner = community(&|k| Range::point(end(k, entries[k].1)));
            if let Ok(wide) = Equilibrium::on(&community(&|k| Range::between(end(k, false), end(k, true))), &[0, 2, 3]) {
                let exact = Equilibrium::on(&corner, &[0, 2, 3]).unwrap();
                prop_assert!(exact.point.iter().zip(&wide.point).all(|(x, side)| x.is_subset_of(side)));
                prop_assert!(exact.invasion[1].is_subset_of(&wide.invasion[1]));
            }
        }
    }
}
