//! Looking for a point of a cell at which a claim fails.

use rug::ops::Pow;

use super::analysis::as_point;
use super::descent::{Landscape, tenth_power};
use super::factor::square_free;
use super::frame::{Dice, Frame, Spot, plain_member, range_at, values_at};
use super::prover::{Effort, Prover};
use crate::expr::normal::{Atom, Normal};
use crate::expr::{Expr, Function, Leaf};
use crate::number::rational::{bits, exact, round_down, round_up, simplest_between};
use crate::number::{Range, Rational};
use crate::rules::sign::{Goal, Question, Span, Values, Want, Witness, signed};

const SAMPLES: usize = 400;
const DESCENTS: usize = 8;
/// The powers of ten at which the ends of the sides are tried.
const SCALES: [u32; 11] = [1, 2, 4, 8, 15, 30, 60, 125, 250, 500, 1200];
const BISECTIONS: usize = 12;

fn value_at(goal: &Goal, point: &Values, prover: &mut Prover) -> Option<Span> {
    let length = point.values().filter_map(Expr::as_rational).map(bits).sum::<u64>();
    prover.work.spend(u64::from(goal.expr.size()) * (1 + length / 512)).ok()?;
    let value = goal.expr.substitute(&|leaf| point.get(&leaf).cloned());
    goal.values(&value, &mut prover.work).ok()
}

/// Whether evaluation at a point of the cell shows the goal false, or cannot tell it from false.
fn may_fail(goal: &Goal, point: &Values, prover: &mut Prover) -> bool {
    value_at(goal, point, prover).is_some_and(|values| !goal.want.is_met_by(&values))
}

/// Numbers that are easier to read than `value` and might stand in for it, easiest first.
fn rounder(value: &Rational, side: &Span) -> Vec<Rational> {
    let (size, length) = (value.clone().abs(), exact(value).len());
    let powers = SCALES.map(tenth_power).into_iter().map(move |power| if size > 1 { power.recip() } else { power });
    let decimals = [1, 2, 4, 8, 16].into_iter().flat_map(|digits| [round_down(value, digits), round_up(value, digits)]);
    let all: Vec<_> = [plain_member(side)].into_iter().chain(powers).chain(decimals).collect();
    all.into_iter().filter(|own| exact(own).len() < length).collect()
}

/// The search on one goal. `confirm` has the last word on each point that may fail.
pub(super) struct Hunt<'h, T> {
    pub(super) goal: &'h Goal<'h>,
    pub(super) confirm: &'h dyn Fn(&mut Prover, &Values) -> Option<T>,
}

impl<T> Hunt<'_, T> {
    /// The spot, with a plain value for each quantity that it lacks.
    fn completed(&self, spot: &Spot) -> Spot {
        let coordinate = |(leaf, side)| spot.get(leaf).cloned().unwrap_or_else(|| plain_member(side));
        self.goal.cell.iter().map(|entry| (*entry.0, coordinate(entry))).collect()
    }

    fn at(&self, spot: &Spot, prover: &mut Prover) -> Option<T> {
        let spot = self.completed(spot);
        let point = values_at(&spot);
        (self.is_inside(&spot) && may_fail(self.goal, &point, prover)).then(|| (self.confirm)(prover, &point))?
    }

    /// At the spot; or better, at a simple point near it.
    fn near(&self, frame: &Frame, spot: &Spot, prover: &mut Prover) -> Option<T> {
        let found = self.at(spot, prover)?;
        let tolerances = [Rational::from((9, 10))].into_iter().chain([1, 2, 4, 8, 16, 32, 64].map(tenth_power));
        let mut simpler = tolerances.map(|tolerance| self.completed(&frame.simplest_near(spot, &tolerance)));
        let mut best = simpler.find(|spot| self.surely_fails(spot, prover)).unwrap_or_else(|| self.completed(spot));
        for (&leaf, side) in self.goal.cell.iter().filter(|(leaf, _)| frame.leaves.contains(leaf)) {
            let with = |value| best.clone().into_iter().chain([(leaf, value)]).collect();
            let mut tidier = rounder(&best[&leaf], side).into_iter().map(with);
            best = prover.attempt(|prover| tidier.find(|spot| self.surely_fails(spot, prover))).unwrap_or(best.clone());
        }
        self.at(&best, prover).or(Some(found))
    }

    fn is_inside(&self, spot: &Spot) -> bool {
        self.goal.cell.iter().all(|(leaf, side)| side.contains(&spot[leaf]))
    }

    fn surely_fails(&self, spot: &Spot, prover: &mut Prover) -> bool {
        let fails = |values: Span| match self.goal.want {
            Want::Zero => values.is_non_zero(),
            want => values.hi().is_some_and(|hi| *hi < 0 || (*hi == 0 && want == Want::Positive)),
        };
        self.is_inside(spot) && value_at(self.goal, &values_at(spot), prover).is_some_and(fails)
    }

    /// The expressions that are negative or zero at a failure.
    fn heights(&self) -> Vec<Expr> {
        let signs = if self.goal.want == Want::Zero { &[false, true][..] } else { &[false] };
        signs.iter().map(|&negative| signed(self.goal.expr.clone(), negative)).collect()
    }

    pub(super) fn everywhere(&self, prover: &mut Prover) -> Option<T> {
        let frame = Frame::of(self.goal);
        (self.at(&Spot::new(), prover))
            .or_else(|| {
                self.heights().iter().find_map(|height| {
                    let ranked = prover.attempt(|prover| frame.ranked(height, SAMPLES, &mut prover.work));
                    let centre = frame.samples(1).remove(0);
                    let size = |point: &[f64]| {
                        point
                            .iter()
                            .zip(&centre)
                            .map(|(a, b)| (a - b).abs() / (a.abs() + b.abs() + 1e-300))
                            .sum::<f64>()
                    };
                    let mut failing: Vec<_> = ranked.iter().filter(|(value, _)| *value <= 0.0).collect();
                    failing.sort_by(|a, b| size(&a.1).total_cmp(&size(&b.1)));
                    (failing.iter().take(4).copied().chain(ranked.iter().take(4)))
                        .find_map(|(_, point)| self.near(&frame, &frame.exact(point), prover))
                        .or_else(|| {
                            let scattered = ranked.iter().step_by(5).map(|(_, point)| point.clone());
                            let starts = [centre.clone()].into_iter().chain(scattered).take(DESCENTS).collect();
                            prover.attempt(|prover| self.downhill(&frame, height, starts, prover))
                        })
                })
            })
            .or_else(|| self.at_extremes(&frame, prover))
    }

    /// At and below the places where a proof got stuck.
    pub(super) fn around(&self, obstacles: &[Spot], prover: &mut Prover) -> Option<T> {
        let frame = Frame::of(self.goal);
        let latest = || obstacles.iter().rev().take(DESCENTS);
        latest().find_map(|spot| self.near(&frame, spot, prover)).or_else(|| {
            let starts: Vec<_> = latest().map(|spot| frame.approx(spot)).collect();
            self.heights().iter().find_map(|height| self.downhill(&frame, height, starts.clone(), prover))
        })
    }

    fn downhill(&self, frame: &Frame, height: &Expr, starts: Vec<Vec<f64>>, prover: &mut Prover) -> Option<T> {
        // The numerator has the same zeros, and is often a quadratic, for which Newton's method is exact.
        let form = prover.attempt(|prover| Normal::expand(height, &mut prover.work)).ok();
        let numerator = form.filter(|form| form.denominator().next().is_some()).map(|form| form.numerator().to_expr());
        let heights: Vec<_> = [height.clone()].into_iter().chain(numerator).collect();
        let landscapes: Vec<_> =
            heights.iter().filter_map(|own| Landscape::new(frame, own, &mut prover.work)).collect();
        starts.iter().flat_map(|start| landscapes.iter().map(move |own| (own, start))).find_map(|(landscape, start)| {
            let lows = landscape.lows(start.clone(), &mut prover.work);
            (lows.iter().find_map(|spot| self.near(frame, spot, prover)))
                .or_else(|| self.just_inside(frame, lows.last()?, prover))
                .or_else(|| {
                    let point = recognised(&self.completed(lows.last()?))?;
                    may_fail(self.goal, &point, prover).then(|| (self.confirm)(prover, &point))?
                })
        })
    }

    /// Near a spot on a face that the cell leaves out.
    fn just_inside(&self, frame: &Frame, spot: &Spot, prover: &mut Prover) -> Option<T> {
        SCALES.into_iter().filter(|_| !frame.contains(spot)).find_map(|scale| {
            let moved = |(leaf, value): (&Leaf, &Rational)| {
                let side = &self.goal.cell[leaf];
                (*leaf, if side.contains(value) { value.clone() } else { at_scale(side, -(scale as i32)) })
            };
            self.near(frame, &spot.iter().map(moved).collect(), prover)
        })
    }

    /// Where each quantity is huge, tiny or plain, so that one term outweighs the rest.
    fn at_extremes(&self, frame: &Frame, prover: &mut Prover) -> Option<T> {
        let size = frame.leaves.len();
        let mut patterns: Vec<Vec<i32>> = vec![vec![1; size], vec![-1; size]];
        if let Ok(form) = prover.attempt(|prover| Normal::expand(&self.goal.expr, &mut prover.work)) {
            for (monomial, _) in form.numerator().terms().filter(|(_, coefficient)| **coefficient < 0).take(12) {
                let uses = |leaf: &Leaf| monomial.powers().any(|(atom, _)| *atom == Atom::Leaf(*leaf));
                let pattern = |(inside, outside)| {
                    frame.leaves.iter().map(|leaf| if uses(leaf) { inside } else { outside }).collect()
                };
                patterns.extend([(0, -1), (1, -2), (-1, -3), (1, 0)].map(pattern));
            }
        }
        for place in 0..size.min(12) {
            patterns.extend([1, -1].map(|sign| (0..size).map(|own| if own == place { sign } else { 0 }).collect()));
        }
        let mut dice = Dice::default();
        patterns.extend((0..60).map(|_| (0..size).map(|_| (dice.roll() * 7.0) as i32 - 3).collect()));
        let mut seen = std::collections::BTreeSet::new();
        patterns.retain(|pattern| seen.insert(pattern.clone()));
        SCALES.into_iter().flat_map(|scale| patterns.iter().map(move |own| (scale, own))).find_map(
            |(scale, pattern)| {
                prover.work.spend((size * (1 + scale as usize / 50)) as u64).ok()?;
                let coordinate =
                    |place: usize| (frame.leaves[place], at_scale(frame.sides[place], pattern[place] * scale as i32));
                self.at(&(0..size).map(coordinate).collect(), prover)
            },
        )
    }
}

/// A member that is within `10^exponent` of the lower end if the exponent is negative, and as far up if positive.
fn at_scale(side: &Span, exponent: i32) -> Rational {
    let step = Rational::from(10).pow(exponent);
    match (side.lo(), side.hi()) {
        (Some(lo), Some(hi)) if exponent < 0 => step * Rational::from(hi - lo) + lo,
        (Some(lo), Some(hi)) if exponent > 0 => hi - Rational::from(hi - lo) / step,
        (Some(lo), None) if exponent != 0 => step + lo,
        _ => plain_member(side),
    }
}

/// The spot with each long coordinate written as `q pi`, `sqrt(q)`, `exp(q)` or `ln(q)` for a simple `q`.
fn recognised(spot: &Spot) -> Option<Values> {
    let simple = |range: Range| {
        let reach = range.magnitude() * tenth_power(14);
        Some(simplest_between(&(range.lo().clone() - &reach), &(reach + range.hi()))).filter(|value| bits(value) <= 32)
    };
    let coordinate = |value: &Rational| {
        let point = Range::point(value);
        let image = |function, inverse: Option<Range>| Some(Expr::call(function, Expr::constant(simple(inverse?)?)));
        (simple(point.clone()).map(Expr::constant))
            .or_else(|| Some(Expr::constant(simple(point.div(&Range::pi()).ok()?)?) * Expr::pi()))
            .or_else(|| Some(signed(image(Function::Sqrt, point.powi(2).ok())?, *value < 0)))
            .or_else(|| image(Function::Exp, point.ln().ok()))
            .or_else(|| image(Function::Ln, point.exp().ok().filter(|_| point.magnitude() < 20)))
    };
    let point: Values = spot.iter().map(|(&leaf, value)| Some((leaf, coordinate(value)?))).collect::<Option<_>>()?;
    point.values().any(|value| value.as_rational().is_none()).then_some(point)
}

/// Two points between which a repeated factor of a strict claim changes sign.
pub(super) fn root(question: &Question, prover: &mut Prover) -> Option<Witness> {
    let goal = Some(question.on_cell()).filter(|goal| goal.want == Want::Positive)?;
    let (frame, form) = (Frame::of(&goal), Normal::expand(&goal.expr, &mut prover.work).ok()?);
    let hunt = Hunt { goal: &goal, confirm: &|_, _| Some(()) };
    square_free(form.numerator(), &mut prover.work)?.into_iter().find_map(|(factor, _)| {
        let factor = factor.to_expr();
        let ranked = frame.ranked(&factor, SAMPLES, &mut prover.work);
        let crossing = ranked.partition_point(|(value, _)| *value < 0.0);
        let [mut below, mut above] =
            [crossing.checked_sub(1)?, crossing].map(|at| Some(frame.exact(&ranked.get(at)?.1)));
        let (below, above) = (below.as_mut()?, above.as_mut()?);
        for _ in 0..BISECTIONS {
            let between = |((leaf, a), b): ((&Leaf, &Rational), &Rational)| {
                let (middle, reach) = (Rational::from(a + b) / 2u32, Rational::from(a - b) / 8u32);
                (*leaf, simplest_between(&(middle.clone() - &reach), &(middle + reach)))
            };
            let middle: Spot = below.iter().zip(above.values()).map(between).collect();
            let end = if *range_at(&factor, &middle)?.hi() < 0 { &mut *below } else { &mut *above };
            *end = middle;
        }
        let [below, above] = [below, above].map(|spot| values_at(&hunt.completed(spot)));
        let cofactor = Normal::expand(&(goal.expr.clone() / factor.clone()), &mut prover.work).ok()?.to_expr();
        let terms = [&factor, &cofactor].map(Into::into);
        let goals = question.fails_between([&below, &above], [factor, cofactor], &mut prover.work).ok()?;
        let (steps, [factor, cofactor]) = (prover.prove_all(&goals, Effort::FULL.uncut())?, terms);
        Some(Witness::Root { below: as_point(&below), above: as_point(&above), factor, cofactor, steps })
    })
}
