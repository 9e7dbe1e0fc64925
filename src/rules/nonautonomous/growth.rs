//! Growth as a periodic function plus an exponentially small one. See proofs/seasonal-growth.md.

use super::time::{self, Harmonics, as_constant, bounds, is_period, leads, reduced, simplified, slopes};
use super::{Coefficient, Model, fourier, quadrature};
use crate::expr::{Expr, Function, Leaf};
use crate::model::Case;
use crate::number::rational::{brief, round_up, simplest_between};
use crate::number::{Range, Rational};
use crate::rejection::{Rejection, require};
use crate::rules::Check;

pub(super) const RULE: &str = "seasonal-growth";

/// The periodic part of one species' growth.
pub(crate) struct Season {
    periodic: Expr,
    pub(crate) mean: Range,
    /// The mean in closed form, if there is one.
    exact: Option<Expr>,
    /// At least the size of the integral of `periodic - mean` over any interval.
    swing: Rational,
}

/// `|p(t)| <= size exp(-rate (t - t0))` for all `t >= t0`. The size is unknown if a function's bounds are.
struct Decay {
    size: Option<Rational>,
    rate: Rational,
}

/// Proof of all the hypotheses on `b` and `p`.
pub(crate) struct Growth {
    pub(crate) seasons: Vec<Season>,
    /// For each species, at least the size of the integral of `b + p - mean` over any interval after `t0`.
    pub(super) swings: Option<Vec<Rational>>,
    pub(super) checks: Vec<Check>,
}

/// The function of the waves alone that a species' growth approaches.
pub(crate) fn steady(model: &Model, species: usize) -> Result<Expr, Rejection> {
    let name = Coefficient::Growth(species);
    let growth = model.coefficient(name)?;
    require!(bounds(model.case, growth, 1.0).is_some(), "{name} was not proved defined and bounded for all t >= t0");
    time::steady(model.case, growth).ok_or_else(|| {
        Rejection::new(format!(
            "{name} was not recognised as periodic; write it with sines and cosines of multiples of t, or try \
             montes-de-oca-zeeman, which needs no period"
        ))
    })
}

impl Season {
    pub(crate) fn of(model: &Model, species: usize) -> Result<Self, Rejection> {
        let periodic = steady(model, species)?;
        Self::averaged(model.case, periodic).ok_or_else(|| {
            let name = Coefficient::Growth(species);
            Rejection::new(format!("no period and mean of {name} were found; its frequencies need rational ratios"))
        })
    }

    fn averaged(case: &Case, periodic: Expr) -> Option<Self> {
        let system = &case.system;
        if !periodic.uses_time() {
            let mean = bounds(case, &periodic, 1e-6)?.range?;
            return Some(Self { mean, exact: Some(periodic.clone()), periodic, swing: Rational::new() });
        }
        let harmonics = Harmonics::of(slopes(&periodic)?);
        let period = harmonics.period(system)?;
        let Some(series) = fourier::series(&periodic, &harmonics) else {
            let (mean, swing) = quadrature::mean_and_swing(system, &periodic, &period, &harmonics.highest())?;
            let exact = mean_by_symmetry(&periodic, &period, &mean);
            return Some(Self {
                periodic,
                mean: exact.as_ref().map_or(mean, Range::point),
                exact: exact.map(Expr::constant),
                swing,
            });
        };
        let (mut exact, mut reach) = (Expr::constant(0), Rational::new());
        for (multiples, [re, im]) in series {
            if multiples[0] == 0 {
                exact = re;
            } else {
                let size = system.range_of(&(re.powi(2) + im.powi(2))).ok()?.sqrt().ok()?;
                reach += round_up(&(size.hi().clone() / multiples[0].clone().abs()), 12);
            }
        }
        let swing = reach * system.range_of(&simplified(&(period / Expr::pi()))).ok()?.hi();
        Some(Self { periodic, mean: bounds(case, &exact, 1e-6)?.range?, exact: Some(exact), swing })
    }

    /// The mean as an expression, if it has a closed form.
    pub(super) fn exact(&self) -> Option<&Expr> {
        self.exact.as_ref()
    }

    /// Encloses this mean divided by another, positive one.
    pub(crate) fn over(&self, other: &Self) -> Result<Range, Rejection> {
        let ratio = |a: &Expr, b: &Expr| as_constant(&(a.clone() / b.clone()));
        let closed = self.exact.as_ref().zip(other.exact.as_ref()).and_then(|(a, b)| ratio(a, b));
        let quotient = self.mean.div(&other.mean)?;
        Ok(closed.or_else(|| ratio(&self.periodic, &other.periodic)).map_or(quotient, Range::point))
    }

    pub(super) fn is_positive(&self, species: usize) -> Option<Check> {
        Check::greater(
            format!("the mean m[{}] of {} > 0", species + 1, Coefficient::Growth(species)),
            &self.mean,
            &Range::point(0),
        )
    }
}

/// The simplest rational in `enclosure`, if the function and a shift or reflection of it add up to twice that.
fn mean_by_symmetry(periodic: &Expr, period: &Expr, enclosure: &Range) -> Option<Rational> {
    let mean = simplest_between(enclosure.lo(), enclosure.hi());
    let (deviation, half) = (periodic.clone() - Expr::constant(&mean), period.clone() / Expr::constant(2));
    let cancels = |time: Expr| {
        let moved = deviation.substitute(&|leaf| (leaf == Leaf::Time).then(|| time.clone()));
        reduced(&(deviation.clone() + moved)).is_zero()
    };
    [-Expr::time(), half.clone() + Expr::time(), half - Expr::time()].into_iter().any(cancels).then_some(mean)
}

/// Explicit constants for an expression that is defined, if it is proved exponentially small.
fn decay(case: &Case, expr: &Expr) -> Option<Decay> {
    let fastest = -leads(case, expr).map(|lead| lead.order.rate).min().unwrap_or_default();
    let fastest = if fastest > 0 { fastest } else { Rational::from(1) };
    let at_rate = |divisor: u32| {
        let rate = fastest.clone() / divisor;
        let elapsed = Expr::time() - Expr::constant(&case.start);
        let inflated = expr.clone() * Expr::call(Function::Exp, Expr::constant(&rate) * elapsed);
        let found = bounds(case, &inflated, 0.01).or_else(|| bounds(case, &simplified(&inflated), 0.01))?;
        Some(Decay { size: found.range.map(|range| round_up(&range.magnitude(), 3)), rate })
    };
    // A slower rate may need a far smaller size; the integral, size/rate, is what the bounds feel.
    let integral = |decay: &Decay| decay.size.clone().map(|size| size / &decay.rate);
    let mut best: Option<Decay> = None;
    for divisor in [1, 2, 10, 100, 10_000, 1_000_000] {
        match (at_rate(divisor), &best) {
            (Some(next), Some(known)) if integral(&next) >= integral(known) => break,
            (Some(next), _) => best = Some(next),
            (None, _) => {}
        }
    }
    best
}

impl Growth {
    pub(crate) fn of(model: &Model) -> Result<Self, Rejection> {
        let case = model.case;
        let seasons = (0..model.size()).map(|i| Season::of(model, i)).collect::<Result<Vec<_>, _>>()?;
        let mut checks = vec![common_period(model, &seasons)?];
        let mut swings = Vec::new();
        for (i, season) in seasons.iter().enumerate() {
            let (growth, perturbation) = (Coefficient::Growth(i), Coefficient::Perturbation(i));
            let positive = season.is_positive(i).filter(|check| check.holds);
            let doubt = || format!("the mean of {growth} lies in {}, so it may not be positive", season.mean);
            checks.push(positive.ok_or_else(|| Rejection::new(doubt()))?);
            let given = &model.perturbation[i];
            require!(bounds(case, given, 1.0).is_some(), "{perturbation} was not proved defined and bounded");
            let rest = model.growth[i].clone() - season.periodic.clone();
            let mut swing = Some(season.swing.clone());
            for (name, part) in [(format!("{growth} - its periodic part"), &rest), (perturbation.to_string(), given)] {
                let other_form = reduced(part);
                if other_form.is_zero() || simplified(part).is_zero() {
                    continue;
                }
                let Decay { size, rate } = decay(case, part)
                    .or_else(|| decay(case, &other_form))
                    .ok_or_else(|| Rejection::new(format!("{name} was not proved exponentially small")))?;
                let factor = size.as_ref().map_or("a constant times".into(), brief);
                checks.push(Check::holds(format!("|{name}| <= {factor} exp(-{} (t - t0))", brief(&rate))));
                swing = swing.zip(size).map(|(swing, size)| swing + size / rate);
            }
            swings.push(swing);
        }
        Ok(Self { seasons, swings: swings.into_iter().collect(), checks })
    }
}

fn common_period(model: &Model, seasons: &[Season]) -> Result<Check, Rejection> {
    let system = &model.case.system;
    let waves: Vec<_> = seasons.iter().filter_map(|season| slopes(&season.periodic)).flatten().collect();
    let period = match model.period {
        Some(stated) => {
            require!(
                seasons.iter().all(|season| is_period(&season.periodic, stated)),
                "the stated period was not confirmed; remove `period`, and it will be found"
            );
            stated.clone()
        }
        None if waves.is_empty() => return Ok(Check::holds("the periodic part of every b[i] is constant")),
        None => (Harmonics::of(waves).period(system))
            .ok_or_else(|| Rejection::new("no period common to all the growth rates was found"))?,
    };
    Ok(Check::holds(format!("every b[i] is continuous, and its periodic part has period {}", system.text(&period))))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rules::nonautonomous::time::setting;
    use crate::testing::{expression, q};

    fn season(text: &str) -> Season {
        Season::averaged(&setting("0", "[1, 2]"), expression(text)).unwrap()
    }

    #[test]
    fn trigonometric_polynomials_and_odd_functions_have_exact_means() {
        for (text, mean) in [
            ("1/2 - sin(t)", "1/2"),
            ("sin(t)^2", "1/2"),
            ("cos(pi*t/7)^4", "3/8"),
            ("sin(t)*cos(t)", "0"),
            ("sin(t)*sin(t + pi/3)", "1/4"),
            ("cos(t)*cos(2*t)*cos(3*t)", "1/4"),
            ("(1 + sin(2*pi*(t - 80)/365))/3", "1/3"),
            ("2 + p*sin(p*t)", "2"),
            ("3 + sin(t)/(2 + cos(t))", "3"),
        ] {
            assert_eq!(season(text).mean, Range::point(q(mean)), "{text}");
        }
        assert_eq!(season("1 + 3*sin(t/2)").swing, 12);
    }

    #[test]
    fn other_means_are_enclosed() {
        // The Bessel value I0(1), then 1/sqrt(3), and 2/pi for a function with corners.
        for (text, mean, width) in [
            ("exp(sin(t))", "1.266065877752", 1e-7),
            ("1/(2 + cos(2*pi*t))", "0.577350269190", 1e-7),
            ("sqrt(sin(t)^2)", "0.636619772368", 1e-4),
        ] {
            let found = season(text).mean;
            assert!(found.contains(&q(mean)) && found.width() < width, "{text}: {found}");
        }
        // The integral of cos(t) exp(sin(t)) is exp(sin(t)), which spans e - 1/e.
        let swing = season("5 + cos(t)*exp(sin(t))").swing;
        assert!(swing > 2.3504 && swing < 2.36);
    }

    #[test]
    fn small_terms_get_true_constants() {
        let case = setting("2", "[1, 2]");
        for text in ["3*exp(-t/2)", "t^3*exp(-t)*sin(t^2)", "exp(-(t - 50)^2)", "f/(1 + exp(t))", "exp(-p*t)"] {
            let Decay { size, rate } = decay(&case, &expression(text)).expect(text);
            let (size, rate) = (size.unwrap().to_f64(), rate.to_f64());
            assert!(rate > 0.0 && size / rate < 200.0, "{text}");
            for time in (4..200).map(|half| f64::from(half) / 2.0) {
                let leaf = |leaf| match leaf {
                    Leaf::Time => time,
                    Leaf::Param(_) => 1.0,
                    _ => 2.0,
                };
                assert!(expression(text).approx_value(&leaf).abs() <= size * (rate * (2.0 - time)).exp(), "{text}");
            }
        }
        for text in ["1/t^9", "1e-9", "exp(-sqrt(t))", "exp(-t) + 1e-20/t"] {
            assert!(decay(&case, &expression(text)).is_none(), "{text}");
        }
    }
}
