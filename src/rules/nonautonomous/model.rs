//! The coefficients of `u_i' = u_i (b_i(t) + p_i(t) - sum c_ij(t) u_j)`.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::time::{Bounds, bounds};
use crate::expr::Expr;
use crate::model::{Case, Form, Misfit, Theorem};
use crate::number::Range;
use crate::rejection::Rejection;
use crate::rules::{Check, Context};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub(crate) enum Coefficient {
    Growth(usize),
    Perturbation(usize),
    Competition(usize, usize),
}

impl fmt::Display for Coefficient {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Growth(i) => write!(f, "b[{}]", i + 1),
            Self::Perturbation(i) => write!(f, "p[{}]", i + 1),
            Self::Competition(i, j) => write!(f, "c[{},{}]", i + 1, j + 1),
        }
    }
}

pub(crate) struct Model<'a> {
    pub(crate) context: &'a Context<'a>,
    pub(crate) case: &'a Case,
    /// Whether the claim is Ahmad's. If not, `growth` includes the perturbation.
    pub(crate) seasonal: bool,
    pub(crate) growth: Vec<Expr>,
    pub(crate) perturbation: Vec<Expr>,
    pub(crate) competition: Vec<Vec<Expr>>,
    /// The period that the case states.
    pub(crate) period: Option<&'a Expr>,
}

impl<'a> Model<'a> {
    pub(crate) fn of(context: &'a Context<'a>) -> Result<Self, &'a Misfit> {
        let coefficients = context.system().lotka_volterra()?;
        let seasonal = !context.is(Theorem::MontesDeOcaZeeman);
        let (growth, perturbation, period) = match context.system().form() {
            Form::Competitive(_, given) if seasonal => {
                (given.growth.clone(), given.perturbation.clone(), given.period.as_ref())
            }
            _ => (coefficients.growth.clone(), vec![Expr::constant(0); coefficients.growth.len()], None),
        };
        let negated = |row: &Vec<Expr>| row.iter().map(|entry| -entry.clone()).collect();
        let competition = coefficients.interaction.iter().map(negated).collect();
        Ok(Self { context, case: context.case, seasonal, growth, perturbation, competition, period })
    }

    pub(crate) fn size(&self) -> usize {
        self.growth.len()
    }

    pub(crate) fn name(&self, species: usize) -> &str {
        &self.context.names()[species]
    }

    pub(crate) fn coefficient(&self, which: Coefficient) -> Result<&Expr, Rejection> {
        let found = match which {
            Coefficient::Growth(i) => self.growth.get(i),
            Coefficient::Perturbation(i) => self.perturbation.get(i),
            Coefficient::Competition(i, j) => self.competition.get(i).and_then(|row| row.get(j)),
        };
        found.ok_or_else(|| Rejection::new("a species in the witness does not exist"))
    }

    /// Proves a coefficient continuous and between positive constants on `t >= t0`.
    pub(crate) fn positive(&self, which: Coefficient, tolerance: f64) -> Result<Bounds, Rejection> {
        bounds(self.case, self.coefficient(which)?, tolerance).filter(Bounds::is_positive).ok_or_else(|| {
            Rejection::new(format!(
                "{which} was not proved to be defined and between positive constants for all t >= t0; try a later \
                 initial time, or declare it in [functions] by its bounds"
            ))
        })
    }

    /// [`Self::positive`] for the whole matrix.
    pub(crate) fn competition_bounds(&self, tolerance: f64) -> Result<Vec<Vec<Bounds>>, Rejection> {
        let row = |i| (0..self.size()).map(|j| self.positive(Coefficient::Competition(i, j), tolerance)).collect();
        (0..self.size()).map(row).collect()
    }

    /// `sum weight_k c_kj(t)`.
    pub(crate) fn harm(&self, mix: &super::Mix, column: usize) -> Expr {
        Expr::sum(mix.iter().map(|(k, weight)| Expr::constant(&**weight) * self.competition[*k][column].clone()))
    }
}

/// The hypothesis that all these coefficients lie between positive constants.
pub(super) fn all_positive<'a>(what: &str, bounds: impl Iterator<Item = &'a Bounds>) -> Check {
    let ranges: Option<Vec<&Range>> = bounds.map(|own| own.range.as_ref()).collect();
    let hull = ranges.and_then(|ranges| ranges.into_iter().cloned().reduce(|a, b| a.hull(&b)));
    let within = hull.map_or("between positive constants".into(), |hull| format!("within {}", hull.outward(3)));
    Check::holds(format!("every {what} is continuous and {within}, for all t >= t0"))
}
