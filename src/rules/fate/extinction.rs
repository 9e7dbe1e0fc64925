//! The best bound that a checked proof gives on each species that dies out.

use super::Examined;
use super::doubles::enclosed;
use super::equilibrium::Equilibrium;
use super::invasion::just_below;
use super::lyapunov::{Descent, Valley};
use super::region::Region;
use crate::number::rational::round_down;
use crate::number::{Range, Rational};
use crate::rules::{Context, Extinction, basin, decay};

/// `followed` is the flow from the initial box, if the witness has it.
pub(super) fn list(context: &Context, examined: &Examined, followed: Option<&basin::Followed>) -> Vec<Extinction> {
    let region = &examined.region;
    let mut bounds = decay::with_factors(context, &region.rates(), |start| {
        region.account(&enclosed(start)).log_factors.into_iter().map(Rational::from_f64).collect()
    });
    if let Some(Descent::Towards(valley)) = &examined.descent {
        bounds.extend(in_valley(context, region, valley));
    }
    // A bound from the flow also serves as a rate for other starts only if it is no faster than one that is proved.
    let fastest =
        |index: usize| bounds.iter().filter(|own| own.index == index).filter_map(|own| own.rate.clone()).max();
    let from_flow = followed.map_or(Vec::new(), |followed| followed.extinction(context));
    let capped = |bound: Extinction| Some(Extinction { rate: Some(fastest(bound.index)?.min(bound.rate?)), ..bound });
    let from_flow: Vec<_> = from_flow.into_iter().filter_map(capped).collect();
    let quality = |bound: &Extinction| {
        let coarse_rate = bound.rate.as_ref().map(|rate| round_down(rate, 2));
        (bound.log_factor.is_some(), coarse_rate, bound.log_factor.clone().map(|factor| -factor), bound.rate.clone())
    };
    bounds.extend(from_flow);
    bounds.sort_by_cached_key(|bound| (bound.index, std::cmp::Reverse(quality(bound))));
    bounds.dedup_by_key(|bound| bound.index);
    bounds
}

fn in_valley(context: &Context, region: &Region, valley: &Valley) -> Vec<Extinction> {
    let invasion = &valley.equilibrium.invasion;
    let exponent = |j: usize| Some(Rational::from(-invasion[j].hi())).filter(|exponent| *exponent > 0);
    let dying = |&j: &usize| !valley.survivors.contains(&j) && (valley.attracts || valley.drain[j] > 0);
    if !valley.drains_all() {
        let rate = |j: usize| exponent(j).filter(|_| valley.attracts).map(|exponent| just_below(&exponent));
        return (0..invasion.len()).filter(dying).map(|j| Extinction::new(context.names(), j, rate(j), None)).collect();
    }
    let short = |j: usize, rate: Rational| if invasion[j].as_point().is_some() { rate } else { round_down(&rate, 6) };
    let rates: Vec<_> = (0..invasion.len()).filter_map(|j| Some((j, short(j, exponent(j)?)))).collect();
    let losers: Vec<_> = rates.iter().map(|(j, _)| *j).collect();
    let needed = context.case.initial.is_some() && !losers.is_empty();
    let enclosure = needed.then(|| Equilibrium::enclosed(&region.doubles, &valley.survivors)).flatten();
    decay::with_factors(context, &rates, |start: &[Range]| match &enclosure {
        Some((_, mixes)) => {
            valley.log_factors(region, mixes, &losers, &enclosed(start)).into_iter().map(Rational::from_f64).collect()
        }
        None => vec![None; losers.len()],
    })
}
