//! Finding the rivals of (1.3) and the weights of (1.4), or showing that there are none.

use rayon::prelude::*;

use super::GaveUp;
use super::mix::{self, Mix};
use super::parameters::{doubt, require_settled_signs};
use crate::expr::Expr;
use crate::model::{Community, System, Theorem};
use crate::number::Exact;
use crate::rules::exclusion::Witness;
use crate::rules::{Context, competition};

pub(super) fn find(context: &Context) -> Result<Witness, GaveUp> {
    let system = context.system();
    require_settled_signs(system)?;
    let Ok(community) = competition::positive(system) else {
        return Ok(Witness::Shape);
    };
    let found = if context.is(Theorem::MontesDeOcaZeeman) { rivals(community) } else { mixes(community) };
    match found {
        Ok(Witness::NoRival { species, .. } | Witness::NoMix { species, .. }) | Err(species)
            if !system.parameters().is_empty() =>
        {
            Err(doubt(system, &format!("the exclusion of {}", context.names()[species]), &handicap(system, species)))
        }
        Ok(witness) => Ok(witness),
        Err(species) => Err(GaveUp::new(format!(
            "the linear programme for {} is too large to solve exactly",
            context.names()[species]
        ))),
    }
}

/// Rises with every coefficient that helps the earlier species to exclude `species`.
fn handicap(system: &System, species: usize) -> Expr {
    let Ok(model) = system.lotka_volterra() else {
        return Expr::constant(0);
    };
    let strength = |i: usize| Expr::sum(model.interaction[i][..=species].iter().chain([&model.growth[i]]).cloned());
    Expr::sum((0..species).map(strength)) - strength(species)
}

fn rivals(community: &Community) -> Result<Witness, usize> {
    let mut rivals = Vec::new();
    for species in 1..community.size() {
        let own: Vec<_> = (0..=species).map(|j| community.greatest_intercept(species, j)).collect();
        let columns: Vec<_> =
            (0..species).map_while(|k| (0..=species).find(|&j| own[j] >= community.least_intercept(k, j))).collect();
        if columns.len() == species {
            return Ok(Witness::NoRival { species, columns });
        }
        rivals.push(columns.len());
    }
    Ok(Witness::Rivals(rivals))
}

/// `Err` names a species for which nothing was found either way.
fn mixes(community: &Community) -> Result<Witness, usize> {
    /// Species are taken in batches, so that an early failure spares the larger programmes.
    const BATCH: usize = 8;
    let all: Vec<_> = (0..community.size()).collect();
    let mut mixes = Vec::new();
    for batch in all[1..].chunks(BATCH) {
        let find = |&species: &usize| mix::find(community, species, &all[..species], &all[..=species]);
        let found: Vec<_> = if community.size() > 2 * BATCH {
            batch.par_iter().map(find).collect()
        } else {
            batch.iter().map(find).collect()
        };
        for (&species, mix) in batch.iter().zip(found) {
            match mix {
                Mix::Found(weights) => {
                    mixes.push(weights.into_iter().map(Exact).enumerate().filter(|(_, weight)| **weight > 0).collect())
                }
                Mix::Impossible(state) => {
                    return Ok(Witness::NoMix { species, state: state.into_iter().map(Exact).collect() });
                }
                Mix::Unknown => return Err(species),
            }
        }
    }
    Ok(Witness::Mixes(mixes))
}
