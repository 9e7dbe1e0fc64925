//! What happens to every positive solution: parts 3 to 8 of proofs/toxicant-dynamics.md.

use super::model::{Point, over, times, zero};
use super::recognise::Coefficients;
use super::{Analysed, DYNAMICS, Model, Regime};
use crate::expr::Expr;
use crate::model::Community;
use crate::number::{Range, Rational};
use crate::rules::decay::{self, Species};
use crate::rules::{Check, Context, Extinction, Finding, competition, prose};

/// What is proved for every value of the parameters. Species are places among the system's variables.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Outcome {
    /// One equilibrium, at which just these species are present, attracts every positive solution.
    Survivors(Vec<usize>),
    /// Each of the two species alone is a sink.
    Sinks([usize; 2]),
    /// Both species stay away from 0. `stable` says whether their equilibrium is a sink, if that is proved.
    Permanent { species: [usize; 2], stable: Option<bool> },
}

impl Model<'_> {
    /// `None` on a line of equilibria, and where the parameters leave the regime open.
    pub(crate) fn outcome(&self) -> Option<Outcome> {
        let [x, y] = [self.given.places[0], self.given.places[1]];
        let species = [x.min(y), x.max(y)];
        Some(match self.regime().ok()? {
            Regime::XWins => Outcome::Survivors(vec![x]),
            Regime::YWins => Outcome::Survivors(vec![y]),
            Regime::Bistable => Outcome::Sinks(species),
            Regime::Line => return None,
            Regime::Coexistence if self.has_lyapunov_function() => Outcome::Survivors(species.to_vec()),
            Regime::Coexistence => Outcome::Permanent { species, stable: self.hurwitz_is_positive() },
        })
    }

    /// The sign of `H` where the nullclines cross, if it is strict and the same on the whole box.
    fn hurwitz_is_positive(&self) -> Option<bool> {
        // A map asks this of every cell, so each coordinate is enclosed only once.
        let [x, y, _] = self.crossing();
        let state = [self.range(&x).ok()?, self.range(&y).ok()?];
        let range = self.range_at(&self.hurwitz(&[0, 1, 2].map(Expr::var)), &state).ok()?;
        (*range.lo() > 0 || *range.hi() < 0).then(|| *range.lo() > 0)
    }

    /// Whether the Lyapunov function applies, given that each species invades the other.
    pub(super) fn has_lyapunov_function(&self) -> bool {
        let uncoupled = self.range(&times(&self.given.r, &self.given.g)) == Ok(Range::point(0));
        uncoupled || self.range(&self.d).is_ok_and(|range| *range.lo() >= 0)
    }

    /// Whether `x` invades `y`, and whether `y` invades `x`, where the parameters settle that. `as_facts` words an
    /// invasion that fails as the opposite statement, which holds.
    pub(super) fn invasions(&self, as_facts: bool) -> Vec<Check> {
        let Coefficients { alpha, b, big_b, beta, .. } = &self.given;
        let [x, y] = self.names();
        let (p, crowding) = if self.is_dynamic() { ("a0", "Ae") } else { ("(a - r1 c0)", "A") };
        let check = |[invader, resident]: [&str; 2], [left, right]: [String; 2], [gain, loss]: [Expr; 2]| {
            let invades = self.greater(format!("{invader} invades {resident}, {left} > {right}"), &gain, &loss).ok()?;
            if invades.holds || !as_facts {
                return Some(invades);
            }
            let cannot = |relation: &str| format!("{invader} cannot invade {resident}, {right} {relation} {left}");
            let strictly = self.greater(cannot(">"), &loss, &gain).ok().filter(|check| check.holds);
            Some(strictly.unwrap_or_else(|| Check::holds(cannot(">="))))
        };
        let of_x = check([x, y], [format!("{p} B"), "alpha b".into()], [times(&self.p, big_b), times(alpha, b)]);
        let sides = [times(&self.crowding, b), times(beta, &self.p)];
        of_x.into_iter().chain(check([y, x], [format!("{crowding} b"), format!("beta {p}")], sides)).collect()
    }

    /// The point that is proved to attract every positive solution, and the role of the species that dies out.
    pub(super) fn attractor(&self) -> Option<(Point, Option<usize>)> {
        match self.regime().ok()? {
            Regime::XWins => Some((self.x_alone(), Some(1))),
            Regime::YWins => Some((self.y_alone(), Some(0))),
            Regime::Coexistence if self.has_lyapunov_function() => Some((self.crossing(), None)),
            _ => None,
        }
    }

    /// "x dies out; y tends to 3/2".
    pub(super) fn sentence(&self, limit: &Point) -> Analysed<String> {
        let coordinates = self.coordinates(limit)?;
        let places = &self.given.places;
        let species = [0, 1].map(|role| coordinates[places[role]].clone());
        let burden = places.get(2).map_or(String::new(), |&c| {
            let vague = if coordinates[c].as_point().is_some() { "" } else { "a value in " };
            format!(", with the burden {} at {vague}{}", self.system.names()[c], coordinates[c])
        });
        Ok(prose::outcome(&self.names().map(str::to_owned), &species) + &burden)
    }

    /// Adds the limit and the extinction, if one point attracts every positive solution.
    pub(super) fn with_attractor(&self, context: &Context, finding: Finding) -> Analysed<Finding> {
        let Some((limit, loser)) = self.attractor() else {
            return Ok(finding);
        };
        let coordinates = self.coordinates(&limit).ok();
        let finding =
            finding.with_limit(coordinates.and_then(|all| all.iter().map(|x| x.as_point().cloned()).collect()));
        let Some(loser) = loser else {
            return Ok(finding.with_evidence([Check::holds(
                "A B >= alpha beta, so a Lyapunov function shows that the equilibrium attracts every positive solution",
            )]));
        };
        Ok(finding.with_rule(decay::RULE).with_extinction(self.extinction(context, loser)?))
    }

    /// The bound of `extinction-bounds`, for `x' = x (p + (r/L) c' - Ae x - alpha y)`. A borderline loser has no rate.
    fn extinction(&self, context: &Context, loser: usize) -> Analysed<Vec<Extinction>> {
        let Coefficients { alpha, b, big_b, beta, places, .. } = &self.given;
        let size = places.len();
        let none = vec![Range::default(); size];
        let mut community = Community { growth: none.clone(), competition: vec![none; size] };
        let mut species = vec![Species { swing: Rational::new(), capacity: Rational::new() }; size];
        for (role, (growth, row)) in [(&self.p, [&self.crowding, alpha]), (b, [beta, big_b])].into_iter().enumerate() {
            community.growth[places[role]] = self.range(growth)?;
            species[places[role]].capacity = self.range(&over(growth, row[role]))?.hi().clone();
            for (&column, entry) in places.iter().zip(row) {
                community.competition[places[role]][column] = self.range(entry)?;
            }
        }
        if let Some(initial) = context.case.initial.as_ref().filter(|_| self.is_dynamic()) {
            species[places[0]].swing = self.swing(&initial.state)?;
        }
        let (loser, winner) = (places[loser], places[1 - loser]);
        let ratio = |j: usize| community.competition[loser][j].lo().clone() / community.competition[winner][j].hi();
        let step = |weight, again: bool| {
            competition::elimination(&community, loser, vec![(winner, weight)], |j| again && j == loser).ok()
        };
        let Some(first) = step(ratio(winner).min(ratio(loser)), false) else {
            return Ok(vec![Extinction::new(context.names(), loser, None, None)]);
        };
        let steps: Vec<_> = [first].into_iter().chain(step(ratio(winner), true)).collect();
        Ok(decay::extinctions(context, Some(&species), &steps))
    }

    /// At least `(r/L) (sup c - inf c)` along every solution from a box of starts that are not negative.
    fn swing(&self, start: &[Range]) -> Analysed<Rational> {
        let Coefficients { big_a, r, g, h, l, a, places, .. } = &self.given;
        let (x, c) = (&start[places[0]], &start[places[2]]);
        let most_x = Range::point(self.range(&over(a, big_a))?.hi().max(x.hi()));
        let resting = self.range(&over(h, l))?;
        let burdens = (&resting + &(&self.range(&over(g, l))? * &most_x)).hull(&resting).hull(c);
        Ok(burdens.width() * self.range(&over(r, l))?.hi())
    }
}

/// The `fate` claim: one equilibrium attracts every positive solution.
pub(super) fn fate(context: &Context, model: &Model) -> Analysed<Finding> {
    let [x, y] = model.names();
    let rules = [DYNAMICS];
    let finding = match (model.regime()?, model.attractor()) {
        (_, Some((limit, _))) => {
            let summary = model.sentence(&limit).unwrap_or_else(|_| format!("{x} and {y} coexist at an equilibrium"));
            model.with_attractor(context, Finding::proved(&rules, summary))?
        }
        (Regime::Bistable, _) => {
            let (first, second) = (model.show(&model.x_alone())?, model.show(&model.y_alone())?);
            Finding::refuted(&rules, format!("the winner depends on the start: {first} and {second} are both sinks"))
        }
        (Regime::Line, _) => {
            Finding::refuted(&rules, "the limit depends on the start: a whole segment of positive states is at rest")
        }
        _ => {
            let point = model.crossing();
            let falls = model.greater("the Routh-Hurwitz determinant H < 0", &zero(), &model.hurwitz(&point))?;
            let both = format!("{x} and {y} both survive for ever");
            let at = model.show(&point)?;
            if falls.holds {
                Finding::refuted(&rules, format!("{both}, but their only equilibrium {at} is unstable"))
                    .with_evidence([falls])
            } else {
                let advice = "as A B < alpha beta; try `fate-from-start`";
                Finding::undecided(&rules, format!("{both}, but no Lyapunov function is known for {at}, {advice}"))
            }
        }
    };
    Ok(finding.with_hypotheses([model.signs_hold()]).with_evidence(model.invasions(true)))
}
