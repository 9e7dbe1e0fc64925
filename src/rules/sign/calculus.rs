//! The steps that use derivatives or a period. They argue on the whole cell. See proofs/sign-condition.md.

use std::collections::BTreeMap;

use super::goal::{Cell, Goal, Want, signed};
use super::span::Span;
use crate::expr::normal::{Budget, Normal};
use crate::expr::{Expr, Leaf};
use crate::number::linear::{Definiteness, definiteness};
use crate::number::rational::bits;
use crate::number::{Range, Rational, Undefined};
use crate::rejection::{Rejection, require};

fn derivative(expr: &Expr, leaf: Leaf, work: &mut Budget) -> Result<Expr, Rejection> {
    work.spend(expr.size().into())?;
    Ok(expr.derivative(leaf))
}

/// `expr` at a point. The work is paid first, since folding constants raises them to powers.
pub(super) fn at(expr: &Expr, point: &BTreeMap<Leaf, Expr>, work: &mut Budget) -> Result<Expr, Rejection> {
    let length: u64 = point.values().filter_map(Expr::as_rational).map(bits).sum();
    work.spend(u64::from(expr.size()) * (1 + length / 256))?;
    Ok(expr.substitute(&|leaf| point.get(&leaf).cloned()))
}

/// The expression is least at one end of the side of `leaf`.
pub(super) fn monotone<'a>(
    goal: &Goal<'a>,
    leaf: Leaf,
    upper: bool,
    strictly: bool,
    work: &mut Budget,
) -> Result<Vec<Goal<'a>>, Rejection> {
    let (strict, side) = (goal.strictness()?, goal.side(leaf)?);
    let end = side.end(upper).value().ok_or_else(|| Rejection::new("the side has no end there"))?;
    require!(!strictly || side.end(upper).is_open(), "a strict slope says nothing of the end itself");
    let closed = goal.with_side(leaf, side.with_open(upper, false));
    let inner = goal.with_side(leaf, side.with_open(false, true).with_open(true, true));
    let slope = signed(derivative(&goal.expr, leaf, work)?, upper);
    let face = at(&goal.expr, &BTreeMap::from([(leaf, Expr::constant(end))]), work)?;
    Ok(vec![
        closed.about(goal.expr.clone(), Want::Defined),
        inner.about(slope.clone(), Want::Defined),
        inner.about(slope, Want::sign(strictly)),
        closed.about(face, Want::sign(strict && !strictly)),
    ])
}

/// A function that is convex in the quantities of `point` lies above its tangent there.
pub(super) fn tangent<'a>(
    goal: &Goal<'a>,
    point: &BTreeMap<Leaf, Expr>,
    work: &mut Budget,
) -> Result<Vec<Goal<'a>>, Rejection> {
    goal.strictness()?;
    let mut cell = Cell::clone(&goal.cell);
    for (leaf, value) in point {
        require!(value.leaves().iter().all(|own| !point.contains_key(own)), "the point depends on itself");
        let side = goal.side(*leaf)?;
        if let Some(upper) = [false, true].into_iter().find(|&upper| side.end(upper).value() == value.as_rational()) {
            cell.insert(*leaf, side.with_open(upper, false));
        }
    }
    let wider = Goal::on(cell, goal.expr.clone(), Want::Defined);
    let slopes = point.keys().map(|&leaf| derivative(&goal.expr, leaf, work)).collect::<Result<Vec<_>, _>>()?;
    let mut goals = Vec::new();
    match (point.first_key_value(), &slopes[..]) {
        (Some((&leaf, _)), [slope]) => goals.push(wider.about(derivative(slope, leaf, work)?, Want::NonNegative)),
        _ => check_convex(&wider, &slopes, &point.keys().copied().collect::<Vec<_>>(), work)?,
    }
    let mut plane = vec![at(&goal.expr, point, work)?];
    for ((&leaf, value), slope) in point.iter().zip(slopes) {
        plane.push(at(&slope, point, work)? * (Expr::from(leaf) - value.clone()));
        goals.extend(wider.membership(value, wider.side(leaf)?));
        goals.push(wider.about(slope, Want::Defined));
    }
    goals.extend([wider, Goal { path: None, ..goal.about(Expr::sum(plane), goal.want) }]);
    Ok(goals)
}

/// Shows the Hessian positive semidefinite on the cell: it exceeds its midpoints with the radii taken off the diagonal.
fn check_convex(goal: &Goal, slopes: &[Expr], leaves: &[Leaf], work: &mut Budget) -> Result<(), Rejection> {
    let size = leaves.len();
    work.spend((size as u64).pow(2))?;
    let mut floor = vec![vec![Rational::new(); size]; size];
    for (i, slope) in slopes.iter().enumerate() {
        for (j, &leaf) in leaves.iter().enumerate().take(i + 1) {
            let entry = Normal::expand(&derivative(slope, leaf, work)?, work)?.to_expr();
            let values = goal.values(&entry, work)?;
            if i == j {
                floor[i][i] += values.lo().ok_or(Undefined::Overflow)?;
            } else {
                let range = values.closure().ok_or(Undefined::Overflow)?;
                for (row, column) in [(i, j), (j, i)] {
                    floor[row][column] = range.mid();
                    floor[row][row] -= range.width() / 2u32;
                }
            }
        }
    }
    let entries = || floor.iter().flatten().filter(|entry| **entry != 0);
    let denominators: std::collections::BTreeSet<_> = entries().map(Rational::denom).collect();
    let length = denominators.iter().map(|own| u64::from(own.significant_bits())).sum::<u64>()
        + entries().map(bits).max().unwrap_or(0);
    work.spend((size as u64).pow(3).saturating_mul(1 + size as u64 * length / 512) / 16)?;
    require!(definiteness(&floor) != Definiteness::No, "the expression is not shown to be convex");
    Ok(())
}

/// One period, from the lower end of the side, stands for the whole side.
pub(super) fn periodic<'a>(
    goal: &Goal<'a>,
    leaf: Leaf,
    length: Expr,
    work: &mut Budget,
) -> Result<Vec<Goal<'a>>, Rejection> {
    goal.strictness()?;
    let (side, period) = (goal.side(leaf)?, length.range(&|_| None)?);
    require!(*period.lo() > 0, "a period must be positive");
    let first = side.lo().ok_or_else(|| Rejection::new("the side has no lower end"))?;
    let stretch = Span::from(&Range::between(first.clone(), period.outward(3).hi().clone() + first));
    let whole = goal.with_side(leaf, Span::from_value(first.clone()));
    let shifted = at(&goal.expr, &BTreeMap::from([(leaf, Expr::from(leaf) + length)]), work)?;
    Ok(vec![
        whole.about(goal.expr.clone(), Want::Defined),
        whole.about(shifted - goal.expr.clone(), Want::Zero),
        goal.with_side(leaf, stretch),
    ])
}
