//! Helpers for the unit tests.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use rug::ops::Pow;

use crate::expr::{self, Expr};
use crate::model::Case;
use crate::number::{Rational, rational};
use crate::rejection::Rejection;
use crate::rules::{self, Context, Finding};

/// The rational that `text` spells.
pub(crate) fn q(text: &str) -> Rational {
    rational::parse(text).unwrap()
}

/// A property-test configuration that draws the same inputs on every run.
pub(crate) fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1995), failure_persistence: None, ..Config::default() }
}

/// Rationals of either sign over sixty orders of magnitude.
pub(crate) fn rationals() -> impl Strategy<Value = Rational> {
    (-1_000_000i64..1_000_000, 1i64..1_000_000, -30i32..30)
        .prop_map(|(top, bottom, scale)| Rational::from((top, bottom)) * Rational::from(10).pow(scale))
}

/// An expression in `t`, the variables `x`, `y`, `z`, the parameters `p`, `q` and the unknown function `f`.
pub(crate) fn expression(text: &str) -> Expr {
    expr::parse(text, &mut Letters).unwrap()
}

pub(crate) struct Letters;

impl expr::Scope for Letters {
    fn lookup(&mut self, name: &str) -> Result<Expr, String> {
        Ok(match name {
            "t" => Expr::time(),
            "x" => Expr::var(0),
            "y" => Expr::var(1),
            "z" => Expr::var(2),
            "p" => Expr::param(0),
            "q" => Expr::param(1),
            "f" => Expr::unknown(0),
            _ => return Err(format!("unknown name `{name}`")),
        })
    }
}

/// The case that a TOML text describes.
pub(crate) fn case(text: &str) -> Case {
    crate::case::from_toml("case.toml", text).unwrap_or_else(|diagnostic| panic!("{diagnostic}"))
}

/// Runs `action` on the case's first claim, with no enclosure.
pub(crate) fn on_claim<T>(case: &Case, action: impl FnOnce(&Context) -> T) -> T {
    action(&Context { case, claim: &case.claims[0], flow: None })
}

/// What the checker makes of a witness, written as in a certificate, for the case's first claim.
pub(crate) fn judge(case: &Case, witness: &str) -> Result<Finding, Rejection> {
    let witness = serde_json::from_str(witness).unwrap();
    on_claim(case, |context| Ok(rules::decide(context, witness)?.finding().clone()))
}

/// What search and checker together make of the case's first claim.
pub(crate) fn decided(case: &Case) -> Finding {
    on_claim(case, |context| crate::search::decide(context).finding().clone())
}
