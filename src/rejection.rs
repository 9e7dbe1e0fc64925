//! The error with which trusted code turns down a witness.

use std::fmt;

/// A witness does not show what it is offered for. This says nothing about the claim itself.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Rejection(String);

impl Rejection {
    pub(crate) fn new(reason: impl Into<String>) -> Self {
        Self(reason.into())
    }
}

impl fmt::Display for Rejection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

/// Returns a [`Rejection`] with the formatted reason unless the condition holds.
macro_rules! require {
    ($condition:expr, $($reason:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            return Err($crate::rejection::Rejection::new(format!($($reason)+)).into());
        }
    };
}
pub(crate) use require;
