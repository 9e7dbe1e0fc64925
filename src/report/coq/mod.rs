//! Exporting certificates to Coq, for the library in proofs/coq.
//!
//! Nothing here is trusted: an export spells out the system and each theorem, and Coq checks them.

mod ackleh;
#[cfg(test)]
mod agreement;
mod competition;
mod syntax;
mod toxicant;

use std::collections::BTreeMap;

use self::syntax::comment;
use crate::certificate::{Certificate, Record};
use crate::model::{Case, System, Theorem, Verdict};

macro_rules! embedded {
    ($($name:literal),+ $(,)?) => {
        &[$(($name, include_str!(concat!("../../../proofs/coq/", $name)))),+]
    };
}

/// The name and text of each file of the library.
pub(crate) const LIBRARY: &[(&str, &str)] = embedded![
    "Makefile",
    "Ackleh.v",
    "Burden.v",
    "Calculus.v",
    "CheckAckleh.v",
    "CheckCompetitive.v",
    "CheckToxicant.v",
    "Competitive.v",
    "Counterexamples.v",
    "Instances.v",
    "Picard.v",
    "Rational.v",
    "Sums.v",
    "Toxicant.v",
];

/// Why a claim is left out.
type Omission = &'static str;

const PROSE_ONLY: Omission = "it is proved in prose only";
const NOT_RATIONAL: Omission = "the coefficients are not all constant rational numbers";

const EXISTENCE: &str = "Every positive start has a solution.";

const PREAMBLE: &str = "\
From LVCert Require Import CheckAckleh CheckCompetitive CheckToxicant.

(* The theorems use three words from the library, which unfold as follows.
     grows_at u t r   0 < u t /\\ is_derive u t (u t * r)
     tends_to u l     is_lim u p_infty l
     dies_out t0 u r  0 < r /\\ exists K, forall t, t0 <= t -> u t <= K * exp (- r * (t - t0))
   They say nothing of the certificate's other figures, such as log_factor, or of its enclosure. *)
";

/// A theorem that follows from one computation.
struct Checked {
    /// What it says, in words. The certificate's summary would not do, since it may say more.
    meaning: &'static str,
    statement: String,
    /// A Boolean term that must compute to `true`.
    check: String,
    /// Tactics that prove the statement, given `checked`, the result of the computation.
    proof: String,
}

impl Checked {
    fn text(&self, name: &str) -> String {
        let Self { meaning, statement, check, proof } = self;
        format!(
            "{}\nTheorem {name} :\n  {statement}.\nProof.\n  \
             assert (checked : {check} = true)\n    by (vm_compute; reflexivity).\n  {proof}\nQed.\n",
            comment(meaning)
        )
    }
}

/// One way to write the user's system, with the theorems about it. It becomes a Coq module.
trait Theory {
    fn module(&self) -> &'static str;
    /// Defines `solution`, and whatever else the theorems use.
    fn definitions(&self) -> String;
    /// That every positive start has a solution, where the library proves it.
    fn existence(&self) -> Option<Checked>;
    fn theorem(&self, theorem: Theorem, record: &Record) -> Result<Checked, Omission>;
}

fn theory_of(theorem: Theorem, system: &System) -> Result<Box<dyn Theory + '_>, Omission> {
    use Theorem::*;
    Ok(match theorem {
        Zeeman21 | Zeeman22 | MontesDeOcaZeeman | Ahmad31 | Ahmad31Corrected => {
            Box::new(competition::Competition::of(system)?)
        }
        Ackleh31 | Ackleh31Corrected | Ackleh32 | Ackleh33 => Box::new(ackleh::Predation::of(system)?),
        Toxicant31 | Toxicant32 | Toxicant32Corrected | Toxicant33 | Toxicant41 => toxicant::theory_of(system)?,
        _ => return Err(PROSE_ONLY),
    })
}

fn checked<'a>(record: &Record, system: &'a System) -> Result<(Box<dyn Theory + 'a>, String, Checked), Omission> {
    match record.finding().verdict() {
        Verdict::Inapplicable => return Err("it is inapplicable, so it says nothing of solutions"),
        Verdict::Undecided => return Err("it is undecided"),
        Verdict::Proved | Verdict::Refuted => {}
    }
    let theorem = record.claim.theorem().ok_or(PROSE_ONLY)?;
    let theory = theory_of(theorem, system)?;
    let checked = theory.theorem(theorem, record)?;
    let suffix = if record.finding().verdict() == Verdict::Refuted { "_is_false" } else { "" };
    Ok((theory, theorem.id().replace(['-', '.'], "_") + suffix, checked))
}

/// A Coq file, and what it makes of a certificate.
pub(crate) struct Export {
    pub(crate) text: String,
    /// The id of each claim that is covered, with the name of its theorem.
    pub(crate) covered: Vec<(String, String)>,
    /// Everything else in the certificate, with the reason.
    pub(crate) left_out: Vec<(String, Omission)>,
}

pub(crate) fn export(case: &Case, certificate: &Certificate) -> Export {
    let (mut covered, mut left_out) = (Vec::new(), Vec::new());
    let mut modules = BTreeMap::new();
    let mut theorems = Vec::new();
    for record in certificate.claims() {
        let (theory, name, checked) = match checked(record, &case.system) {
            Ok(parts) => parts,
            Err(reason) => {
                left_out.push((record.claim.id.clone(), reason));
                continue;
            }
        };
        let module = theory.module();
        let parts = modules.entry(module).or_insert_with(|| {
            let existence = theory.existence().map(|existence| existence.text("solutions_exist"));
            theorems.extend(existence.is_some().then(|| format!("{module}.solutions_exist")));
            [theory.definitions()].into_iter().chain(existence).collect::<Vec<_>>()
        });
        // A case may list one theorem many times.
        let fresh = |name: &String| !theorems.contains(&format!("{module}.{name}"));
        let name = Some(name.clone()).filter(fresh).unwrap_or_else(|| format!("{name}_claim_{}", parts.len()));
        parts.push(checked.text(&name));
        theorems.push(format!("{module}.{name}"));
        covered.push((record.claim.id.clone(), format!("{module}.{name}")));
    }
    left_out.extend(certificate.enclosure().map(|_| ("the enclosure".into(), PROSE_ONLY)));

    let mut heading = Vec::from_iter(case.title.as_deref().map(comment));
    heading.push(comment("Written by lvcert export. Check it with: coqc -Q LIBRARY LVCert FILE.v"));
    heading.extend(left_out.iter().map(|(id, reason)| comment(&format!("Left out: {id}: {reason}."))));
    let mut sections = vec![heading.join("\n") + "\n", PREAMBLE.into()];
    sections
        .extend(modules.iter().map(|(name, parts)| format!("Module {name}.\n\n{}\nEnd {name}.\n", parts.join("\n"))));
    sections.push(format!(
        "Definition every_theorem :=\n  ({}).\nPrint Assumptions every_theorem.\n",
        syntax::filled(&theorems, ",", 3)
    ));
    Export { text: sections.join("\n"), covered, left_out }
}
