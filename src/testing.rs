//! Helpers for the unit tests.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use rug::ops::Pow;

use crate::expr::{self, Expr};
use crate::number::{Rational, rational};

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
