//! Explicit bounds from `H(t) <= H(t0)`: U, delta, and the losers' decay.

use super::web::{Coefficient, Led, Member};
use crate::expr::{Expr, Leaf};
use crate::model::System;
use crate::number::{Range, Rational};

/// Bounds for all time on the solutions from a box.
pub(super) struct Confinement {
    /// At least H on the box.
    pub(super) level: Rational,
    /// One range for each variable.
    pub(super) populations: Vec<Range>,
}

/// `None` unless the box lies in the closed orthant, with `x_1` and `y_1` positive.
pub(super) fn confinement(system: &System, led: &Led, start: &[Range]) -> Option<Confinement> {
    let mut level = Rational::new();
    for (index, term) in led.terms() {
        let at = |end: &Rational| {
            let term = term.substitute(&|leaf| (leaf == Leaf::Var(index)).then(|| Expr::constant(end)));
            Some(system.range_of(&term).ok().filter(|_| *end >= 0)?.shortened().ok()?.hi().clone())
        };
        level += at(start[index].lo())?.max(at(start[index].hi())?);
    }
    let reach = |weight: &Expr| Some(Range::point(&level).div(&system.range_of(weight).ok()?).ok()?.hi().clone());
    let mut populations = vec![Range::point(0); start.len()];
    for (index, centre, weight) in led.wells() {
        populations[index] = &system.range_of(&centre).ok()? * &well(&reach(&weight)?)?;
    }
    for (index, weight) in led.slopes() {
        populations[index] = Range::between(Rational::new(), reach(&weight)?);
    }
    Some(Confinement { level, populations })
}

/// Encloses `{s > 0 : s - 1 - ln s <= height}` for a height of at least 0.
fn well(height: &Rational) -> Option<Range> {
    const HALVINGS: usize = 48;
    // Moves `outside` towards `inside` while it stays provably at or above the height.
    let edge = |mut outside: Rational, mut inside: Rational, depth: &dyn Fn(&Range) -> Option<Range>| {
        for _ in 0..HALVINGS {
            let middle = Range::point(Rational::from(&outside + &inside) / 2u32);
            let side = if depth(&middle)?.lo() >= height { &mut outside } else { &mut inside };
            side.clone_from(middle.lo());
        }
        Some(outside)
    };
    let one = Range::point(1);
    let upper = edge((height.clone() + 2u32) * 2u32, 1.into(), &|s| Some(&(s - &one) - &s.ln().ok()?))?;
    let log_lower = edge(-(height.clone() + 1u32), 0.into(), &|w| Some(&(&w.exp().ok()? - &one) - w))?;
    Some(Range::between(Range::point(log_lower).exp().ok()?.lo().clone(), upper))
}

/// A species that its group's leader drives out.
pub(super) struct Loser {
    pub(super) index: usize,
    leader: usize,
    /// `u(t) = u(s) (leader(t)/leader(s))^p exp(-r (t - s))` with `p <= power` and `r >= rate`.
    power: Rational,
    pub(super) rate: Rational,
}

/// Every species but the leading pair, which must be proved dominant.
pub(super) fn losers(led: &Led) -> Vec<Loser> {
    let quotient = |top: &Coefficient, bottom: &Coefficient| Rational::from(top.range.hi() / bottom.range.lo());
    let prey = |own: &Member| Loser {
        index: own.index,
        leader: led.x.index,
        power: quotient(&own.loss, &led.x.loss),
        rate: led.x.ratio_range().lo().clone() * own.loss.range.lo() - own.gain.range.hi(),
    };
    let predator = |own: &Member| Loser {
        index: own.index,
        leader: led.y.index,
        power: quotient(&own.gain, &led.y.gain),
        rate: own.loss.range.lo() - own.gain.range.hi().clone() / led.y.ratio_range().lo(),
    };
    led.other_prey().map(prey).chain(led.other_predators().map(predator)).collect()
}

impl Loser {
    /// `ln K` for the solutions from `start`, which `confinement` bounds.
    pub(super) fn log_factor(&self, start: &[Range], confinement: &Confinement) -> Option<Rational> {
        if *start[self.index].hi() == 0 {
            return Some(Rational::new());
        }
        let log = |value: &Rational| Range::point(value).ln().ok();
        let rise = &log(confinement.populations[self.leader].hi())? - &log(start[self.leader].lo())?;
        Some(rise.hi().clone() * &self.power + log(start[self.index].hi())?.hi())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::q;

    #[test]
    fn the_well_is_enclosed_tightly_from_outside() {
        // The roots of s - 1 - ln s = 1 are -W(-1/e^2) on the two real branches of Lambert's W.
        let found = well(&q("1")).unwrap();
        assert!(Range::between(q("0.15859433956304"), q("3.14619322062058")).is_subset_of(&found));
        assert!(found.is_subset_of(&Range::between(q("0.1585943395"), q("3.1461932207"))));
        assert!(well(&q("0")).unwrap().contains(&q("1")));
    }
}
