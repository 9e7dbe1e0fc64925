//! Sines and cosines of linear functions of time.

use crate::expr::{Expr, Function, Node};
use crate::model::System;
use crate::number::{Integer, Rational};

use super::{as_constant, simplified};

/// `(slope, offset)` with `expr = slope t + offset`. The two are defined exactly where `expr` is.
pub(crate) fn affine(expr: &Expr) -> Option<(Expr, Expr)> {
    let both = |(slope, offset): (Expr, Expr), change: &dyn Fn(Expr) -> Expr| Some((change(slope), change(offset)));
    match expr.node() {
        _ if !expr.uses_time() => Some((Expr::constant(0), expr.clone())),
        Node::Time => Some((Expr::constant(1), Expr::constant(0))),
        Node::Neg(inner) => both(affine(inner)?, &|part| -part),
        Node::Sum(terms) => {
            let (slopes, offsets): (Vec<_>, Vec<_>) = terms.iter().map(affine).collect::<Option<_>>()?;
            Some((Expr::sum(slopes), Expr::sum(offsets)))
        }
        Node::Product(factors) => {
            let (timed, fixed): (Vec<_>, Vec<_>) = factors.iter().cloned().partition(Expr::uses_time);
            let [only] = &timed[..] else { return None };
            both(affine(only)?, &|part| Expr::product(fixed.iter().cloned().chain([part])))
        }
        Node::Div(top, bottom) if !bottom.uses_time() => both(affine(top)?, &|part| part / bottom.clone()),
        _ => None,
    }
}

/// The slopes of the waves in `expr`; `None` if time occurs outside a wave.
pub(crate) fn slopes(expr: &Expr) -> Option<Vec<Expr>> {
    match expr.node() {
        _ if !expr.uses_time() => Some(Vec::new()),
        Node::Time | Node::Unknown(_) => None,
        Node::Call(Function::Sin | Function::Cos, argument) if let Some((slope, _)) = affine(argument) => {
            Some(vec![slope])
        }
        node => Some(node.children().map(slopes).collect::<Option<Vec<_>>>()?.concat()),
    }
}

/// Slopes written as whole multiples of as few base frequencies as algebra finds.
#[derive(Debug, Clone, Default)]
pub(crate) struct Harmonics {
    pub(super) bases: Vec<Expr>,
    /// Each distinct slope, the index of its base, and the multiple.
    members: Vec<(Expr, usize, Integer)>,
}

impl Harmonics {
    /// Past this many bases a new slope is compared with the first ones only.
    const MOST_COMPARED: usize = 16;

    pub(crate) fn of(slopes: impl IntoIterator<Item = Expr>) -> Self {
        let mut firsts: Vec<Expr> = Vec::new();
        let mut shares: Vec<(Expr, usize, Rational)> = Vec::new();
        for slope in slopes {
            if shares.iter().any(|(known, ..)| *known == slope) {
                continue;
            }
            let share = |(group, first): (usize, &Expr)| Some((group, as_constant(&(slope.clone() / first.clone()))?));
            let known = firsts.iter().enumerate().take(Self::MOST_COMPARED).find_map(share);
            let (group, share) = known.unwrap_or_else(|| {
                firsts.push(slope.clone());
                (firsts.len() - 1, Rational::from(1))
            });
            shares.push((slope, group, share));
        }
        let mut scales = vec![Integer::from(1); firsts.len()];
        shares.iter().for_each(|(_, group, share)| scales[*group].lcm_mut(share.denom()));
        let whole = |(slope, group, share): (Expr, usize, Rational)| {
            (slope, group, (share * &scales[group]).into_numer_denom().0)
        };
        let members = shares.into_iter().map(whole).collect();
        let base = |(first, scale): (Expr, &Integer)| simplified(&(first / Expr::constant(scale)));
        Self { bases: firsts.into_iter().zip(&scales).map(base).collect(), members }
    }

    pub(crate) fn bases(&self) -> &[Expr] {
        &self.bases
    }

    /// The base and the multiple of a slope that was listed.
    pub(crate) fn place(&self, slope: &Expr) -> Option<(usize, &Integer)> {
        self.members.iter().find(|(known, ..)| known == slope).map(|(_, group, multiple)| (*group, multiple))
    }

    /// The size of the largest multiple.
    pub(crate) fn highest(&self) -> Integer {
        self.members.iter().map(|(.., multiple)| multiple.clone().abs()).max().unwrap_or_default()
    }

    /// A positive period of all the waves, if they have one base that is not zero.
    pub(crate) fn period(&self, system: &System) -> Option<Expr> {
        let [base] = &self.bases[..] else { return None };
        let period = simplified(&(Expr::constant(2) * Expr::pi() / base.clone()));
        system.range_of(base).ok()?.recip().ok()?;
        let range = system.range_of(&period).ok()?;
        (*range.lo() > 0).then(|| period.clone()).or_else(|| (*range.hi() < 0).then(|| simplified(&-period)))
    }
}

/// Rebuilds `expr` with each sine and cosine replaced where `wave` gives a replacement.
fn rewritten(expr: &Expr, wave: &impl Fn(Function, &Expr) -> Option<Expr>) -> Expr {
    let inner = |child: &Expr| rewritten(child, wave);
    match expr.node() {
        Node::Neg(child) => -inner(child),
        Node::Sum(terms) => Expr::sum(terms.iter().map(inner)),
        Node::Product(factors) => Expr::product(factors.iter().map(inner)),
        Node::Div(top, bottom) => inner(top) / inner(bottom),
        Node::Pow(base, exponent) => inner(base).powi(*exponent),
        Node::Call(function, argument) => {
            let argument = inner(argument);
            let replaced = matches!(function, Function::Sin | Function::Cos).then(|| wave(*function, &argument));
            replaced.flatten().unwrap_or_else(|| Expr::call(*function, argument))
        }
        _ => expr.clone(),
    }
}

/// Writes out the rational values that sine and cosine take at multiples of `pi/6`. The domain is kept.
pub(crate) fn folded(expr: &Expr) -> Expr {
    rewritten(expr, &|function, argument| {
        if argument.uses_time() {
            return None;
        }
        let sixths = Some(as_constant(&(argument.clone() / Expr::pi()))? * 6u32).filter(Rational::is_integer)?;
        let halves = match (sixths.numer().mod_u(12) + if function == Function::Cos { 3 } else { 0 }) % 12 {
            0 | 6 => 0,
            1 | 5 => 1,
            3 => 2,
            7 | 11 => -1,
            9 => -2,
            _ => return None,
        };
        let domain = argument.range(&|_| None).is_err().then(|| Expr::constant(0) * argument.clone());
        Some(Expr::sum(domain.into_iter().chain([Expr::constant((halves, 2))])))
    })
}

/// Whether `expr(t + period) = expr(t)` follows from each wave's turning by a multiple of `pi`.
pub(crate) fn is_period(expr: &Expr, period: &Expr) -> bool {
    let half_turns = |slope: Expr| as_constant(&(slope * period.clone() / Expr::pi())).filter(Rational::is_integer);
    if !slopes(expr).is_some_and(|slopes| slopes.into_iter().all(|slope| half_turns(slope).is_some())) {
        return false;
    }
    let shifted = rewritten(expr, &|function, argument| {
        let odd = half_turns(affine(argument)?.0)?.numer().is_odd();
        odd.then(|| -Expr::call(function, argument.clone()))
    });
    as_constant(&(shifted - expr.clone())).is_some_and(|difference| difference == 0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::expression;

    #[test]
    fn the_common_period_is_found() {
        let system = System::from_field(vec![]);
        let period = |text| Harmonics::of(slopes(&expression(text))?).period(&system);
        for (text, expected) in [
            ("sin(t) + cos(3*t/2 + 1)", "4*pi"),
            ("exp(sin(-2*pi*(t - 80)/365))*cos(2*pi*t)", "365"),
            ("sin(t + cos(t/2))", ""),
            ("sin(t) + sin(sqrt(2)*t)", ""),
            ("sin(t) + sin(pi*t)", ""),
            ("sin(t^2)", ""),
            ("t*sin(t)", ""),
        ] {
            let ratio = period(text).map(|period| as_constant(&(period / expression(expected))));
            assert_eq!(ratio, (!expected.is_empty()).then(|| Some(Rational::from(1))), "{text}");
        }
    }

    #[test]
    fn a_stated_period_is_checked() {
        let holds = |text, period| is_period(&expression(text), &expression(period));
        assert!(holds("1 + sin(t)", "4*pi") && holds("exp(sin(t)^2)", "pi") && holds("3", "7"));
        assert!(!holds("1 + sin(t)", "pi") && !holds("sin(t)", "6.283185") && !holds("t", "1"));
    }

    #[test]
    fn special_values_agree_with_floats() {
        for function in ["sin", "cos"] {
            for sixths in -13..14 {
                let written = expression(&format!("{function}({sixths}*pi/6)"));
                let (exact, float) = (folded(&written), written.approx_value(&|_| 0.0));
                assert!((exact.approx_value(&|_| 0.0) - float).abs() < 1e-12);
                assert_eq!(exact.as_rational().is_some(), (float.abs() - 0.866).abs() > 0.01);
            }
        }
    }
}
