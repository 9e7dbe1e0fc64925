//! The mean of a periodic function, by the midpoint rule with its error. See proofs/seasonal-growth.md.

use super::time::simplified;
use crate::expr::{Expr, Leaf};
use crate::model::System;
use crate::number::{Integer, Interval, Range, Rational};

/// Pieces for each turn of the fastest wave, and the nodes that all pieces may visit.
const PIECES: u32 = 1 << 10;
const MOST_WORK: u32 = 1 << 20;

/// Encloses the mean of a function with this period and highest harmonic, and bounds the size of the integral of
/// its deviation from the mean over any interval.
pub(super) fn mean_and_swing(
    system: &System,
    function: &Expr,
    period: &Expr,
    highest: &Integer,
) -> Option<(Range, Rational)> {
    let value = simplified(&function.substitute(&|leaf| (leaf == Leaf::Time).then(|| period.clone() * Expr::time())));
    let small = |expr: &Expr| expr.size() < MOST_WORK / PIECES;
    let slope = small(&value).then(|| value.derivative(Leaf::Time)).filter(small);
    let bend = slope.as_ref().map(|slope| slope.derivative(Leaf::Time)).filter(small);
    let wanted = highest.to_u32().map_or(u32::MAX, |turns| turns.saturating_mul(PIECES));
    let pieces = wanted.min(MOST_WORK / 8 / value.size()).max(16).next_power_of_two();
    let parameters: Vec<_> = system.parameters().iter().map(|own| Interval::enclosing(&own.range)).collect();
    let on = |expr: &Expr, turns: Interval| {
        expr.interval(&|leaf| if let Leaf::Param(index) = leaf { Some(parameters[index]) } else { Some(turns) }).ok()
    };
    let length = Interval::around(&Rational::from((1, pieces)));
    let error_weight = (length * length).div(Interval::around(&Rational::from(24))).ok()?;
    let mut averages = Vec::new();
    for piece in 0..pieces {
        let at = |share: f64| Some(Interval::point(f64::from(piece) + share).ok()? * length);
        let turns = at(0.0)?.hull(at(1.0)?);
        let values = on(&value, turns)?;
        let smooth = || {
            on(slope.as_ref()?, turns)?;
            (on(&value, at(0.5)?)? + error_weight * on(bend.as_ref()?, turns)?).intersect(values)
        };
        averages.push((smooth().unwrap_or(values), values));
    }
    let mean = averages.iter().fold(Interval::ZERO, |sum, (average, _)| sum + *average) * length;
    let (mut integral, mut reach) = (Interval::ZERO, Interval::ZERO);
    for (average, values) in averages {
        reach = reach.hull(integral + length.hull(Interval::ZERO) * (values - mean));
        integral = integral + length * (average - mean);
    }
    Some((mean.to_range().ok()?.outward(12), reach.to_range().ok()?.width() * system.range_of(period).ok()?.hi()))
}
