//! The limit `u*` of the surviving species. See proofs/logistic-limit.md.

use super::Model;
use super::time::{Harmonics, bounds, simplified, slopes, steady};
use crate::expr::{Expr, Leaf};
use crate::flow::{self, Plan, Problem};
use crate::model::{Form, System};
use crate::number::{Interval, Range, Rational};
use crate::rejection::{Rejection, require};

pub(super) const RULE: &str = "logistic-limit";
const SLICES: usize = 2_048;

pub(crate) enum Limit {
    Constant(Range),
    Periodic(Box<Cycle>),
    Unknown,
}

/// The linear equation of `1/u*` over one period, which is scaled to length 1. The variables are its solution
/// from 0, and the factor by which solutions draw together.
pub(crate) struct Cycle {
    pub(super) period: Expr,
    system: System,
}

impl Limit {
    /// For a model whose hypotheses are proved.
    pub(crate) fn of(model: &Model) -> Self {
        Self::found(model).unwrap_or(Self::Unknown)
    }

    fn found(model: &Model) -> Option<Self> {
        let case = model.case;
        let (growth, crowding) = (steady(case, &model.growth[0])?, steady(case, &model.competition[0][0])?);
        let capacity = simplified(&(growth.clone() / crowding.clone()));
        if !capacity.uses_time() {
            return Some(Self::Constant(bounds(case, &capacity, 1e-6)?.range?));
        }
        let period = Harmonics::of([slopes(&growth)?, slopes(&crowding)?].concat()).period(&case.system)?;
        let time = Expr::constant(&case.start) + period.clone() * Expr::time();
        let [growth, crowding] = [growth, crowding]
            .map(|own| period.clone() * own.substitute(&|leaf| (leaf == Leaf::Time).then(|| time.clone())));
        let field = vec![crowding - growth.clone() * Expr::var(0), -(growth * Expr::var(1))];
        let names = ["v", "g"].map(String::from).to_vec();
        let system = System::new(names, Form::Field(field), case.system.parameters().to_vec(), Vec::new());
        Some(Self::Periodic(Box::new(Cycle { period, system })))
    }
}

impl Cycle {
    pub(crate) fn problem(&self) -> Problem<'_> {
        let initial = vec![Range::point(0), Range::point(1)];
        Problem { system: &self.system, start: Rational::new(), initial, until: Rational::from(1) }
    }

    /// Encloses `u*(t0)`, and the least and the greatest value of `u*`.
    pub(crate) fn enclose(&self, plan: &Plan) -> Result<[Range; 3], Rejection> {
        let pipe = flow::replay_finely(&self.problem(), plan, SLICES)?;
        require!(*pipe.reached() == 1, "the logistic equation is not enclosed over a whole period");
        let start = pipe.end()[0].div(&(&Range::point(1) - &pipe.end()[1]))?;
        let weight = Interval::enclosing(&start);
        let values = pipe.tube().iter().map(|slice| Interval::ONE.div(slice.bounds[0] + slice.bounds[1] * weight));
        let values = values.collect::<Result<Vec<_>, _>>()?;
        let extreme = |pick: fn(f64, f64) -> f64| {
            let end = |end: fn(Interval) -> f64| values.iter().copied().map(end).reduce(pick).unwrap_or(f64::NAN);
            Interval::new(end(Interval::lo), end(Interval::hi))?.to_range()
        };
        Ok([start.recip()?, extreme(f64::min)?, extreme(f64::max)?])
    }
}
