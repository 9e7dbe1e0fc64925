//! One equilibrium attracts every positive solution. See proofs/fate.md.
//!
//! Throughout, `x_i' = x_i g_i(x)` with `g_i(x) = b_i - sum c_ij x_j`, and the coefficients have any signs.

mod against;
mod ceiling;
pub(super) mod doubles;
mod equilibrium;
mod extinction;
pub(super) mod form;
mod invasion;
mod lyapunov;
mod region;
mod statement;

pub(crate) use against::{Against, Resistant};
pub(crate) use ceiling::Biomass;
pub(crate) use equilibrium::MOST_PRESENT;
pub(crate) use invasion::MOST_DOUBTFUL;
pub(crate) use lyapunov::{Lyapunov, MOST_WEIGHED};
pub(crate) use region::{MOST_MIXED, MOST_ROUNDS, Region, Step};
use serde::{Deserialize, Serialize};

use self::against::Refutation;
use self::lyapunov::Descent;
use super::{Context, Extinction, Finding, basin, nonautonomous, prose, toxicant};
use crate::model::{Burden, Case, Claim, Community, Form, System, Theorem, Verdict};
use crate::number::{Exact, Range, Rational};
use crate::rejection::{Rejection, require};

const RULE: &str = "fate";

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub(crate) enum Witness {
    /// A Lotka-Volterra system with constant coefficients.
    Community {
        proof: Box<Proof>,
        /// A proof of the same survivors where each coefficient may move by this share of its size.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        tolerance: Option<(Exact, Box<Proof>)>,
        /// The flow from the initial box, which gives smaller factors in the extinction bounds.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        approach: Option<Box<basin::Approach>>,
    },
    /// Competition with periodic growth, by Ahmad's theorem.
    Seasonal(nonautonomous::Witness),
    /// Other competition that depends on time, by the theorem of Montes de Oca and Zeeman.
    Varying(nonautonomous::Witness),
    /// Two competitors and a toxicant whose burden changes.
    Toxicant(toxicant::Witness),
}

/// Whatever is offered about a community. Each part that is present must hold.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Proof {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) biomass: Option<Biomass>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) steps: Vec<Step>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) lyapunov: Option<Lyapunov>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) against: Option<Against>,
}

/// What holds for every value of a community's coefficients.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Outcome {
    /// One equilibrium, at which exactly these species are present, attracts every positive solution.
    Survivors(Vec<usize>),
    /// There are two sinks, at which exactly these species are present.
    Sinks([Vec<usize>; 2]),
    /// No equilibrium attracts every positive solution.
    NoGlobalLimit,
    /// None of these is proved.
    Open,
}

/// A checked [`Proof`].
struct Examined<'a> {
    region: Region<'a>,
    descent: Option<Descent>,
    refutation: Option<Refutation>,
}

impl<'a> Examined<'a> {
    fn new(community: &'a Community, proof: &Proof) -> Result<Self, Rejection> {
        let mut region = Region::new(community, proof.biomass.as_ref())?;
        proof.steps.iter().try_for_each(|step| region.apply(step))?;
        let descent = proof.lyapunov.as_ref().map(|lyapunov| lyapunov::descent(&region, lyapunov)).transpose()?;
        let refutation = proof.against.as_ref().map(|against| against::refute(community, against)).transpose()?;
        Ok(Self { region, descent, refutation })
    }

    fn outcome(&self) -> Outcome {
        match (&self.refutation, &self.descent) {
            (Some(Refutation::Sinks(sinks)), _) => Outcome::Sinks(sinks.each_ref().map(|sink| present(sink))),
            (Some(_), _) => Outcome::NoGlobalLimit,
            (_, Some(Descent::Towards(valley))) if valley.attracts => Outcome::Survivors(valley.survivors.clone()),
            (_, Some(Descent::Towards(valley))) if valley.conserved => Outcome::NoGlobalLimit,
            _ => Outcome::Open,
        }
    }
}

/// Checks a proof, with none of the prose and bounds of a finding.
pub(crate) fn outcome(community: &Community, proof: &Proof) -> Result<Outcome, Rejection> {
    Ok(Examined::new(community, proof)?.outcome())
}

/// The extinctions that a proof shows on its own.
pub(crate) fn bounds(context: &Context, proof: &Proof) -> Result<Vec<Extinction>, Rejection> {
    Ok(extinction::list(context, &Examined::new(community(context)?, proof)?, None))
}

fn community<'a>(context: &Context<'a>) -> Result<&'a Community, Rejection> {
    context.system().community().map_err(|misfit| Rejection::new(&misfit.reason))
}

pub(super) fn check(context: &Context, witness: &Witness) -> Result<Finding, Rejection> {
    match witness {
        Witness::Community { proof, tolerance, approach } => {
            let examined = Examined::new(community(context)?, proof)?;
            if let Some((share, robust)) = tolerance {
                let wider = widened(context.system(), share).ok_or_else(|| Rejection::new("no tolerance applies"))?;
                let own = examined.outcome();
                let same = matches!(own, Outcome::Survivors(_)) && outcome(&wider, robust)? == own;
                require!(same, "the same survivors are not proved within the tolerance");
            }
            let followed = approach.as_ref().map(|approach| basin::follow_initial(context, approach)).transpose()?;
            let extinction = extinction::list(context, &examined, followed.as_ref());
            let finding = statement::finding(context, &examined, extinction)
                .with_tolerance(tolerance.as_ref().map(|(share, _)| share.0.clone()));
            Ok(if followed.is_some() { finding.with_rule(basin::RULE) } else { finding })
        }
        Witness::Seasonal(witness) => posing(context, Theorem::Ahmad31Corrected, |inner| in_time(inner, witness)),
        Witness::Varying(witness) => posing(context, Theorem::MontesDeOcaZeeman, |inner| in_time(inner, witness)),
        Witness::Toxicant(witness) => {
            require!(toxicant::has_dynamic_burden(context.system()), "the system has no changing burden of a toxicant");
            posing(context, Theorem::Fate, |inner| toxicant::fate(inner, witness))
        }
    }
}

/// Runs `action` as if the claim were this theorem.
pub(crate) fn posing<T>(context: &Context, theorem: Theorem, action: impl FnOnce(&Context) -> T) -> T {
    action(&Context { claim: &Claim::surveying(theorem), ..*context })
}

fn in_time(context: &Context, witness: &nonautonomous::Witness) -> Result<Finding, Rejection> {
    let theorem = nonautonomous::check(context, witness)?;
    require!(
        theorem.verdict() == Verdict::Proved,
        "the coefficients depend on time, and no theorem on such competition is proved; try `ahmad-3.1` to see why"
    );
    if theorem.limit().is_some() {
        return Ok(theorem);
    }
    let dying = prose::dying(context.names(), theorem.extinction().iter().map(|species| species.index));
    let summary = dying.map_or(String::new(), |dying| dying + "; ")
        + "the coefficients depend on time, so the survivor need not settle at an equilibrium";
    Ok(Finding::undecided(theorem.rules(), summary).with_extinction(theorem.extinction().to_vec()))
}

/// The community in which each of the user's coefficients may move by `share` of its size; `None` if the share is
/// not between 0 and 1, or the model is not written in coefficients.
pub(crate) fn widened(system: &System, share: &Rational) -> Option<Community> {
    let factor = Range::between(Rational::from(1 - share), Rational::from(1 + share));
    let community = system.community().ok().filter(|_| *share > 0 && *share < 1)?;
    let mut wider = community.try_map(|range| Some(range * &factor))?;
    match system.form() {
        Form::Field(_) => return None,
        Form::Competitive(_, seasons) if !seasons.perturbation.iter().all(|term| term.is_zero()) => return None,
        Form::Toxicant(model) => {
            let Burden::Constant(burden) = &model.burden else { return None };
            let moved = |coefficient| Some(&system.range_of(coefficient).ok()? * &factor);
            wider.growth[0] = &moved(&model.a)? - &(&moved(&model.r1)? * &moved(burden)?);
        }
        _ => {}
    }
    Some(wider)
}

/// Whether a survey tries this.
pub(super) fn fits(case: &Case) -> bool {
    let system = &case.system;
    toxicant::has_dynamic_burden(system)
        || system.community().is_ok()
        || matches!(system.form(), Form::Toxicant(_) | Form::Competitive(..))
}

/// The species that are present at a point.
fn present(point: &[Range]) -> Vec<usize> {
    (0..point.len()).filter(|&i| *point[i].lo() > 0).collect()
}

fn positive_weights(weights: &[Exact], count: usize) -> Result<Vec<&Rational>, Rejection> {
    require!(weights.len() == count, "there are {} weights for {count} species", weights.len());
    require!(weights.iter().all(|weight| **weight > 0), "every weight must be positive");
    Ok(weights.iter().map(|weight| &**weight).collect())
}

/// Fails unless the entries name distinct places of a matrix of this size, row by row.
fn require_entries(entries: &[(usize, usize, Exact)], size: usize) -> Result<(), Rejection> {
    require!(entries.iter().all(|(i, j, _)| *i < size && *j < size), "a species in the witness does not exist");
    require!(entries.is_sorted_by(|a, b| (a.0, a.1) < (b.0, b.1)), "matrix entries are not in increasing order");
    Ok(())
}
