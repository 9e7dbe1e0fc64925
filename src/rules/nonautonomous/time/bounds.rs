//! Bounds and signs for all `t >= t0`, also where an unknown function has no numbers for bounds.

use super::as_constant;
use super::curve::{Curve, Side};
use crate::expr::normal::{Atom, Normal, Polynomial};
use crate::expr::{Expr, Function, Leaf, Node};
use crate::model::Case;
use crate::number::{Range, Rational};

/// Proof that an expression is defined, continuous and bounded on `t >= t0`.
#[derive(Debug, Clone)]
pub(crate) struct Bounds {
    /// Holds every value, where numbers are known.
    pub(crate) range: Option<Range>,
    /// 1 if no value is negative, -1 if none is positive, 0 if neither is known.
    side: i8,
    /// Whether the values keep a positive distance from 0.
    apart: bool,
}

impl Bounds {
    fn within(range: Range) -> Self {
        let side = if *range.lo() >= 0 { 1 } else { -i8::from(*range.hi() <= 0) };
        Self { side, apart: !range.contains(&Rational::new()), range: Some(range) }
    }

    fn signed(side: i8, apart: bool) -> Self {
        Self { range: None, side, apart: apart && side != 0 }
    }

    /// Whether the values lie between two positive constants.
    pub(crate) fn is_positive(&self) -> bool {
        self.side > 0 && self.apart
    }
}

/// Whether a function occurs that is only known to lie between some positive constants.
pub(crate) fn is_unquantified(case: &Case, expr: &Expr) -> bool {
    let vague = |leaf| matches!(leaf, Leaf::Unknown(index) if case.system.unknowns()[index].bounds.is_none());
    expr.uses_unknowns() && expr.leaves().into_iter().any(vague)
}

/// Bounds whose ends come, if the work allows, within the share `tolerance` of the extreme values.
pub(crate) fn bounds(case: &Case, expr: &Expr, tolerance: f64) -> Option<Bounds> {
    if is_unquantified(case, expr) {
        let Some(written) = by_structure(case, expr) else {
            // Unbounded parts may cancel, as in `f*t/(t + 1)`.
            return by_structure(case, &collected(case, expr)?).filter(|_| is_defined(case, expr));
        };
        let collected = (!written.apart).then(|| by_structure(case, &collected(case, expr)?)).flatten();
        return Some(collected.filter(|other| other.apart || written.side == 0).unwrap_or(written));
    }
    if expr.is_number() {
        let range = expr.range(&|_| None).ok()?;
        return Some(Bounds::within(as_constant(expr).map_or(range, Range::point)));
    }
    let curve = Curve::new(case, expr)?;
    let end = |side| curve.extreme(side, tolerance).0;
    let range = Range::between(end(Side::Least)?, end(Side::Greatest)?).outward(8);
    // Exact arithmetic does not round, so it is tighter where each parameter occurs once.
    let exact = case.system.range_of(expr).ok().filter(|exact| exact.is_subset_of(&range));
    Some(Bounds::within(as_constant(expr).map(Range::point).or(exact).unwrap_or(range)))
}

/// Whether `expr >= 0` is proved wherever it is defined.
pub(crate) fn never_negative(case: &Case, expr: &Expr) -> bool {
    if let Some(value) = as_constant(expr) {
        return value >= 0;
    }
    if is_unquantified(case, expr) {
        return collected(case, expr).and_then(|form| by_structure(case, &form)).is_some_and(|found| found.side > 0);
    }
    case.system.range_of(expr).is_ok_and(|range| *range.lo() >= 0)
        || Curve::new(case, expr).is_some_and(|curve| curve.is_never_negative())
}

/// Whether `expr > 0` is proved wherever it is defined. It may still tend to 0.
pub(crate) fn always_positive(case: &Case, expr: &Expr) -> bool {
    let Some(curve) = Curve::new(case, expr) else {
        // The unquantified functions are positive, so it is enough that all their cofactors are.
        let Ok(normal) = Normal::of(expr) else { return false };
        let vague = |atom: &Atom| matches!(atom, Atom::Leaf(leaf) if is_unquantified(case, &(*leaf).into()));
        let divisor = Expr::product(normal.denominator().map(|(factor, power)| factor.to_expr().powi(power as i32)));
        let positive = |cofactor: &Polynomial| {
            Curve::new(case, &(cofactor.to_expr() / divisor.clone())).is_some_and(|curve| curve.is_positive())
        };
        return !normal.is_zero() && normal.numerator().collect(vague).values().all(positive);
    };
    curve.is_positive()
}

/// Whether `expr` is proved defined for all `t >= t0`. It need not be bounded.
pub(crate) fn is_defined(case: &Case, expr: &Expr) -> bool {
    if expr.is_total() {
        return true;
    }
    // A zero multiple keeps the domain and nothing else.
    if let Some(curve) = Curve::new(case, &(Expr::constant(0) * expr.clone())) {
        return curve.is_never_negative();
    }
    let positive = |part: &Expr| always_positive(case, part);
    expr.node().children().all(|part| is_defined(case, part))
        && match expr.node() {
            Node::Div(_, divisor) | Node::Pow(divisor, ..0) => positive(divisor) || positive(&-divisor.clone()),
            Node::Call(Function::Ln | Function::Sqrt, argument) => positive(argument),
            _ => true,
        }
}

/// The normal form, with the terms that hold the same unquantified functions gathered.
fn collected(case: &Case, expr: &Expr) -> Option<Expr> {
    let normal = Normal::of(expr).ok()?;
    let gather = |polynomial: &Polynomial, divisor: &Expr| {
        let groups = polynomial.collect(|atom: &Atom| is_unquantified(case, &atom.to_expr()));
        Expr::sum(groups.into_iter().map(|(monomial, cofactor)| {
            let powers = monomial.powers().map(|(atom, power)| atom.to_expr().powi(power as i32));
            Expr::product(powers.chain([cofactor.to_expr() / divisor.clone()]))
        }))
    };
    let factors = normal.denominator().map(|(factor, power)| gather(factor, &Expr::constant(1)).powi(power as i32));
    let (vague, known): (Vec<_>, Vec<_>) = factors.partition(|factor| is_unquantified(case, factor));
    Some(gather(normal.numerator(), &Expr::product(known)) / Expr::product(vague))
}

/// The rule of signs, down to the parts that have numbers for bounds.
fn by_structure(case: &Case, expr: &Expr) -> Option<Bounds> {
    if !is_unquantified(case, expr) {
        return bounds(case, expr, 0.1);
    }
    let of = |part: &Expr| by_structure(case, part);
    let parts = |list: &[Expr], join: fn(Vec<Expr>) -> Expr| {
        let (vague, known): (Vec<_>, Vec<_>) = list.iter().cloned().partition(|part| is_unquantified(case, part));
        vague.iter().chain([&join(known)]).map(of).collect::<Option<Vec<_>>>()
    };
    let product = |factors: &[Bounds]| {
        Bounds::signed(factors.iter().map(|factor| factor.side).product(), factors.iter().all(|factor| factor.apart))
    };
    Some(match expr.node() {
        Node::Neg(inner) => product(&[of(inner)?, Bounds::signed(-1, true)]),
        Node::Sum(terms) => {
            let mut terms = parts(terms, Expr::sum)?;
            terms.retain(|term| term.range != Some(Range::point(0)));
            let side = terms.iter().map(|term| term.side).reduce(|a, b| if a == b { a } else { 0 })?;
            Bounds::signed(side, terms.iter().any(|term| term.apart))
        }
        Node::Product(factors) => product(&parts(factors, Expr::product)?),
        Node::Div(top, bottom) => product(&[of(top)?, of(bottom).filter(|bottom| bottom.apart)?]),
        Node::Pow(base, exponent) => {
            let base = of(base).filter(|base| *exponent >= 0 || base.apart)?;
            Bounds::signed(if exponent % 2 == 0 { 1 } else { base.side }, base.apart)
        }
        Node::Call(function, argument) => {
            let argument = of(argument)?;
            match function {
                Function::Exp => Bounds::signed(1, true),
                Function::Sqrt => (argument.side > 0).then(|| Bounds::signed(1, argument.apart))?,
                Function::Ln => argument.is_positive().then(|| Bounds::signed(0, false))?,
                Function::Sin | Function::Cos => Bounds::signed(0, false),
            }
        }
        Node::Unknown(_) => Bounds::signed(1, true),
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::rules::nonautonomous::time::{setting, steady};
    use crate::testing::{expression, q, seeded};

    #[test]
    fn ranges_match_closed_forms() {
        for (start, text, least, greatest) in [
            ("1", "t/(t+1)", 0.5, 1.0),
            ("0", "sin(t) + cos(t)", -2f64.sqrt(), 2f64.sqrt()),
            ("0", "1/(2 + sin(t) + cos(t))", 1.0 / (2.0 + 2f64.sqrt()), 1.0 / (2.0 - 2f64.sqrt())),
            ("0", "1 + t*exp(-t)", 1.0, 1.0 + (-1f64).exp()),
            ("-3", "(t^2 + 2)/(t^2 + 1)", 1.0, 2.0),
            ("0", "(2*exp(t) + 1)/(exp(t) + 1)", 1.5, 2.0),
            ("0", "(2 + sin(t))*(t + 2)/(t + 3) + 1", 1.0 + 0.868_97, 4.0),
            ("0", "1 - 0.9/(1 + (t - 1e6)^2)", 0.1, 1.0),
            ("0", "2 + sin(t^2)", 1.0, 3.0),
            ("0", "3 + sin(t) + sin(sqrt(2)*t)", 1.0, 5.0),
            ("1990", "1 + exp(-(t - 1990))", 1.0, 2.0),
            ("0", "1 + 2^(-t) + exp(-t^2)", 1.0, 3.0),
            ("1", "1 + ln(t)/t", 1.0, 1.0 + (-1f64).exp()),
            ("1", "t^1.5/(t^1.5 + 1) + sqrt(t)/(1 + sqrt(t))", 1.0, 2.0),
            ("0", "p*(3 - p) + f*exp(-t)", 2.0, 4.25),
            ("0", "2 + sin(t + sin(t))", 1.0, 3.0),
        ] {
            let found = bounds(&setting(start, "[0.5, 2]"), &expression(text), 1e-3).expect(text).range.unwrap();
            let (lo, hi) = (found.lo().to_f64(), found.hi().to_f64());
            assert!(lo <= least + 1e-5 && hi >= greatest - 1e-9, "{text}: {found}");
            assert!(least - lo < 0.01 && hi - greatest < 0.01, "{text}: {found}");
        }
    }

    #[test]
    fn no_bounds_are_given_for_the_unbounded_or_undefined() {
        let case = setting("0", "positive");
        for text in [
            "t",
            "1 + t*sin(t)^2",
            "ln(t + 2)",
            "1 + exp(t - 1e6)",
            "1/(t - 1e6)^2",
            "(t - 3)/(t - 3)",
            "1 + 0*ln(1e9 - t)",
            "1 + 0*sin(t^2/(t - 3))",
            "ln(1 - 2*exp(-t))",
            "sqrt(sin(t))",
            "1/(1 + sin(t))",
            "exp(t^2)*exp(-t)",
            "exp(t*sin(t))",
            "1/(f - 1)",
            "ln(f - 1e-9)",
            "f*t",
            "f*(t - 3)/(t - 3)",
            "(f - 1)/(f - 1)",
        ] {
            assert!(bounds(&case, &expression(text), 0.1).is_none(), "{text}");
        }
    }

    #[test]
    fn unquantified_functions_follow_the_rule_of_signs() {
        let case = setting("0", "positive");
        let positive = |text| bounds(&case, &expression(text), 0.1).unwrap().is_positive();
        assert!(
            [
                "f",
                "2*f - f",
                "f*(t + 1)/(t + 2)",
                "(f*t + f + 1)/(t + 1)",
                "f/(1 + f^2)",
                "f*(2 + sin(t)) + exp(-t)",
                "sqrt(f)*exp(-f)"
            ]
            .into_iter()
            .all(positive)
        );
        assert!(
            !["f - 1e-9", "f*exp(-t)", "f*(1 + sin(t))", "1e9 - f", "ln(f)", "(f - 1)^2"].into_iter().any(positive)
        );
        assert!(never_negative(&case, &expression("f*(3 + sin(t)) - 1.5*f")));
        assert!(!never_negative(&case, &expression("f*(3 + sin(t)) - 2.5*f")));
    }

    #[test]
    fn a_fading_margin_is_positive_and_a_far_dip_is_not() {
        let case = setting("0", "[1, 2]");
        let positive = |text| Curve::new(&case, &expression(text)).unwrap().is_positive();
        assert!(
            ["exp(-t)", "1/(t+1) - 1/(t+2)", "(2 + sin(t))/(t+1)^3", "f*exp(-t) - exp(-2*t)/2"]
                .into_iter()
                .all(positive)
        );
        assert!(!["1 + sin(t)", "1/(t+1) - 1e-30", "1 - 2*exp(-(t - 1e6)^2)", "t"].into_iter().any(positive));
    }

    #[test]
    fn the_steady_part_is_what_remains() {
        let case = setting("0", "[1, 2]");
        let rest = |text, part| as_constant(&(steady(&case, &expression(text))? - expression(part)));
        assert_eq!(rest("sin(t)*t/(t+1) + f*sin(t^2)*exp(-t)", "sin(t)"), Some(q("0")));
        assert_eq!(rest("(t+1)^2/(t+2) - t", "0"), Some(q("0")));
        for text in ["sin(t^2)", "t", "1 + f", "exp(t^2)*exp(-t)", "sin(ln(t+1))"] {
            assert_eq!(steady(&case, &expression(text)), None, "{text}");
        }
    }

    fn functions_of_time() -> impl Strategy<Value = Expr> {
        let leaves =
            ["t", "2", "-1", "1/3", "t+1", "sin(t)", "cos(3*t+1)", "exp(-t)", "exp(t/2)", "2+sin(pi*t)", "t-7"];
        proptest::sample::select(leaves.map(expression).to_vec()).prop_recursive(3, 10, 2, |inner| {
            (inner.clone(), inner, 0..12usize).prop_map(|(a, b, operation)| match operation {
                0 | 1 => a + b,
                2 => a - b,
                3 | 4 => a * b,
                5 | 6 => a / b,
                _ => Expr::call(Function::ALL[operation - 7], a),
            })
        })
    }

    proptest! {
        #![proptest_config(seeded(120))]

        #[test]
        fn bounds_hold_every_sampled_value(expr in functions_of_time(), start in -2i32..3) {
            let Some(found) = bounds(&setting(&start.to_string(), "[1, 2]"), &expr, 0.05) else { return Ok(()) };
            let range = found.range.unwrap();
            for step in 0..60 {
                let time = Rational::from((step * step, 16)) + start;
                match expr.range(&|_| Some(Range::point(&time))) {
                    Ok(value) => prop_assert!(value.hi() >= range.lo() && value.lo() <= range.hi()),
                    Err(cause) => prop_assert_eq!(cause, crate::number::Undefined::Overflow),
                }
            }
        }
    }
}
