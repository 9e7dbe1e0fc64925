//! Finding the dominant prey and predator.

use super::GaveUp;
use super::parameters::{crossing, doubt, least_corner, require_settled_signs};
use crate::expr::Expr;
use crate::model::System;
use crate::rules::Context;
use crate::rules::ackleh::{Member, Web, Witness};

pub(super) fn find(context: &Context) -> Result<Witness, GaveUp> {
    let system = context.system();
    require_settled_signs(system)?;
    let Ok(web) = Web::of(system) else {
        return Ok(Witness::Shape);
    };
    match [&web.prey, &web.predators].map(|group| leader(system, group)) {
        [Ok(Lead::Tied(first, second)), _] | [_, Ok(Lead::Tied(first, second))] => Ok(Witness::Tie { first, second }),
        [Ok(Lead::Sole(prey)), Ok(Lead::Sole(predator))] => Ok(Witness::Dominant { prey, predator }),
        [Err(gave_up), _] | [_, Err(gave_up)] => Err(gave_up),
    }
}

enum Lead {
    Sole(usize),
    Tied(usize, usize),
}

fn leader(system: &System, group: &[Member]) -> Result<Lead, GaveUp> {
    let best = group.iter().rev().max_by_key(|own| own.ratio_range().lo().clone()).unwrap_or(&group[0]);
    let others = || group.iter().rev().filter(|own| own.index != best.index);
    let rival = others().max_by_key(|own| own.ratio_range().hi().clone());
    let Some(rival) = rival.filter(|rival| rival.ratio_range().hi() >= best.ratio_range().lo()) else {
        return Ok(Lead::Sole(best.index));
    };
    if system.parameters().is_empty() {
        return Ok(Lead::Tied(best.index, rival.index));
    }
    // The lead may change hands inside the box. Look for the tie between, with all others at their weakest.
    let margin = best.gain.expr.clone() * rival.loss.expr.clone() - rival.gain.expr.clone() * best.loss.expr.clone();
    let mut gave_up = doubt(system, &format!("the dominance of {}", system.names()[best.index]), &margin);
    let secure = least_corner(system, &(Expr::sum(others().map(Member::ratio)) - best.ratio()));
    gave_up.suspects.extend(crossing(system, &margin, secure));
    Err(gave_up)
}
