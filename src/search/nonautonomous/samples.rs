//! Moments at which to look at the coefficients.

use std::f64::consts::{PI, TAU};

use crate::expr::{Expr, Function, Leaf, Node};
use crate::model::Case;
use crate::number::rational::{approx_rational, simplest_between};
use crate::number::{Exact, Interval, Range, Rational};
use crate::rules::nonautonomous::Model;
use crate::rules::nonautonomous::time::{Harmonics, Moment, Place, affine, as_constant, leads};

/// Points in one period. With 24 the rational values of a wave are all met.
const GRID: u32 = 24;

#[derive(Clone)]
pub(super) struct Sample {
    pub(super) moment: Moment,
    time: f64,
    parameters: Vec<f64>,
}

/// An expression, ready for rough evaluation at samples.
pub(super) struct Probe {
    expr: Expr,
    limit: Option<Expr>,
}

impl Probe {
    pub(super) fn new(case: &Case, expr: &Expr) -> Self {
        Self { expr: expr.clone(), limit: leads(case, expr).find_map(|lead| lead.limit()) }
    }

    /// NaN where no value is known.
    pub(super) fn approx_value(&self, sample: &Sample) -> f64 {
        let form = if sample.moment.late { self.limit.as_ref() } else { Some(&self.expr) };
        form.map_or(f64::NAN, |form| {
            form.approx_value(&|leaf| match leaf {
                Leaf::Param(index) => sample.parameters[index],
                Leaf::Unknown(index) => sample.moment.functions[index].to_f64(),
                _ => sample.time,
            })
        })
    }
}

/// No two samples at one time give a function different values.
pub(super) struct Samples<'a> {
    case: &'a Case,
    /// A value for each unknown function, used wherever it does not matter.
    usual: Vec<Exact>,
    pub(super) all: Vec<Sample>,
}

fn wave_slopes(expr: &Expr, found: &mut Vec<Expr>) {
    if let Node::Call(Function::Sin | Function::Cos, argument) = expr.node() {
        found.extend(affine(argument).map(|(slope, _)| slope).filter(|slope| !slope.is_zero()));
    }
    expr.node().children().filter(|child| child.uses_time()).for_each(|child| wave_slopes(child, found));
}

/// Evenly spaced times in the first whole period after `t0`, for the first few base frequencies.
fn seasons<'e>(case: &Case, exprs: impl IntoIterator<Item = &'e Expr>) -> Vec<Moment> {
    let mut slopes = Vec::new();
    exprs.into_iter().for_each(|expr| wave_slopes(expr, &mut slopes));
    let grid = |base: &Expr| {
        let period = Expr::constant(2) * Expr::pi() / base.clone();
        let length = Some(case.system.range_of(&period).ok()?.mid().abs()).filter(|length| *length > 0)?;
        let first = (case.start.clone() / &length).ceil();
        let (time, half_turns) = match (as_constant(&period), as_constant(&(period / Expr::pi()))) {
            (Some(time), _) => (time.abs(), Rational::new()),
            (_, Some(half_turns)) => (Rational::new(), half_turns.abs()),
            _ => (length, Rational::new()),
        };
        Some((0..GRID).map(move |step| {
            let turns = Rational::from((step, GRID)) + &first;
            Moment {
                time: (turns.clone() * &time).into(),
                half_turns: (turns * &half_turns).into(),
                ..Moment::default()
            }
        }))
    };
    Harmonics::of(slopes).bases().iter().take(3).filter_map(grid).flatten().collect()
}

impl<'a> Samples<'a> {
    pub(super) fn new(model: &Model<'a>) -> Self {
        let case = model.case;
        let wide = Range::between(Rational::from((1, 1000)), Rational::from(1000));
        let ranges: Vec<_> = case.system.unknowns().iter().map(|own| own.bounds.as_ref().unwrap_or(&wide)).collect();
        let usual: Vec<Exact> = ranges.iter().map(|range| simplest_between(range.lo(), range.hi()).into()).collect();
        let mut samples = Self { case, usual: usual.clone(), all: Vec::new() };
        let after = |elapsed: u32| Moment { time: (case.start.clone() + elapsed).into(), ..Moment::default() };
        let coefficients = model.growth.iter().chain(&model.perturbation).chain(model.competition.iter().flatten());
        let seasons = [vec![after(0)], seasons(case, coefficients)].concat();
        let late = seasons.iter().map(|moment| Moment { late: true, ..moment.clone() });
        for moment in seasons.iter().cloned().chain([1, 2, 10, 100, 1000].map(after)).chain(late) {
            samples.add(Moment { functions: usual.clone(), ..moment }, &[]);
        }
        for (index, range) in ranges.iter().enumerate().take(32) {
            let far = wide.powi(5).ok().filter(|_| case.system.unknowns()[index].bounds.is_none());
            let ends = [*range].into_iter().chain(&far).flat_map(|range| [range.lo(), range.hi()]);
            for (end, late) in ends.flat_map(|end| [(end, false), (end, true)]) {
                let mut functions = usual.clone();
                functions[index] = end.clone().into();
                samples.add(Moment { functions, late, ..after(0) }, &[]);
            }
        }
        samples
    }

    /// Late moments in the seasons of another expression.
    pub(super) fn late_for(&self, expr: &Expr) -> Vec<Moment> {
        let moments = [Moment::default()].into_iter().chain(seasons(self.case, [expr]));
        moments.map(|moment| Moment { late: true, functions: self.usual.clone(), ..moment }).collect()
    }

    fn add(&mut self, mut moment: Moment, leaves: &[(Leaf, Interval)]) {
        let clashes = |moment: &Moment, known: &Moment| {
            !(moment.late || known.late)
                && (&known.time, &known.half_turns) == (&moment.time, &moment.half_turns)
                && known.functions != moment.functions
        };
        while self.all.iter().any(|known| clashes(&moment, &known.moment)) {
            moment.time = (moment.time.0 + Rational::from((1, 1000))).into();
        }
        let mut parameters: Vec<_> = self.case.system.parameters().iter().map(|own| own.range.mid().to_f64()).collect();
        for (leaf, values) in leaves {
            if let Leaf::Param(index) = leaf {
                parameters[*index] = values.mid();
            }
        }
        let in_range = moment.instant().range(&|_| None).is_ok_and(|time| *time.lo() >= self.case.start);
        if (moment.late || in_range)
            && !self.all.iter().any(|known| known.moment == moment && known.parameters == parameters)
        {
            self.all.push(Sample { time: moment.instant().approx_value(&|_| 0.0), moment, parameters });
        }
    }

    /// Adds simple moments near the place where a search for an extreme ended.
    pub(super) fn add_near(&mut self, place: &Place) {
        let mut functions = self.usual.clone();
        for (leaf, values) in &place.leaves {
            if let Leaf::Unknown(index) = *leaf
                && let Some(bounds) = &self.case.system.unknowns()[index].bounds
                && let Some(value) = approx_rational(values.mid(), 1e-4 * bounds.width().to_f64())
            {
                functions[index] = value.clamp(bounds.lo(), bounds.hi()).into();
            }
        }
        let elapsed = if place.elapsed.is_finite() { place.elapsed.mid() } else { place.elapsed.lo() };
        let time = approx_time_in_phase(self.case.start.to_f64() + elapsed, &place.phases);
        for tolerance in [1e-2, 1e-5, 1e-9] {
            let plain = approx_rational(time, tolerance).map(|time| (time, Rational::new()));
            let turns = approx_rational(time / PI, tolerance / 100.0).filter(|turns| *turns.denom() <= 12);
            for (time, half_turns) in plain.into_iter().chain(turns.map(|turns| (Rational::new(), turns))) {
                for late in [false, true].into_iter().filter(|late| !late || elapsed > 20.0 || !place.phases.is_empty())
                {
                    let (time, half_turns) = (time.clone().into(), half_turns.clone().into());
                    self.add(Moment { time, half_turns, late, functions: functions.clone() }, &place.leaves);
                }
            }
        }
    }
}

/// A time from `earliest` on at which the waves have about these phases.
fn approx_time_in_phase(earliest: f64, phases: &[(f64, f64)]) -> f64 {
    let Some(&(frequency, phase)) = phases.first() else { return earliest };
    let (period, offset) = (TAU / frequency.abs(), phase * TAU / frequency);
    let first = offset + ((earliest - offset) / period).ceil() * period;
    let mismatch = |time: f64| {
        let turns = phases[1..].iter().map(|(frequency, phase)| time * frequency / TAU - phase);
        turns.map(|turns| (turns - turns.round()).abs()).sum::<f64>()
    };
    let times = (0..2_000).map(|turn| first + f64::from(turn) * period);
    times.min_by(|a, b| mismatch(*a).total_cmp(&mismatch(*b))).unwrap_or(first)
}
