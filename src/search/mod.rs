//! The search for witnesses. Untrusted: a fault here may cost an answer, never the truth.

pub(crate) mod plan;
