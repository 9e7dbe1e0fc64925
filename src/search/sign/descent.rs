//! Finding where an expression is least: Newton's method in floats, then in rationals.

use nalgebra::{DMatrix, DVector};
use rug::ops::Pow;

use super::frame::{Frame, Spot, clamped, range_at};
use crate::expr::Expr;
use crate::expr::normal::Budget;
use crate::number::linear::solve;
use crate::number::rational::bits;
use crate::number::{Range, Rational};

const FLOAT_STEPS: usize = 80;
const EXACT_STEPS: u32 = 4;
/// With more coordinates, only the one step from a simple point is taken.
const MOST_POLISHED: usize = 12;
/// A point with a longer coordinate is of no use.
const LONGEST_BITS: u64 = 8_000;

pub(super) fn tenth_power(digits: u32) -> Rational {
    Rational::from((1, 10)).pow(digits)
}

/// An expression with its first and second derivatives.
pub(super) struct Landscape<'f> {
    frame: &'f Frame<'f>,
    height: &'f Expr,
    gradient: Vec<Expr>,
    /// The lower triangle.
    hessian: Vec<Vec<Expr>>,
}

impl<'f> Landscape<'f> {
    pub(super) fn new(frame: &'f Frame<'f>, height: &'f Expr, work: &mut Budget) -> Option<Self> {
        let mut slopes = |expr: &Expr, count: usize| {
            work.spend(u64::from(expr.size()) * count as u64 / 4).ok()?;
            Some(frame.leaves[..count].iter().map(|&leaf| expr.derivative(leaf)).collect::<Vec<_>>())
        };
        let gradient = slopes(height, frame.leaves.len())?;
        let hessian = gradient.iter().zip(1..).map(|(slope, count)| slopes(slope, count)).collect::<Option<_>>()?;
        Some(Self { frame, height, gradient, hessian })
    }

    fn curvature(&self, i: usize, j: usize) -> &Expr {
        &self.hessian[i.max(j)][i.min(j)]
    }

    /// Damped Newton steps within the cell's closure, until they stop gaining.
    fn descend(&self, mut point: Vec<f64>, work: &mut Budget) -> Vec<f64> {
        let frame = self.frame;
        let (mut height, mut damping) = (frame.value(self.height, &point, work), 1e-6f64);
        for _ in 0..FLOAT_STEPS {
            let gradient: Vec<_> = self.gradient.iter().map(|slope| frame.value(slope, &point, work)).collect();
            let is_free = |&i: &usize| match gradient[i] > 0.0 {
                true => point[i] > frame.ends[i].0,
                false => point[i] < frame.ends[i].1,
            };
            let free: Vec<_> = (0..point.len()).filter(is_free).filter(|&i| gradient[i].is_finite()).collect();
            let scale = |i: usize| (frame.ends[i].1 - frame.ends[i].0).min(point[i].abs().max(1e-3));
            let downhill = DVector::from_fn(free.len(), |a, _| -gradient[free[a]] * scale(free[a]));
            let hessian = DMatrix::from_fn(free.len(), free.len(), |a, b| {
                frame.value(self.curvature(free[a], free[b]), &point, work) * scale(free[a]) * scale(free[b])
            });
            let size = hessian.amax().max(downhill.amax());
            let mut better = None;
            while better.is_none() && damping < 1e6 && work.spend(1 + free.len().pow(3) as u64 / 2000).is_ok() {
                let damped = &hessian + DMatrix::identity(free.len(), free.len()) * (damping * size);
                better = damped.cholesky().and_then(|factors| {
                    let mut next = point.clone();
                    for (&i, step) in free.iter().zip(&factors.solve(&downhill)) {
                        next[i] = (next[i] + step * scale(i)).max(frame.ends[i].0).min(frame.ends[i].1);
                    }
                    let lower = frame.value(self.height, &next, work);
                    (lower < height && lower.is_finite()).then_some((lower, next))
                });
                damping = if better.is_some() { (damping / 16.0).max(1e-15) } else { damping * 8.0 };
            }
            let Some(next) = better else { break };
            (height, point) = next;
        }
        point
    }

    /// One exact Newton step in the coordinates that are not at an end. Those that make it singular stay put.
    fn polish(&self, spot: &Spot, work: &mut Budget) -> Option<Spot> {
        let Frame { leaves, sides, .. } = self.frame;
        let inner = |&i: &usize| ![sides[i].lo(), sides[i].hi()].contains(&spot.get(&leaves[i]));
        let free: Vec<_> = (0..leaves.len()).filter(inner).collect();
        let length = Some(spot.values().map(bits).sum::<u64>()).filter(|length| *length < 2 * LONGEST_BITS)?;
        let mut value = |expr: &Expr| {
            work.spend(u64::from(expr.size()) * (1 + length / 256)).ok()?;
            Some(range_at(expr, spot)?.mid())
        };
        let gradient: Vec<_> = free.iter().map(|&i| value(&self.gradient[i])).collect::<Option<_>>()?;
        gradient.iter().find(|slope| **slope != 0)?;
        let row = |&i: &usize| free.iter().map(|&j| value(self.curvature(i, j))).collect::<Option<Vec<_>>>();
        let hessian: Vec<_> = free.iter().map(row).collect::<Option<_>>()?;
        let length = hessian.iter().flatten().map(bits).max()?;
        let mut solved = |chosen: &[usize]| {
            let size = chosen.len() as u64;
            work.spend(size.pow(3) * (1 + size * length / 256) / 8).ok()?;
            let rows: Vec<_> =
                chosen.iter().map(|&a| chosen.iter().map(|&b| hessian[a][b].clone()).collect()).collect();
            solve(&rows, &chosen.iter().map(|&a| gradient[a].clone()).collect::<Vec<_>>())
        };
        let mut chosen: Vec<_> = (0..free.len()).collect();
        let steps = solved(&chosen).or_else(|| {
            chosen.clear();
            for next in 0..free.len() {
                chosen.push(next);
                if solved(&chosen).is_none() {
                    chosen.pop();
                }
            }
            solved(&chosen)
        })?;
        let mut next = spot.clone();
        for (i, step) in chosen.into_iter().map(|a| free[a]).zip(steps) {
            next.insert(leaves[i], clamped(spot[&leaves[i]].clone() - step, sides[i]));
        }
        Some(next)
    }

    /// Points near the local minimum below `start`, simplest first.
    pub(super) fn lows(&self, start: Vec<f64>, work: &mut Budget) -> Vec<Spot> {
        let bottom = self.frame.exact(&self.descend(start, work));
        let near = |spot: &Spot, digits| self.frame.simplest_near(spot, &tenth_power(digits));
        let mut found: Vec<_> = [1, 2, 3, 5, 7, 10].map(|digits| near(&bottom, digits)).into();
        // From a simple point one step is exact for a quadratic, even where its minimum is not isolated.
        found.extend(self.polish(&found[1], work));
        let mut spot = near(&bottom, 15);
        for round in 0..if spot.len() <= MOST_POLISHED { EXACT_STEPS } else { 0 } {
            let Some(next) = self.polish(&spot, work) else { break };
            spot = near(&next, 20 << round);
            found.extend([near(&next, 10 << round), spot.clone()]);
        }
        found.retain(|spot| spot.values().all(|value| bits(value) < LONGEST_BITS));
        found.dedup();
        found
    }

    /// The lowest of [`Self::lows`], and of equals the simplest, with an upper bound on the height there.
    pub(super) fn lowest(&self, start: Vec<f64>, work: &mut Budget) -> Option<(Rational, Spot)> {
        let lows = self.lows(start, work);
        let length = |spot: &Spot| 2 + spot.values().map(bits).sum::<u64>() / 512;
        work.spend(u64::from(self.height.size()) * lows.iter().map(length).sum::<u64>()).ok()?;
        let heights = lows.into_iter().filter_map(|spot| Some((range_at(self.height, &spot)?, spot)));
        let lower = |best: (Range, Spot), next: (Range, Spot)| {
            if next.0.hi() < best.0.lo() { next } else { best }
        };
        heights.reduce(lower).map(|(height, spot)| (height.hi().clone(), spot))
    }
}
