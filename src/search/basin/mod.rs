//! The search for witnesses of `rules::basin`.

mod sink;

use sink::{Sink, Terrain};

use super::fate::stability::decimal;
use super::{Aim, GaveUp, fate, plan};
use crate::flow::Problem;
use crate::model::Initial;
use crate::number::{Range, Rational};
use crate::rules::basin::{Approach, Face, Witness};
use crate::rules::{self, Context};

/// The share of the integrator's limits on work that a listed claim may use, and that anything else may.
const EFFORT: f64 = 0.25;
const SIDE_EFFORT: f64 = 0.02;
const MOST_CORNERS: usize = 16;
/// The search ends if more than this many starts, and all so far, reach no sink: each uses a whole simulation's work.
const MOST_STRAYS: usize = 2;

pub(super) fn find(context: &Context) -> Result<Witness, GaveUp> {
    let Some(initial) = &context.case.initial else {
        return Err(GaveUp::new("this claim is about the case's own start; add [initial] with `state = [...]`"));
    };
    let listed = context.claim.position.is_some();
    // A survey has tried `fate` already.
    let everywhere = || (listed && initial.state.iter().all(|side| *side.lo() > 0)).then(|| everywhere(context))?;
    match follow_box(context, initial, if listed { EFFORT } else { SIDE_EFFORT }) {
        Ok(witness) => Ok(witness),
        Err(gave_up) => everywhere().ok_or(gave_up),
    }
}

/// The way from the initial box into a trap, if that is cheap to prove.
pub(super) fn approach_from_initial(context: &Context) -> Option<Approach> {
    let start = &context.case.initial.as_ref()?.state;
    let (terrain, sink) = destination(context, start).ok()?;
    approach(context, &terrain, &sink, start, SIDE_EFFORT).ok()
}

fn everywhere(context: &Context) -> Option<Witness> {
    let witness = Witness::Everywhere(fate::find(context, Aim::Figures).ok()?);
    rules::decide(context, rules::Witness::Basin(witness.clone())).is_ok().then_some(witness)
}

fn destination<'a>(context: &Context<'a>, start: &[Range]) -> Result<(Terrain<'a>, Sink), GaveUp> {
    let terrain = Terrain::new(context.system(), Face::of(context.system(), start)?);
    let sink = terrain.sink(start).ok_or_else(|| {
        GaveUp::new("a simulation from the start reaches no hyperbolic sink; if it oscillates, try `periodic-orbit`")
    })?;
    Ok((terrain, sink))
}

fn follow_box(context: &Context, initial: &Initial, effort: f64) -> Result<Witness, GaveUp> {
    let mut reached: Vec<(Vec<Range>, Terrain, Sink)> = Vec::new();
    let mut strays = 0;
    for start in samples(initial) {
        let (terrain, sink) = match destination(context, &start) {
            Ok(found) => found,
            Err(gave_up) if strays == MOST_STRAYS && reached.is_empty() => return Err(gave_up),
            Err(_) => {
                strays += 1;
                continue;
            }
        };
        let place = |terrain: &Terrain, sink: &Sink| terrain.face.whole(sink.point.as_slice(), 0.0);
        let differs = |(_, other_terrain, other): &(_, Terrain, Sink)| {
            let mut sides = place(&terrain, &sink).into_iter().zip(place(other_terrain, other));
            sides.any(|(a, b)| (a - b).abs() > 1e-6 * (a.abs() + b.abs()))
        };
        if reached.iter().all(differs) {
            reached.push((start, terrain, sink));
        }
    }
    if reached.len() > 1 {
        let mut runs = reached.iter().filter_map(|(start, terrain, sink)| {
            Some((start.clone(), approach(context, terrain, sink, start, effort).ok()?))
        });
        let both = runs.next().zip(runs.next()).map(|runs| Witness::Parts(Box::new(runs.into())));
        return both.ok_or_else(|| GaveUp::new("starts in the box seem to reach different sinks; try a smaller box"));
    }
    let (terrain, sink) = destination(context, &initial.state)?;
    Ok(Witness::Settles(Box::new(approach(context, &terrain, &sink, &initial.state, effort)?)))
}

/// Single starts in the box: some corners, and its middle. None if it is a single start itself.
fn samples(initial: &Initial) -> Vec<Vec<Range>> {
    let wide: Vec<_> =
        (0..initial.state.len()).filter(|&i| !initial.rounded[i] && initial.state[i].as_point().is_none()).collect();
    let with = |value: &dyn Fn(usize, &Range) -> Rational| {
        let mut start = initial.state.clone();
        wide.iter().enumerate().for_each(|(place, &i)| start[i] = Range::point(value(place, &initial.state[i])));
        start
    };
    let corner =
        |high: &dyn Fn(usize) -> bool| with(&|place, side| if high(place) { side.hi() } else { side.lo() }.clone());
    let corners: Vec<_> = match wide.len() {
        0 => return Vec::new(),
        count @ 1..=4 => (0..1 << count).map(|signs| corner(&|place| signs >> place & 1 == 1)).collect(),
        count => (0..MOST_CORNERS.min(2 * count)).map(|k| corner(&|place| (place == k / 2) == (k % 2 == 0))).collect(),
    };
    [corners, vec![with(&|_, side| side.mid())]].concat()
}

fn approach(
    context: &Context,
    terrain: &Terrain,
    sink: &Sink,
    start: &[Range],
    effort: f64,
) -> Result<Approach, GaveUp> {
    let (trap, trapped, frame) = terrain.trap(sink).ok_or_else(|| {
        GaveUp::new("no basin was proved around the sink that a simulation reaches; narrow any interval parameters")
    })?;
    let inside = |state: &[Range]| terrain.face.distance(&trapped, state).is_ok_and(|distance| distance.hi() < 1.0);
    let arrival = terrain.simulate(start, |run| {
        run.filter(|(_, state)| (&frame * (state - &sink.point)).norm() < 0.1).map(|(time, _)| time).next()
    });
    let arrival = arrival.ok_or_else(|| GaveUp::new("the approach to the sink is too slow to follow"))?;
    let mut reason = "the enclosure does not shrink into the sink's basin; try a smaller box".to_owned();
    for extra in [0.0, 3.0, 10.0, 30.0] {
        let duration = if inside(start) { 0.0 } else { 1.1 * arrival + extra / sink.rate };
        let Some(duration) = decimal(duration, 2) else { break };
        let now = context.case.start.clone();
        let problem =
            Problem { system: context.system(), until: duration.0 + &now, start: now, initial: start.to_vec() };
        let plan::Enclosed { pipe, stopped } = plan::enclose_with_effort(&problem, &plan::Settings::default(), effort);
        if let Some(stopped) = stopped {
            reason = format!("the flow was not enclosed as far as the sink's basin: {stopped}");
            break;
        }
        if inside(pipe.end()) {
            return Ok(Approach { trap, until: problem.until.into(), plan: pipe.plan().clone() });
        }
    }
    Err(GaveUp::new(reason))
}
