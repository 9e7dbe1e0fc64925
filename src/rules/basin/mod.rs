//! Every solution from the initial box tends to one equilibrium. See proofs/basin.md.

mod trap;

use serde::{Deserialize, Serialize};
pub(crate) use trap::{Face, MOST_MOVING, Trap, Trapped};

use super::{Check, Context, Extinction, Finding, fate, prose};
use crate::flow::{self, Flowpipe, Plan, Problem, Slice};
use crate::model::{Case, Initial, Verdict};
use crate::number::rational::{brief, round_down};
use crate::number::{Exact, Interval, Range, Rational};
use crate::rejection::{Rejection, require};

pub(super) const RULE: &str = "basin";
/// A fine tube keeps the factors of the extinction bounds small.
const SLICES: usize = 256;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub(crate) enum Witness {
    /// The whole box enters one basin.
    Settles(Box<Approach>),
    /// Two starts in the box enter the basins of different equilibria.
    Parts(Box<[(Vec<Range>, Approach); 2]>),
    /// The box is positive, and one equilibrium attracts every positive solution.
    Everywhere(fate::Witness),
}

/// At the time `until`, the enclosure that follows `plan` lies in the trap.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Approach {
    pub(crate) trap: Trap,
    pub(crate) until: Exact,
    pub(crate) plan: Plan,
}

/// A checked [`Approach`].
pub(super) struct Followed<'a> {
    face: Face<'a>,
    trapped: Trapped,
    start: Vec<Range>,
    pipe: Flowpipe,
    /// At least the distance from the trap's centre at the time reached; below 1.
    distance: Interval,
}

pub(super) fn check(context: &Context, witness: &Witness) -> Result<Finding, Rejection> {
    match witness {
        Witness::Settles(approach) => settles(context, &follow_initial(context, approach)?),
        Witness::Parts(starts) => parts(context, starts),
        Witness::Everywhere(witness) => {
            require!(initial(context)?.state.iter().all(|side| *side.lo() > 0), "the initial box is not positive");
            let finding = fate::check(context, witness)?;
            require!(finding.verdict() == Verdict::Proved, "no equilibrium is proved to attract every solution");
            Ok(finding)
        }
    }
}

/// Whether a survey tries this.
pub(super) fn fits(case: &Case) -> bool {
    case.initial.is_some() && case.system.dimension() <= MOST_MOVING && case.system.is_autonomous()
}

fn initial<'a>(context: &Context<'a>) -> Result<&'a Initial, Rejection> {
    context.case.initial.as_ref().ok_or_else(|| Rejection::new("the case has no [initial] state"))
}

pub(super) fn follow_initial<'a>(context: &Context<'a>, approach: &Approach) -> Result<Followed<'a>, Rejection> {
    follow(context, &initial(context)?.state, approach)
}

fn follow<'a>(context: &Context<'a>, start: &[Range], approach: &Approach) -> Result<Followed<'a>, Rejection> {
    let system = context.system();
    let face = Face::of(system, start)?;
    let trapped = face.check(&approach.trap)?;
    let until = approach.until.0.clone();
    let problem = Problem { system, start: context.case.start.clone(), initial: start.to_vec(), until };
    let pipe = flow::replay_finely(&problem, &approach.plan, SLICES)?;
    require!(*pipe.reached() == problem.until, "the enclosure stops before its time");
    let distance = face.distance(&trapped, pipe.end())?;
    require!(distance.hi() < 1.0, "the enclosure does not end inside the basin");
    Ok(Followed { face, trapped, start: problem.initial, pipe, distance })
}

impl Followed<'_> {
    /// Bounds on the species that die out, for every start in the box and all later time.
    pub(super) fn extinction(&self, context: &Context) -> Vec<Extinction> {
        let bound = |(a, &i): (usize, &usize)| {
            let (rate, transient) = self.face.decay(&self.trapped, a, self.distance)?;
            let rate = if context.system().parameters().is_empty() { rate } else { round_down(&rate, 6) };
            let lost_by = |time: &Rational| Interval::around(&(Rational::from(time - &context.case.start) * &rate));
            let during = |slice: &Slice| {
                Some((Interval::point(slice.bounds[i].hi()).ok()?.ln().ok()? + lost_by(&slice.to)).hi())
            };
            let last = Range::point(self.pipe.end()[i].hi()).ln().ok();
            let after = last.map(|log| (Interval::enclosing(&log) + transient + lost_by(self.pipe.reached())).hi());
            let factor = self.pipe.tube().iter().map(during).fold(after, |most, next| Some(most?.max(next?)));
            Some(Extinction::new(context.names(), i, Some(rate), factor.and_then(Rational::from_f64)))
        };
        self.face.moving.iter().enumerate().filter(|(_, i)| *self.start[**i].lo() >= 0).filter_map(bound).collect()
    }

    fn limit(&self) -> Vec<Range> {
        self.face.limit(&self.trapped)
    }

    /// What becomes of the solutions, in words.
    fn outcome(&self, names: &[String]) -> String {
        let limit = self.limit();
        let is_population = |(&i, &keeps): (&usize, &bool)| keeps && *self.start[i].lo() >= 0;
        let mut moving = self.face.moving.iter().zip(&self.face.keeps_zero);
        if moving.all(|own| is_population(own) || limit[*own.0] != Range::point(0)) && !self.face.moving.is_empty() {
            let own = |&i: &usize| (names[i].clone(), limit[i].clone());
            let (names, limit): (Vec<_>, Vec<_>) = self.face.moving.iter().map(own).unzip();
            return prose::outcome(&names, &limit);
        }
        prose::list(names.iter().zip(&limit).map(|(name, side)| format!("{name} tends to {side}")))
    }
}

fn settles(context: &Context, followed: &Followed) -> Result<Finding, Rejection> {
    let names = context.names();
    let inside =
        format!("at t = {} the distance from the basin's centre is below its radius", brief(followed.pipe.reached()));
    let inside =
        Check::less(inside, &followed.distance.to_range()?.outward(3), &Range::point(1)).filter(|check| check.holds);
    let finding = Finding::proved(&[RULE, "flow-step"], format!("from the initial state, {}", followed.outcome(names)))
        .with_evidence([Check::holds("no solution leaves the basin, and all in it tend to one equilibrium")])
        .with_evidence(inside)
        .with_extinction(followed.extinction(context));
    let absent: Vec<_> = (0..names.len()).filter(|i| !followed.face.moving.contains(i)).map(|i| &names[i]).collect();
    let note =
        (!absent.is_empty()).then(|| format!("Absent from the start, and so for ever: {}.", prose::list(absent)));
    Ok(with_limit(note.into_iter().fold(finding, Finding::with_note), names, &followed.limit()))
}

fn parts(context: &Context, starts: &[(Vec<Range>, Approach); 2]) -> Result<Finding, Rejection> {
    let Initial { state, rounded } = initial(context)?;
    let follow = |(start, approach): &(Vec<Range>, Approach)| {
        require!(start.len() == state.len(), "a start needs one value for each variable");
        // A rounded side holds one true start, which is not known more closely.
        let inside = |i: usize| if rounded[i] { start[i] == state[i] } else { start[i].is_subset_of(&state[i]) };
        require!((0..state.len()).all(inside), "a start lies outside the initial box");
        follow(context, start, approach)
    };
    let runs = [follow(&starts[0])?, follow(&starts[1])?];
    let limits = runs.each_ref().map(Followed::limit);
    let differ = limits[0].iter().zip(&limits[1]).any(|(a, b)| a.hi() < b.lo() || b.hi() < a.lo());
    require!(differ, "the two starts are not proved to have different limits");
    let names = context.names();
    let told = |run: &Followed| {
        let start: Vec<_> = run.start.iter().map(Range::to_string).collect();
        Check::holds(format!("from ({}), {}", start.join(", "), run.outcome(names)))
    };
    let summary = "the initial box holds starts that reach different equilibria; try a smaller box";
    let mut finding = Finding::refuted(&[RULE, "flow-step"], summary).with_evidence(runs.iter().map(told));
    for (place, limit) in ["first", "second"].into_iter().zip(&limits) {
        for (name, side) in names.iter().zip(limit) {
            finding = finding.with_figure(format!("{name} at the {place} limit"), side);
        }
    }
    Ok(finding)
}

/// States a limit exactly where it is known so, and else by bounds on each coordinate that is not 0.
pub(super) fn with_limit(finding: Finding, names: &[String], limit: &[Range]) -> Finding {
    let exact: Option<Vec<_>> = limit.iter().map(|side| side.as_point().cloned()).collect();
    let enclosed = names.iter().zip(limit).filter(|(_, side)| exact.is_none() && **side != Range::point(0));
    enclosed
        .fold(finding, |finding, (name, side)| finding.with_figure(format!("limit of {name}"), side))
        .with_limit(exact)
}
