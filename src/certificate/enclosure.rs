//! The enclosure of a case's flow, as a certificate states it.

use serde::{Serialize, Serializer};

use crate::flow::{Flowpipe, Plan, Problem, Slice};
use crate::model::Case;
use crate::number::rational::decimal;
use crate::number::{Interval, Range};

/// The tube is stated in at most this many stretches of time.
const STRETCHES: usize = 16;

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
    tube: Vec<Stretch>,
    plan: &'a Plan,
}

#[derive(Serialize)]
struct Stretch {
    time: Range,
    /// `None` for a side that is beyond the range of doubles.
    bounds: Vec<Option<Range>>,
}

fn stretch(slices: &[Slice]) -> Option<Stretch> {
    let (first, last) = (slices.first()?, slices.last()?);
    let side = |index: usize| {
        let hull = slices.iter().map(|slice| slice.bounds[index]).reduce(Interval::hull)?;
        Some(hull.to_range().ok()?.outward(6))
    };
    Some(Stretch {
        time: Range::between(first.from.clone(), last.to.clone()),
        bounds: (0..first.bounds.len()).map(side).collect(),
    })
}

impl Serialize for Enclosure {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let tube = self.pipe.tube();
        let stated = Stated {
            reached: decimal(self.pipe.reached()),
            stopped: self.stopped(),
            r#final: self.end(),
            tube: tube.chunks(tube.len().div_ceil(STRETCHES).max(1)).filter_map(stretch).collect(),
            plan: self.pipe.plan(),
        };
        stated.serialize(serializer)
    }
}
