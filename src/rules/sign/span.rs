//! Intervals whose ends may be open or infinite, with exact arithmetic. See proofs/sign-evaluation.md.

use crate::expr::normal::Budget;
use crate::expr::{Expr, Function, Leaf, Node};
use crate::limits::MAX_CONSTANT_BITS;
use crate::number::rational::bits;
use crate::number::{Interval, Range, Rational, Undefined};
use crate::rejection::{Rejection, require};

/// A longer end is rounded outward.
const EXACT_BITS: u64 = 8_192;
/// The work of one elementary function, and of one arithmetic operation.
const FUNCTION_WORK: u64 = 30;
const OPERATION_WORK: u64 = 2;
/// Past this argument `exp` has no upper bound that is worth storing.
const LARGEST_EXPONENT: i32 = 20_000;

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Extended {
    Below,
    Finite(Rational),
    Above,
}

use Extended::{Above, Below, Finite};

/// An infinite end is open.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct End {
    at: Extended,
    open: bool,
}

impl End {
    fn closed(value: impl Into<Rational>) -> Self {
        Self { at: Finite(value.into()), open: false }
    }

    fn open(at: Extended) -> Self {
        Self { at, open: true }
    }

    /// `None` if the end is infinite.
    pub(crate) fn value(&self) -> Option<&Rational> {
        if let Finite(value) = &self.at { Some(value) } else { None }
    }

    pub(crate) fn is_open(&self) -> bool {
        self.open
    }

    fn sign(&self) -> i32 {
        match &self.at {
            Below => -1,
            Finite(value) => value.cmp0() as i32,
            Above => 1,
        }
    }

    fn negated(&self) -> Self {
        let at = match &self.at {
            Below => Above,
            Finite(value) => Finite(-value.clone()),
            Above => Below,
        };
        Self { at, open: self.open }
    }

    /// For two lower ends, or two upper ends.
    fn plus(&self, other: &Self) -> Self {
        match (&self.at, &other.at) {
            (Finite(a), Finite(b)) => Self { at: Finite(Rational::from(a + b)), open: self.open || other.open },
            (Finite(_), _) => other.clone(),
            _ => self.clone(),
        }
    }

    fn times(&self, other: &Self) -> Self {
        let is_member_zero = |end: &Self| end.sign() == 0 && !end.open;
        let at = match (&self.at, &other.at, self.sign() * other.sign()) {
            (Finite(a), Finite(b), _) => Finite(Rational::from(a * b)),
            (_, _, 0) => Finite(Rational::new()),
            (_, _, 1) => Above,
            _ => Below,
        };
        Self { at, open: (self.open || other.open) && !is_member_zero(self) && !is_member_zero(other) }
    }

    fn bits(&self) -> u64 {
        self.value().map_or(0, bits)
    }
}

/// A non-empty interval of reals.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Span {
    lo: End,
    hi: End,
}

impl From<&Range> for Span {
    fn from(range: &Range) -> Self {
        Self { lo: End::closed(range.lo()), hi: End::closed(range.hi()) }
    }
}

impl From<Interval> for Span {
    fn from(interval: Interval) -> Self {
        let end = |value, infinite| Rational::from_f64(value).map_or(End::open(infinite), End::closed);
        Self { lo: end(interval.lo(), Below), hi: end(interval.hi(), Above) }
    }
}

impl Span {
    pub(super) fn point(value: impl Into<Rational>) -> Self {
        (&Range::point(value)).into()
    }

    /// `(0, infinity)`.
    pub(super) fn positive() -> Self {
        Self::from_value(Rational::new()).with_open(false, true)
    }

    /// `[value, infinity)`.
    pub(super) fn from_value(value: Rational) -> Self {
        Self { lo: End::closed(value), hi: End::open(Above) }
    }

    pub(crate) fn end(&self, upper: bool) -> &End {
        if upper { &self.hi } else { &self.lo }
    }

    pub(crate) fn lo(&self) -> Option<&Rational> {
        self.lo.value()
    }

    pub(crate) fn hi(&self) -> Option<&Rational> {
        self.hi.value()
    }

    pub(crate) fn as_point(&self) -> Option<&Rational> {
        self.lo().filter(|_| self.lo.at == self.hi.at)
    }

    /// The closure, if that is bounded.
    pub(crate) fn closure(&self) -> Option<Range> {
        Some(Range::between(self.lo()?.clone(), self.hi()?.clone()))
    }

    pub(crate) fn is_positive(&self) -> bool {
        self.lo.sign() > 0 || (self.lo.sign() == 0 && self.lo.open)
    }

    pub(crate) fn is_non_negative(&self) -> bool {
        self.lo.sign() >= 0
    }

    pub(crate) fn is_non_zero(&self) -> bool {
        self.is_positive() || self.negated().is_positive()
    }

    pub(crate) fn contains(&self, value: &Rational) -> bool {
        self.intersect(&Self::point(value)).is_some()
    }

    /// The same span with one end left out or put in. Infinite ends and single points stay as they are.
    pub(super) fn with_open(&self, upper: bool, open: bool) -> Self {
        let mut changed = self.clone();
        if self.end(upper).value().is_some() && self.as_point().is_none() {
            (if upper { &mut changed.hi } else { &mut changed.lo }).open = open;
        }
        changed
    }

    /// The parts up to and from `at`; `None` unless `at` is an inner point.
    pub(super) fn cut(&self, at: &Rational) -> Option<[Self; 2]> {
        let cut = End::closed(at);
        (self.lo.at < cut.at && cut.at < self.hi.at)
            .then(|| [Self { lo: self.lo.clone(), hi: cut.clone() }, Self { lo: cut, hi: self.hi.clone() }])
    }

    pub(super) fn intersect(&self, other: &Self) -> Option<Self> {
        let lo = std::cmp::max_by_key(&self.lo, &other.lo, |end| (&end.at, end.open)).clone();
        let hi = std::cmp::min_by_key(&self.hi, &other.hi, |end| (&end.at, !end.open)).clone();
        (lo.at < hi.at || (lo.at == hi.at && !lo.open && !hi.open)).then_some(Self { lo, hi })
    }

    /// From the least of the ends to the greatest. Where two tie, the closed one counts.
    fn hull(ends: &[End]) -> Self {
        let lo = ends.iter().min_by_key(|end| (&end.at, end.open));
        let hi = ends.iter().max_by_key(|end| (&end.at, !end.open));
        Self { lo: lo.map_or(End::open(Below), End::clone), hi: hi.map_or(End::open(Above), End::clone) }
    }

    pub(super) fn negated(&self) -> Self {
        Self { lo: self.hi.negated(), hi: self.lo.negated() }
    }

    fn plus(&self, other: &Self) -> Self {
        Self { lo: self.lo.plus(&other.lo), hi: self.hi.plus(&other.hi) }
    }

    fn times(&self, other: &Self) -> Self {
        if self.as_point().is_some() {
            return Self::hull(&[self.lo.times(&other.lo), self.lo.times(&other.hi)]);
        }
        let [a, b, c, d] = [&self.lo, &self.hi, &other.lo, &other.hi];
        Self::hull(&[a.times(c), a.times(d), b.times(c), b.times(d)])
    }

    pub(super) fn recip(&self) -> Result<Self, Undefined> {
        if !self.is_non_zero() {
            return Err(Undefined::Division);
        }
        let image = |end: &End| match &end.at {
            Finite(value) if *value == 0 => End::open(if self.is_positive() { Above } else { Below }),
            Finite(value) => End { at: Finite(value.clone().recip()), open: end.open },
            _ => End::open(Finite(Rational::new())),
        };
        Ok(Self { lo: image(&self.hi), hi: image(&self.lo) })
    }

    fn power(&self, exponent: u32, work: &mut Budget) -> Result<Self, Rejection> {
        if self.lo.sign() * self.hi.sign() < 0
            && let Some([below, above]) = self.cut(Rational::ZERO)
        {
            let (below, above) = (below.power(exponent, work)?, above.power(exponent, work)?);
            return Ok(Self::hull(&[below.lo, below.hi, above.lo, above.hi]));
        }
        let mut product = Self::point(1);
        for bit in (0..u32::BITS - exponent.leading_zeros()).rev() {
            product = product.times(&product);
            product = if exponent >> bit & 1 == 1 { product.times(self) } else { product }.paid(work)?;
        }
        Ok(product)
    }

    /// The image under a strictly increasing function, from an enclosure of its value at each finite end.
    fn increasing(&self, image: impl Fn(&Range) -> Result<Range, Undefined>) -> Result<Self, Undefined> {
        let end = |end: &End, side: fn(&Range) -> &Rational| match end.value() {
            Some(value) => Ok(End { at: Finite(side(&image(&Range::point(value))?).clone()), open: end.open }),
            None => Ok(end.clone()),
        };
        Ok(Self { lo: end(&self.lo, Range::lo)?, hi: end(&self.hi, Range::hi)? })
    }

    fn apply(&self, function: Function) -> Result<Self, Undefined> {
        let mut wider = self.clone();
        match (function, self.closure()) {
            (Function::Sin, Some(range)) => Ok((&range.sin()?).into()),
            (Function::Cos, Some(range)) => Ok((&range.cos()?).into()),
            (Function::Sin | Function::Cos, None) => Ok(Self { lo: End::closed(-1), hi: End::closed(1) }),
            (Function::Sqrt, _) if self.is_non_negative() => self.increasing(Range::sqrt),
            (Function::Sqrt, _) => Err(Undefined::SquareRoot),
            (Function::Ln, _) if self.is_positive() => {
                if self.lo.sign() == 0 {
                    wider.lo = End::open(Below);
                }
                wider.increasing(Range::ln)
            }
            (Function::Ln, _) => Err(Undefined::Logarithm),
            (Function::Exp, _) => {
                let limit = End::closed(LARGEST_EXPONENT);
                if self.hi.at > limit.at {
                    wider.hi = End::open(Above);
                }
                if self.lo.at > limit.at {
                    wider.lo = limit;
                }
                wider.increasing(Range::exp)?.intersect(&Self::positive()).ok_or(Undefined::Overflow)
            }
        }
    }

    /// Charges for a result, and rounds long ends outward.
    fn paid(self, work: &mut Budget) -> Result<Self, Rejection> {
        let length = self.lo.bits().max(self.hi.bits());
        work.spend(OPERATION_WORK + length / 128 + (length / 2048).pow(2))?;
        if length <= EXACT_BITS {
            return Ok(self);
        }
        require!(length <= MAX_CONSTANT_BITS, "{}", Undefined::Overflow);
        Ok(self.increasing(Range::shortened)?)
    }

    /// Proves `expr` defined when each leaf is in its span, and encloses its values there.
    pub(super) fn of<'a>(
        expr: &Expr,
        side: &impl Fn(Leaf) -> Option<&'a Self>,
        work: &mut Budget,
    ) -> Result<Self, Rejection> {
        let mut fold = |items: &[Expr], join: fn(&Self, &Self) -> Self, unit: u8| {
            (items.iter()).try_fold(Self::point(unit), |all, item| join(&all, &Self::of(item, side, work)?).paid(work))
        };
        let value = match expr.node() {
            Node::Const(value) => Self::point(value),
            Node::Pi => (&Range::pi()).into(),
            Node::Sum(terms) => return fold(terms, Self::plus, 0),
            Node::Product(factors) => return fold(factors, Self::times, 1),
            Node::Neg(inner) => Self::of(inner, side, work)?.negated(),
            Node::Div(top, bottom) => Self::of(top, side, work)?.times(&Self::of(bottom, side, work)?.recip()?),
            Node::Pow(base, exponent) => {
                let base = Self::of(base, side, work)?;
                if *exponent < 0 { base.recip()? } else { base }.power(exponent.unsigned_abs(), work)?
            }
            Node::Call(function, argument) => {
                work.spend(FUNCTION_WORK)?;
                Self::of(argument, side, work)?.apply(*function)?
            }
            _ => expr.as_leaf().and_then(side).ok_or(Undefined::Unbound)?.clone(),
        };
        value.paid(work)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{expression, seeded};

    fn on_orthant(text: &str) -> Result<Span, Rejection> {
        let side = Span::positive();
        Span::of(&expression(text), &|_| Some(&side), &mut Budget::default())
    }

    #[test]
    fn open_ends_tell_strict_from_weak() {
        for text in ["x*y + 1/x", "exp(-x)", "exp(x) - 1", "1 - 1/(1 + x)", "ln(1 + x)", "sqrt(x)", "exp(30000 + x)"] {
            assert!(on_orthant(text).unwrap().is_positive(), "{text}");
        }
        for text in ["(x - 1)^2", "x*(1 + sin(y))", "0*ln(x)", "ln(x)^2/y"] {
            let values = on_orthant(text).unwrap();
            assert!(values.is_non_negative() && !values.is_positive(), "{text}");
        }
        for text in ["0/(x - 1)", "ln(ln(x))", "sqrt(x - y)", "ln(x)^-2"] {
            assert!(on_orthant(text).is_err(), "{text}");
        }
    }

    /// A span between multiples of 1/2, and its members among the multiples of 1/4.
    fn spans() -> impl Strategy<Value = (Span, Vec<Rational>)> {
        (-3..3, 1..4, any::<[bool; 2]>()).prop_map(|(lo, width, open)| {
            let end = |at: i32, open| match at {
                -3 => End::open(Below),
                3.. => End::open(Above),
                _ => End { at: Finite((at, 2).into()), open },
            };
            let quarters = 2 * lo + i32::from(open[0])..=2 * (lo + width) - i32::from(open[1]);
            (Span { lo: end(lo, open[0]), hi: end(lo + width, open[1]) }, quarters.map(|k| (k, 4).into()).collect())
        })
    }

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn every_exact_value_is_a_member((first, xs) in spans(), (second, ys) in spans()) {
            for text in ["x*y", "x - y", "x/y", "x^2*y^3", "x^-3 + y^4", "(x*y)^0", "sqrt(x^2) - 1/y^2"] {
                let (expr, pick) = (expression(text), |leaf| usize::from(leaf == Leaf::Var(1)));
                let side = |leaf| Some([&first, &second][pick(leaf)]);
                let Ok(span) = Span::of(&expr, &side, &mut Budget::default()) else { continue };
                for point in xs.iter().flat_map(|x| ys.iter().map(move |y| [x, y])) {
                    let value = expr.range(&|leaf| Some(Range::point(point[pick(leaf)]))).unwrap();
                    prop_assert!(span.contains(value.as_point().unwrap()), "{text} at {point:?}");
                }
            }
        }
    }
}
