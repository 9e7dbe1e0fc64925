//! Trigonometric polynomials, expanded exactly. See proofs/seasonal-growth.md.

use std::collections::BTreeMap;

use super::time::{Harmonics, affine, folded, simplified};
use crate::expr::{Expr, Function, Node};
use crate::number::Integer;

/// Products of two terms in one expansion.
const MOST_WORK: usize = 20_000;
const LARGEST_COEFFICIENT: u32 = 2_000;

/// `sum (re + i im) exp(i t sum_g k_g base_g)`, by the multiples `k`. The coefficients do not depend on time.
pub(super) type Series = BTreeMap<Vec<Integer>, [Expr; 2]>;

/// `None` unless `expr` is a polynomial in the waves of `harmonics`, and not too long.
pub(super) fn series(expr: &Expr, harmonics: &Harmonics) -> Option<Series> {
    Expansion { harmonics, work: MOST_WORK }.of(expr)
}

struct Expansion<'a> {
    harmonics: &'a Harmonics,
    work: usize,
}

impl Expansion<'_> {
    fn constant(&self, value: Expr) -> Series {
        Series::from([(vec![Integer::new(); self.harmonics.bases().len()], [value, Expr::constant(0)])])
    }

    fn of(&mut self, expr: &Expr) -> Option<Series> {
        match expr.node() {
            _ if !expr.uses_time() => Some(self.constant(folded(expr))),
            Node::Neg(inner) => self.product([inner, &Expr::constant(-1)]),
            Node::Sum(terms) => {
                gathered(terms.iter().map(|term| self.of(term)).collect::<Option<Vec<_>>>()?.into_iter().flatten())
            }
            Node::Product(factors) => self.product(factors),
            Node::Div(top, bottom) if !bottom.uses_time() => self.product([top, &bottom.powi(-1)]),
            Node::Pow(base, power @ 0..) => self.product(std::iter::repeat_n(base, power.unsigned_abs() as usize)),
            Node::Call(function @ (Function::Sin | Function::Cos), argument) => {
                let (slope, offset) = affine(argument)?;
                let (group, multiple) = self.harmonics.place(&slope)?;
                let half = |function| folded(&Expr::call(function, offset.clone())) / Expr::constant(2);
                let (sin, cos) = (half(Function::Sin), half(Function::Cos));
                let [re, im] = if *function == Function::Cos { [cos, sin] } else { [sin, -cos] };
                let term = |sign: i32| {
                    let mut key = vec![Integer::new(); self.harmonics.bases().len()];
                    key[group] = multiple.clone() * sign;
                    (key, [re.clone(), Expr::constant(sign) * im.clone()])
                };
                gathered([term(1), term(-1)])
            }
            _ => None,
        }
    }

    fn product<'e>(&mut self, factors: impl IntoIterator<Item = &'e Expr>) -> Option<Series> {
        factors.into_iter().try_fold(self.constant(Expr::constant(1)), |product, factor| {
            let factor = self.of(factor)?;
            self.work = self.work.checked_sub(1 + product.len() * factor.len())?;
            gathered(product.iter().flat_map(|(left, [a, b])| {
                factor.iter().map(move |(right, [c, d])| {
                    let times = |x: &Expr, y: &Expr| x.clone() * y.clone();
                    let key = left.iter().zip(right).map(|(k, l)| k.clone() + l).collect();
                    (key, [times(a, c) - times(b, d), times(a, d) + times(b, c)])
                })
            }))
        })
    }
}

/// Adds the terms of equal frequency, and drops those that cancel.
fn gathered(terms: impl IntoIterator<Item = (Vec<Integer>, [Expr; 2])>) -> Option<Series> {
    let mut lists = BTreeMap::<_, [Vec<Expr>; 2]>::new();
    for (key, parts) in terms {
        lists.entry(key).or_default().iter_mut().zip(parts).for_each(|(list, part)| list.push(part));
    }
    let mut series = Series::new();
    for (key, parts) in lists {
        let parts = parts.map(|list| simplified(&Expr::sum(list)));
        if parts.iter().any(|part| part.size() > LARGEST_COEFFICIENT) {
            return None;
        }
        if !parts.iter().all(Expr::is_zero) {
            series.insert(key, parts);
        }
    }
    Some(series)
}
