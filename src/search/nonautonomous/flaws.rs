//! Looking for a coefficient that provably breaks a hypothesis.

use super::samples::{Probe, Samples};
use crate::rules::nonautonomous::flaw::{self, Flaw};
use crate::rules::nonautonomous::time::{Curve, Side, bounds};
use crate::rules::nonautonomous::{Coefficient, Model, growth, mixes};

/// Coefficients without proved bounds that are examined closely.
const MOST_EXAMINED: usize = 6;

pub(super) fn find(model: &Model, samples: &mut Samples) -> Option<Flaw> {
    let species = 0..model.size();
    let entries = species.clone().flat_map(|i| (0..model.size()).map(move |j| Coefficient::Competition(i, j)));
    let rates = species.clone().flat_map(|i| [Coefficient::Growth(i), Coefficient::Perturbation(i)]);
    let is_bounded = |which: &Coefficient| match which {
        Coefficient::Competition(..) => model.positive(*which, mixes::TOLERANCE).is_ok(),
        Coefficient::Growth(_) if !model.seasonal => model.positive(*which, mixes::TOLERANCE).is_ok(),
        _ => model.coefficient(*which).is_ok_and(|expr| bounds(model.case, expr, 1.0).is_some()),
    };
    let mut doubtful = rates.chain(entries).filter(|which| !is_bounded(which)).take(MOST_EXAMINED);
    doubtful.find_map(|which| in_bounds(model, which, samples)).or_else(|| {
        let mut seasonal = species.filter(|_| model.seasonal);
        seasonal.find_map(|i| in_growth(model, i, samples)).or_else(|| accepted(model, [Flaw::Frequencies]))
    })
}

fn accepted(model: &Model, flaws: impl IntoIterator<Item = Flaw>) -> Option<Flaw> {
    flaws.into_iter().find(|flaw| flaw::check(model, flaw).is_ok())
}

fn in_bounds(model: &Model, which: Coefficient, samples: &mut Samples) -> Option<Flaw> {
    let expr = model.coefficient(which).ok()?;
    let probe = Probe::new(model.case, expr);
    let among = |samples: &Samples| {
        let flaws = samples.all.iter().flat_map(|sample| {
            let (at, value) = (&sample.moment, probe.approx_value(sample));
            let low = (value < 1e-9).then(|| Flaw::NotPositive(which, at.clone()));
            let wild = if at.late { Flaw::Unbounded(which, at.clone()) } else { Flaw::Undefined(which, at.clone()) };
            low.into_iter().chain([wild])
        });
        accepted(model, flaws)
    };
    among(samples).or_else(|| {
        let curve = Curve::new(model.case, expr)?;
        for side in [Side::Least, Side::Greatest] {
            samples.add_near(&curve.extreme(side, 1e-6).1);
        }
        among(samples)
    })
}

fn in_growth(model: &Model, species: usize, samples: &Samples) -> Option<Flaw> {
    let moments = |late: bool| samples.all.iter().map(|sample| sample.moment.clone()).filter(move |at| at.late == late);
    let lasting = |which| moments(true).map(move |at| Flaw::Lasting(which, at));
    let perturbed = !model.perturbation[species].is_zero();
    accepted(model, lasting(Coefficient::Perturbation(species)).filter(|_| perturbed)).or_else(|| {
        growth::steady(model, species).ok()?;
        let periods = moments(false).filter(|_| model.period.is_some()).map(|at| Flaw::Period(species, at));
        accepted(model, [Flaw::Mean(species)].into_iter().chain(lasting(Coefficient::Growth(species))).chain(periods))
    })
}
