//! Findings for a system that lacks a theorem's form. See proofs/shape.md.

use super::{Check, Context, Finding};
use crate::expr::{Expr, Leaf};
use crate::model::Misfit;
use crate::number::rational::brief;
use crate::number::{Range, Rational};

const RULE: &str = "shape";

/// Inapplicable if the system is proved to lack the form, else undecided.
pub(super) fn misfit(misfit: &Misfit) -> Finding {
    if misfit.certain {
        Finding::inapplicable(&[RULE], &misfit.reason)
            .with_hypotheses([Check::fails("the system has the theorem's form")])
    } else {
        Finding::undecided(&[], format!("the theorem's form was not recognised: {}", misfit.reason))
    }
}

/// For a coefficient that must be positive and whose range is not: inapplicable or undecided.
pub(super) fn not_positive(name: &str, value: &Range) -> Finding {
    match Check::greater(format!("{name} > 0"), value, &Range::point(0)) {
        Some(check) => Finding::inapplicable(&[RULE], format!("{name} is {value}, and the theorem needs it positive"))
            .with_hypotheses([check]),
        None => Finding::undecided(&[], format!("{name} lies in {value}, so it may not be positive; narrow it")),
    }
}

/// Inapplicable, if a Lotka-Volterra coefficient provably differs between two times shortly after `t0`.
pub(super) fn varying(context: &Context) -> Option<Finding> {
    let system = context.system();
    let times = [1, 3].map(|thirds| Rational::from((thirds, 3)) + &context.case.start);
    let differs = |coefficient: &&Expr| {
        let at = |time: &Rational| coefficient.range(&|leaf| (leaf == Leaf::Time).then(|| Range::point(time)));
        matches!((at(&times[0]), at(&times[1])), (Ok(first), Ok(second)) if !(&first - &second).contains(&Rational::new()))
    };
    let coefficient = system.lotka_volterra().ok()?.coefficients().filter(|own| own.uses_time()).find(differs)?;
    let (first, second) = (brief(&times[0]), brief(&times[1]));
    let statement = format!("the coefficient {} is the same at t = {first} and t = {second}", system.text(coefficient));
    let summary = "the coefficients vary in time, and the theorem needs constants";
    Some(Finding::inapplicable(&[RULE], summary).with_hypotheses([Check::fails(statement)]))
}
