//! Taylor models of random expressions, held against exact rational evaluation.

use fastrand::Rng;
use rug::ops::Pow;

use super::*;
use crate::expr::{Expr, Function, Leaf};
use crate::number::kernel::bounds::Ends;
use crate::number::kernel::testing::exact;
use crate::number::precise::{Ball, Pair, Real};
use crate::number::{Interval, Range, Rational, Undefined};
use crate::testing::{expression, q};

fn random_expression(rng: &mut Rng, depth: u32) -> Expr {
    if depth == 0 {
        let leaf = [Expr::var(0), Expr::var(1), Expr::time(), Expr::pi()][rng.usize(0..4)].clone();
        return leaf * Expr::constant((rng.i32(-20..20), 7)) + Expr::constant((rng.i32(0..30), 9));
    }
    let (left, right) = (random_expression(rng, depth - 1), random_expression(rng, depth - 1));
    match rng.u32(0..8) {
        0 => left - right,
        1 | 2 => left * right,
        3 => left / right,
        4 => left.powi(rng.i32(-2..5)),
        _ => Expr::call(Function::ALL[rng.usize(0..5)], left + right),
    }
}

/// An end of [-1, 1], where errors are largest, or now and then a point inside.
fn deviation(rng: &mut Rng) -> Rational {
    Rational::from((rng.i32(-24..=24).clamp(-8, 8), 8))
}

/// The largest share of the remainder that the true error takes at some sample points, or `None`
/// if the model fails.
fn share_of_remainder(rng: &mut Rng, expr: &Expr, degree: usize, radius: f64, step: &Rational) -> Option<f64> {
    let mut tape = Tape::new(0);
    for (leaf, op) in [(Leaf::Var(0), Op::Input(0)), (Leaf::Var(1), Op::Input(1)), (Leaf::Time, Op::Time)] {
        let node = tape.node(op);
        tape.bind(leaf, node);
    }
    let output = tape.compile(expr).unwrap();
    let (program, basis) = (Program::<Pair>::new(tape, Vec::new(), 12, Pair::BITS), Basis::new(2, degree));
    let real = |value: &Rational| Pair::from_rational(value, Pair::BITS);
    let (centres, start) = ([q("0.75"), q("1.5")], q("0.1"));
    let input = |index: usize| Input {
        value: Ball { centre: real(&centres[index]), radius },
        variable: (degree > 0).then_some(index),
    };
    let mut models = Models::<Pair, 12>::new(&program, &basis);
    models.expand(&Polynomials::constant(Vec::new(), &basis), &[input(0), input(1)], &real(&start), &real(step));
    let remainder = models.remainders(&models.own_errors(Sources::All).ok()?, &[]).ok()?[output];

    let (coefficients, rounding) = models.deviations_at(output, 1.0);
    let rounding = rounding + program.rounding * models.centre_sizes[output].total;
    let centre = models.centre.end(&program, output).to_float().to_rational().unwrap();
    let mut most: f64 = 0.0;
    for _ in 0..6 {
        let s = [deviation(rng), deviation(rng)];
        let truth = |time: &Rational| {
            let leaf = |leaf| match leaf {
                Leaf::Var(index) => Some(Range::point(exact(radius) * &s[index] + &centres[index])),
                _ => Some(Range::point(time.clone() * step + &start)),
            };
            expr.range(&leaf).expect("a model exists only where the expression is defined").mid()
        };
        let term = |(&c, powers): (&f64, Vec<usize>)| {
            exact(c) * s[0].clone().pow(powers[0] as u32) * s[1].clone().pow(powers[1] as u32)
        };
        let polynomial = coefficients.iter().zip(basis.powers()).map(term).sum::<Rational>() + &centre;
        most = most.max((truth(Rational::ONE) - polynomial).abs().to_f64() / (remainder + rounding));
        let inside = truth(&q("0.3"));
        let holds = |ends: Ends| ends.widen(remainder).lo <= inside && inside <= ends.widen(remainder).hi;
        assert!(holds(models.range(output)) && holds(models.range_on(output, 0.25, 0.375)));
    }
    Some(most)
}

#[test]
fn remainders_hold_the_exact_error_of_every_operation() {
    let rng = &mut Rng::with_seed(12);
    let (mut proved, mut sharp) = (0, 0);
    for _ in 0..1500 {
        let depth = rng.u32(1..4);
        let expr = random_expression(rng, depth);
        let radius = [0.0, 1e-9, 0.01, 0.3][rng.usize(0..4)];
        let (degree, step) = (rng.usize(0..5), q(["0.001", "0.1", "0.7"][rng.usize(0..3)]));
        if let Some(share) = share_of_remainder(rng, &expr, degree, radius, &step) {
            assert!(share <= 1.0, "{expr:?}: degree {degree}, radius {radius}, step {step}");
            (proved, sharp) = (proved + 1, sharp + u32::from(share > 0.5));
        }
    }
    // Enough of the remainders are so tight that a missing term would show.
    assert!(proved > 700 && sharp > 100, "{proved} proved, {sharp} sharp");
}

#[test]
fn remainders_hold_where_one_source_of_error_stands_alone() {
    let rng = &mut Rng::with_seed(14);
    // High powers of time outside the centre; cancellation in a sum; a reciprocal of low degree.
    for text in ["(x - 3/4)*(1 + t)^6*(2 + t)^6", "x/3 + 1e10*x - 1e10*x", "1/(1 - (x - 3/4))", "1/(1 - (t - 0.1))"] {
        for degree in 1..5 {
            let share = share_of_remainder(rng, &expression(text), degree, 0.3, &q("0.25"));
            assert!(share.is_some_and(|share| share <= 1.0), "{text}, degree {degree}: {share:?}");
        }
    }
}

fn bound(text: &str, order: usize, sides: [(f64, f64); 2]) -> Result<Interval, Undefined> {
    let sides = sides.map(|(lo, hi)| Interval::new(lo, hi).unwrap());
    Bounder::new(&expression(text), &[Leaf::Var(0), Leaf::Var(1)], order)?.bound(&sides)
}

#[test]
fn a_bound_sees_through_repeated_variables() {
    let range = bound("x*(1 - x) + sin(y)^2 + cos(y)^2", 8, [(0.0, 1.0), (0.0, 0.5)]).unwrap();
    assert!(range.contains(1.0) && range.contains(1.25) && range.width() < 0.251);
}

#[test]
fn terms_dropped_from_a_product_stay_in_the_remainder() {
    // At order 1 nothing is left of x*y in the polynomial, and the large factor magnifies it.
    let range = bound("(x*y)*(1e20 + x)", 1, [(-1e-10, 1e-10); 2]).unwrap();
    assert!(range.contains(-1.0) && range.contains(1.0) && range.width() < 2.001);
}

#[test]
fn a_bound_fails_outside_the_domain_and_on_overflow() {
    let sides = [(-1.0, 4.0), (-2.0, -1.0)];
    for (text, cause) in [
        ("1/x", Undefined::Division),
        ("0*ln(x)", Undefined::Logarithm),
        ("ln(y)", Undefined::Logarithm),
        ("sqrt(y)", Undefined::Logarithm),
        ("exp(1000*x)", Undefined::Overflow),
        ("sin(1e400*y)", Undefined::Overflow),
        ("z", Undefined::Unbound),
    ] {
        assert_eq!(bound(text, 3, sides), Err(cause), "{text}");
    }
}
