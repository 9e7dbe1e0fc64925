//! The steps of a proof. Each replaces a goal by goals that together imply it. See proofs/sign-condition.md.

use serde::{Deserialize, Serialize};

use super::goal::{Goal, Point, Term, Want, signed};
use super::{algebra, calculus, path};
use crate::expr::normal::{Budget, Normal};
use crate::expr::{Expr, Leaf};
use crate::flow::Plan;
use crate::number::{Exact, Interval, Undefined};
use crate::rejection::{Rejection, require};
use crate::taylor::Bounder;

/// The work of one proof, in units of a little under a microsecond.
pub(crate) const MOST_WORK: u64 = 60_000_000;
const MOST_STEP_WORK: u64 = MOST_WORK / 10;
const MOST_DEPTH: u32 = 400;
const MOST_ORDER: usize = 8;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub(crate) enum Step {
    /// Exact interval evaluation settles the goal.
    Evaluate,
    /// A Taylor model of this order settles it.
    Taylor(usize),
    /// Cuts one side of the cell, or the stretch of time.
    Cut(Term, Exact),
    /// Defined, since each divisor and each argument of `ln` and `sqrt` is in range.
    Conditions,
    /// Non-zero, since it is positive.
    Positive,
    /// Non-zero, since it is negative.
    Negative,
    /// Zero, since it is neither negative nor positive.
    Squeeze,
    /// Passes to the normal form.
    Expand,
    /// Passes to the normal form, with the identities of the elementary functions.
    Simplify,
    /// Passes to an equal expression.
    Rewrite(Term),
    /// No term of the sum is negative; for a strict inequality, this one is positive.
    Terms(usize),
    /// The factors at these places are negative or zero, and the others positive or zero.
    Factors(Vec<usize>),
    /// Completes the square in this atom, or in a power of it.
    Square(Term),
    /// Subtracts `w (u - 1 - ln u)` for each pair `(w, u)`.
    Logarithms(Vec<(Exact, Term)>),
    /// Replaces a quantity by its reciprocal.
    Invert(Term),
    /// Measures the first quantity in units of the second.
    Scale(Term, Term),
    /// The expression rises with this quantity, so it is least at the lower end. If the flag is set it rises
    /// strictly, so it is larger everywhere else.
    Rising(Term, bool),
    /// The expression falls with this quantity, so it is least at the upper end.
    Falling(Term, bool),
    /// The expression is convex in these quantities, so it lies above its tangent at this point.
    Tangent(Point),
    /// The expression has this period in this quantity.
    Period(Term, Term),
    /// The goal holds on the whole cell, not only along the solutions in it.
    Cell,
    /// The sign that `f` has at the start lasts, since `der(f) >= g f` for this `g`.
    Invariant(Term),
    /// Cuts one side of the initial box.
    CutStart(Term, Exact),
    /// Encloses the solutions anew, in at least this many slices of time.
    Enclose(Plan, usize),
}

impl Step {
    /// The goals that are left when this step is taken.
    pub(crate) fn apply<'a>(&self, goal: &Goal<'a>, work: &mut Budget) -> Result<Vec<Goal<'a>>, Rejection> {
        let allowed = work.left().min(MOST_STEP_WORK);
        let mut own = Budget::new(allowed);
        let goals = self.apply_within(goal, &mut own);
        work.spend(allowed - own.left())?;
        goals
    }

    fn apply_within<'a>(&self, goal: &Goal<'a>, work: &mut Budget) -> Result<Vec<Goal<'a>>, Rejection> {
        require!(goal.expr.depth() <= MOST_DEPTH, "an expression is nested too deeply");
        work.spend(8 + u64::from(goal.expr.size()) / 2 + goal.cell.len() as u64)?;
        let (expr, want) = (goal.expr.clone(), goal.want);
        let equal = |other: Expr| {
            require!(want != Want::Defined, "an equal expression may have a larger domain");
            Ok(vec![goal.about(other, want)])
        };
        match self {
            Self::Evaluate => {
                require!(want.is_met_by(&goal.values(&expr, work)?), "evaluation does not show the sign");
                Ok(Vec::new())
            }
            Self::Taylor(order) => taylor(goal, *order, work).map(|()| Vec::new()),
            Self::Cut(name, at) => match (goal.read_leaf(name, work)?, &goal.path) {
                (Leaf::Time, Some(path)) => path.cut_time(goal, at, work),
                (leaf, _) => {
                    let parts = goal.side(leaf)?.cut(at).ok_or_else(|| Rejection::new("the cut misses the cell"))?;
                    Ok(parts.map(|part| goal.with_side(leaf, part)).into())
                }
            },
            Self::Conditions => {
                require!(want == Want::Defined, "this step proves only that an expression is defined");
                Ok(algebra::conditions(goal))
            }
            Self::Positive | Self::Negative => {
                require!(want == Want::NonZero, "this step proves only that an expression is not zero");
                Ok(vec![goal.about(signed(expr, *self == Self::Negative), Want::Positive)])
            }
            Self::Squeeze => {
                require!(want == Want::Zero, "this step proves only equations");
                Ok([expr.clone(), -expr].map(|side| goal.about(side, Want::NonNegative)).into())
            }
            Self::Expand => equal(Normal::expand(&expr, work)?.to_expr()),
            Self::Simplify => equal(algebra::simplified(goal, work)?),
            Self::Rewrite(term) => {
                let other = goal.read(term, work)?;
                let gap = goal.about(expr - other.clone(), Want::Zero);
                let same = Normal::expand(&gap.expr, work)?.is_zero() || algebra::simplified(&gap, work)?.is_zero();
                require!(same, "the two expressions differ");
                Ok([vec![goal.about(other.clone(), Want::Defined)], equal(other)?].concat())
            }
            Self::Terms(positive) => algebra::terms(goal, *positive),
            Self::Factors(negative) => algebra::factors(goal, negative),
            Self::Square(atom) => algebra::square(goal, &goal.read(atom, work)?, work),
            Self::Logarithms(pairs) => algebra::logarithms(goal, pairs, work),
            Self::Invert(name) => {
                let leaf = goal.read_leaf(name, work)?;
                let inverted = expr.substitute(&|own| (own == leaf).then(|| Expr::from(leaf).powi(-1)));
                Ok(vec![goal.with_side(leaf, goal.side(leaf)?.recip()?).about(inverted, want)])
            }
            Self::Scale(name, unit) => {
                let (leaf, unit) = (goal.read_leaf(name, work)?, goal.read_leaf(unit, work)?);
                require!(leaf != unit, "a quantity cannot be its own unit");
                let ratios = goal.values(&(Expr::from(leaf) / unit.into()), work)?;
                let scaled = expr.substitute(&|own| (own == leaf).then(|| Expr::from(leaf) * unit.into()));
                Ok(vec![goal.with_side(leaf, ratios).about(scaled, want)])
            }
            Self::Rising(name, strictly) | Self::Falling(name, strictly) => calculus::monotone(
                goal,
                goal.read_leaf(name, work)?,
                matches!(self, Self::Falling(..)),
                *strictly,
                work,
            ),
            Self::Tangent(point) => calculus::tangent(goal, &goal.read_point(point, work)?, work),
            Self::Period(name, length) => {
                calculus::periodic(goal, goal.read_leaf(name, work)?, goal.read(length, work)?, work)
            }
            Self::Cell => Ok(vec![Goal { path: None, ..goal.clone() }]),
            Self::Invariant(rate) => path::of(goal)?.invariant(goal, goal.read(rate, work)?, work),
            Self::CutStart(name, at) => path::of(goal)?.cut_start(goal, goal.read_leaf(name, work)?, at, work),
            Self::Enclose(plan, slices) => {
                Ok(vec![path::of(goal)?.enclosed(plan, *slices, work)?.goal(expr, want, work)?])
            }
        }
    }

    /// The kind of argument that this step makes, for a reader; `None` for mere bookkeeping.
    pub(super) fn argument(&self) -> Option<&'static str> {
        Some(match self {
            Self::Expand | Self::Simplify | Self::Rewrite(_) => "exact algebra",
            Self::Square(_) => "completing squares",
            Self::Logarithms(_) => "ln u <= u - 1",
            Self::Taylor(_) => "Taylor models",
            Self::Cut(..) | Self::CutStart(..) => "subdivision",
            Self::Rising(..) | Self::Falling(..) => "monotonicity",
            Self::Tangent(_) => "convexity",
            Self::Period(..) => "periodicity",
            Self::Invariant(_) => "a differential inequality",
            _ => return None,
        })
    }
}

/// Takes the steps in order, each on the first goal that is left, and demands that both run out together.
pub(super) fn replay(mut goals: Vec<Goal>, steps: &[Step], work: &mut Budget) -> Result<(), Rejection> {
    goals.reverse();
    for (number, step) in (1..).zip(steps) {
        let goal = goals.pop().ok_or_else(|| Rejection::new(format!("step {number} of the proof has no goal")))?;
        let left = (step.apply(&goal, work))
            .map_err(|cause| Rejection::new(format!("step {number} of the proof fails: {cause}")))?;
        goals.extend(left.into_iter().rev());
    }
    require!(goals.is_empty(), "the proof ends with {} goals open", goals.len());
    Ok(())
}

fn taylor(goal: &Goal, order: usize, work: &mut Budget) -> Result<(), Rejection> {
    require!((1..=MOST_ORDER).contains(&order), "the order of a Taylor model must be from 1 to {MOST_ORDER}");
    let leaves: Vec<_> = goal.expr.leaves().into_iter().collect();
    let side = |&leaf| Ok(Interval::enclosing(&goal.side(leaf)?.closure().ok_or(Undefined::Unbound)?));
    let sides = leaves.iter().map(side).collect::<Result<Vec<_>, Rejection>>()?;
    // A product of two models takes binomial(2n + order, order) multiplications.
    let pairs = (1..=order as u64).fold(1u64, |count, k| count.saturating_mul(2 * leaves.len() as u64 + k) / k);
    work.spend((20 + u64::from(goal.expr.size())).saturating_mul(4 + pairs / 64))?;
    let values = Bounder::new(&goal.expr, &leaves, order)?.bound(&sides)?;
    require!(goal.want.is_met_by(&values.into()), "the Taylor model does not show the sign");
    Ok(())
}
