//! Inequalities (1.3) of Montes de Oca and Zeeman (1996) and (1.4) of Ahmad (1999), for constant coefficients.
//! See proofs/exclusion.md.

use serde::{Deserialize, Serialize};

use super::competition::{self, all_positive, entry_name, growth_name, nullcline_below};
use super::decay::Elimination;
use super::parameters::tolerance_of;
use super::{Check, Context, Finding};
use crate::model::{Community, Theorem};
use crate::number::{Exact, Range, Rational};
use crate::rejection::{Rejection, require};

const RULE: &str = "exclusion";

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub(crate) enum Witness {
    /// The system is not competitive with positive constants.
    Shape,
    /// (1.3) holds: the earlier species `k_i` for each species but the first.
    Rivals(Vec<usize>),
    /// (1.3) fails: for each species before `species`, a column in which it does.
    NoRival { species: usize, columns: Vec<usize> },
    /// (1.4) holds: for each species but the first, earlier species with their positive weights `mu`.
    Mixes(Vec<Vec<(usize, Exact)>>),
    /// (1.4) fails: populations of the species up to `species`, at which it does not decline and no earlier one grows.
    NoMix { species: usize, state: Vec<Exact> },
}

pub(super) fn check(context: &Context, witness: &Witness) -> Result<Finding, Rejection> {
    let community = match competition::positive(context.system()) {
        Ok(community) => community,
        Err(finding) => {
            require!(*witness == Witness::Shape, "the system is not competitive with positive constants");
            return Ok(*finding);
        }
    };
    match (witness, context.is(Theorem::MontesDeOcaZeeman)) {
        (Witness::Rivals(rivals), true) => exclusion(context, community, rivals, |loser, &rival| {
            require!(rival < loser, "a rival must come before the species that it excludes");
            let columns: Vec<_> = (0..=loser).collect();
            competition::elimination_by(community, loser, rival, &columns, |j| j > loser)
        }),
        (Witness::Mixes(mixes), false) => exclusion(context, community, mixes, |loser, mix| {
            require!(mix.len() <= loser && mix.iter().all(|(k, _)| *k < loser), "a mix may use earlier species only");
            let mix = mix.iter().map(|(k, weight)| (*k, weight.0.clone())).collect();
            competition::elimination(community, loser, mix, |j| j > loser)
        }),
        (Witness::NoRival { species, columns }, true) => no_rival(context, community, *species, columns),
        (Witness::NoMix { species, state }, false) => no_mix(context, community, *species, state),
        _ => Err(Rejection::new("the witness is for other inequalities")),
    }
}

/// Eliminates the species from the last to the second, each by its entry of `witnesses`.
fn exclusion<W>(
    context: &Context,
    community: &Community,
    witnesses: &[W],
    eliminate: impl Fn(usize, &W) -> Result<Elimination, Rejection>,
) -> Result<Finding, Rejection> {
    require!(witnesses.len() + 1 == community.size(), "the witness needs one entry for each species but the first");
    let steps = witnesses.iter().enumerate().rev().map(|(index, witness)| eliminate(index + 1, witness));
    let steps = steps.collect::<Result<Vec<_>, _>>()?;
    let checks = steps.iter().rev().map(|step| tightest(context, community, step)).collect::<Result<Vec<_>, _>>()?;
    let finding = competition::sole_survivor(context, community, 0, steps, &[RULE])?;
    let finding = finding.with_tolerance(tolerance_of(&checks)).with_hypotheses(checks);
    Ok(match context.claim.solution() {
        Some(_) => finding.with_note("The offered solution is no counterexample, since the conclusion is proved."),
        None => finding,
    })
}

/// The printed inequality of one elimination, in the column where it is tightest.
fn tightest(context: &Context, community: &Community, step: &Elimination) -> Result<Check, Rejection> {
    let i = step.loser;
    let mixed =
        |value: &dyn Fn(usize) -> Rational| step.mix.iter().map(|(k, weight)| value(*k) * weight).sum::<Rational>();
    let harm = |j: usize| mixed(&|k| community.competition[k][j].hi().clone());
    let j = (0..=i).max_by_key(|&j| harm(j) / community.competition[i][j].lo()).unwrap_or(i);
    let check = match step.mix[..] {
        [(k, _)] => nullcline_below(community, i, k, j).ok(),
        _ => {
            let right = Range::point(mixed(&|k| community.growth[k].lo().clone()) / harm(j));
            let statement =
                format!("{}/{} < (sum mu[k] b[k])/(sum mu[k] c[k,{}])", growth_name(i), entry_name(i, j), j + 1);
            Check::less(statement, &community.intercept(i, j)?, &right)
        }
    };
    let mut check =
        check.filter(|check| check.holds).ok_or_else(|| Rejection::new("the mix does not satisfy (1.4)"))?;
    check.statement = format!("{}, the tightest for {}", check.statement, context.names()[i]);
    Ok(check)
}

fn no_rival(context: &Context, community: &Community, species: usize, columns: &[usize]) -> Result<Finding, Rejection> {
    require!(species > 0 && columns.len() == species, "the witness needs one column for each earlier species");
    let mut checks = vec![all_positive()];
    for (rival, &column) in columns.iter().enumerate() {
        require!(column <= species, "(1.3) says nothing of a later species' column");
        let check = nullcline_below(community, species, rival, column)?;
        require!(!check.holds, "{} holds", check.statement);
        checks.push(check);
    }
    let summary =
        format!("inequalities (1.3) fail: no single earlier species outcompetes {}", context.names()[species]);
    Ok(Finding::inapplicable(&[RULE], summary).with_hypotheses(checks))
}

fn no_mix(context: &Context, community: &Community, species: usize, state: &[Exact]) -> Result<Finding, Rejection> {
    require!((1..community.size()).contains(&species), "(1.4) says nothing of this species");
    require!(
        state.len() == species + 1 && state.iter().all(|value| **value >= 0),
        "the state is not one of the species up to the loser"
    );
    let pressure =
        |i: usize| community.competition[i].iter().zip(state).map(|(entry, value)| entry.scale(value)).sum::<Range>();
    require!(
        (0..species).all(|k| pressure(k).lo() >= community.growth[k].hi()),
        "an earlier species may grow at this state"
    );
    let name = &context.names()[species];
    let statement = format!("the growth of the best mix that is harmed no more than {name} > {}", growth_name(species));
    let check = Check::greater(statement, &pressure(species), &community.growth[species]).filter(|check| !check.holds);
    let check = check.ok_or_else(|| Rejection::new(format!("{name} may decline at this state")))?;
    let summary = format!("inequalities (1.4) fail for every lambda: no mix of earlier species outcompetes {name}");
    Ok(Finding::inapplicable(&[RULE], summary).with_hypotheses([all_positive(), check]))
}

#[cfg(test)]
mod tests {
    use crate::model::Verdict::{self, Inapplicable, Proved};
    use crate::testing::{case, judge};

    const EXAMPLE: &str = "[['1/2', '1/2', '4/3'], ['4/3', '4/3', '1/2'], [1, 1, 1]]";
    const ORDERED: &str = "[[1, 1, 2], [3, 2, 1], [2, 3, 3]]";
    const EQUAL: &str = "[[1, 1, 1], [1, 1, 1], [1, 1, 1]]";
    const SINGLE: &str = "montes-de-oca-zeeman";
    const MIXED: &str = "ahmad-3.1";

    #[test]
    fn witnesses_are_accepted_only_where_they_are_right() {
        let table: [(&str, &str, &str, Option<Verdict>); 18] = [
            (EXAMPLE, MIXED, r#"{"mixes": [[[0, "8/3"]], [[0, "6/11"], [1, "6/11"]]]}"#, Some(Proved)),
            (EXAMPLE, SINGLE, r#"{"mixes": [[[0, "8/3"]], [[0, "6/11"], [1, "6/11"]]]}"#, None),
            (EXAMPLE, MIXED, r#"{"mixes": [[[0, "3"]], [[0, "6/11"], [1, "6/11"]]]}"#, None),
            (EXAMPLE, MIXED, r#"{"mixes": [[[0, "8/3"]], [[0, "1/2"], [1, "1/2"]]]}"#, None),
            (EXAMPLE, MIXED, r#"{"mixes": [[[0, "8/3"]]]}"#, None),
            (EXAMPLE, MIXED, r#"{"mixes": [[[0, "8/3"]], []]}"#, None),
            (EXAMPLE, MIXED, r#"{"no-mix": {"species": 2, "state": ["0", "0", "1"]}}"#, None),
            (EXAMPLE, MIXED, r#"{"no-mix": {"species": 2, "state": ["1", "1", "1"]}}"#, None),
            (EXAMPLE, MIXED, r#"{"no-mix": {"species": 0, "state": ["0"]}}"#, None),
            (EXAMPLE, SINGLE, r#"{"rivals": [0, 0]}"#, None),
            (EXAMPLE, SINGLE, r#"{"no-rival": {"species": 2, "columns": [2, 0]}}"#, Some(Inapplicable)),
            (EXAMPLE, SINGLE, r#"{"no-rival": {"species": 2, "columns": [0, 0]}}"#, None),
            (EXAMPLE, SINGLE, r#"{"no-rival": {"species": 1, "columns": [2]}}"#, None),
            (ORDERED, SINGLE, r#"{"rivals": [0, 0]}"#, Some(Proved)),
            (ORDERED, SINGLE, r#"{"rivals": [0, 2]}"#, None),
            (ORDERED, MIXED, r#"{"mixes": [[[0, "2"]], [[0, "3/2"], [1, "-1/10"]]]}"#, None),
            (EQUAL, MIXED, r#"{"mixes": [[[0, "1"]], [[0, "1"]]]}"#, None),
            (EQUAL, MIXED, r#"{"no-mix": {"species": 1, "state": ["1", "0"]}}"#, Some(Inapplicable)),
        ];
        for (matrix, theorem, witness, expected) in table {
            let model = format!("[model]\nkind = 'competitive'\ngrowth = [1, 1, 1]\ncompetition = {matrix}\n");
            let case = case(&format!("{model}[[claim]]\ntheorem = '{theorem}'"));
            let verdict = judge(&case, &format!(r#"{{"exclusion": {witness}}}"#)).ok().map(|finding| finding.verdict());
            assert_eq!(verdict, expected, "{matrix} {theorem} {witness}");
        }
    }
}
