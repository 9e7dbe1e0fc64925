//! The enclosure of a case's flow, as a certificate states it.

use serde::{Serialize, Serializer};

use crate::flow::{Flowpipe, Plan, Problem};
use crate::model::Case;
use crate::number::Range;
use crate::number::rational::decimal;

/// The problem that the case's `[enclose]` table poses.
pub(crate) fn problem_of(case: &Case) -> Option<Problem<'_>> {
    let initial = case.initial.as_ref()?.state.clone();
    Some(Problem { system: &case.system, start: case.start.clone(), initial, until: case.until.clone()? })
}

#[derive(Debug, Clone)]
pub(crate) struct Enclosure {
    pipe: Flowpipe,
    stopped: Option<String>,
}

impl Enclosure {
    /// `reason` is the search's advice, and is kept only if the pipe did stop early.
    pub(crate) fn new(problem: &Problem, pipe: Flowpipe, reason: Option<String>) -> Self {
        let stopped = (*pipe.reached() != problem.until).then(|| reason.unwrap_or_else(|| "the plan ends here".into()));
        Self { pipe, stopped }
    }

    pub(crate) fn pipe(&self) -> &Flowpipe {
        &self.pipe
    }

    /// Why the final time was not reached.
    pub(crate) fn stopped(&self) -> Option<&str> {
        self.stopped.as_deref()
    }

    /// The box at the time reached, rounded outward by less than a thousandth of each side.
    pub(crate) fn end(&self) -> Vec<Range> {
        let rounded = |side: &Range| {
            if side.as_point().is_some() {
                return side.clone();
            }
            let sharpness = (side.magnitude() / side.width()).ceil();
            side.outward(sharpness.numer().to_string().len() as u32 + 5)
        };
        self.pipe.end().iter().map(rounded).collect()
    }
}

#[derive(Serialize)]
struct Stated<'a> {
    reached: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    stopped: Option<&'a str>,
    r#final: Vec<Range>,
    /// Holds every solution at every time. `None` for a side that is beyond the range of doubles.
    tube: Vec<Option<Range>>,
    plan: &'a Plan,
}

impl Serialize for Enclosure {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let stated = Stated {
            reached: decimal(self.pipe.reached()),
            stopped: self.stopped(),
            r#final: self.end(),
            tube: self.pipe.hull().into_iter().map(|side| Some(side.to_range().ok()?.outward(6))).collect(),
            plan: self.pipe.plan(),
        };
        stated.serialize(serializer)
    }
}
