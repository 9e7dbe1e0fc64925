//! A system in the form of Ackleh, Marshall and Heatherly (2000), and their function H.

use crate::expr::normal::Normal;
use crate::expr::{Expr, Function};
use crate::model::{Form, LotkaVolterra, Misfit, System};
use crate::number::{Range, Rational};
use crate::rejection::Rejection;
use crate::rules::{Finding, shape};

/// A positive coefficient, and a range that holds it.
#[derive(Debug, Clone)]
pub(crate) struct Coefficient {
    pub(crate) expr: Expr,
    pub(crate) range: Range,
}

/// A prey, `x' = x (gain - loss Y)`, or a predator, `y' = y (gain X - loss)`.
#[derive(Debug, Clone)]
pub(crate) struct Member {
    pub(crate) index: usize,
    pub(crate) gain: Coefficient,
    pub(crate) loss: Coefficient,
}

impl Member {
    pub(crate) fn ratio(&self) -> Expr {
        self.gain.expr.clone() / self.loss.expr.clone()
    }

    pub(crate) fn ratio_range(&self) -> Range {
        let (gain, loss) = (&self.gain.range, &self.loss.range);
        Range::between(Rational::from(gain.lo() / loss.hi()), Rational::from(gain.hi() / loss.lo()))
    }
}

/// Every variable is in exactly one of the two groups, and neither is empty.
#[derive(Debug, Clone)]
pub(crate) struct Web {
    pub(crate) prey: Vec<Member>,
    pub(crate) predators: Vec<Member>,
}

type Unfit = Box<Finding>;

fn unfit(reason: &str, certain: bool) -> Unfit {
    Box::new(shape::misfit(&Misfit { reason: reason.into(), certain }))
}

fn bounds(system: &System, expr: &Expr) -> Result<Range, Unfit> {
    system
        .range_of(expr)
        .map_err(|_| unfit(&format!("the coefficient {} is not a bounded constant", system.text(expr)), false))
}

fn member(system: &System, index: usize, gain: &Expr, loss: &Expr) -> Result<Member, Unfit> {
    let coefficient = |role: &str, expr: &Expr| match bounds(system, expr)? {
        range if *range.lo() > 0 => Ok(Coefficient { expr: expr.clone(), range }),
        range => {
            Err(Box::new(shape::not_positive(&format!("the {role} coefficient of {}", system.names()[index]), &range)))
        }
    };
    Ok(Member { index, gain: coefficient("growth", gain)?, loss: coefficient("mortality", loss)? })
}

impl Web {
    /// The system's two groups if it has the form, with positive constants; else the finding that says why not.
    pub(crate) fn of(system: &System) -> Result<Self, Unfit> {
        let Form::PredatorPrey(model) = system.form() else {
            return Self::from_coefficients(
                system,
                system.lotka_volterra().map_err(|cause| Box::new(shape::misfit(cause)))?,
            );
        };
        let group = |first: usize, gains: &[Expr], losses: &[Expr]| {
            (first..)
                .zip(gains.iter().zip(losses))
                .map(|(index, (gain, loss))| member(system, index, gain, loss))
                .collect::<Result<_, _>>()
        };
        Ok(Self { prey: group(0, &model.a, &model.b)?, predators: group(model.a.len(), &model.d, &model.c)? })
    }

    /// The prey are the species that grow when alone.
    fn from_coefficients(system: &System, model: &LotkaVolterra) -> Result<Self, Unfit> {
        let growth = model.growth.iter().map(|rate| bounds(system, rate)).collect::<Result<Vec<_>, _>>()?;
        if let Some(rate) = growth.iter().find(|rate| rate.contains(&Rational::new())) {
            return Err(unfit("a species may neither grow nor decline when alone", rate.as_point().is_some()));
        }
        let is_prey: Vec<_> = growth.iter().map(|rate| *rate.lo() > 0).collect();
        let (mut web, zero) = (Self { prey: Vec::new(), predators: Vec::new() }, Expr::constant(0));
        for (i, row) in model.interaction.iter().enumerate() {
            let opposite = is_prey.iter().position(|&other| other != is_prey[i]);
            let coupling =
                &row[opposite.ok_or_else(|| unfit("the system does not have both prey and predators", true))?];
            for (entry, &other) in row.iter().zip(&is_prey) {
                let difference = entry.clone() - if other == is_prey[i] { zero.clone() } else { coupling.clone() };
                let range = bounds(system, &difference)?;
                if !Normal::of(&difference).is_ok_and(|normal| normal.is_zero()) {
                    let reason = format!("{} does not respond to the other group's total alone", system.names()[i]);
                    return Err(unfit(&reason, !range.contains(&Rational::new())));
                }
            }
            if is_prey[i] {
                web.prey.push(member(system, i, &model.growth[i], &-coupling.clone())?);
            } else {
                web.predators.push(member(system, i, coupling, &-model.growth[i].clone())?);
            }
        }
        Ok(web)
    }

    /// The web seen from a prey and a predator, given as variables.
    pub(crate) fn led_by(&self, prey: usize, predator: usize) -> Result<Led<'_>, Rejection> {
        let (x, y) =
            (self.prey.iter().find(|own| own.index == prey), self.predators.iter().find(|own| own.index == predator));
        let (x, y) = x.zip(y).ok_or_else(|| Rejection::new("the witness does not name a prey and a predator"))?;
        Ok(Led { web: self, x, y })
    }
}

/// A web with the pair that the paper calls `x_1` and `y_1`.
pub(crate) struct Led<'a> {
    web: &'a Web,
    pub(crate) x: &'a Member,
    pub(crate) y: &'a Member,
}

impl Led<'_> {
    pub(super) fn other_prey(&self) -> impl Iterator<Item = &Member> {
        self.web.prey.iter().filter(|own| own.index != self.x.index)
    }

    pub(super) fn other_predators(&self) -> impl Iterator<Item = &Member> {
        self.web.predators.iter().filter(|own| own.index != self.y.index)
    }

    /// For `x_1` and `y_1`: the variable, its value at the classical equilibrium, and its weight in H.
    pub(super) fn wells(&self) -> [(usize, Expr, Expr); 2] {
        let (x, y) = (self.x, self.y);
        [
            (x.index, y.loss.expr.clone() / y.gain.expr.clone(), y.loss.expr.clone() / x.loss.expr.clone()),
            (y.index, x.ratio(), x.ratio()),
        ]
    }

    /// For every other species: the variable and its weight in H.
    pub(super) fn slopes(&self) -> impl Iterator<Item = (usize, Expr)> {
        let prey = self.other_prey().map(|own| (own.index, self.y.gain.expr.clone() / own.loss.expr.clone()));
        prey.chain(self.other_predators().map(|own| (own.index, self.y.loss.expr.clone() / own.loss.expr.clone())))
    }

    /// The terms of H, each a convex function of one variable that is never negative.
    pub(super) fn terms(&self) -> impl Iterator<Item = (usize, Expr)> {
        let wells = self.wells().map(|(index, centre, weight)| {
            let s = Expr::var(index) / centre;
            (index, weight * (s.clone() - Expr::constant(1) - Expr::call(Function::Ln, s)))
        });
        wells.into_iter().chain(self.slopes().map(|(index, weight)| (index, weight * Expr::var(index))))
    }

    pub(crate) fn h(&self) -> Expr {
        Expr::sum(self.terms().map(|(_, term)| term))
    }

    /// `d_1 sum (a_1/b_1 - a_i/b_i) x_i + c_1 X sum (d_1/c_1 - d_j/c_j) y_j`, which should be `-H'`.
    pub(super) fn descent(&self) -> Expr {
        let lag = |leader: &Member, own: &Member| (leader.ratio() - own.ratio()) * Expr::var(own.index);
        let total = Expr::sum(self.web.prey.iter().map(|own| Expr::var(own.index)));
        self.y.gain.expr.clone() * Expr::sum(self.other_prey().map(|own| lag(self.x, own)))
            + self.y.loss.expr.clone() * total * Expr::sum(self.other_predators().map(|own| lag(self.y, own)))
    }
}
