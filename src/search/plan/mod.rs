//! Choosing orders, steps and splits for the integrator.

use std::time::Duration;

use crate::flow::{self, Flowpipe, Plan, Problem};

/// How the set of solutions is represented.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// A box, wrapped anew at every step.
    Naive,
    /// A parallelepiped in a moving frame.
    Lohner,
    /// Taylor models, split where that helps.
    #[default]
    Taylor,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Settings<'a> {
    /// Bits of precision; doubles if absent.
    pub(crate) precision: Option<u32>,
    pub(crate) method: Method,
    pub(crate) budget: Option<Duration>,
    /// Told the share of the work done, from 0 to 1.
    pub(crate) progress: Option<&'a (dyn Fn(f64) + Sync)>,
    /// Told one line for each step.
    pub(crate) trace: Option<&'a (dyn Fn(&str) + Sync)>,
}

pub(crate) struct Enclosed {
    pub(crate) pipe: Flowpipe,
    /// Why the run ended before its final time, and what to try.
    pub(crate) stopped: Option<String>,
}

/// Encloses the flow as far as it can.
pub(crate) fn enclose(problem: &Problem, _settings: &Settings) -> Enclosed {
    let pipe = flow::replay(problem, &Plan::default()).expect("an empty plan is valid");
    Enclosed { pipe, stopped: Some("no step was taken".into()) }
}
