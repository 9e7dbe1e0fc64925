//! The equation "end = start" for a start on a coordinate plane and a period, and its Krawczyk operator.

use serde::{Deserialize, Serialize};

use super::MOST_VARIABLES;
use super::matrix::{self, Matrix};
use crate::expr::{Expr, Leaf};
use crate::flow::{Flowpipe, Problem};
use crate::limits::MAX_OPERATIONS;
use crate::model::{Form, Parameter, System};
use crate::number::{Interval, Range, Rational, Undefined};
use crate::rejection::{Rejection, require};

/// A box of starts and periods. The side `section` is a point, and fixes the plane. Any other side that is a point
/// must be kept by the flow, as an absent species is.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Guess {
    pub(crate) section: usize,
    pub(crate) start: Vec<Range>,
    pub(crate) period: Range,
}

impl Guess {
    /// The unknown that goes with each equation: a coordinate of the start, or at `section` the period.
    pub(crate) fn unknown(&self, i: usize) -> &Range {
        if i == self.section { &self.period } else { &self.start[i] }
    }

    pub(crate) fn unknown_mut(&mut self, i: usize) -> &mut Range {
        if i == self.section { &mut self.period } else { &mut self.start[i] }
    }

    /// The equations whose unknown is not a point.
    pub(crate) fn free(&self) -> Vec<usize> {
        (0..self.start.len()).filter(|&i| self.unknown(i).as_point().is_none()).collect()
    }

    /// Whether each free side holds that of `inner` in its interior.
    pub(crate) fn holds_strictly(&self, inner: &Self) -> bool {
        let sides = self.free().into_iter().map(|i| (self.unknown(i), inner.unknown(i)));
        sides.into_iter().all(|(outer, inner)| outer.lo() < inner.lo() && inner.hi() < outer.hi())
    }
}

/// Derivatives of the end, for every start and period in the guess.
pub(crate) struct Variation {
    /// For each coordinate of the end, by each coordinate of the start but `section`.
    pub(super) by_start: Matrix,
    by_period: Vec<Interval>,
}

/// Time is scaled so that one period has length 1.
pub(crate) struct Shooting<'a> {
    system: &'a System,
    guess: &'a Guess,
    /// The field times the middle period.
    central: System,
    /// The field and its linearisation, times the period, which is one more parameter.
    variational: System,
}

impl<'a> Shooting<'a> {
    pub(crate) fn new(system: &'a System, guess: &'a Guess) -> Result<Self, Rejection> {
        let (size, field) = (system.dimension(), system.field());
        require!(system.is_autonomous(), "the equations depend on time");
        require!((2..=MOST_VARIABLES).contains(&size), "a periodic orbit needs from 2 to {MOST_VARIABLES} variables");
        require!(guess.start.len() == size, "the guess has the wrong number of sides");
        require!(guess.start.get(guess.section).and_then(Range::as_point).is_some(), "the guess lies in no plane");
        require!(*guess.period.lo() > 0 && guess.period.width() > 0, "the period must be a positive interval");
        let operations: u64 = field.iter().map(|equation| u64::from(equation.size())).sum();
        require!(
            operations * (size * size) as u64 <= u64::from(MAX_OPERATIONS),
            "the equations are too long to linearise"
        );

        let timed = |period: Expr, field: Vec<Expr>, parameters| {
            let names = (1..=field.len()).map(|index| format!("x{index}")).collect();
            let field = field.into_iter().map(|equation| period.clone() * equation).collect();
            System::new(names, Form::Field(field), parameters, Vec::new())
        };
        let mut parameters = system.parameters().to_vec();
        let central = timed(Expr::constant(guess.period.mid()), field.to_vec(), parameters.clone());
        let mut extended = field.to_vec();
        for equation in field {
            let gradient: Vec<_> = (0..size).map(|k| equation.derivative(Leaf::Var(k))).collect();
            let entry = |k: usize, column: usize| Expr::var(size + k * (size - 1) + column);
            let rate =
                |column| Expr::sum(gradient.iter().enumerate().map(|(k, slope)| slope.clone() * entry(k, column)));
            extended.extend((0..size - 1).map(rate));
        }
        let period = Expr::param(parameters.len());
        parameters.push(Parameter { name: "period".into(), range: guess.period.clone() });
        Ok(Self { system, guess, central, variational: timed(period, extended, parameters) })
    }

    fn over_one_period<'s>(system: &'s System, initial: Vec<Range>) -> Problem<'s> {
        Problem { system, start: Rational::new(), initial, until: Rational::from(1) }
    }

    pub(crate) fn centre(&self) -> Problem<'_> {
        Self::over_one_period(&self.central, self.guess.start.iter().map(|side| Range::point(side.mid())).collect())
    }

    pub(crate) fn around(&self) -> Problem<'_> {
        let (size, section) = (self.guess.start.len(), self.guess.section);
        let row = |i| (0..size).filter(move |&j| j != section).map(move |j| Range::point(u8::from(i == j)));
        Self::over_one_period(
            &self.variational,
            self.guess.start.iter().cloned().chain((0..size).flat_map(row)).collect(),
        )
    }

    /// Encloses one component of the field on a box.
    pub(super) fn rate_on(&self, component: usize, sides: &[Interval]) -> Result<Interval, Undefined> {
        self.system.field()[component].interval(&|leaf| match leaf {
            Leaf::Var(index) => Some(sides[index]),
            Leaf::Param(index) => Some(Interval::enclosing(&self.system.parameters()[index].range)),
            _ => None,
        })
    }

    pub(super) fn field_on(&self, sides: &[Range]) -> Result<Vec<Interval>, Undefined> {
        let sides: Vec<_> = sides.iter().map(Interval::enclosing).collect();
        (0..sides.len()).map(|component| self.rate_on(component, &sides)).collect()
    }

    /// `pipe` must enclose [`Self::around`].
    pub(crate) fn variation(&self, pipe: &Flowpipe) -> Result<Variation, Rejection> {
        require!(*pipe.reached() == 1, "the variational system is not enclosed over a whole period");
        let (size, free) = (self.guess.start.len(), self.guess.free());
        let (end, derivatives) = pipe.end().split_at(size);
        require!(
            (0..size).all(|i| free.contains(&i) || end[i] == self.guess.start[i]),
            "a coordinate that the guess fixes may move"
        );
        let by_start = derivatives.chunks(size - 1).map(|row| row.iter().map(Interval::enclosing).collect()).collect();
        Ok(Variation { by_start, by_period: self.field_on(end)? })
    }

    /// A box that holds every solution of "end = start" in the guess. `centre` must enclose [`Self::centre`].
    pub(crate) fn krawczyk(&self, centre: &Flowpipe, variation: &Variation) -> Result<Guess, Rejection> {
        require!(*centre.reached() == 1, "the central solution is not enclosed over a whole period");
        let (guess, free) = (self.guess, self.guess.free());
        let unit = |i: usize, j: usize| if i == j { Interval::ONE } else { Interval::ZERO };
        let slope = |i: usize, j: usize| match j.cmp(&guess.section) {
            std::cmp::Ordering::Equal => variation.by_period[i],
            std::cmp::Ordering::Less => variation.by_start[i][j] - unit(i, j),
            std::cmp::Ordering::Greater => variation.by_start[i][j - 1] - unit(i, j),
        };
        let jacobian: Matrix = free.iter().map(|&i| free.iter().map(|&j| slope(i, j)).collect()).collect();
        let inverse =
            matrix::inverse_of_middle(&jacobian).ok_or_else(|| Rejection::new("the cycle is not isolated"))?;
        let from_middle = |range: &Range, of: &Range| Interval::enclosing(&(range - &Range::point(of.mid())));
        let gap: Vec<_> = free.iter().map(|&i| from_middle(&centre.end()[i], &guess.start[i])).collect();
        let offsets: Vec<_> = free.iter().map(|&i| from_middle(guess.unknown(i), guess.unknown(i))).collect();
        let mut image = guess.clone();
        for (row, near_unit) in matrix::product(&inverse, &jacobian).into_iter().enumerate() {
            let defect = near_unit.into_iter().enumerate().map(|(column, entry)| unit(row, column) - entry);
            let step = matrix::dot(&offsets, defect) - matrix::dot(&inverse[row], gap.iter().copied());
            *image.unknown_mut(free[row]) = &Range::point(guess.unknown(free[row]).mid()) + &step.to_range()?;
        }
        Ok(image)
    }
}
