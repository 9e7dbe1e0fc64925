//! The doses at which the outcome changes: part 9 of proofs/toxicant-dynamics.md.

use super::Model;
use super::model::{folded, over, times};
use super::recognise::Coefficients;
use crate::expr::{Expr, Leaf};
use crate::number::rational::simplest_between;
use crate::number::{Range, Rational};
use crate::rules::Finding;

const BISECTIONS: usize = 64;

/// Adds, as figures, each threshold that a dose of 0 or more can reach.
pub(super) fn add(model: &Model, mut finding: Finding) -> Finding {
    let Coefficients { a, alpha, b, big_b, beta, r, l, dose, .. } = &model.given;
    let Some((name, unit)) = dose.as_ref().filter(|(_, unit)| model.range(unit).is_ok_and(|unit| *unit.lo() > 0))
    else {
        return finding;
    };
    let [x, y] = model.names();
    let dose_at = |p: Expr| (a.clone() - p) * l.clone() / times(r, unit);
    let exact = [
        (format!("{name} above which {y} invades {x}"), times(&model.crowding, b) / beta.clone()),
        (format!("{name} above which {x} cannot invade {y}"), times(alpha, b) / big_b.clone()),
        (format!("{name} above which {x} dies out even alone"), Expr::constant(0)),
    ];
    let exact = exact.into_iter().filter_map(|(label, p)| {
        let dose = dose_at(p);
        Some((label, model.range(&dose).and(model.range(&folded(dose))).ok()?))
    });
    let along = model.on_nullcline(Expr::time() * over(b, beta));
    let dose_along = dose_at(times(&model.crowding, &along[0]) + times(alpha, &along[1]));
    let hopf = hopf_points(model, &model.hurwitz(&along)).into_iter().flatten().zip(["regains", "loses"]);
    let hopf = hopf.filter_map(|(share, verb)| {
        let label = format!("{name} at which coexistence {verb} its stability (a Hopf point)");
        Some((label, at_share(&dose_along, &share)?))
    });
    let mut thresholds: Vec<_> = exact.chain(hopf).filter(|(_, dose)| *dose.hi() >= 0).collect();
    thresholds.sort_by_key(|(_, dose)| dose.mid());
    for (label, dose) in thresholds {
        finding = finding.with_figure(label, &dose);
    }
    finding
}

fn at_share(function: &Expr, share: &Range) -> Option<Range> {
    function.range(&|leaf| (leaf == Leaf::Time).then(|| share.clone())).ok()
}

/// The two roots in (0, 1) of `H`, a cubic in the share that is written as the time. `H > 0` at both ends.
/// Only for rational coefficients with `Delta > 0`.
fn hopf_points(model: &Model, hurwitz: &Expr) -> Option<[Range; 2]> {
    model.delta.as_rational().filter(|delta| **delta > 0)?;
    let value = |function: &Expr, share: &Rational| at_share(function, &Range::point(share))?.as_point().cloned();
    let mut derivative = hurwitz.clone();
    let mut next = || {
        derivative = derivative.derivative(Leaf::Time);
        value(&derivative, &Rational::new())
    };
    let (first, second, third) = (next()?, next()?, next()?);
    let root = Range::point(second.clone().square() - first.clone() * &third * 2u32).sqrt().ok()?.mid();
    let (top, bottom) = if third == 0 { (-first, second) } else { (root - second, third) };
    let lowest = (bottom != 0).then(|| top / bottom).filter(|share| *share > 0 && *share < 1)?;
    value(hurwitz, &lowest).filter(|least| *least < 0)?;
    let root_towards = |end: u32| {
        let (mut negative, mut other) = (lowest.clone(), Rational::from(end));
        for _ in 0..BISECTIONS {
            let middle = Rational::from(&negative + &other) / 2u32;
            let side = if value(hurwitz, &middle)? < 0 { &mut negative } else { &mut other };
            *side = middle;
        }
        let simplest = simplest_between(&negative, &other);
        Some(if value(hurwitz, &simplest)? == 0 { Range::point(simplest) } else { Range::between(negative, other) })
    };
    Some([root_towards(0)?, root_towards(1)?])
}
