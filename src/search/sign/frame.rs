//! A goal's cell in floats, for guessing.

use std::collections::BTreeMap;

use crate::expr::normal::Budget;
use crate::expr::{Expr, Leaf};
use crate::number::rational::simplest_between;
use crate::number::{Range, Rational};
use crate::rules::sign::{Goal, Span, Values, Want};

/// A point with exact coordinates.
pub(super) type Spot = BTreeMap<Leaf, Rational>;

pub(super) fn values_at(spot: &Spot) -> Values {
    spot.iter().map(|(&leaf, value)| (leaf, Expr::constant(value))).collect()
}

pub(super) fn range_at(expr: &Expr, spot: &Spot) -> Option<Range> {
    expr.range(&|leaf| spot.get(&leaf).map(Range::point)).ok()
}

/// A fixed stream of numbers in [0, 1).
#[derive(Default)]
pub(super) struct Dice(u64);

impl Dice {
    pub(super) fn roll(&mut self) -> f64 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 40) as f64 / (1u64 << 24) as f64
    }
}

/// A simple member of a side: 1 if that is one.
pub(super) fn plain_member(side: &Span) -> Rational {
    match (side.lo(), side.hi()) {
        _ if side.contains(Rational::ONE) => 1.into(),
        (Some(lo), Some(hi)) => {
            let inset = Rational::from(hi - lo) / 8u32;
            simplest_between(&(lo.clone() + &inset), &(hi.clone() - inset))
        }
        (Some(lo), None) => lo.clone().floor() + 1u32,
        (None, hi) => hi.cloned().unwrap_or_default().ceil() - 1u32,
    }
}

/// The nearest point of the side's closure.
pub(super) fn clamped(value: Rational, side: &Span) -> Rational {
    let value = side.lo().filter(|lo| **lo > value).cloned().unwrap_or(value);
    side.hi().filter(|hi| **hi < value).cloned().unwrap_or(value)
}

/// The quantities that a goal's expression uses, with their sides.
pub(super) struct Frame<'g> {
    pub(super) leaves: Vec<Leaf>,
    pub(super) sides: Vec<&'g Span>,
    pub(super) ends: Vec<(f64, f64)>,
}

impl<'g> Frame<'g> {
    pub(super) fn of(goal: &'g Goal) -> Self {
        let used = goal.expr.leaves();
        let (leaves, sides): (_, Vec<_>) = goal.cell.iter().filter(|(leaf, _)| used.contains(leaf)).unzip();
        let ends = |side: &&Span| {
            (side.lo().map_or(f64::NEG_INFINITY, Rational::to_f64), side.hi().map_or(f64::INFINITY, Rational::to_f64))
        };
        Self { ends: sides.iter().map(ends).collect(), leaves, sides }
    }

    /// The places of the quantities that have more than one value.
    pub(super) fn free(&self) -> Vec<usize> {
        (0..self.leaves.len()).filter(|&i| self.sides[i].as_point().is_none()).collect()
    }

    pub(super) fn is_bounded(&self) -> bool {
        self.sides.iter().all(|side| side.lo().is_some() && side.hi().is_some())
    }

    pub(super) fn value(&self, expr: &Expr, point: &[f64], work: &mut Budget) -> f64 {
        if work.spend(1 + u64::from(expr.size()) / 16).is_err() {
            return f64::NAN;
        }
        expr.approx_value(&|leaf| self.leaves.binary_search(&leaf).map_or(f64::NAN, |place| point[place]))
    }

    /// The coordinate that lies this share of the way along a side; an endless side is walked by powers of ten.
    pub(super) fn along(&self, place: usize, share: f64) -> f64 {
        let ((lo, hi), side) = (self.ends[place], self.sides[place]);
        let inset = |upper| if side.end(upper).is_open() { 1e-6 } else { 0.0 };
        let share = share.clamp(inset(false), 1.0 - inset(true));
        let reach = |from: f64, share: f64| match share {
            0.0 => 0.0,
            _ => from.abs().max(1.0) * 10f64.powf(32.0 * (share - 0.5).powi(3) + 2.0 * (share - 0.5)),
        };
        match (lo.is_finite(), hi.is_finite()) {
            (true, true) => lo * (1.0 - share) + hi * share,
            (true, false) => lo + reach(lo, share),
            (false, true) => hi - reach(hi, 1.0 - share),
            (false, false) => share - 0.5,
        }
    }

    /// The centre, two opposite corners, and scattered points, many of them on faces.
    pub(super) fn samples(&self, count: usize) -> Vec<Vec<f64>> {
        let mut dice = Dice::default();
        let mut share = |number| match (number, dice.roll()) {
            (0, _) => 0.5,
            (1, _) | (3.., ..0.15) => 0.0,
            (2, _) | (3.., 0.85..) => 1.0,
            _ => dice.roll(),
        };
        let count = if self.leaves.is_empty() { 1 } else { count };
        (0..count)
            .map(|number| (0..self.leaves.len()).map(|place| self.along(place, share(number))).collect())
            .collect()
    }

    /// The samples at which `expr` is a number, lowest first.
    pub(super) fn ranked(&self, expr: &Expr, count: usize, work: &mut Budget) -> Vec<(f64, Vec<f64>)> {
        let valued = self.samples(count).into_iter().map(|point| (self.value(expr, &point, work), point));
        let mut ranked: Vec<_> = valued.filter(|(value, _)| !value.is_nan()).collect();
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        ranked
    }

    /// The point in the cell's closure. A coordinate at an end becomes exactly that end.
    pub(super) fn exact(&self, point: &[f64]) -> Spot {
        let coordinate = |place: usize| {
            let (side, (lo, hi), value) = (self.sides[place], self.ends[place], point[place]);
            let end = side.lo().filter(|_| value <= lo).or(side.hi().filter(|_| value >= hi)).cloned();
            clamped(end.or_else(|| Rational::from_f64(value)).unwrap_or_else(|| plain_member(side)), side)
        };
        (0..self.leaves.len()).map(|place| (self.leaves[place], coordinate(place))).collect()
    }

    pub(super) fn approx(&self, spot: &Spot) -> Vec<f64> {
        let coordinate = |(place, leaf)| spot.get(leaf).map_or_else(|| self.along(place, 0.5), Rational::to_f64);
        self.leaves.iter().enumerate().map(coordinate).collect()
    }

    pub(super) fn contains(&self, spot: &Spot) -> bool {
        self.leaves.iter().zip(&self.sides).all(|(leaf, side)| spot.get(leaf).is_some_and(|value| side.contains(value)))
    }

    pub(super) fn touches(&self, spot: &Spot) -> bool {
        let within = |(leaf, side): (_, &&Span)| spot.get(leaf).is_some_and(|x| clamped(x.clone(), side) == *x);
        self.leaves.iter().zip(&self.sides).all(within)
    }

    /// The simplest point whose coordinates are within a share `tolerance` of the spot's.
    pub(super) fn simplest_near(&self, spot: &Spot, tolerance: &Rational) -> Spot {
        let coordinate = |(leaf, side): (&Leaf, &&Span)| {
            let value = spot.get(leaf).cloned().unwrap_or_else(|| plain_member(side));
            let size = side.closure().filter(|_| side.contains(Rational::ZERO)).map(|range| range.width());
            let reach = size.unwrap_or_else(|| value.clone().abs()) * tolerance;
            (*leaf, simplest_between(&clamped(value.clone() - &reach, side), &clamped(value + reach, side)))
        };
        self.leaves.iter().zip(&self.sides).map(coordinate).collect()
    }
}

/// A point at which an inequality on a cell is certainly false, if a few samples show one.
pub(super) fn sampled_failure(goal: &Goal, samples: usize, work: &mut Budget) -> Option<Spot> {
    let frame = Frame::of(goal);
    let suspects = frame.ranked(&goal.expr, samples, work).into_iter().take(2).filter(|(value, _)| *value <= 0.0);
    suspects.map(|(_, point)| frame.exact(&point)).find(|spot| {
        let fails = |value: Range| *value.hi() < 0 || (*value.hi() == 0 && goal.want == Want::Positive);
        work.spend(2 * u64::from(goal.expr.size())).is_ok()
            && frame.contains(spot)
            && range_at(&goal.expr, spot).is_some_and(fails)
    })
}
