//! The search for witnesses. Untrusted: a fault here may cost an answer, never the truth.

mod ackleh;
mod basin;
mod exclusion;
mod fate;
mod linear_programme;
pub(crate) mod map;
mod mix;
mod nonautonomous;
mod orbit;
mod parameters;
pub(crate) mod plan;
pub(crate) mod refute;
mod sign;
mod simulate;
mod toxicant;
mod zeeman;

use std::convert::Infallible;

use crate::certificate::{Certificate, Enclosure, Scope, problem_of};
use crate::model::{Case, Narrowing};
use crate::rejection::Rejection;
use crate::rules::{self, Context, Decision, Family, Witness};

/// No witness was found.
#[derive(Debug, Clone)]
struct GaveUp {
    /// Why, and what the user might try.
    reason: String,
    /// Values of the interval parameters at which the claim may fail. Those left out take their midpoints.
    suspects: Vec<Narrowing>,
}

impl GaveUp {
    fn new(reason: impl Into<String>) -> Self {
        Self { reason: reason.into(), suspects: Vec::new() }
    }
}

impl From<Rejection> for GaveUp {
    fn from(rejection: Rejection) -> Self {
        Self::new(rejection.to_string())
    }
}

/// What a witness is wanted for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Aim {
    /// Only the verdict will be used.
    Verdict,
    /// Its bounds and tolerance will be reported, and are worth sharpening.
    Figures,
}

/// Encloses the flow if the case asks for that, and decides the claims in `scope`.
pub(crate) fn certify(case: &Case, scope: Scope, settings: &plan::Settings) -> Certificate {
    let enclosure = problem_of(case).map(|problem| {
        let plan::Enclosed { pipe, stopped } = plan::enclose(&problem, settings);
        Enclosure::new(&problem, pipe, stopped)
    });
    let Ok(certificate) = Certificate::assemble::<Infallible>(case, scope, enclosure, |context| Ok(decide(context)));
    certificate
}

/// The best that can be proved about a claim.
pub(crate) fn decide(context: &Context) -> Decision {
    let result = if context.system().parameters().is_empty() {
        attempt(context, Aim::Figures)
    } else {
        parameters::decide(context)
    };
    result.unwrap_or_else(|gave_up| Decision::undecided(gave_up.reason))
}

/// One search by the claim's own family, and one check.
fn attempt(context: &Context, aim: Aim) -> Result<Decision, GaveUp> {
    let witness = match context.family() {
        Family::Zeeman => Witness::Zeeman(zeeman::find(context)?),
        Family::Exclusion => Witness::Exclusion(exclusion::find(context)?),
        Family::Nonautonomous => Witness::Nonautonomous(nonautonomous::find(context)?),
        Family::Ackleh => Witness::Ackleh(ackleh::find(context)?),
        Family::Toxicant => Witness::Toxicant(toxicant::find(context)?),
        Family::Sign => Witness::Sign(sign::find(context)?),
        Family::Fate => Witness::Fate(fate::find(context, aim)?),
        Family::Basin => Witness::Basin(basin::find(context)?),
        Family::Orbit => Witness::Orbit(orbit::find(context)?),
    };
    Ok(rules::decide(context, witness)?)
}
