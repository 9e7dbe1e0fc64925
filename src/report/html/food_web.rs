//! The plots for prey and predators: H, and the five figures of Ackleh, Marshall and Heatherly (2000).

use super::plots::{column, over_time, phase_plane};
use crate::certificate::Certificate;
use crate::expr::{Expr, Leaf};
use crate::flow::{Problem, Slice};
use crate::model::{Case, Form, PredatorPrey, System};
use crate::number::rational::{approx_rational, brief};
use crate::number::{Interval, Rational};
use crate::report::tube;
use crate::rules::ackleh::{Led, Member, Web};
use crate::search::plan;

const AXES: [&str; 2] = ["prey", "predators"];

/// `None` unless the system has the paper's form with a dominant pair.
pub(super) fn figures(case: &Case, certificate: &Certificate, tube: &[Slice]) -> Option<String> {
    let system = &case.system;
    let web = Web::of(system).ok()?;
    let led = web.led_by(dominant(&web.prey)?, dominant(&web.predators)?).ok()?;
    let (x, y) = (column(tube, led.x.index), column(tube, led.y.index));
    let (prey, predator) = (&system.names()[led.x.index], &system.names()[led.y.index]);
    let falling = lyapunov(case, &led, tube).unwrap_or_default();
    if system.dimension() == 2 {
        return Some(
            phase_plane([prey, predator], &[("enclosure", &x, &y)])
                .figure("phase", "The enclosure in the phase plane.")
                + &falling,
        );
    }
    let others = |group: &[Member], leader: usize| -> Vec<Interval> {
        let rest = |slice: &Slice| {
            group
                .iter()
                .filter(|own| own.index != leader)
                .fold(Interval::ZERO, |sum, own| sum + slice.bounds[own.index])
        };
        tube.iter().map(rest).collect()
    };
    let (other_prey, other_predators) = (others(&web.prey, led.x.index), others(&web.predators, led.y.index));
    let add = |a: &[Interval], b: &[Interval]| -> Vec<_> { a.iter().zip(b).map(|(&a, &b)| a + b).collect() };
    let (all_prey, all_predators) = (add(&x, &other_prey), add(&y, &other_predators));
    let (reached, pair) = (&tube.last()?.to, format!("{prey}, {predator}"));
    let totals = |id: &str, until: &Rational| {
        let count = tube.partition_point(|slice| slice.from < *until);
        phase_plane(AXES, &[("totals", &all_prey[..count], &all_predators[..count]), (&pair, &x[..count], &y[..count])])
            .figure(
                id,
                &format!("The total populations and the dominant pair in the phase plane, up to t = {}.", brief(until)),
            )
    };
    let mut figures =
        totals("early", &(Rational::from(reached - &case.start) / 5u32 + &case.start)) + &totals("phase", reached);
    let differences = [("prey".to_owned(), other_prey), ("predators".to_owned(), other_predators)];
    figures += &over_time(tube, "total minus dominant", &differences)
        .figure("differences", "Each total population minus its dominant species.");
    if let Some(orbit) = classical_orbit(system, &led, certificate) {
        let (u, v) = (column(&orbit, 0), column(&orbit, 1));
        let mut alone = phase_plane(AXES, &[("classical", &u, &v)]);
        alone.mark("equilibrium", 1.0 / led.y.ratio_range().mid().to_f64(), led.x.ratio_range().mid().to_f64());
        figures += &alone.figure(
            "classical",
            &format!("The classical orbit of the dominant pair alone, from its state at t = {}.", brief(reached)),
        );
        figures += &phase_plane(AXES, &[(&pair, &x, &y), ("classical", &u, &v)])
            .figure("overlay", "The dominant pair, with that classical orbit laid over it.");
    }
    Some(figures + &falling)
}

fn dominant(group: &[Member]) -> Option<usize> {
    let best = group.iter().max_by_key(|own| own.ratio_range().lo().clone())?;
    let beaten = |own: &Member| own.index == best.index || own.ratio_range().hi() < best.ratio_range().lo();
    group.iter().all(beaten).then_some(best.index)
}

fn lyapunov(case: &Case, led: &Led, tube: &[Slice]) -> Option<String> {
    case.initial.as_ref().filter(|initial| initial.state.iter().all(|side| *side.lo() >= 0))?;
    let (h, parameters) = (led.h(), case.system.parameters());
    let on_slice = |slice: &Slice| {
        let value = h.interval(&|leaf| match leaf {
            Leaf::Var(index) => Some(slice.bounds[index]),
            Leaf::Param(index) => Some(Interval::enclosing(&parameters[index].range)),
            _ => None,
        });
        value.map_or((0.0, f64::INFINITY), |value| (value.lo().max(0.0), value.hi()))
    };
    let mut values: Vec<_> = tube.iter().map(on_slice).collect();
    // H never rises, so an upper bound holds for all later times and a lower bound for all earlier ones.
    for index in 1..values.len() {
        let back = values.len() - 1 - index;
        values[index].1 = values[index].1.min(values[index - 1].1);
        values[back].0 = values[back].0.max(values[back + 1].0);
    }
    values.last().filter(|last| last.1.is_finite())?;
    let band = values.into_iter().map(|(low, high)| Interval::new(low, high).ok()).collect::<Option<_>>()?;
    let caption = if case.system.dimension() == 2 {
        "H is constant along each solution."
    } else {
        "H falls along each solution."
    };
    Some(over_time(tube, "H", &[("H".into(), band)]).figure("lyapunov", caption))
}

/// The dominant pair with no others, from where the enclosure ends, for three periods of small oscillations.
fn classical_orbit(system: &System, led: &Led, certificate: &Certificate) -> Option<Vec<Slice>> {
    let single = |expr: &Expr| vec![expr.clone()];
    let model = PredatorPrey {
        a: single(&led.x.gain.expr),
        b: single(&led.x.loss.expr),
        c: single(&led.y.loss.expr),
        d: single(&led.y.gain.expr),
    };
    let pair =
        System::new(vec!["x".into(), "y".into()], Form::PredatorPrey(model), system.parameters().to_vec(), Vec::new());
    let duration = 3.0 * std::f64::consts::TAU / (&led.x.gain.range * &led.y.loss.range).mid().to_f64().sqrt();
    let end = certificate.enclosure()?.end();
    let initial = vec![end[led.x.index].clone(), end[led.y.index].clone()];
    let problem =
        Problem { system: &pair, start: Rational::new(), initial, until: approx_rational(duration, duration / 100.0)? };
    let enclosed = plan::enclose_with_effort(&problem, &plan::Settings::default(), 0.05);
    enclosed.stopped.is_none().then(|| tube::refined(&problem, &enclosed.pipe, 3_000))
}
