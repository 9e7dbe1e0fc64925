//! Inequalities (1.3): a rival for each species, or moments that show there is none.

use super::samples::{Probe, Samples};
use super::{GaveUp, logistic_plan, undecided};
use crate::rules::nonautonomous::extremes::{self, Extremes, Failure, MOST_DIGITS, terms};
use crate::rules::nonautonomous::time::{Curve, Moment, Side};
use crate::rules::nonautonomous::{Coefficient, Model, Witness};

pub(super) fn find(model: &Model, bounds: &Extremes, digits: u8, samples: &mut Samples) -> Result<Witness, GaveUp> {
    let best = |loser: usize| {
        (0..loser)
            .rev()
            .filter_map(|rival| Some((bounds.exclusion(loser, rival)?.1, rival)))
            .max()
            .map(|(_, rival)| rival)
    };
    let rivals: Vec<_> = (1..model.size()).map(best).collect();
    let open: Vec<_> = (1..model.size()).filter(|loser| rivals[loser - 1].is_none()).collect();
    let Some(&first) = open.first() else {
        return Ok(Witness::Rivals {
            rivals: rivals.into_iter().flatten().collect(),
            digits,
            logistic: logistic_plan(model),
        });
    };
    for closely in [false, true] {
        for &species in &open {
            let failures: Option<Vec<_>> =
                (0..species).map(|rival| failure(model, species, rival, samples, closely)).collect();
            if let Some(failures) = failures.filter(|failures| extremes::none(model, species, failures).is_ok()) {
                return Ok(Witness::NoRival { species, failures });
            }
        }
    }
    if digits < MOST_DIGITS {
        return find(model, &Extremes::of(model, MOST_DIGITS)?, MOST_DIGITS, samples);
    }
    Err(undecided(model, "(1.3)", first))
}

/// The column and the moments at which the rival does worst.
fn failure(model: &Model, loser: usize, rival: usize, samples: &mut Samples, closely: bool) -> Option<Failure> {
    let mut in_column = |column: usize| {
        let sides = [Side::Greatest, Side::Least, Side::Least, Side::Greatest];
        let found = (terms(loser, rival, column).into_iter().zip(sides))
            .map(|(which, side)| extreme(model, which, side, samples, closely));
        let (values, at): (Vec<_>, Vec<_>) = found.collect::<Option<_>>()?;
        Some((values[0] * values[3] / (values[1] * values[2]), Failure { column, at: at.try_into().ok()? }))
    };
    let worst = (0..=loser).filter_map(&mut in_column).max_by(|a, b| a.0.total_cmp(&b.0))?;
    (worst.0 > 1.0 - 1e-9).then_some(worst.1)
}

/// The first sample at which a coefficient is about as extreme as at any.
fn extreme(
    model: &Model,
    which: Coefficient,
    side: Side,
    samples: &mut Samples,
    closely: bool,
) -> Option<(f64, Moment)> {
    let expr = model.coefficient(which).ok()?;
    if closely
        && expr.uses_time()
        && let Some(curve) = Curve::new(model.case, expr)
    {
        samples.add_near(&curve.extreme(side, 1e-5).1);
    }
    let probe = Probe::new(model.case, expr);
    let values = samples.all.iter().map(|sample| (probe.approx_value(sample), &sample.moment));
    // A limit is exact where a late time only rounds to it, so the close search prefers limits.
    let rank = |(value, moment): &(f64, &Moment)| {
        (if side == Side::Least { *value } else { -value }) - if moment.late == closely { 1e-13 * value } else { 0.0 }
    };
    let (value, moment) = values.filter(|(value, _)| value.is_finite()).min_by(|a, b| rank(a).total_cmp(&rank(b)))?;
    Some((value, moment.clone()))
}
