//! The quantities whose signs decide everything. Their names are those of proofs/toxicant-dynamics.md.

use super::recognise::{self, Coefficients};
use super::{Analysed, Stop};
use crate::expr::normal::Normal;
use crate::expr::{Expr, Leaf};
use crate::model::{Form, Misfit, System};
use crate::number::{Range, Undefined};
use crate::rules::{Check, Context, shape};

/// Who can invade whom.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Regime {
    XWins,
    YWins,
    /// Each species invades the other.
    Coexistence,
    /// Neither invades the other.
    Bistable,
    /// The nullclines coincide.
    Line,
}

/// A state `(x, y, c)`.
pub(super) type Point = [Expr; 3];

/// System (2) or (5) on a box of parameters, throughout which the coefficients have the paper's signs.
#[derive(Debug, Clone)]
pub(crate) struct Model<'a> {
    pub(super) system: &'a System,
    pub(super) given: Coefficients,
    parameters: Vec<Range>,
    /// `a - r h/L`: the growth rate of `x` when rare.
    pub(super) p: Expr,
    /// `A + r g/L`: its self-limitation once the burden has settled.
    pub(super) crowding: Expr,
    /// `p B - alpha b`: positive if `x` invades `y`.
    pub(super) u: Expr,
    /// `Ae b - beta p`: positive if `y` invades `x`.
    pub(super) v: Expr,
    /// `Ae B - alpha beta`.
    pub(super) delta: Expr,
    /// `A B - alpha beta`.
    pub(super) d: Expr,
}

/// A system of the form (2) or (5), whose signs are not yet checked.
pub(crate) struct Pair<'a>(Model<'a>);

impl<'a> Pair<'a> {
    pub(crate) fn of(system: &'a System) -> Option<Self> {
        Model::unchecked(system).ok().map(Self)
    }

    /// The model on a box of all the system's parameters, if the signs are right throughout it.
    pub(crate) fn on(&self, parameters: Vec<Range>) -> Option<Model<'a>> {
        Some(Model { parameters, ..self.0.clone() }).filter(|model| model.require_signs().is_ok())
    }
}

pub(super) fn times(left: &Expr, right: &Expr) -> Expr {
    left.clone() * right.clone()
}

pub(super) fn over(top: &Expr, bottom: &Expr) -> Expr {
    top.clone() / bottom.clone()
}

pub(super) fn zero() -> Expr {
    Expr::constant(0)
}

/// The same value wherever `expr` is defined, as a rational if its normal form is one.
pub(super) fn folded(expr: Expr) -> Expr {
    let value = expr.as_rational().is_none().then(|| Normal::of(&expr).ok()?.as_rational());
    value.flatten().map_or(expr, Expr::constant)
}

impl<'a> Model<'a> {
    /// The claim's model. `needs_dynamic` says which of the two systems it must be.
    pub(super) fn of(context: &Context<'a>, needs_dynamic: Option<bool>) -> Analysed<Self> {
        let system = context.system();
        if let Some(dynamic) = needs_dynamic.filter(|dynamic| system.dimension() != 2 + usize::from(*dynamic)) {
            let needed =
                if dynamic { "(5), whose burden is a third variable" } else { "(2), whose burden is constant" };
            let reason =
                format!("the statement is about system {needed}, and the model has {} variables", system.dimension());
            return Err(shape::misfit(&Misfit { reason, certain: true }).into());
        }
        let model = Self::unchecked(system).map_err(|misfit| {
            shape::varying(context).filter(|_| system.dimension() == 2).unwrap_or_else(|| shape::misfit(&misfit))
        })?;
        model.require_signs()?;
        Ok(model)
    }

    fn unchecked(system: &'a System) -> Result<Self, Misfit> {
        let parameters = system.parameters().iter().map(|parameter| parameter.range.clone()).collect();
        Ok(Self::derive(system, recognise::coefficients(system)?, parameters))
    }

    fn derive(system: &'a System, given: Coefficients, parameters: Vec<Range>) -> Self {
        let Coefficients { a, big_a, alpha, b, big_b, beta, r, g, h, l, .. } = &given;
        let p = folded(a.clone() - times(r, h) / l.clone());
        let crowding = folded(big_a.clone() + times(r, g) / l.clone());
        let u = folded(times(&p, big_b) - times(alpha, b));
        let v = folded(times(&crowding, b) - times(beta, &p));
        let delta = folded(times(&crowding, big_b) - times(alpha, beta));
        let d = folded(times(big_a, big_b) - times(alpha, beta));
        Self { system, given, parameters, p, crowding, u, v, delta, d }
    }

    /// The same competitors with no toxicant.
    pub(super) fn unexposed(&self) -> Self {
        let given = Coefficients { g: zero(), h: zero(), ..self.given.clone() };
        Self::derive(self.system, given, self.parameters.clone())
    }

    fn require_signs(&self) -> Analysed<()> {
        let Coefficients { a, big_a, alpha, b, big_b, beta, r, g, h, l, .. } = &self.given;
        // In a model that names no toxicant, `a` stands for `a - r1 c0`, which may have any sign.
        self.range(a)?;
        let growth = matches!(self.system.form(), Form::Toxicant(_)).then_some(("a", a));
        let positive = [("A", big_a), ("alpha", alpha), ("b", b), ("B", big_b), ("beta", beta), ("L1 + L2", l)];
        for (name, value) in growth.into_iter().chain(positive) {
            if *self.range(value)?.lo() <= 0 && !self.greater(format!("{name} > 0"), value, &zero())?.holds {
                return Err(shape::not_positive(name, &self.range(&folded(value.clone()))?).into());
            }
        }
        for (name, value) in [("r1", r), ("gamma theta", g), (if self.is_dynamic() { "a1 cE" } else { "c0" }, h)] {
            if *self.range(value)?.lo() < 0 && self.greater(format!("{name} < 0"), &zero(), value)?.holds {
                let reason = format!("{name} is {}, and the paper's cannot be negative", self.range(value)?);
                return Err(shape::misfit(&Misfit { reason, certain: true }).into());
            }
        }
        Ok(())
    }

    pub(super) fn signs_hold(&self) -> Check {
        Check::holds(if self.is_dynamic() {
            "A, alpha, b, B, beta and L1 + L2 are positive, and r1, gamma theta and a1 cE are not negative"
        } else {
            "A, alpha, b, B and beta are positive, and the burden is not negative"
        })
    }

    pub(super) fn is_dynamic(&self) -> bool {
        self.given.places.len() == 3
    }

    /// The user's names of `x` and `y`.
    pub(super) fn names(&self) -> [&'a str; 2] {
        [0, 1].map(|role| self.system.names()[self.given.places[role]].as_str())
    }

    /// Encloses a constant over the box.
    pub(super) fn range(&self, constant: &Expr) -> Result<Range, Undefined> {
        self.range_at(constant, &[])
    }

    /// Encloses a function over the box and a box of states.
    pub(super) fn range_at(&self, function: &Expr, state: &[Range]) -> Result<Range, Undefined> {
        function.range(&|leaf| match leaf {
            Leaf::Param(index) => self.parameters.get(index).cloned(),
            Leaf::Var(index) => state.get(index).cloned(),
            _ => None,
        })
    }

    /// Decides `left > right` for the whole box.
    pub(super) fn greater(&self, statement: impl Into<String>, left: &Expr, right: &Expr) -> Analysed<Check> {
        let question = statement.into();
        if let Some(check) = Check::greater(&question, &self.range(left)?, &self.range(right)?) {
            return Ok(check);
        }
        let margin = folded(left.clone() - right.clone());
        Check::greater(&question, &self.range(&margin)?, &Range::point(0)).ok_or(Stop::Doubt { question, margin })
    }

    /// Whether a constant is 0 on the whole box, or else nowhere in it.
    pub(super) fn vanishes(&self, name: &str, value: &Expr) -> Analysed<bool> {
        let range = self.range(&folded(value.clone()))?;
        let reaches_zero = *range.lo() <= 0 && *range.hi() >= 0;
        if reaches_zero && range.as_point().is_none() {
            return Err(Stop::Doubt { question: format!("{name} = 0"), margin: value.clone() });
        }
        Ok(reaches_zero)
    }

    pub(crate) fn regime(&self) -> Analysed<Regime> {
        let (u, v) = (self.range(&self.u)?, self.range(&self.v)?);
        let beats = |own: &Range, other: &Range| *own.lo() >= 0 && *other.hi() <= 0 && own.lo() > other.hi();
        Ok(match () {
            () if *u.lo() > 0 && *v.lo() > 0 => Regime::Coexistence,
            () if *u.hi() < 0 && *v.hi() < 0 => Regime::Bistable,
            () if beats(&u, &v) => Regime::XWins,
            () if beats(&v, &u) => Regime::YWins,
            () if u == Range::point(0) && v == u => Regime::Line,
            () => {
                let [x, y] = self.names();
                let open = u.as_point().is_none() && *u.lo() <= 0 && *u.hi() >= 0;
                let (invader, resident, rate, range) = if open { (x, y, &self.u, u) } else { (y, x, &self.v, v) };
                let margin = if range.mid() < 0 { -rate.clone() } else { rate.clone() };
                return Err(Stop::Doubt { question: format!("whether {invader} invades {resident}"), margin });
            }
        })
    }

    /// The state with these populations and the burden at rest.
    pub(super) fn at_rest(&self, x: Expr, y: Expr) -> Point {
        let Coefficients { g, h, l, .. } = &self.given;
        let c = (h.clone() + times(g, &x)) / l.clone();
        [x, y, c]
    }

    pub(super) fn x_alone(&self) -> Point {
        self.at_rest(over(&self.p, &self.crowding), zero())
    }

    pub(super) fn y_alone(&self) -> Point {
        self.at_rest(zero(), over(&self.given.b, &self.given.big_b))
    }

    /// Where the nullclines cross; undefined if `Delta = 0`.
    pub(super) fn crossing(&self) -> Point {
        self.at_rest(over(&self.u, &self.delta), over(&self.v, &self.delta))
    }

    /// The point of the nullcline of `y` that has this `x`.
    pub(super) fn on_nullcline(&self, x: Expr) -> Point {
        let Coefficients { b, big_b, beta, .. } = &self.given;
        let y = (b.clone() - times(beta, &x)) / big_b.clone();
        self.at_rest(x, y)
    }

    /// The Routh-Hurwitz determinant `H` of system (5) at a positive equilibrium.
    pub(super) fn hurwitz(&self, [x, y, _]: &Point) -> Expr {
        let Coefficients { big_a, big_b, r, g, l, .. } = &self.given;
        let trace = times(big_a, x) + times(big_b, y);
        let inner = Expr::sum([times(&self.d, x) * y.clone(), times(l, &trace), times(l, l)]);
        trace * inner + times(r, g) * x.clone() * (times(big_a, x) + l.clone())
    }

    /// The point's coordinates, in the order of the system's variables.
    pub(super) fn coordinates(&self, point: &Point) -> Result<Vec<Range>, Undefined> {
        let mut coordinates = vec![Range::default(); self.given.places.len()];
        for (&place, value) in self.given.places.iter().zip(point) {
            self.range(value)?;
            coordinates[place] = self.range(&folded(value.clone()))?;
        }
        Ok(coordinates)
    }

    /// "(2, 1/2)".
    pub(super) fn show(&self, point: &Point) -> Result<String, Undefined> {
        Ok(format!("({})", self.coordinates(point)?.iter().map(Range::to_string).collect::<Vec<_>>().join(", ")))
    }
}
