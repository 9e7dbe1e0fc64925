//! Finding the order of inequalities (2), and the exponents of Zeeman's Theorem 5.1.

use rayon::prelude::*;

use super::GaveUp;
use super::linear_programme::Programme;
use super::parameters::{doubt, require_settled_signs};
use crate::model::{Community, System, Theorem};
use crate::number::{Exact, Range, Rational, linear};
use crate::rules::zeeman::Witness;
use crate::rules::{Context, competition};

/// Past this many species exact linear algebra takes too long.
const MOST_SOLVED: usize = 160;

pub(super) fn find(context: &Context) -> Result<Witness, GaveUp> {
    let system = context.system();
    require_settled_signs(system)?;
    let Ok(community) = competition::positive(system) else {
        return Ok(Witness::Shape);
    };
    let ranking = Ranking::of(community);
    if context.is(Theorem::Zeeman51) {
        return lyapunov(community, &ranking);
    }
    let relabels = context.is(Theorem::Zeeman22);
    let order = if relabels { ranking.order() } else { (0..community.size()).collect() };
    let Some((row, column)) = ranking.violation(&order) else {
        return Ok(Witness::Order(order));
    };
    if !system.parameters().is_empty() {
        let row_first = order.iter().find(|&&species| species == row || species == column) == Some(&row);
        return Err(uncertain(system, row, column, row_first));
    }
    Ok(if relabels { Witness::Cycle(ranking.cycle(row, column)) } else { Witness::Fails { row, column } })
}

fn uncertain(system: &System, row: usize, column: usize, row_first: bool) -> GaveUp {
    let Ok(model) = system.lotka_volterra() else {
        return GaveUp::new("the system is not of Lotka-Volterra form");
    };
    let cross = |i: usize, k: usize| model.growth[i].clone() * model.interaction[k][column].clone();
    let margin = cross(column, row) - cross(row, column);
    let inequality = format!("inequality (2) for {} on the axis of {}", system.names()[row], system.names()[column]);
    doubt(system, &inequality, &if row_first { margin } else { -margin })
}

/// For each entry `(i, j)`, whether the nullcline of `i` is proved to meet axis `j` above that of `j` (`Some(true)`)
/// or below it.
struct Ranking(Vec<Vec<Option<bool>>>);

impl Ranking {
    fn of(community: &Community) -> Self {
        let size = community.size();
        let own: Vec<_> =
            (0..size).map(|j| (community.least_intercept(j, j), community.greatest_intercept(j, j))).collect();
        let side = |i: usize, j: usize| {
            if community.least_intercept(i, j) > own[j].1 {
                return Some(true);
            }
            (community.greatest_intercept(i, j) < own[j].0).then_some(false)
        };
        Self(
            (0..size)
                .into_par_iter()
                .with_min_len(competition::ROWS_PER_TASK)
                .map(|i| (0..size).map(|j| side(i, j)).collect())
                .collect(),
        )
    }

    fn may_precede(&self, first: usize, second: usize) -> bool {
        self.0[first][second] == Some(true) && self.0[second][first] == Some(false)
    }

    /// The only order in which (2) could hold.
    fn order(&self) -> Vec<usize> {
        let mut order: Vec<_> = (0..self.0.len()).collect();
        order.sort_by_cached_key(|&j| self.0.iter().filter(|row| row[j] == Some(true)).count());
        order
    }

    /// An entry whose inequality is not proved in this order.
    fn violation(&self, order: &[usize]) -> Option<(usize, usize)> {
        let places = (0..order.len()).flat_map(|a| (0..order.len()).map(move |b| (a, b)));
        let mut failing = places.filter(|&(a, b)| a != b && self.0[order[a]][order[b]] != Some(a < b));
        failing.next().map(|(a, b)| (order[a], order[b]))
    }

    /// Two or three species that cannot be ranked, given a pair that [`Self::order`] gets wrong.
    fn cycle(&self, a: usize, b: usize) -> Vec<usize> {
        let species = || 0..self.0.len();
        let mut pairs = species().flat_map(|i| (0..i).map(move |j| (j, i)));
        if let Some((i, j)) = pairs.find(|&(i, j)| !self.may_precede(i, j) && !self.may_precede(j, i)) {
            return vec![i, j];
        }
        // Every pair is ranked. The winner of this one has no fewer superiors than the loser, so it is on a cycle.
        let (winner, loser) = if self.may_precede(a, b) { (a, b) } else { (b, a) };
        let third = species().find(|&k| self.may_precede(loser, k) && self.may_precede(k, winner));
        [winner, loser].into_iter().chain(third).collect()
    }
}

fn lyapunov(community: &Community, ranking: &Ranking) -> Result<Witness, GaveUp> {
    let size = community.size();
    let exact = |values: Vec<Rational>| values.into_iter().map(Exact).collect();
    let order = ranking.order();
    let (first, last) = (order[0], order[size - 1]);
    if size > 1 && (0..size).all(|j| community.least_intercept(first, j) > community.greatest_intercept(last, j)) {
        let mut powers = vec![Rational::new(); size];
        powers[first] = Rational::from(community.growth[last].hi() / community.growth[first].lo());
        powers[last] = Rational::from(-1);
        return Ok(Witness::Exponents(exact(powers)));
    }
    if size > MOST_SOLVED {
        return Err(GaveUp::new(format!("exact fixed points are sought for at most {MOST_SOLVED} species")));
    }
    let rational = community.exact();
    if let Some(Community { growth, competition }) = &rational
        && let Some(point) = linear::solve(competition, growth)
    {
        let Some(missing) = point.iter().position(|value| *value <= 0) else {
            return Ok(Witness::Interior(exact(point)));
        };
        let transposed: Vec<Vec<_>> =
            (0..size).map(|j| competition.iter().map(|row| row[j].clone()).collect()).collect();
        let unit: Vec<_> = (0..size).map(|j| Rational::from(-i8::from(j == missing))).collect();
        if let Some(powers) = linear::solve(&transposed, &unit) {
            return Ok(Witness::Exponents(exact(powers)));
        }
    }
    let optimum = stiemke(community).maximum().ok_or_else(|| GaveUp::new("the linear programme has no optimum"))?;
    let powers: Vec<_> = (0..size).map(|i| Rational::from(&optimum.primal[i] - &optimum.primal[size + i])).collect();
    if linear::dot(&stiemke(community).objective, &optimum.primal) > 0 {
        return Ok(Witness::Exponents(exact(powers)));
    }
    if rational.is_none() {
        return Err(GaveUp::new(
            "no exponents were found, and a fixed point can be exhibited only for rational coefficients",
        ));
    }
    let scale = optimum.dual[size].clone() + 1u32;
    Ok(Witness::Interior(exact(optimum.dual[..size].iter().map(|price| (price.clone() + 1u32) / &scale).collect())))
}

/// In the exponents' positive and negative parts: keep each coefficient of V'/V at least 0, and raise their sum to 1.
/// If the sum stays 0, the dual gives an interior fixed point (Stiemke's lemma).
fn stiemke(community: &Community) -> Programme<Rational> {
    let size = community.size();
    let worst = |entries: Vec<Range>| -> Vec<Rational> {
        entries.iter().map(|entry| entry.hi().clone()).chain(entries.iter().map(|entry| -entry.lo().clone())).collect()
    };
    let mut rows: Vec<_> =
        (0..size).map(|j| worst(community.competition.iter().map(|row| row[j].clone()).collect())).collect();
    rows.push(worst(community.growth.iter().map(|rate| -rate).collect()));
    let objective: Vec<_> = (0..2 * size).map(|k| -rows.iter().map(|row| &row[k]).sum::<Rational>()).collect();
    rows.push(objective.clone());
    Programme { objective, rows, limits: (0..size + 2).map(|row| Rational::from(u8::from(row > size))).collect() }
}
