//! Proving an inequality on a cell by subdivision, with monotonicity and convexity where it is tight.

use super::descent::Landscape;
use super::frame::{Frame, Spot, clamped, sampled_failure, values_at};
use super::prover::{Effort, Proof, Prover};
use super::special::calls;
use crate::expr::normal::{Atom, Normal};
use crate::expr::{Expr, Function, Leaf};
use crate::number::Rational;
use crate::number::rational::{bits, simplest_between};
use crate::rules::sign::{Goal, Point, Span, Step, Values, Want, signed};

/// The descents that look for the places where a goal is tight.
const DESCENTS: usize = 4;
/// A cut goes through a minimum only if the coordinate is no longer than this, and is never longer than the second.
const SIMPLE_BITS: u64 = 48;
const LONGEST_CUT_BITS: u64 = 6_000;
/// The work that one cell may spend on arguments other than cutting, for each node of its expression.
const CELL_WORK: u64 = 3_000;

pub(super) fn as_point(values: &Values) -> Point {
    values.iter().map(|(&leaf, value)| (leaf.into(), value.into())).collect()
}

impl Prover {
    pub(super) fn analyse(&mut self, goal: &Goal, effort: Effort) -> Proof {
        let expanded = self.attempt(|prover| Normal::expand(&goal.expr, &mut prover.work)).map(|form| form.to_expr());
        if expanded.is_ok_and(|form| form.size() < goal.expr.size()) {
            return self.by(goal, Step::Expand, |prover, goal| prover.analyse_as_written(goal, effort));
        }
        self.analyse_as_written(goal, effort)
    }

    fn analyse_as_written(&mut self, goal: &Goal, effort: Effort) -> Proof {
        self.bound(goal).or_else(|| {
            let minima = if effort.cuts > 0 { self.attempt(|prover| prover.minima(goal)) } else { Vec::new() };
            (self.attempt(|prover| prover.by_special_forms(goal, &minima, effort)))
                .or_else(|| self.subdivide(goal, &minima, effort, 0))
        })
    }

    /// Some local minima, lowest first.
    fn minima(&mut self, goal: &Goal) -> Vec<Spot> {
        let frame = Frame::of(goal);
        let Some(landscape) = Landscape::new(&frame, &goal.expr, &mut self.work) else { return Vec::new() };
        let scattered = frame.ranked(&goal.expr, 40, &mut self.work).into_iter().step_by(3).map(|(_, point)| point);
        let starts = frame.samples(1).into_iter().chain(scattered).take(DESCENTS);
        let mut minima: Vec<_> = starts.filter_map(|start| landscape.lowest(start, &mut self.work)).collect();
        minima.sort();
        minima.dedup();
        minima.into_iter().map(|(_, spot)| spot).collect()
    }

    fn bound(&mut self, goal: &Goal) -> Proof {
        let frame = Frame::of(goal);
        let order = match frame.leaves.len() {
            _ if !frame.is_bounded() => return None,
            0..=2 => 5,
            3..=6 => 3,
            _ => 2,
        };
        self.by(goal, Step::Taylor(order), |_, _| None)
    }

    fn subdivide(&mut self, goal: &Goal, minima: &[Spot], effort: Effort, depth: usize) -> Proof {
        if depth > 0
            && let Some(steps) = self.evaluate(goal).or_else(|| self.bound(goal))
        {
            return Some(steps);
        }
        let frame = Frame::of(goal);
        if let Some(spot) = sampled_failure(goal, 5, &mut self.work) {
            self.obstacles.extend(Some(spot).filter(|_| effort.cuts > 0));
            return None;
        }
        let minima: Vec<_> = minima.iter().filter(|spot| frame.touches(spot)).cloned().collect();
        let ranked = frame.ranked(&goal.expr, 7, &mut self.work);
        let is_tight = ranked.first().zip(ranked.last()).is_none_or(|(least, most)| least.0 <= 1e-5 * most.0);
        let is_open = frame.sides.iter().any(|side| side.end(false).is_open() || side.end(true).is_open());
        let is_hard = depth == 0 || is_tight || is_open || !minima.is_empty();
        let proof = self.by_evident_slope(goal, &frame, effort).or_else(|| {
            let allowance = (CELL_WORK * u64::from(goal.expr.size())).min(self.work.left() / 2);
            self.within(if is_hard { allowance } else { 0 }, |prover| {
                (minima.iter().find_map(|spot| prover.by_tangent(goal, &values_at(spot), effort)))
                    .or_else(|| (depth > 0).then(|| prover.attempt(|prover| prover.algebra(goal, effort.uncut())))?)
                    .or_else(|| prover.by_slope(goal, &frame, effort))
            })
        });
        if let Some(steps) = proof.or_else(|| self.by_inversion(goal, &frame, effort)) {
            return Some(steps);
        }
        let cut = self.choose_cut(goal, &frame, &minima, depth).filter(|_| effort.cuts > 1 && self.work.left() > 1000);
        let Some((leaf, at)) = cut else {
            self.obstacles.extend((effort.cuts > 0).then(|| frame.exact(&frame.samples(1)[0])));
            return None;
        };
        let effort = Effort { cuts: effort.cuts - 1, ..effort };
        self.by(goal, Step::Cut(leaf.into(), at.into()), |prover, part| {
            prover.subdivide(part, &minima, effort, depth + 1)
        })
    }

    pub(super) fn by_tangent(&mut self, goal: &Goal, point: &Values, effort: Effort) -> Proof {
        let effort = Effort { derivatives: effort.derivatives.checked_sub(1)?, ..effort };
        let step = Step::Tangent(as_point(point));
        let goals = self.promising(goal, &step)?;
        self.finish(step, &goals, |prover, goal, is_plane| {
            prover.prove(
                goal,
                if is_plane { Effort { derivatives: effort.derivatives + 1, ..effort } } else { effort }.uncut(),
            )
        })
    }

    /// Goes to a face, where plain evaluation shows the sign of the slope.
    fn by_evident_slope(&mut self, goal: &Goal, frame: &Frame, effort: Effort) -> Proof {
        let (place, upper, strictly) = frame.free().into_iter().find_map(|place| {
            self.work.spend(u64::from(goal.expr.size()) / 2).ok()?;
            let slope = goal.expr.derivative(frame.leaves[place]);
            let upper = frame.value(&slope, &frame.samples(1)[0], &mut self.work) < 0.0;
            let slopes = goal.values(&signed(slope, upper), &mut self.work).ok()?;
            let end = frame.sides[place].end(upper);
            (slopes.is_non_negative() && end.value().is_some())
                .then(|| (place, upper, slopes.is_positive() && end.is_open()))
        })?;
        self.attempt(|prover| prover.by_face(goal, frame.leaves[place], (upper, strictly), effort.uncut(), effort))
    }

    /// Goes to a face, where the sign of the slope needs a proof of its own.
    fn by_slope(&mut self, goal: &Goal, frame: &Frame, effort: Effort) -> Proof {
        let free = frame.free();
        let derivatives = effort.derivatives.checked_sub(if free.len() == 1 { 1 } else { 3 })?;
        let for_slope = Effort { derivatives, ..effort.uncut() };
        let choices = free.into_iter().flat_map(|place| [(place, false), (place, true)]);
        choices.into_iter().find_map(|(place, upper)| {
            let may_be_strict = goal.want == Want::Positive && frame.sides[place].end(upper).is_open();
            [false, true][..1 + usize::from(may_be_strict)]
                .iter()
                .find_map(|&strictly| self.by_face(goal, frame.leaves[place], (upper, strictly), for_slope, effort))
        })
    }

    fn by_face(
        &mut self,
        goal: &Goal,
        leaf: Leaf,
        (upper, strictly): (bool, bool),
        slope: Effort,
        face: Effort,
    ) -> Proof {
        let end = goal.cell[&leaf].end(upper).value()?;
        let step = if upper { Step::Falling } else { Step::Rising }(leaf.into(), strictly);
        let (goals, known) = (self.promising(goal, &step)?, self.obstacles.len());
        let proof =
            self.finish(step, &goals, |prover, goal, is_face| prover.prove(goal, if is_face { face } else { slope }));
        self.obstacles[known..].iter_mut().for_each(|spot| drop(spot.insert(leaf, end.clone())));
        proof
    }

    fn choose_cut(&mut self, goal: &Goal, frame: &Frame, minima: &[Spot], depth: usize) -> Option<(Leaf, Rational)> {
        let free = frame.free();
        let through = |spot: &Spot| {
            free.iter().find_map(|&place| {
                let (side, at) = (frame.sides[place], spot.get(&frame.leaves[place])?);
                (bits(at) <= SIMPLE_BITS && side.lo() != Some(at) && side.hi() != Some(at))
                    .then(|| (frame.leaves[place], at.clone()))
            })
        };
        if let Some(cut) = minima.iter().find_map(through).filter(|_| free.len() <= 4) {
            return Some(cut);
        }
        let centre = frame.samples(1).remove(0);
        let middle = frame.value(&goal.expr, &centre, &mut self.work);
        let mut swing = |place: usize| {
            let change = |share| {
                let mut point = centre.clone();
                point[place] = frame.along(place, share);
                (frame.value(&goal.expr, &point, &mut self.work) - middle).abs()
            };
            [0.0, 1.0].map(change).iter().sum::<f64>()
        };
        let endless: Vec<_> = free.iter().copied().filter(|&place| frame.sides[place].closure().is_none()).collect();
        let from_zero = endless.iter().find(|&&place| frame.ends[place].0 <= 0.0);
        let place = match (from_zero, endless.is_empty() && depth % 4 != 3) {
            (Some(&place), _) => place,
            (None, true) => free.iter().map(|&place| (swing(place), place)).max_by(|a, b| a.0.total_cmp(&b.0))?.1,
            (None, false) => *free.get(if endless.is_empty() { depth / 4 } else { depth } % free.len().max(1))?,
        };
        Some((frame.leaves[place], middle_of(frame.sides[place]))).filter(|(_, at)| bits(at) <= LONGEST_CUT_BITS)
    }

    /// Turns an endless side into a bounded one where the expression is rational in it, and the other way round
    /// where it has a logarithm that fails at 0.
    fn by_inversion(&mut self, goal: &Goal, frame: &Frame, effort: Effort) -> Proof {
        let effort = effort.after_detour()?;
        let form = Normal::expand(&goal.expr, &mut self.work).ok()?;
        let calls = calls(form.numerator());
        let suits = |&place: &usize| {
            let (leaf, side) = (frame.leaves[place], frame.sides[place]);
            let mut within = calls.iter().filter(|(_, argument)| argument.leaves().contains(&leaf)).peekable();
            match (side.lo(), side.hi()) {
                (Some(lo), None) => *lo > 0 && within.peek().is_none(),
                (Some(lo), Some(_)) if *lo == 0 && side.is_positive() => {
                    within.any(|own| *own == (Function::Ln, Expr::from(leaf)))
                }
                _ => false,
            }
        };
        let endless = frame.free().into_iter().filter(|place| suits(place) && frame.sides[*place].hi().is_none());
        if let [first, second, ..] = endless.map(|place| frame.leaves[place]).collect::<Vec<_>>()[..] {
            // Unless one term leads in both, the expression would vanish at the corner where both are infinite.
            let leading = |a, b| {
                form.numerator()
                    .in_powers_of(&Atom::Leaf(a))
                    .pop_last()?
                    .1
                    .in_powers_of(&Atom::Leaf(b))
                    .pop_last()
                    .map(|(power, _)| power)
            };
            if leading(first, second)
                < form.numerator().in_powers_of(&Atom::Leaf(second)).pop_last().map(|(power, _)| power)
            {
                let known = self.obstacles.len();
                let proof = self.attempt(|prover| prover.in_units(goal, &[first], second, effort));
                self.obstacles.truncate(known);
                if proof.is_some() {
                    return proof;
                }
            }
        }
        let (leaf, known) = (frame.leaves[frame.free().into_iter().find(suits)?], self.obstacles.len());
        let effort = if goal.cell[&leaf].hi().is_some() { effort.uncut() } else { effort };
        let proof =
            self.within(self.work.left() / 4 * 3, |prover| prover.then_prove(goal, Step::Invert(leaf.into()), effort));
        let inverted = self.obstacles[known..].iter_mut().filter_map(|spot| spot.get_mut(&leaf));
        inverted.filter(|value| **value != 0).for_each(Rational::recip_mut);
        proof
    }
}

/// A simple inner point. Near 0 and infinity it is the exponent that is halved or doubled.
fn middle_of(side: &Span) -> Rational {
    let power_of_two = |exponent: i64| Rational::from(1) << exponent as i32;
    let exponent =
        |value: &Rational| i64::from(value.numer().significant_bits()) - i64::from(value.denom().significant_bits());
    match (side.lo(), side.hi()) {
        (Some(lo), None) if *lo >= 1 => power_of_two(exponent(lo) * 3 / 2 + 2),
        (Some(lo), Some(hi)) if *lo == 0 && side.is_positive() && *hi <= 1 => power_of_two(exponent(hi) * 3 / 2 - 2),
        (Some(lo), Some(hi)) if *lo > 0 && exponent(hi) - exponent(lo) > 5 => {
            power_of_two((exponent(lo) + exponent(hi)) / 2)
        }
        (Some(lo), Some(hi)) => {
            let (middle, reach) = (Rational::from(lo + hi) / 2u32, Rational::from(hi - lo) / 16u32);
            simplest_between(&(middle.clone() - &reach), &(middle + reach))
        }
        (None, Some(hi)) => -hi.clone().abs() * 4u32 - 1u32,
        (_, None) => clamped(1.into(), side),
    }
}
