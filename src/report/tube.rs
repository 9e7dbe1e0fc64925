//! A finely sliced tube, for plots and tables.

use crate::certificate::{Certificate, problem_of};
use crate::flow::{self, Flowpipe, Slice};
use crate::model::Case;

/// The certificate's enclosure in about `count` slices, fewer for a large system; empty if there is none.
pub(super) fn of(case: &Case, certificate: &Certificate, count: usize) -> Vec<Slice> {
    let both = problem_of(case).zip(certificate.enclosure());
    both.map_or(Vec::new(), |(problem, enclosure)| refined(&problem, enclosure.pipe(), count))
}

pub(super) fn refined(problem: &flow::Problem, pipe: &Flowpipe, count: usize) -> Vec<Slice> {
    const MOST_SIDES: usize = 160_000;
    let affordable = MOST_SIDES / (problem.system.dimension() * pipe.plan().pieces().max(1));
    let fine = flow::replay_finely(problem, pipe.plan(), count.min(affordable.max(200)));
    fine.as_ref().unwrap_or(pipe).tube().to_vec()
}
