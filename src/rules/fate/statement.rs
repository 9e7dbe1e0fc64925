//! A checked proof in words.

use super::against::{self, Refutation};
use super::lyapunov::{self, Descent, Valley};
use super::region::{self, Event, Region};
use super::{Examined, RULE, ceiling, invasion, present};
use crate::number::Range;
use crate::number::rational::bits;
use crate::rules::{Check, Context, Extinction, Finding, basin, prose};

pub(super) fn finding(context: &Context, examined: &Examined, extinction: Vec<Extinction>) -> Finding {
    let (names, region) = (context.names(), &examined.region);
    let dying = prose::dying(names, extinction.iter().map(|species| species.index));
    let opening = |rest: &str| dying.iter().map(String::as_str).chain([rest]).collect::<Vec<_>>().join("; ");
    let mut finding = match (&examined.refutation, &examined.descent) {
        (Some(refutation), _) => refuted(names, refutation, opening),
        (_, Some(Descent::Somewhere)) if context.system().parameters().is_empty() => {
            Finding::proved(&[RULE], opening("one equilibrium attracts every positive solution"))
                .with_note("The equilibrium itself was not found.")
        }
        (_, Some(Descent::Somewhere)) => Finding::proved(
            &[RULE],
            opening("for each value of the parameters one equilibrium attracts every positive solution"),
        )
        .with_note("Who else survives may depend on the values; narrow them, or see `lvcert map`."),
        (_, Some(Descent::Towards(valley))) if valley.attracts => {
            let point = &valley.equilibrium.point;
            basin::with_limit(Finding::proved(&[RULE], prose::outcome(names, point)), names, point)
        }
        (_, Some(Descent::Towards(valley))) if valley.conserved => {
            let circling = prose::list(valley.survivors.iter().map(|&i| &names[i]));
            let summary =
                opening(&format!("{circling} can oscillate for ever, so no equilibrium attracts every solution"));
            Finding::refuted(&[RULE, against::RULE], summary)
        }
        _ => Finding::undecided(&[RULE], opening(&advice(context, examined))),
    };
    if !region.events.is_empty() {
        finding = finding.with_rule(ceiling::RULE).with_rule(region::RULE).with_evidence(steps(names, region));
    }
    if region.used_invasions {
        finding = finding.with_rule(invasion::RULE);
    }
    if let Some(descent) = &examined.descent {
        let falls = Check::holds("Volterra's Lyapunov function holds for the species that remain");
        finding = finding.with_rule(lyapunov::RULE).with_evidence([falls]);
        if let Descent::Towards(valley) = descent {
            finding = finding.with_evidence(closest_calls(names, valley));
        }
    }
    let may_be_absent = context.case.initial.iter().flat_map(|initial| &initial.state).any(|side| *side.lo() <= 0);
    if may_be_absent {
        finding = finding.with_note("This is about positive solutions, and the initial box lets a species start at 0.");
    }
    finding.with_extinction(extinction)
}

fn advice(context: &Context, examined: &Examined) -> String {
    let obstacle = match (&examined.region.ceiling, &examined.descent) {
        (None, None) => "solutions are not proved to be bounded, and no Lyapunov function was found",
        (_, None) => "no Lyapunov function was found for the species that remain",
        (_, Some(_)) => "the species that remain are not proved to come to rest",
    };
    let narrow = if context.system().parameters().is_empty() { "" } else { "narrow the parameters, or " };
    format!("{obstacle}; {narrow}try `fate-from-start` with an [initial] state")
}

fn refuted(names: &[String], refutation: &Refutation, opening: impl Fn(&str) -> String) -> Finding {
    let with = |point: &[Range]| match &present(point)[..] {
        [] => "no species".to_owned(),
        [only] => format!("{} alone", names[*only]),
        several => prose::list(several.iter().map(|&i| &names[i])),
    };
    let (summary, points) = match refutation {
        Refutation::Sinks(sinks) => {
            let [first, second] = sinks.each_ref().map(|sink| with(sink));
            let summary = format!("the outcome depends on the start: one sink has {first}, and another has {second}");
            (summary, vec![("the first sink", &sinks[0]), ("the second sink", &sinks[1])])
        }
        Refutation::Rivals([first, second]) => (
            "the outcome depends on the start: two equilibria are each the limit of a positive solution".into(),
            vec![("the first equilibrium", first), ("the second equilibrium", second)],
        ),
        Refutation::Unstable(point) => (
            format!(
                "no equilibrium attracts every solution: the one with {} resists invasion but is unstable",
                with(point)
            ),
            vec![("the unstable equilibrium", point)],
        ),
        Refutation::Growth => ("every positive solution grows without bound".into(), Vec::new()),
    };
    let mut finding = Finding::refuted(&[RULE, against::RULE], opening(&summary));
    for (place, point) in points {
        for i in present(point) {
            finding = finding.with_figure(format!("{} at {place}", names[i]), &point[i]);
        }
    }
    finding
}

fn steps(names: &[String], region: &Region) -> Vec<Check> {
    let elimination = |event: &Event| {
        let Event::Outcompeted { species, rate, mix, .. } = event else { return None };
        let statement = match mix.is_empty() {
            true => format!("{} declines", names[*species]),
            false => format!("{} falls behind {}", names[*species], prose::list(mix.iter().map(|(k, _)| &names[*k]))),
        };
        Check::greater(statement + " at a positive rate", &short(&Range::point(rate)), &Range::point(0))
    };
    let acyclic = region.used_invasions.then(|| Check::holds("no sequence of invasions returns to where it began"));
    let bounded = Check::holds("every solution is bounded");
    [bounded].into_iter().chain(region.events.iter().filter_map(elimination)).chain(acyclic).collect()
}

/// The rarest survivor, and the absent species that comes nearest to invading.
fn closest_calls(names: &[String], valley: &Valley) -> Vec<Check> {
    let (equilibrium, zero) = (&valley.equilibrium, Range::point(0));
    let rarest = valley.survivors.iter().min_by_key(|&&i| equilibrium.point[i].lo()).and_then(|&i| {
        let statement = format!("the rarest survivor, {}, is present at the equilibrium", names[i]);
        Check::greater(statement, &short(&equilibrium.point[i]), &zero)
    });
    let declining = valley.absent.iter().filter(|&&j| *equilibrium.invasion[j].hi() < 0);
    let nearest = declining.max_by_key(|&&j| equilibrium.invasion[j].hi()).and_then(|&j| {
        Check::less(format!("{} declines at the equilibrium", names[j]), &short(&equilibrium.invasion[j]), &zero)
    });
    rarest.into_iter().chain(nearest).collect()
}

fn short(range: &Range) -> Range {
    if bits(range.lo()).max(bits(range.hi())) > 64 { range.outward(6) } else { range.clone() }
}
