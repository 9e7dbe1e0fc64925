//! An ellipsoid that no solution leaves, and in which all solutions draw together. See proofs/basin.md.

use serde::{Deserialize, Serialize};

use crate::expr::normal::Normal;
use crate::expr::{Expr, Leaf};
use crate::model::System;
use crate::number::{Exact, Interval, Range, Rational, Undefined};
use crate::rejection::{Rejection, require};
use crate::rules::fate::doubles::{enclosed, inverse, product, total};
use crate::rules::fate::form;

/// The most variables that may move.
pub(crate) const MOST_MOVING: usize = 200;

/// The set `|frame (x - centre)| <= 1`, in which distances in that norm shrink at least at `rate`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Trap {
    /// One value for each moving variable.
    pub(crate) centre: Vec<Exact>,
    pub(crate) frame: Vec<Vec<Exact>>,
    pub(crate) rate: Exact,
}

/// An autonomous system, without the variables that start at 0 and stay there.
pub(crate) struct Face<'a> {
    system: &'a System,
    /// The variables that are kept.
    pub(crate) moving: Vec<usize>,
    /// For each moving variable, whether its equation vanishes wherever it is 0.
    pub(crate) keeps_zero: Vec<bool>,
    pub(crate) jacobian: Vec<Vec<Expr>>,
}

/// A checked [`Trap`]. Vectors run over the moving variables.
pub(crate) struct Trapped {
    centre: Vec<Range>,
    frame: Vec<Vec<Interval>>,
    rate: Interval,
    /// A unit of the norm moves each variable by at most this much.
    reach: Vec<Interval>,
    /// A box around the ellipsoid.
    hull: Vec<Interval>,
    /// At least the distance from the centre to the equilibrium.
    offset: Interval,
    /// Holds the equilibrium.
    limit: Vec<Range>,
}

/// Exactly an upper bound on the Euclidean norm.
fn norm(vector: impl IntoIterator<Item = Interval>) -> Result<Interval, Undefined> {
    let squares = vector.into_iter().map(|side| side.powi(2)).collect::<Result<Vec<_>, _>>()?;
    Interval::point(total(squares).sqrt()?.hi())
}

fn length_in(frame: &[Vec<Interval>], vector: &[Interval]) -> Result<Interval, Undefined> {
    norm(frame.iter().map(|row| total(row.iter().zip(vector).map(|(&a, &b)| a * b))))
}

impl<'a> Face<'a> {
    pub(crate) fn of(system: &'a System, start: &[Range]) -> Result<Self, Rejection> {
        require!(system.is_autonomous(), "the equations depend on time");
        let vanishes = |i: usize| {
            let at_zero = || system.field()[i].substitute(&|leaf| (leaf == Leaf::Var(i)).then(|| Expr::constant(0)));
            system.lotka_volterra().is_ok() || Normal::of(&at_zero()).is_ok_and(|normal| normal.is_zero())
        };
        let moves = |i: usize| Some((i, vanishes(i))).filter(|(_, keeps)| !keeps || start[i] != Range::point(0));
        let (moving, keeps_zero): (Vec<_>, Vec<_>) = (0..system.dimension()).filter_map(moves).unzip();
        require!(moving.len() <= MOST_MOVING, "a basin may have at most {MOST_MOVING} variables");
        let row = |&i: &usize| moving.iter().map(|&j| system.field()[i].derivative(Leaf::Var(j))).collect();
        Ok(Self { system, jacobian: moving.iter().map(row).collect(), moving, keeps_zero })
    }

    /// Values of the moving variables, with zeros put in for the others.
    pub(crate) fn whole<T: Clone>(&self, values: &[T], zero: T) -> Vec<T> {
        let mut whole = vec![zero; self.system.dimension()];
        self.moving.iter().zip(values).for_each(|(&i, value)| whole[i] = value.clone());
        whole
    }

    /// Encloses an expression on a box of the moving variables, for all parameters.
    pub(crate) fn range_on(&self, sides: &[Range]) -> impl Fn(&Expr) -> Result<Range, Undefined> {
        let (state, parameters) = (self.whole(sides, Range::point(0)), self.system.parameters());
        move |expr| {
            expr.range(&|leaf| match leaf {
                Leaf::Var(index) => Some(state[index].clone()),
                Leaf::Param(index) => Some(parameters[index].range.clone()),
                _ => None,
            })
        }
    }

    /// As [`Self::range_on`], in doubles.
    fn interval_on(&self, sides: &[Interval]) -> impl Fn(&Expr) -> Result<Interval, Undefined> {
        let state = self.whole(sides, Interval::ZERO);
        let parameters: Vec<_> = self.system.parameters().iter().map(|own| Interval::enclosing(&own.range)).collect();
        move |expr| {
            expr.interval(&|leaf| match leaf {
                Leaf::Var(index) => Some(state[index]),
                Leaf::Param(index) => Some(parameters[index]),
                _ => None,
            })
        }
    }

    pub(crate) fn check(&self, trap: &Trap) -> Result<Trapped, Rejection> {
        let size = self.moving.len();
        let square = trap.frame.len() == size && trap.frame.iter().all(|row| row.len() == size);
        require!(square && trap.centre.len() == size, "the basin must have {size} variables");
        let rate = Interval::around(&trap.rate);
        let frame: Vec<Vec<_>> =
            trap.frame.iter().map(|row| row.iter().map(|entry| Interval::around(entry)).collect()).collect();
        let back = inverse(&frame).ok_or_else(|| Rejection::new("the basin's frame is not proved invertible"))?;
        let reach: Vec<_> = back.iter().map(|row| norm(row.iter().copied())).collect::<Result<_, _>>()?;
        let centre: Vec<_> = trap.centre.iter().map(|value| Range::point(&**value)).collect();
        let hull: Vec<_> =
            (enclosed(&centre).iter().zip(&reach)).map(|(&at, &reach)| at + reach.hull(-reach)).collect();

        let on_hull = self.interval_on(&hull);
        self.system.field().iter().try_for_each(|equation| on_hull(equation).map(drop))?;
        // Without a slope at 0, as in `x' = sqrt(x)`, an absent variable could leave 0.
        for (i, equation) in self.system.field().iter().enumerate().filter(|(i, _)| !self.moving.contains(i)) {
            require!(
                on_hull(&equation.derivative(Leaf::Var(i))).is_ok(),
                "a variable at 0 is not proved to stay there"
            );
        }
        let slopes = self.jacobian.iter().map(|row| row.iter().map(|entry| Ok(-on_hull(entry)?)).collect());
        let mut pull = product(&product(&frame, &slopes.collect::<Result<Vec<_>, Undefined>>()?), &back);
        pull.iter_mut().enumerate().for_each(|(i, row)| row[i] = row[i] - rate);
        require!(rate.lo() > 0.0 && form::is_positive(&pull), "solutions in the basin are not proved to draw together");

        let at_centre = self.range_on(&centre);
        let drift: Vec<_> =
            self.moving.iter().map(|&i| at_centre(&self.system.field()[i])).collect::<Result<_, _>>()?;
        let offset = length_in(&frame, &enclosed(&drift))?.div(rate)?;
        require!(offset.hi() < 1.0, "solutions are not proved to stay in the basin");
        let side = |a: usize| match self.keeps_zero[a] && *trap.centre[a] == 0 {
            true => Ok(Range::point(0)),
            false => Ok(&centre[a] + &(offset * reach[a].hull(-reach[a])).to_range()?),
        };
        let limit = (0..size).map(side).collect::<Result<_, Undefined>>()?;
        drop((on_hull, at_centre));
        Ok(Trapped { centre, frame, rate, reach, hull, offset, limit })
    }

    /// Holds the equilibrium, in all variables.
    pub(super) fn limit(&self, trapped: &Trapped) -> Vec<Range> {
        self.whole(&trapped.limit, Range::point(0))
    }

    /// At least the distance from the trap's centre to any state of the box that lies on this face.
    pub(crate) fn distance(&self, trapped: &Trapped, state: &[Range]) -> Result<Interval, Undefined> {
        let away = |(&i, centre): (&usize, &Range)| Interval::enclosing(&(&state[i] - centre));
        length_in(&trapped.frame, &self.moving.iter().zip(&trapped.centre).map(away).collect::<Vec<_>>())
    }

    /// If the `a`th moving variable dies out: a rate and a `c` with `|x(t)| <= |x(s)| exp(c - rate (t - s))` for
    /// `t >= s`, where the solution is within `distance <= 1` of the centre at time `s`.
    pub(super) fn decay(&self, trapped: &Trapped, a: usize, distance: Interval) -> Option<(Rational, Interval)> {
        if !self.keeps_zero[a] || trapped.centre[a] != Range::point(0) {
            return None;
        }
        let own = &self.jacobian[a][a];
        let rate = -self.range_on(&trapped.limit)(own).ok()?.hi().clone();
        let on_hull = self.interval_on(&trapped.hull);
        let swing = |(&k, &reach): (&usize, &Interval)| {
            Some(Interval::point(on_hull(&own.derivative(Leaf::Var(k))).ok()?.magnitude()).ok()? * reach)
        };
        let swings = self.moving.iter().zip(&trapped.reach).map(swing).collect::<Option<Vec<_>>>()?;
        let transient = (total(swings) * (distance + trapped.offset)).div(trapped.rate).ok()?;
        (rate > 0).then_some((rate, transient))
    }
}
