//! What a rule establishes. Only the rules can make or change a [`Finding`].

use serde::Serialize;

use crate::model::Verdict;
use crate::number::rational::{decimal, round_down, round_up};
use crate::number::{Exact, Range, Rational};

/// A verdict with everything that supports it. `verify` recomputes all of it.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub(crate) struct Finding {
    verdict: Verdict,
    /// What was established, as one sentence with no full stop.
    summary: String,
    /// The pages of proofs/ that the verdict rests on.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    rules: Vec<&'static str>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    hypotheses: Vec<Check>,
    /// Checks on the conclusion.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    evidence: Vec<Check>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    extinction: Vec<Extinction>,
    #[serde(skip_serializing_if = "Option::is_none")]
    limit: Option<Vec<Exact>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    figures: Vec<Figure>,
    /// The verdict stands if every coefficient moves by up to this share of its size.
    #[serde(skip_serializing_if = "Option::is_none", serialize_with = "as_decimal")]
    tolerance: Option<Rational>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    notes: Vec<String>,
}

fn as_decimal<S: serde::Serializer>(value: &Option<Rational>, serializer: S) -> Result<S::Ok, S::Error> {
    value.as_ref().map(decimal).serialize(serializer)
}

/// A statement that was proved true or proved false.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub(crate) struct Check {
    pub(crate) statement: String,
    pub(crate) holds: bool,
    #[serde(flatten)]
    pub(crate) sides: Option<Sides>,
}

/// The two sides of an inequality, at their least favourable if it holds and their most favourable if not.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub(crate) struct Sides {
    pub(crate) left: Exact,
    pub(crate) relation: &'static str,
    pub(crate) right: Exact,
    /// The side that should be larger minus the other.
    pub(crate) margin: Exact,
}

impl Check {
    pub(super) fn holds(statement: impl Into<String>) -> Self {
        Self { statement: statement.into(), holds: true, sides: None }
    }

    pub(super) fn fails(statement: impl Into<String>) -> Self {
        Self { holds: false, ..Self::holds(statement) }
    }

    /// Decides `left < right` for all members of the two ranges; `None` if that depends on the members.
    pub(super) fn less(statement: impl Into<String>, left: &Range, right: &Range) -> Option<Self> {
        let holds = left.hi() < right.lo();
        let (left, right) = if holds { (left.hi(), right.lo()) } else { (left.lo(), right.hi()) };
        let margin = Rational::from(right - left).into();
        let sides = Sides { left: left.clone().into(), relation: "<", right: right.clone().into(), margin };
        (holds || left >= right).then(|| Self { statement: statement.into(), holds, sides: Some(sides) })
    }

    /// Decides `left > right`, as [`Self::less`] does.
    pub(super) fn greater(statement: impl Into<String>, left: &Range, right: &Range) -> Option<Self> {
        let mut check = Self::less(statement, right, left)?;
        check.sides = check.sides.map(|sides| Sides { left: sides.right, relation: ">", right: sides.left, ..sides });
        Some(check)
    }
}

/// A species tends to 0 in every positive solution that the claim concerns.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub(crate) struct Extinction {
    #[serde(skip)]
    pub(crate) index: usize,
    pub(crate) species: String,
    /// `u(t) <= K exp(-rate (t - t0))` for some `K` that depends on the solution.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) rate: Option<Exact>,
    /// `ln K`, for all `t >= t0` and every start in the initial box.
    #[serde(skip_serializing_if = "Option::is_none", serialize_with = "as_decimal")]
    pub(crate) log_factor: Option<Rational>,
}

impl Extinction {
    /// Rounds the factor up, and a rate of great length down.
    pub(super) fn new(names: &[String], index: usize, rate: Option<Rational>, log_factor: Option<Rational>) -> Self {
        let short = |rate: Rational| if rate.denom().significant_bits() > 64 { round_down(&rate, 12) } else { rate };
        let log_factor = log_factor.map(|factor| round_up(&factor, 6));
        Self { index, species: names[index].clone(), rate: rate.map(|rate| short(rate).into()), log_factor }
    }
}

/// A named number, given exactly or enclosed.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub(crate) struct Figure {
    pub(crate) name: String,
    #[serde(flatten)]
    pub(crate) amount: Amount,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Amount {
    Value(Exact),
    Bounds(Range),
}

impl Finding {
    fn new(verdict: Verdict, rules: &[&'static str], summary: String) -> Self {
        Self {
            verdict,
            summary,
            rules: rules.to_vec(),
            hypotheses: Vec::new(),
            evidence: Vec::new(),
            extinction: Vec::new(),
            limit: None,
            figures: Vec::new(),
            tolerance: None,
            notes: Vec::new(),
        }
    }

    pub(super) fn proved(rules: &[&'static str], summary: impl Into<String>) -> Self {
        Self::new(Verdict::Proved, rules, summary.into())
    }

    pub(super) fn inapplicable(rules: &[&'static str], summary: impl Into<String>) -> Self {
        Self::new(Verdict::Inapplicable, rules, summary.into())
    }

    pub(super) fn refuted(rules: &[&'static str], summary: impl Into<String>) -> Self {
        Self::new(Verdict::Refuted, rules, summary.into())
    }

    /// `summary` says why, and what to try. `rules` support any partial results that are added.
    pub(super) fn undecided(rules: &[&'static str], summary: impl Into<String>) -> Self {
        Self::new(Verdict::Undecided, rules, summary.into())
    }

    pub(super) fn with_rule(mut self, rule: &'static str) -> Self {
        if !self.rules.contains(&rule) {
            self.rules.push(rule);
        }
        self
    }

    pub(super) fn with_hypotheses(mut self, checks: impl IntoIterator<Item = Check>) -> Self {
        self.hypotheses.extend(checks);
        self
    }

    pub(super) fn with_evidence(mut self, checks: impl IntoIterator<Item = Check>) -> Self {
        self.evidence.extend(checks);
        self
    }

    pub(super) fn with_extinction(mut self, species: impl IntoIterator<Item = Extinction>) -> Self {
        self.extinction.extend(species);
        self.extinction.sort_by_key(|extinction| extinction.index);
        self
    }

    /// The point to which every solution that the claim concerns tends.
    pub(super) fn with_limit(self, point: Option<Vec<Rational>>) -> Self {
        Self { limit: point.map(|point| point.into_iter().map(Exact).collect()), ..self }
    }

    /// A number that lies in `range`; enclosures are rounded outward to twelve digits.
    pub(super) fn with_figure(mut self, name: impl Into<String>, range: &Range) -> Self {
        let amount = match range.as_point() {
            Some(value) => Amount::Value(value.clone().into()),
            None => Amount::Bounds(range.outward(12)),
        };
        self.figures.push(Figure { name: name.into(), amount });
        self
    }

    pub(super) fn with_tolerance(self, share: Option<Rational>) -> Self {
        Self { tolerance: share.filter(|share| *share > 0), ..self }
    }

    pub(super) fn with_note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    pub(crate) fn verdict(&self) -> Verdict {
        self.verdict
    }

    pub(crate) fn summary(&self) -> &str {
        &self.summary
    }

    pub(crate) fn rules(&self) -> &[&'static str] {
        &self.rules
    }

    pub(crate) fn hypotheses(&self) -> &[Check] {
        &self.hypotheses
    }

    pub(crate) fn evidence(&self) -> &[Check] {
        &self.evidence
    }

    pub(crate) fn extinction(&self) -> &[Extinction] {
        &self.extinction
    }

    pub(crate) fn limit(&self) -> Option<&[Exact]> {
        self.limit.as_deref()
    }

    pub(crate) fn figures(&self) -> &[Figure] {
        &self.figures
    }

    pub(crate) fn tolerance(&self) -> Option<&Rational> {
        self.tolerance.as_ref()
    }

    pub(crate) fn notes(&self) -> &[String] {
        &self.notes
    }
}
