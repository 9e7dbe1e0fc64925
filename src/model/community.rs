//! Constant Lotka-Volterra coefficients as numbers.

use super::{Misfit, System};
use crate::expr::Expr;
use crate::expr::normal::Normal;
use crate::number::{Range, Rational};

/// `x_i' = x_i (growth_i - sum_j competition_ij x_j)`, of any signs. Each range holds its coefficient for all
/// values of the parameters; it is a point if the coefficient is rational.
#[derive(Debug, Clone)]
pub(crate) struct Community<Number = Range> {
    pub(crate) growth: Vec<Number>,
    pub(crate) competition: Vec<Vec<Number>>,
}

impl<Number> Community<Number> {
    pub(crate) fn size(&self) -> usize {
        self.growth.len()
    }

    pub(crate) fn try_map<Other>(&self, convert: impl Fn(&Number) -> Option<Other>) -> Option<Community<Other>> {
        let row = |row: &Vec<Number>| row.iter().map(&convert).collect::<Option<Vec<_>>>();
        Some(Community {
            growth: row(&self.growth)?,
            competition: self.competition.iter().map(row).collect::<Option<_>>()?,
        })
    }
}

impl Community {
    /// The coefficients, if all are rational.
    pub(crate) fn exact(&self) -> Option<Community<Rational>> {
        self.try_map(|range| range.as_point().cloned())
    }

    pub(super) fn of(system: &System) -> Result<Self, Misfit> {
        let model = system.lotka_volterra().map_err(Misfit::clone)?;
        let range = |coefficient: &Expr| {
            let doubt = |reason: String| Misfit {
                reason: format!("the coefficient {} {reason}", system.text(coefficient)),
                certain: false,
            };
            if coefficient.uses_time() {
                return Err(Misfit {
                    reason: "the coefficients are written as functions of time".into(),
                    certain: false,
                });
            }
            let range = system.range_of(coefficient).map_err(|cause| doubt(format!("cannot be bounded: {cause}")))?;
            let simplified = (range.as_point().is_none()).then(|| Normal::of(coefficient).ok()?.as_rational());
            Ok(simplified.flatten().map_or(range, Range::point))
        };
        let negated = |row: &Vec<Expr>| row.iter().map(|entry| Ok(-&range(entry)?)).collect();
        Ok(Self {
            growth: model.growth.iter().map(range).collect::<Result<_, _>>()?,
            competition: model.interaction.iter().map(negated).collect::<Result<_, _>>()?,
        })
    }
}
