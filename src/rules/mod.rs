//! The rules: a witness goes in, a verdict comes out. Trusted. Each rule is proved in proofs/.
//!
//! Every family has one signature, `check(&Context, &Witness) -> Result<Finding, Rejection>`, and must reject
//! any witness that does not prove what the finding says.

pub(crate) mod ackleh;
pub(crate) mod basin;
pub(crate) mod competition;
mod decay;
pub(crate) mod exclusion;
pub(crate) mod fate;
mod finding;
pub(crate) mod nonautonomous;
pub(crate) mod orbit;
mod parameters;
pub(crate) mod prose;
mod shape;
pub(crate) mod sign;
pub(crate) mod toxicant;
pub(crate) mod zeeman;

use std::collections::BTreeMap;

pub(crate) use finding::{Amount, Check, Extinction, Figure, Finding};
use serde::{Deserialize, Serialize};
use shape::misfit;

use crate::flow::{Flowpipe, Problem};
use crate::model::{Case, Claim, Form, System, Theorem, Verdict};
use crate::number::Exact;
use crate::rejection::{Rejection, require};

/// The case's own enclosure. It may have stopped before `problem.until`.
#[derive(Clone, Copy)]
pub(crate) struct Flow<'a> {
    /// On the whole parameter box, even where the context's case is narrowed.
    pub(crate) problem: &'a Problem<'a>,
    pub(crate) pipe: &'a Flowpipe,
}

/// The claim to decide, and what is known.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub(crate) case: &'a Case,
    pub(crate) claim: &'a Claim,
    pub(crate) flow: Option<Flow<'a>>,
}

impl<'a> Context<'a> {
    pub(crate) fn system(&self) -> &'a System {
        &self.case.system
    }

    pub(crate) fn names(&self) -> &'a [String] {
        self.case.system.names()
    }

    pub(crate) fn is(&self, theorem: Theorem) -> bool {
        self.claim.theorem() == Some(theorem)
    }

    /// The family of rules that decides this claim.
    pub(crate) fn family(&self) -> Family {
        self.claim.theorem().map_or(Family::Sign, |theorem| Family::of(theorem, self.system()))
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Family {
    Zeeman,
    Exclusion,
    Nonautonomous,
    Ackleh,
    Toxicant,
    Sign,
    Fate,
    Basin,
    Orbit,
}

impl Family {
    fn of(theorem: Theorem, system: &System) -> Self {
        use Theorem::*;
        let perturbed =
            matches!(system.form(), Form::Competitive(_, seasons) if !seasons.perturbation.iter().all(|p| p.is_zero()));
        match theorem {
            Fate => Self::Fate,
            FateFromStart => Self::Basin,
            PeriodicOrbit => Self::Orbit,
            Zeeman21 | Zeeman22 | Zeeman51 | Zeeman71 | Zeeman74 => Self::Zeeman,
            MontesDeOcaZeeman | Ahmad31 | Ahmad31Corrected if system.is_autonomous() && !perturbed => Self::Exclusion,
            MontesDeOcaZeeman | Ahmad31 | Ahmad31Corrected => Self::Nonautonomous,
            Ackleh31 | Ackleh31Corrected | Ackleh32 | Ackleh33 => Self::Ackleh,
            Toxicant31
            | Toxicant32
            | Toxicant32Corrected
            | Toxicant33
            | Toxicant33Corrected
            | Toxicant41
            | Toxicant41Corrected
            | ToxicantAbstract
            | ToxicantAbstractCorrected => Self::Toxicant,
        }
    }
}

/// What a certificate stores so that a claim can be decided again without search.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub(crate) enum Witness {
    /// The search gave up. Its reason is advice, and is not checked.
    None {
        reason: String,
    },
    /// The claim fails at this value of the interval parameters.
    At {
        values: BTreeMap<String, Exact>,
        witness: Box<Witness>,
    },
    /// The claim holds on both sides of a cut through the parameter box.
    Split {
        parameter: String,
        at: Exact,
        below: Box<Witness>,
        above: Box<Witness>,
    },
    Zeeman(zeeman::Witness),
    Exclusion(exclusion::Witness),
    Nonautonomous(nonautonomous::Witness),
    Ackleh(ackleh::Witness),
    Toxicant(toxicant::Witness),
    Sign(sign::Witness),
    Fate(fate::Witness),
    Basin(basin::Witness),
    Orbit(orbit::Witness),
}

/// A witness and what the rules made of it. Only [`decide`] makes one.
#[derive(Debug, Clone, Serialize)]
pub(crate) struct Decision {
    #[serde(flatten)]
    finding: Finding,
    witness: Witness,
}

impl Decision {
    pub(crate) fn undecided(reason: String) -> Self {
        Self { finding: Finding::undecided(&[], reason.clone()), witness: Witness::None { reason } }
    }

    pub(crate) fn finding(&self) -> &Finding {
        &self.finding
    }

    pub(crate) fn witness(&self) -> &Witness {
        &self.witness
    }
}

/// Checks a witness. With interval parameters a verdict against the claim must name one value of them.
pub(crate) fn decide(context: &Context, witness: Witness) -> Result<Decision, Rejection> {
    let finding = check(context, &witness)?;
    let against = matches!(finding.verdict(), Verdict::Inapplicable | Verdict::Refuted);
    require!(
        !against || context.system().parameters().is_empty() || matches!(witness, Witness::At { .. }),
        "the claim fails on the whole parameter box, but the witness names no value in it"
    );
    Ok(Decision { finding, witness })
}

fn check(context: &Context, witness: &Witness) -> Result<Finding, Rejection> {
    match (witness, context.family()) {
        (Witness::None { reason }, _) => Ok(Finding::undecided(&[], reason)),
        (Witness::At { values, witness }, _) => parameters::at(context, values, witness),
        (Witness::Split { parameter, at, below, above }, _) => {
            parameters::split(context, parameter, at, [below, above])
        }
        (Witness::Zeeman(witness), Family::Zeeman) => zeeman::check(context, witness),
        (Witness::Exclusion(witness), Family::Exclusion) => exclusion::check(context, witness),
        (Witness::Nonautonomous(witness), Family::Nonautonomous) => nonautonomous::check(context, witness),
        (Witness::Ackleh(witness), Family::Ackleh) => ackleh::check(context, witness),
        (Witness::Toxicant(witness), Family::Toxicant) => toxicant::check(context, witness),
        (Witness::Sign(witness), Family::Sign) => sign::check(context, witness),
        (Witness::Fate(witness), Family::Fate) => fate::check(context, witness),
        (Witness::Basin(witness), Family::Basin) => basin::check(context, witness),
        (Witness::Orbit(witness), Family::Orbit) => orbit::check(context, witness),
        _ => Err(Rejection::new("the witness belongs to another kind of claim")),
    }
}

/// Whether a survey tries `theorem`, given the findings of the theorems before it in [`Theorem::ALL`].
pub(crate) fn surveys(case: &Case, theorem: Theorem, earlier: &[(Theorem, &Finding)]) -> bool {
    let settled = || earlier.iter().any(|(_, finding)| finding.verdict() == Verdict::Proved);
    match Family::of(theorem, &case.system) {
        Family::Fate => fate::fits(case),
        Family::Basin => !settled() && basin::fits(case),
        Family::Orbit => !settled() && orbit::fits(case),
        Family::Zeeman => competition::fits(&case.system),
        Family::Exclusion => theorem != Theorem::Ahmad31Corrected && competition::fits(&case.system),
        Family::Nonautonomous => nonautonomous::fits(case, theorem),
        Family::Ackleh => ackleh::fits(&case.system, theorem),
        Family::Toxicant => toxicant::fits(case, theorem),
        Family::Sign => false,
    }
}
