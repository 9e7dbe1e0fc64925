//! Exact and outward-rounded arithmetic. Trusted.

mod elementary;
mod interval;
pub(crate) mod kernel;
pub(crate) mod linear;
pub(crate) mod precise;
mod range;
pub(crate) mod rational;

use std::fmt;

pub(crate) use interval::Interval;
pub(crate) use range::Range;
pub(crate) use rational::Exact;
pub(crate) use rug::{Integer, Rational};

use crate::rejection::Rejection;

/// An operation is not provably defined on the whole of its argument.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Undefined {
    Division,
    Logarithm,
    SquareRoot,
    Overflow,
    /// The expression uses a quantity for which no value was given.
    Unbound,
}

impl fmt::Display for Undefined {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Division => "a divisor may be zero",
            Self::Logarithm => "the argument of ln may be zero or negative",
            Self::SquareRoot => "the argument of sqrt may be negative",
            Self::Overflow => "a number is too large",
            Self::Unbound => "a quantity has no known bounds",
        })
    }
}

impl From<Undefined> for Rejection {
    fn from(cause: Undefined) -> Self {
        Self::new(cause.to_string())
    }
}
