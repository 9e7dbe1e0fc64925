//! Inequalities (1.4) of Ahmad (1999) for all `t >= t0`. See proofs/seasonal-exclusion.md.

use serde::{Deserialize, Serialize};

use super::growth::{self, Growth, Season};
use super::model::all_positive;
use super::outcome::{Standing, conclude};
use super::time::{Moment, bounds, never_negative, simplified, together};
use super::{Coefficient, Mix, Model, flaw};
use crate::expr::Expr;
use crate::flow::Plan;
use crate::model::Theorem;
use crate::number::rational::{brief, round_down};
use crate::number::{Exact, Range, Rational};
use crate::rejection::{Rejection, require};
use crate::rules::{Check, Finding, prose};

pub(super) const RULES: [&str; 3] = ["seasonal-exclusion", growth::RULE, flaw::RULE];
/// How closely the bounds on competition are sought. Only the factors of the explicit bounds feel it.
pub(crate) const TOLERANCE: f64 = 0.01;

/// One of the inequalities (1.4), with its weight in an average.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Share {
    pub(crate) column: usize,
    pub(crate) at: Moment,
    pub(crate) weight: Exact,
}

/// Each species but the first, with its mix, once the mixes are seen to be well formed.
pub(super) fn losers<'a>(model: &Model, mixes: &'a [Mix]) -> Result<Vec<(usize, &'a Mix)>, Rejection> {
    require!(mixes.len() + 1 == model.size(), "the witness needs one mix for each species but the first");
    let losers: Vec<_> = (1..).zip(mixes).collect();
    for (loser, mix) in &losers {
        require!(
            (1..=*loser).contains(&mix.len()) && mix.iter().all(|(k, weight)| k < loser && **weight > 0),
            "a mix must give positive weights to earlier species"
        );
    }
    Ok(losers)
}

/// "8/3 m[1] + m[2]", cut short if it is long.
pub(super) fn written(mix: &Mix, term: impl Fn(usize) -> String) -> String {
    if mix.len() > 3 {
        return format!("a mix of {} to {}", term(mix[0].0 + 1), term(mix[mix.len() - 1].0 + 1));
    }
    let weighted = |(k, weight): &(usize, Exact)| {
        if **weight == 1 { term(k + 1) } else { format!("{} {}", brief(weight), term(k + 1)) }
    };
    mix.iter().map(weighted).collect::<Vec<_>>().join(" + ")
}

/// At most `sum mu_k m_k - m_loser`.
pub(crate) fn rate(model: &Model, seasons: &[Season], loser: usize, mix: &Mix) -> Rational {
    let mixed: Rational = mix.iter().map(|(k, weight)| seasons[*k].mean.lo().clone() * &**weight).sum();
    let apart = mixed - seasons[loser].mean.hi();
    let jointly = || {
        let terms = mix.iter().map(|(k, weight)| Some(Expr::constant(&**weight) * seasons[*k].exact()?.clone()));
        let lead = Expr::sum(terms.collect::<Option<Vec<_>>>()?) - seasons[loser].exact()?.clone();
        Some(bounds(model.case, &simplified(&lead), 1e-3)?.range?.lo().clone())
    };
    jointly().map_or(apart.clone(), |joint| joint.max(apart))
}

/// Whether the mix is proved to suffer no more than the loser from this species, at any time.
pub(crate) fn is_harmed_less(model: &Model, loser: usize, mix: &Mix, column: usize) -> bool {
    let (case, own, harm) = (model.case, &model.competition[loser][column], model.harm(mix, column));
    // A factor that is common to the column cancels in the quotient.
    let as_quotient = || never_negative(case, &(Expr::constant(1) - simplified(&(harm.clone() / own.clone()))));
    never_negative(case, &(own.clone() - harm.clone()))
        || (bounds(case, own, TOLERANCE).is_some_and(|own| own.is_positive()) && as_quotient())
}

pub(super) fn uniform(model: &Model, mixes: &[Mix], logistic: Option<&Plan>) -> Result<Finding, Rejection> {
    let losers = losers(model, mixes)?;
    let Growth { seasons, swings, mut checks } = Growth::of(model)?;
    let competition = model.competition_bounds(TOLERANCE)?;
    checks.push(all_positive("c[i,j]", competition.iter().flatten()));
    let mut steps = Vec::new();
    for (loser, mix) in losers {
        let (name, row) = (model.name(loser), loser + 1);
        for column in 0..=loser {
            let other = model.name(column);
            require!(
                is_harmed_less(model, loser, mix, column),
                "the mix may suffer more from {other} than {name} does"
            );
        }
        let rate = rate(model, &seasons, loser, mix);
        require!(rate > 0, "the mix may grow no faster than {name}");
        let harm = written(mix, |k| format!("c[{k},j]"));
        checks.push(Check::holds(format!("c[{row},j] >= {harm}, for j <= {row} and all t >= t0")));
        let own = seasons[loser].mean.lo();
        let own = if seasons[loser].mean.as_point().is_some() { own.clone() } else { round_down(own, 12) };
        let statement = format!("{} > m[{row}]", written(mix, |k| format!("m[{k}]")));
        checks.extend(Check::greater(statement, &Range::point(own.clone() + &rate), &Range::point(own)));
        steps.push((loser, mix.clone(), rate));
    }
    let means = seasons.into_iter().map(|season| season.mean).collect();
    conclude(model, &RULES, Standing { means, swings, competition, checks }, steps, logistic)
}

/// `c_kj / c_ij`, which (1.4) compares with `m_k / m_i`.
pub(crate) fn ratio(model: &Model, rival: usize, loser: usize, column: usize) -> Expr {
    model.competition[rival][column].clone() / model.competition[loser][column].clone()
}

/// If a coefficient is undefined or not positive the theorem is inapplicable as well, so neither needs proof here.
pub(crate) fn none(model: &Model, species: usize, average: &[Share]) -> Result<Finding, Rejection> {
    let case = model.case;
    require!((1..model.size()).contains(&species), "(1.4) says nothing of this species");
    require!(
        (1..=species + 1).contains(&average.len())
            && average.iter().all(|share| share.column <= species && *share.weight > 0),
        "the average must give positive weights to at most as many inequalities as there are species up to the loser"
    );
    together(case, &average.iter().map(|share| &share.at).collect::<Vec<_>>())?;
    let total: Rational = average.iter().map(|share| &*share.weight).sum();
    let own = Season::of(model, species)?;
    require!(*own.mean.lo() > 0, "the mean growth may not be positive");
    let (mut checks, mut strict) = (Vec::new(), true);
    for rival in 0..species {
        let term = |share: &Share| {
            Some(share.at.value(case, &ratio(model, rival, species, share.column))?.scale(&share.weight))
        };
        let harm: Option<Range> = average.iter().map(term).sum();
        let harm = harm.ok_or_else(|| Rejection::new("a coefficient has no known value at a moment of the witness"))?;
        let (k, i) = (rival + 1, species + 1);
        let statement = match average {
            [only] => format!("c[{k},{j}]/c[{i},{j}] < m[{k}]/m[{i}]", j = only.column + 1),
            _ => format!("the average of c[{k},j]/c[{i},j] < m[{k}]/m[{i}]"),
        };
        let short = |range: Range| if range.as_point().is_some() { range } else { range.outward(20) };
        let growth = short(Season::of(model, rival)?.over(&own)?);
        let harm = short(harm.scale(&total.clone().recip()));
        strict &= harm.lo() > growth.hi();
        let check = Check::less(statement, &harm, &growth).filter(|check| !check.holds);
        checks.push(check.ok_or_else(|| Rejection::new(format!("{} may meet this average", model.name(rival))))?);
    }
    let fades = !strict && average.iter().any(|share| share.at.late);
    require!(!fades || !model.context.is(Theorem::Ahmad31), "a margin that fades does not break (1.4) as printed");
    let place = |share: &Share| {
        let about: Vec<_> = (0..=species).map(|k| &model.competition[k][share.column]).collect();
        format!("{} {}", Coefficient::Competition(species, share.column), share.at.text(case, &about))
    };
    let (name, places) = (model.name(species), prose::list(average.iter().map(place)));
    let summary = match fades {
        true => format!("inequalities (1.4) have no margin uniform in t: none is left against {name}, for {places}"),
        false => format!(
            "inequalities (1.4) fail for every lambda: no mix of earlier species outcompetes {name}, for {places}"
        ),
    };
    Ok(Finding::inapplicable(&RULES, summary).with_hypotheses(checks))
}
