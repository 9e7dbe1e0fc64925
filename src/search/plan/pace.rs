//! The length of the next step, from what became of the last ones. Higher rungs are shorter steps.

use crate::flow::Fault;
use crate::flow::clock::{HORIZON, RUNGS_PER_DECADE, SHORTEST};

/// A run has burst when its error passes this share of the state, and its steps fall by this many rungs.
const SWAMPING: f64 = 0.03;
const COLLAPSE: i32 = 16;
const FIRST_RETREAT: i32 = 4;
/// Work over which a run's pace is taken to say how far it will get.
const TRIAL_WORK: f64 = 1e9;

/// Why a run ended early.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Halt {
    /// Even the shortest step fails.
    Fault(Fault),
    /// The error has outgrown the set, and the steps are collapsing.
    Burst,
    Work,
    Time,
}

/// What the errors of a step say about its length.
#[derive(Default)]
pub(super) struct Verdict {
    /// The largest ratio of an error to its tolerance.
    pub(super) overshoot: f64,
    /// Rungs to move by, so that the errors meet their tolerances.
    pub(super) shift: f64,
    /// The largest over the coordinates of each of these.
    pub(super) scale: f64,
    pub(super) spread: f64,
    pub(super) carried: f64,
}

#[derive(Default)]
pub(super) struct Pace {
    pub(super) steps: usize,
    /// The last error, as a share of the largest state.
    pub(super) relative_error: f64,
    rung: i32,
    /// After a fault the steps grow back slowly, since the errors give no warning of the next.
    barred: i32,
    retreat: i32,
    longest: i32,
    /// The shortest step taken lately while the error was small, and the largest scale seen then.
    healthy: i32,
    scale: f64,
    /// Whether each error is put into the polynomial, whose growth then counts as error.
    wraps: bool,
    first_spread: f64,
}

impl Pace {
    pub(super) fn new(rung: i32, wraps: bool) -> Self {
        Self { rung, retreat: FIRST_RETREAT, longest: SHORTEST.into(), wraps, ..Self::default() }
    }

    pub(super) fn rung(&self) -> u16 {
        self.rung.clamp(0, SHORTEST.into()) as u16
    }

    pub(super) fn is_swamped(&self) -> bool {
        self.relative_error > SWAMPING
    }

    /// Why the run is not worth going on with, if it is not.
    pub(super) fn collapse(&self) -> Option<Halt> {
        // Steps that had collapsed before the error grew point to the solution itself.
        let singular = self.healthy > self.longest + 6 * i32::from(RUNGS_PER_DECADE);
        let halt = if singular { Halt::Fault(Fault::Declined) } else { Halt::Burst };
        (self.is_swamped() && self.rung > self.healthy + COLLAPSE).then_some(halt)
    }

    pub(super) fn succeeded(&mut self, verdict: &Verdict) {
        let rung = i32::from(self.rung());
        if self.steps == 0 {
            (self.healthy, self.first_spread) = (rung, verdict.spread);
        }
        self.steps += 1;
        let error = if self.wraps { verdict.spread - self.first_spread } else { verdict.carried };
        self.relative_error = error / (self.scale.max(verdict.scale) + 1e-200);
        if !self.is_swamped() {
            self.healthy = rung.max(self.healthy - i32::from(self.steps.is_multiple_of(8)));
            self.scale = self.scale.max(verdict.scale);
        }
        (self.longest, self.retreat, self.barred) = (self.longest.min(rung), FIRST_RETREAT, self.barred - 1);
        self.rung = (rung + shift(verdict)).max(self.barred);
    }

    pub(super) fn failed(&mut self, fault: Fault, verdict: &Verdict) {
        let rung = i32::from(self.rung());
        if fault == Fault::Declined {
            self.rung = rung + shift(verdict).max(1);
        } else {
            self.barred = rung + self.retreat;
            (self.rung, self.retreat) = (self.barred, 2 * self.retreat);
        }
    }
}

/// Where a run stood when its pace was last judged.
#[derive(Default)]
pub(super) struct Outlook {
    work: f64,
    used: f64,
    elapsed: u128,
}

impl Outlook {
    /// Whether, at its recent pace, the rest of a run needs 30 times its allowance, of which a share is `used`.
    pub(super) fn is_hopeless(&mut self, work: f64, used: f64, elapsed: u128) -> bool {
        if work < self.work + TRIAL_WORK {
            return false;
        }
        let earlier = std::mem::replace(self, Self { work, used, elapsed });
        (used - earlier.used) * (HORIZON - elapsed) as f64 > 30.0 * (elapsed - earlier.elapsed) as f64
    }
}

/// At most a factor of three longer, or ten shorter.
fn shift(verdict: &Verdict) -> i32 {
    verdict.shift.clamp(-12.0, 24.0).round() as i32
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_run_that_stalls_after_a_good_start_is_hopeless() {
        let mut outlook = Outlook::default();
        assert!(!outlook.is_hopeless(0.5 * TRIAL_WORK, 0.005, 0));
        assert!(!outlook.is_hopeless(TRIAL_WORK, 0.01, HORIZON / 2));
        assert!(!outlook.is_hopeless(2.0 * TRIAL_WORK, 0.02, HORIZON / 2 + HORIZON / 1_000));
        assert!(outlook.is_hopeless(3.0 * TRIAL_WORK, 0.03, HORIZON / 2 + HORIZON / 999));
    }
}
