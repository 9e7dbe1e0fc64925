//! Competition with constant coefficients, by Zeeman (1995). See proofs/zeeman-*.md.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::competition::{self, ROWS_PER_TASK, all_positive, nullcline_below};
use super::parameters::tolerance_of;
use super::{Check, Context, Finding, prose, shape};
use crate::model::{Community, Theorem};
use crate::number::linear::dot;
use crate::number::rational::brief;
use crate::number::{Exact, Range, Rational};
use crate::rejection::{Rejection, require};

const INEQUALITIES: &str = "zeeman-inequalities";
const FIXED_POINTS: &str = "zeeman-fixed-points";
const LYAPUNOV: &str = "zeeman-lyapunov";
/// Up to this many species every inequality and eigenvalue is listed.
const LISTED_IN_FULL: usize = 4;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub(crate) enum Witness {
    /// The system is not competitive with positive constants.
    Shape,
    /// Inequalities (2) hold with the species in this order.
    Order(Vec<usize>),
    /// The inequality of (2) for this entry fails, with the species as labelled.
    Fails { row: usize, column: usize },
    /// Under (2), none of these species could come before the one listed before it, cyclically.
    Cycle(Vec<usize>),
    /// The product of the populations to these powers always rises.
    Exponents(Vec<Exact>),
    /// A fixed point with every population positive.
    Interior(Vec<Exact>),
}

pub(super) fn check(context: &Context, witness: &Witness) -> Result<Finding, Rejection> {
    let community = match competition::positive(context.system()) {
        Ok(community) => community,
        Err(finding) => {
            require!(*witness == Witness::Shape, "the system is not competitive with positive constants");
            return Ok(shape::varying(context).unwrap_or(*finding));
        }
    };
    let (lyapunov, relabels) = (context.is(Theorem::Zeeman51), context.is(Theorem::Zeeman22));
    match witness {
        Witness::Exponents(powers) if lyapunov => rising_product(context, community, powers),
        Witness::Interior(point) if lyapunov => interior_point(community, point),
        Witness::Order(order) if !lyapunov => {
            let mut sorted = order.clone();
            if relabels {
                sorted.sort_unstable();
            }
            require!(
                sorted.into_iter().eq(0..community.size()),
                "the witness is not an order that this theorem allows"
            );
            conclusion(context, community, order)
        }
        &Witness::Fails { row, column } if !lyapunov && !relabels => {
            require!(row != column, "the diagonal has no inequality");
            let check = inequality(community, row, column, row < column)?;
            require!(!check.holds, "{} holds", check.statement);
            let summary = format!("inequalities (2) fail with the species as labelled: {} is false", check.statement);
            Ok(Finding::inapplicable(&[INEQUALITIES], summary).with_hypotheses([all_positive(), check]))
        }
        Witness::Cycle(cycle) if relabels => no_order(context, community, cycle),
        _ => Err(Rejection::new("the witness is for another of Zeeman's statements")),
    }
}

/// The inequality of (2) for entry `(row, column)`, given whether the row's species comes first.
fn inequality(community: &Community, row: usize, column: usize, row_first: bool) -> Result<Check, Rejection> {
    let (lower, upper) = if row_first { (column, row) } else { (row, column) };
    nullcline_below(community, lower, upper, column)
}

/// Checks (2) in `order`. Returns its inequalities; for many species, the tightest on either side of each axis.
fn inequalities(community: &Community, order: &[usize]) -> Result<Vec<Check>, Rejection> {
    let on_axis = |(place, &column): (usize, &usize)| {
        let (mut earlier, mut later) = (order[..place].to_vec(), order[place + 1..].to_vec());
        if order.len() > LISTED_IN_FULL {
            earlier = Vec::from_iter(earlier.into_iter().min_by_key(|&row| community.least_intercept(row, column)));
            later = Vec::from_iter(later.into_iter().max_by_key(|&row| community.greatest_intercept(row, column)));
        }
        let rows = earlier.into_iter().map(|row| (row, true)).chain(later.into_iter().map(|row| (row, false)));
        rows.map(move |(row, row_first)| {
            let check = inequality(community, row, column, row_first)?;
            require!(check.holds, "{} is false", check.statement);
            Ok(check)
        })
    };
    // Collected whole, so that the first failure is reported at any thread count.
    let checks: Vec<_> = order.par_iter().enumerate().with_min_len(ROWS_PER_TASK).flat_map_iter(on_axis).collect();
    checks.into_iter().collect()
}

fn conclusion(context: &Context, community: &Community, order: &[usize]) -> Result<Finding, Rejection> {
    let checks = inequalities(community, order)?;
    let (names, winner) = (context.names(), order[0]);
    let mut finding = match context.claim.theorem() {
        Some(Theorem::Zeeman71) => axial_points(names, community)?,
        Some(Theorem::Zeeman74) => {
            let summary = format!("every fixed point lies on an axis, and only that of {} attracts", names[winner]);
            Finding::proved(&[FIXED_POINTS], summary).with_hypotheses([all_positive()])
        }
        _ => {
            let mut places = vec![0; order.len()];
            order.iter().enumerate().for_each(|(place, &species)| places[species] = place);
            let step = |place: usize| {
                competition::elimination_by(community, order[place], winner, &order[..=place], |j| places[j] > place)
            };
            let steps: Vec<_> = (1..order.len()).into_par_iter().with_min_len(ROWS_PER_TASK).map(step).collect();
            let steps = steps.into_iter().rev().collect::<Result<_, _>>()?;
            competition::sole_survivor(context, community, winner, steps, &[INEQUALITIES, "exclusion"])?
        }
    };
    if !order.is_sorted() {
        finding = finding
            .with_note(format!("The species rank as {}.", prose::list(order.iter().map(|&index| &names[index]))));
    }
    if order.len() > LISTED_IN_FULL {
        finding = finding.with_note("All of inequalities (2) hold; the tightest on each axis are shown.");
    }
    Ok(finding.with_tolerance(tolerance_of(&checks)).with_hypotheses(checks))
}

fn axial_points(names: &[String], community: &Community) -> Result<Finding, Rejection> {
    let summary = "each species alone at its carrying capacity is a hyperbolic fixed point, which exactly the species listed before it can invade";
    let mut finding = Finding::proved(&[FIXED_POINTS], summary).with_hypotheses([all_positive()]);
    let size = if community.size() <= LISTED_IN_FULL { community.size() } else { 0 };
    for j in 0..size {
        let capacity = community.intercept(j, j)?;
        for i in 0..size {
            let own = if i == j { Range::point(0) } else { community.growth[i].clone() };
            let loss = if i == j { community.growth[j].clone() } else { &community.competition[i][j] * &capacity };
            finding =
                finding.with_figure(format!("eigenvalue for {} at {} alone", names[i], names[j]), &(&own - &loss));
        }
    }
    Ok(finding)
}

fn no_order(context: &Context, community: &Community, cycle: &[usize]) -> Result<Finding, Rejection> {
    require!((2..=3).contains(&cycle.len()), "a cycle has two or three species");
    let mut checks = vec![all_positive()];
    for (&first, &second) in cycle.iter().zip(cycle.iter().cycle().skip(1)) {
        require!(first != second, "a cycle repeats a species");
        let needed = [inequality(community, second, first, true), inequality(community, first, second, false)];
        let mut failure = (needed.into_iter().flatten().find(|check| !check.holds))
            .ok_or_else(|| Rejection::new("one species of the cycle may well come before the other"))?;
        let names = context.names();
        failure.statement = format!("{}, needed for {} before {}", failure.statement, names[second], names[first]);
        checks.push(failure);
    }
    let species = prose::list(cycle.iter().map(|&index| &context.names()[index]));
    let summary = format!("inequalities (2) fail under every relabelling: {species} cannot be ranked");
    Ok(Finding::inapplicable(&[INEQUALITIES], summary).with_hypotheses(checks))
}

fn rising_product(context: &Context, community: &Community, powers: &[Exact]) -> Result<Finding, Rejection> {
    require!(powers.len() == community.size(), "the witness needs one exponent for each species");
    let used: Vec<_> = powers.iter().enumerate().filter(|(_, power)| ***power != 0).collect();
    let constant: Range = used.iter().map(|(i, power)| community.growth[*i].scale(power)).sum();
    let slope = |j: usize| -&used.iter().map(|(i, power)| community.competition[*i][j].scale(power)).sum::<Range>();
    let terms: Vec<_> = [constant].into_iter().chain((0..community.size()).map(slope)).collect();
    require!(terms.iter().all(|term| *term.lo() >= 0), "the product's growth rate has a negative coefficient");
    require!(terms.iter().any(|term| *term.lo() > 0), "the product's growth rate may be zero");
    let names = context.names();
    let factors: Vec<_> = used.iter().map(|(i, power)| format!("{}^({})", names[*i], brief(power))).collect();
    let product = if factors.len() <= LISTED_IN_FULL {
        factors.join(" ")
    } else {
        "a product of powers of the populations".into()
    };
    let finding = Finding::proved(&[LYAPUNOV], format!("the species cannot all coexist: V = {product} always rises"))
        .with_hypotheses([all_positive(), Check::holds("no fixed point has every population positive")])
        .with_evidence([Check::holds("V'/V is linear in the populations, with coefficients >= 0 that are not all 0")]);
    let labels =
        ["constant term".to_owned()].into_iter().chain(names.iter().map(|name| format!("coefficient of {name}")));
    Ok((labels.zip(&terms).filter(|(_, term)| *term.hi() > 0))
        .fold(finding, |finding, (label, term)| finding.with_figure(format!("{label} in V'/V"), term)))
}

fn interior_point(community: &Community, point: &[Exact]) -> Result<Finding, Rejection> {
    let Community { growth, competition } =
        community.exact().ok_or_else(|| Rejection::new("a fixed point needs rational coefficients"))?;
    let point: Vec<Rational> = point.iter().map(|value| value.0.clone()).collect();
    require!(
        point.len() == growth.len() && point.iter().all(|value| *value > 0),
        "the point is not inside the orthant"
    );
    require!(competition.iter().zip(&growth).all(|(row, rate)| dot(row, &point) == *rate), "the point is not fixed");
    let summary =
        format!("there is a fixed point with every population positive: {}", prose::list(point.iter().map(brief)));
    Ok(Finding::inapplicable(&[LYAPUNOV], summary)
        .with_hypotheses([all_positive(), Check::fails("no fixed point has every population positive")]))
}

#[cfg(test)]
mod tests {
    use crate::model::Verdict::{self, Inapplicable, Proved};
    use crate::testing::{case, judge};

    const ORDERED: &str = "[[1, 1, 2], [3, 2, 1], [2, 3, 3]]";
    const REVERSED: &str = "[[3, 3, 2], [1, 2, 3], [2, 1, 1]]";
    const COEXISTING: &str = "[[4, 1, 1], [1, 4, 1], [1, 1, 4]]";
    const TIED: &str = "[[1, 2, 2], [3, 2, 1], [2, 3, 3]]";

    #[test]
    fn witnesses_are_accepted_only_where_they_are_right() {
        let table: [(&str, &str, &str, Option<Verdict>); 22] = [
            (ORDERED, "2.1", r#"{"order": [0, 1, 2]}"#, Some(Proved)),
            (ORDERED, "2.1", r#"{"order": [0, 1]}"#, None),
            (ORDERED, "2.2", r#"{"order": [0, 0, 2]}"#, None),
            (ORDERED, "2.2", r#"{"order": [0, 2, 1]}"#, None),
            (ORDERED, "2.1", r#"{"fails": {"row": 0, "column": 1}}"#, None),
            (ORDERED, "2.1", r#"{"fails": {"row": 1, "column": 1}}"#, None),
            (ORDERED, "2.1", r#"{"fails": {"row": 9, "column": 1}}"#, None),
            (ORDERED, "2.1", r#""shape""#, None),
            (ORDERED, "2.2", r#"{"cycle": [0, 1, 2]}"#, None),
            (ORDERED, "2.2", r#"{"cycle": [1, 1]}"#, None),
            (ORDERED, "5.1", r#"{"exponents": ["1", "0", "-1"]}"#, Some(Proved)),
            (ORDERED, "5.1", r#"{"exponents": ["0", "0", "0"]}"#, None),
            (ORDERED, "5.1", r#"{"exponents": ["1", "-1", "0"]}"#, None),
            (ORDERED, "5.1", r#"{"interior": ["6", "0", "0"]}"#, None),
            (REVERSED, "2.2", r#"{"order": [2, 1, 0]}"#, Some(Proved)),
            (REVERSED, "7.4", r#"{"order": [2, 1, 0]}"#, None),
            (REVERSED, "2.2", r#"{"fails": {"row": 0, "column": 1}}"#, None),
            (COEXISTING, "5.1", r#"{"interior": ["1", "1", "1"]}"#, Some(Inapplicable)),
            (COEXISTING, "5.1", r#"{"interior": ["1", "1", "2"]}"#, None),
            (COEXISTING, "2.2", r#"{"cycle": [0, 1]}"#, Some(Inapplicable)),
            (TIED, "7.1", r#"{"order": [0, 1, 2]}"#, None),
            (TIED, "7.1", r#"{"fails": {"row": 0, "column": 1}}"#, Some(Inapplicable)),
        ];
        for (matrix, theorem, witness, expected) in table {
            let model = format!("[model]\nkind = 'competitive'\ngrowth = [6, 6, 6]\ncompetition = {matrix}\n");
            let case = case(&format!("{model}[[claim]]\ntheorem = 'zeeman-{theorem}'"));
            let verdict = judge(&case, &format!(r#"{{"zeeman": {witness}}}"#)).ok().map(|finding| finding.verdict());
            assert_eq!(verdict, expected, "{matrix} {theorem} {witness}");
        }
    }
}
