//! The search for reasons why no equilibrium attracts every positive solution.

use nalgebra::DMatrix;

use super::rest::{Rest, Sketch};
use super::stability::{abscissa, decimals, falling_metric};
use crate::model::Community;
use crate::number::linear::solve;
use crate::number::rational::approx_rational;
use crate::number::{Exact, Rational};
use crate::rules::fate::{self, Against, Proof, Resistant};
use crate::search::linear_programme::Programme;

/// Only so many equilibria are tried in pairs.
const MOST_PAIRED: usize = 6;

/// `rests` are the equilibria that seem to resist invasion.
pub(super) fn find(community: &Community, sketch: &Sketch, rests: &[Rest]) -> Option<Against> {
    let holds = |against: &Against| {
        fate::outcome(community, &Proof { against: Some(against.clone()), ..Proof::default() }).is_ok()
    };
    let is_stable = |rest: &&Rest| abscissa(&sketch.jacobian(rest)).is_some_and(|abscissa| abscissa < 0.0);
    let (stable, unstable): (Vec<_>, Vec<_>) = rests.iter().partition(is_stable);
    let sink = |rest: &Rest| match rest.present.len() {
        ..=2 => Some(Resistant { present: rest.present.clone(), metric: Vec::new() }),
        _ => with_metric(sketch, rest),
    };
    let sinks = pairs(stable.len()).filter_map(|(a, b)| Some(Against::Sinks([sink(stable[a])?, sink(stable[b])?])));
    let saddles = unstable.iter().take(MOST_PAIRED).filter_map(|rest| with_metric(sketch, rest).map(Against::Unstable));
    let rivals = pairs(rests.len()).filter_map(|(a, b)| rivals(community, [&rests[a], &rests[b]])).flatten();
    let growth = rests.is_empty().then(|| growth(community)).flatten();
    sinks.chain(saddles).chain(rivals).chain(growth).find(holds)
}

fn pairs(count: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..count.min(MOST_PAIRED)).flat_map(|b| (0..b).map(move |a| (a, b)))
}

fn with_metric(sketch: &Sketch, rest: &Rest) -> Option<Resistant> {
    // The metric is found for relative deviations, which are well scaled.
    let relative = DMatrix::from_diagonal(&rest.point.select_rows(&rest.present).map(f64::recip));
    let metric = &relative * falling_metric(&sketch.jacobian(rest))? * &relative;
    Some(Resistant { present: rest.present.clone(), metric: decimals(&(&metric + metric.transpose()), 10)? })
}

/// The two equilibria themselves; and two points between them, in case a whole segment is at rest.
fn rivals(community: &Community, rests: [&Rest; 2]) -> Option<[Against; 2]> {
    let Community { growth, competition } = community.exact()?;
    let exactly = |rest: &Rest| {
        let pick = |row: &[Rational]| rest.present.iter().map(|&j| row[j].clone()).collect::<Vec<_>>();
        let rows: Vec<_> = rest.present.iter().map(|&i| pick(&competition[i])).collect();
        let mut point = vec![Rational::new(); growth.len()];
        rest.present.iter().zip(solve(&rows, &pick(&growth))?).for_each(|(&i, value)| point[i] = value);
        Some(point)
    };
    let (first, second) = (exactly(rests[0])?, exactly(rests[1])?);
    let between = |thirds: u32| {
        first.iter().zip(&second).map(|(a, b)| Exact(Rational::from(b - a) * thirds / 3u32 + a)).collect()
    };
    Some([Against::Rivals([between(0), between(3)]), Against::Rivals([between(1), between(2)])])
}

/// Powers whose product of populations gains from time and loses to nobody.
fn growth(community: &Community) -> Option<Against> {
    let size = community.size();
    let column = |j: usize| community.competition.iter().map(|row| row[j].hi().clone()).collect();
    let programme = Programme {
        objective: community.growth.iter().map(|growth| growth.lo().clone()).collect(),
        rows: (0..size).map(column).chain([vec![Rational::from(1); size]]).collect(),
        limits: (0..=size).map(|row| Rational::from(u8::from(row == size))).collect(),
    };
    let powers = match size {
        ..=30 => programme.maximum()?.primal,
        31..=100 => {
            let powers = programme.approx().approx_maximum()?;
            powers.into_iter().map(|power| approx_rational(power, 1e-12)).collect::<Option<_>>()?
        }
        _ => return None,
    };
    Some(Against::Growth(powers.into_iter().map(Exact).collect()))
}
