//! Closing goals: trying the checker's steps, and keeping those that lead somewhere.

use super::flow::Trajectory;
use super::frame::{Frame, Spot, sampled_failure};
use crate::expr::normal::Budget;
use crate::rules::sign::{Goal, Step, Want};

pub(super) type Proof = Option<Vec<Step>>;

/// The samples that a goal must pass before work is spent on it.
const SAMPLES: usize = 20;
/// Goals within goals; it bounds the stack.
const MOST_NESTING: usize = 400;

/// How much deeper each kind of step may still be nested.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    pub(super) cuts: u32,
    pub(super) derivatives: u32,
    /// Changes of variable, and other steps that leave a goal no smaller.
    pub(super) detours: u32,
}

impl Effort {
    pub(super) const FULL: Self = Self { cuts: 150, derivatives: 14, detours: 9 };

    pub(super) fn uncut(self) -> Self {
        Self { cuts: 0, ..self }
    }

    pub(super) fn after_detour(self) -> Option<Self> {
        Some(Self { detours: self.detours.checked_sub(1)?, ..self })
    }
}

pub(super) struct Prover {
    pub(super) work: Budget,
    /// Points at which subdivision failed, latest last.
    pub(super) obstacles: Vec<Spot>,
    /// Simulated solutions, for goals about the flow.
    pub(super) trajectories: Vec<Trajectory>,
    nesting: usize,
}

impl Prover {
    pub(super) fn new(work: u64) -> Self {
        Self { work: Budget::new(work), obstacles: Vec::new(), trajectories: Vec::new(), nesting: 0 }
    }

    /// Runs `action` on at most this much of the work that is left.
    pub(super) fn within<T>(&mut self, work: u64, action: impl FnOnce(&mut Self) -> T) -> T {
        let kept = self.work.left().saturating_sub(work);
        self.work = Budget::new(self.work.left() - kept);
        let result = action(self);
        self.work = Budget::new(self.work.left() + kept);
        result
    }

    /// Runs `action` on at most half of the work that is left, so that its failure leaves room for another try.
    pub(super) fn attempt<T>(&mut self, action: impl FnOnce(&mut Self) -> T) -> T {
        self.within(self.work.left() / 2, action)
    }

    pub(super) fn looks_false(&mut self, goal: &Goal) -> bool {
        match &goal.path {
            _ if !matches!(goal.want, Want::Positive | Want::NonNegative) => false,
            Some(path) => self.trajectories.iter().any(|own| own.contradicts(goal, path, &mut self.work)),
            None => sampled_failure(goal, SAMPLES, &mut self.work).is_some(),
        }
    }

    /// The goals that `step` leaves, unless it fails or one of them looks false.
    pub(super) fn promising<'a>(&mut self, goal: &Goal<'a>, step: &Step) -> Option<Vec<Goal<'a>>> {
        let goals = step.apply(goal, &mut self.work).ok()?;
        let is_restated = matches!(step, Step::Cut(..) | Step::Expand | Step::Simplify | Step::Rewrite(_));
        (is_restated || !goals.iter().any(|left| self.looks_false(left))).then_some(goals)
    }

    /// `step`, followed by what `solve` finds for each of `goals`. It is told whether a goal is the last.
    pub(super) fn finish<'a>(
        &mut self,
        step: Step,
        goals: &[Goal<'a>],
        mut solve: impl FnMut(&mut Self, &Goal<'a>, bool) -> Proof,
    ) -> Proof {
        if self.nesting == MOST_NESTING {
            return None;
        }
        self.nesting += 1;
        let mut solved = (1..).zip(goals).map(|(count, goal)| solve(self, goal, count == goals.len()));
        let steps = solved.try_fold(vec![step], |mut steps, more| {
            steps.extend(more?);
            Some(steps)
        });
        self.nesting -= 1;
        steps
    }

    /// Takes `step`, and closes each goal that it leaves with `solve`.
    pub(super) fn by<'a>(
        &mut self,
        goal: &Goal<'a>,
        step: Step,
        mut solve: impl FnMut(&mut Self, &Goal<'a>) -> Proof,
    ) -> Proof {
        let goals = self.promising(goal, &step)?;
        self.finish(step, &goals, |prover, goal, _| solve(prover, goal))
    }

    /// Takes `step`, and proves each goal that it leaves.
    pub(super) fn then_prove(&mut self, goal: &Goal, step: Step, effort: Effort) -> Proof {
        self.by(goal, step, |prover, goal| prover.prove(goal, effort))
    }

    pub(super) fn evaluate(&mut self, goal: &Goal) -> Proof {
        self.by(goal, Step::Evaluate, |_, _| None)
    }

    pub(super) fn prove_all(&mut self, goals: &[Goal], effort: Effort) -> Proof {
        goals.iter().try_fold(Vec::new(), |steps, goal| Some([steps, self.prove(goal, effort)?].concat()))
    }

    pub(super) fn prove(&mut self, goal: &Goal, effort: Effort) -> Proof {
        self.evaluate(goal).or_else(|| match (goal.want, &goal.path) {
            (Want::Defined, _) => self.then_prove(goal, Step::Conditions, effort),
            (Want::NonZero, _) => {
                let frame = Frame::of(goal);
                let negative = frame.value(&goal.expr, &frame.samples(1)[0], &mut self.work) < 0.0;
                let signs = if negative { [Step::Negative, Step::Positive] } else { [Step::Positive, Step::Negative] };
                signs.into_iter().find_map(|sign| self.then_prove(goal, sign, effort))
            }
            (_, Some(path)) => self.along(goal, path, effort),
            (Want::Zero, None) => ([Step::Expand, Step::Simplify].into_iter())
                .find_map(|step| self.by(goal, step, Self::evaluate))
                .or_else(|| self.then_prove(goal, Step::Squeeze, effort.uncut())),
            (_, None) => self.attempt(|prover| prover.algebra(goal, effort)).or_else(|| self.analyse(goal, effort)),
        })
    }
}
