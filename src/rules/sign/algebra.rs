//! The steps that take an expression apart. See proofs/sign-condition.md.

use std::collections::HashSet;

use super::calculus::at;
use super::goal::{Goal, Term, Want, signed};
use crate::expr::normal::{Budget, Normal, Polynomial};
use crate::expr::{Expr, Function, Node};
use crate::number::Exact;
use crate::rejection::{Rejection, require};

/// What the partial operations in the goal's expression ask of their arguments, each once.
pub(super) fn conditions<'a>(goal: &Goal<'a>) -> Vec<Goal<'a>> {
    let (mut found, mut seen, mut pending) = (Vec::new(), HashSet::new(), vec![&goal.expr]);
    while let Some(expr) = pending.pop() {
        pending.extend(expr.node().children().filter(|child| !child.is_total()));
        let (argument, want) = match expr.node() {
            Node::Div(_, divisor) | Node::Pow(divisor, ..0) => (divisor, Want::NonZero),
            Node::Call(Function::Ln, argument) => (argument, Want::Positive),
            Node::Call(Function::Sqrt, argument) => (argument, Want::NonNegative),
            _ => continue,
        };
        if seen.insert((argument, want as u8)) {
            found.push(goal.about(argument.clone(), want));
        }
    }
    found
}

/// The goal's expression with each quantity that has only one value put in, and identities applied.
pub(super) fn simplified(goal: &Goal, work: &mut Budget) -> Result<Expr, Rejection> {
    let fixed = goal.cell.iter().filter_map(|(&leaf, side)| Some((leaf, Expr::constant(side.as_point()?))));
    let is_positive = |expr: &Expr, work: &mut Budget| goal.values(expr, work).is_ok_and(|values| values.is_positive());
    Ok(Normal::simplified(&at(&goal.expr, &fixed.collect(), work)?, &is_positive, work)?.to_expr())
}

/// The terms of a sum, or of the negative of one.
pub(crate) fn summands(expr: &Expr) -> Vec<Expr> {
    match expr.node() {
        Node::Sum(terms) => terms.clone(),
        Node::Neg(inner) => summands(inner).into_iter().map(|term| -term).collect(),
        _ => vec![expr.clone()],
    }
}

pub(super) fn terms<'a>(goal: &Goal<'a>, positive: usize) -> Result<Vec<Goal<'a>>, Rejection> {
    let (strict, terms) = (goal.strictness()?, summands(&goal.expr));
    require!(positive < terms.len(), "the sum has no term {positive}");
    Ok((0..).zip(terms).map(|(place, term)| goal.about(term, Want::sign(strict && place == positive))).collect())
}

/// One factor of a product or quotient.
#[derive(Clone)]
pub(crate) struct Factor {
    pub(crate) base: Expr,
    /// Whether its power is odd.
    pub(crate) odd: bool,
    /// Whether it is non-zero wherever the whole is defined.
    divides: bool,
}

/// Factors whose product, up to even powers, has the sign of `expr`.
pub(crate) fn factors_of(expr: &Expr) -> Vec<Factor> {
    let mut found = Vec::new();
    let mut pending = vec![Factor { base: expr.clone(), odd: true, divides: false }];
    while let Some(factor) = pending.pop() {
        let part = |base: &Expr| Factor { base: base.clone(), ..factor };
        match factor.base.node() {
            Node::Neg(inner) => pending.extend([part(inner), part(&Expr::constant(-1))]),
            Node::Product(parts) => pending.extend(parts.iter().rev().map(part)),
            Node::Div(top, bottom) => pending.extend([Factor { divides: true, ..part(bottom) }, part(top)]),
            Node::Pow(_, 0) => {}
            Node::Pow(base, power) => pending.push(Factor {
                odd: factor.odd && power % 2 != 0,
                divides: factor.divides || *power < 0,
                ..part(base)
            }),
            _ => found.push(factor),
        }
    }
    found
}

pub(super) fn factors<'a>(goal: &Goal<'a>, negative: &[usize]) -> Result<Vec<Goal<'a>>, Rejection> {
    let (strict, factors) = (goal.strictness()?, factors_of(&goal.expr));
    require!(
        negative.is_sorted_by(|a, b| a < b)
            && negative.len().is_multiple_of(2)
            && negative.iter().all(|&place| factors.get(place).is_some_and(|factor| factor.odd)),
        "the negative factors must be an even number of odd powers, in order"
    );
    let goal_for = |(place, Factor { base, odd, divides }): (usize, Factor)| match (odd, strict && !divides) {
        (true, strict) => Some(goal.about(signed(base, negative.binary_search(&place).is_ok()), Want::sign(strict))),
        (false, true) => Some(goal.about(base, Want::NonZero)),
        (false, false) => None,
    };
    Ok(factors.into_iter().enumerate().filter_map(goal_for).collect())
}

/// `a u^2 + b u + c >= c - b^2/(4a)` where `a > 0`.
pub(super) fn square<'a>(goal: &Goal<'a>, atom: &Expr, work: &mut Budget) -> Result<Vec<Goal<'a>>, Rejection> {
    goal.strictness()?;
    let (whole, atom) = (Normal::expand(&goal.expr, work)?, Normal::expand(atom, work)?);
    let atom = atom.numerator().terms().flat_map(|(monomial, _)| monomial.powers()).next();
    let powers = atom.map(|(atom, _)| whole.numerator().in_powers_of(atom)).unwrap_or_default();
    let top = powers.keys().max().copied().unwrap_or(0);
    require!(
        whole.denominator().next().is_none()
            && top > 0
            && top.is_multiple_of(2)
            && powers.keys().all(|power| power.is_multiple_of(top / 2)),
        "the expression is not quadratic in this atom"
    );
    let [a, b, c] = [top, top / 2, 0].map(|power| powers.get(&power).map_or(Expr::constant(0), Polynomial::to_expr));
    let rest = c - b.powi(2) / (Expr::constant(4) * a.clone());
    Ok(vec![goal.about(a, Want::Positive), goal.about(rest, goal.want)])
}

/// `u - 1 - ln u >= 0` where `u > 0`.
pub(super) fn logarithms<'a>(
    goal: &Goal<'a>,
    pairs: &[(Exact, Term)],
    work: &mut Budget,
) -> Result<Vec<Goal<'a>>, Rejection> {
    goal.strictness()?;
    let mut gaps = Vec::new();
    for (weight, term) in pairs {
        require!(**weight >= 0, "a weight is negative");
        let value = goal.read(term, work)?;
        let gap = value.clone() - Expr::constant(1) - Expr::call(Function::Ln, value);
        gaps.push(Expr::constant(&**weight) * gap);
    }
    let gaps = Expr::sum(gaps);
    Ok(vec![goal.about(gaps.clone(), Want::Defined), goal.about(goal.expr.clone() - gaps, goal.want)])
}
