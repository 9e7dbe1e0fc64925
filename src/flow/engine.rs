//! A problem prepared for integration, and the limits on what a plan may ask of it.

use std::sync::OnceLock;

use rug::Float;

use super::Problem;
use super::chart::{Chart, Field};
use super::clock::HORIZON;
use super::plan::{Cell, Piece, Scheme, TERMS};
use super::step::{Integrator, Run, Stepper};
use crate::number::precise::{Ball, Pair, Real};
use crate::number::rational::bits;
use crate::number::{Range, Rational, Undefined};
use crate::rejection::{Rejection, require};
use crate::taylor::{Basis, Census, Input, Program};

const MOST_DEGREE: usize = 24;
/// Bytes for the models of one piece.
const MOST_MEMORY: f64 = 4e8;
/// Sides of boxes in the tubes of all pieces.
const MOST_SIDES: usize = 8_000_000;
const MOST_PIECES: usize = 100_000;
/// The work of a whole plan, in the units of [`Engine::step_cost`]: some minutes.
const MOST_WORK: f64 = 6e11;
/// The most work for the final range of one coordinate of one piece.
const RANGE_COST: f64 = 1e6;

/// The times of a problem's ticks.
#[derive(Debug, Clone, Default)]
pub(super) struct Timeline {
    start: Rational,
    pub(super) tick: Rational,
}

impl Timeline {
    pub(super) fn time(&self, ticks: u128) -> Rational {
        Rational::from(ticks) * &self.tick + &self.start
    }
}

enum Arithmetic {
    Pairs(Program<Pair>),
    Mpfr(Program<Float>),
}

pub(crate) struct Engine<'a> {
    pub(super) problem: &'a Problem<'a>,
    pub(super) scheme: Scheme,
    pub(super) timeline: Timeline,
    pub(super) charts: Vec<Chart>,
    /// Bits for changing coordinates, at the start and at the end.
    pub(super) chart_bits: u32,
    /// The initial box in working coordinates, then the parameters.
    sides: Vec<Range>,
    /// The sides that are variables of the Taylor models.
    variables: Vec<usize>,
    census: Census,
    arithmetic: Arithmetic,
    bases: [OnceLock<Basis>; MOST_DEGREE + 1],
}

impl<'a> Engine<'a> {
    /// Fails if the scheme is out of range or the problem cannot be integrated.
    pub(crate) fn new(problem: &'a Problem<'a>, scheme: Scheme) -> Result<Self, Rejection> {
        scheme.check()?;
        let dimension = problem.system.dimension();
        require!(problem.start < problem.until, "there is no time to integrate over");
        require!(dimension > 0 && problem.initial.len() == dimension, "the initial box has the wrong number of sides");
        require!(
            !problem.system.field().iter().any(|equation| equation.uses_unknowns()),
            "the equations use a function that is known only by its bounds, which cannot be integrated"
        );
        let Field { charts, tape, rates, parameters } = Field::new(problem, scheme.logarithmic)?;
        let chart_bits = scheme.precision.unwrap_or(Pair::BITS) + 16;
        let coordinates = charts.iter().zip(&problem.initial).map(|(chart, side)| chart.coordinate(side, chart_bits));
        let sides = coordinates.chain(parameters.into_iter().map(Ok)).collect::<Result<Vec<_>, Undefined>>()?;
        let is_variable = |&i: &usize| i >= dimension || scheme.boxed || problem.initial[i].as_point().is_none();
        let census = tape.census();
        let tick = Rational::from(&problem.until - &problem.start) / Rational::from(HORIZON);
        Ok(Self {
            problem,
            scheme,
            timeline: Timeline { start: problem.start.clone(), tick },
            charts,
            chart_bits,
            variables: (0..sides.len()).filter(is_variable).collect(),
            sides,
            census,
            arithmetic: match scheme.precision {
                None => Arithmetic::Pairs(Program::new(tape, rates, scheme.order, Pair::BITS)),
                Some(bits) => Arithmetic::Mpfr(Program::new(tape, rates, scheme.order, bits)),
            },
            bases: Default::default(),
        })
    }

    /// The number of initial values and parameters that are intervals.
    pub(crate) fn variables(&self) -> usize {
        self.variables.len()
    }

    pub(crate) fn time(&self, ticks: u128) -> Rational {
        self.timeline.time(ticks)
    }

    pub(super) fn is_logarithmic(&self, coordinate: usize) -> bool {
        self.charts[coordinate] == Chart::Logarithmic
    }

    /// The steps that all pieces of a plan may take together.
    pub(crate) fn most_steps(&self) -> usize {
        MOST_SIDES / (self.charts.len() + 2)
    }

    /// The work of one step, in units of about a nanosecond; `None` if this degree is not allowed.
    pub(crate) fn step_cost(&self, degree: usize) -> Option<f64> {
        if degree > MOST_DEGREE || (degree > 0 && self.variables.is_empty()) || (self.scheme.boxed && degree != 1) {
            return None;
        }
        let Census { nodes, linear_terms, products, functions } = self.census;
        let [nodes, linear, products, functions, dimension, order, terms, blocks] =
            [nodes, linear_terms, products, functions, self.charts.len(), self.scheme.order, TERMS, degree + 1]
                .map(|count| count as f64);
        let monomials = Basis::approx_count(self.variables(), degree);
        let pairs = Basis::approx_count(2 * self.variables(), degree);
        let (operation, bytes) = match self.scheme.precision.map(f64::from) {
            None => (2.0, 16.0),
            Some(bits) => (40.0 + bits * bits / 4000.0, 56.0 + bits / 8.0),
        };
        let columns = monomials + dimension + 4.0 * blocks;
        let nonlinear = products + functions;
        let lower = Basis::approx_count(self.variables(), degree.saturating_sub(1));
        let coefficients =
            (terms + 2.0) * dimension * columns + terms * nodes * (lower + 64.0 * blocks) + 3.0 * nodes * dimension;
        let memory = 8.0 * coefficients + 2.0 * nodes * order * bytes + 16.0 * pairs + 100.0 * monomials;
        let centre = operation * (order * (nonlinear * order / 2.0 + linear + 3.0 * nodes) + 1000.0 * functions);
        let rows = terms * ((products + nonlinear) * terms / 2.0 + linear + 6.0 * nodes);
        let deviations = rows * columns / 8.0 + 20.0 * terms * nodes * blocks + 6.0 * nonlinear * pairs;
        let times = 5000.0 + 50.0 * (bits(&self.timeline.start) + bits(&self.timeline.tick)).saturating_sub(400) as f64;
        (memory <= MOST_MEMORY).then_some(times + centre + deviations + dimension * dimension * dimension / 4.0)
    }

    /// Refuses pieces that leave out part of the box, or that would take too long.
    pub(super) fn admit(&self, pieces: &[Piece]) -> Result<(), Rejection> {
        self.limit(&pieces.iter().collect::<Vec<_>>())?;
        let cells: Vec<&Cell> = pieces.iter().map(|piece| &piece.cell).collect();
        require!(Cell::cover(&cells, 0), "the pieces of the plan do not cover the initial box");
        Ok(())
    }

    /// Whether a plan of these runs would be small enough to admit.
    pub(crate) fn affords<'r>(&self, runs: impl Iterator<Item = &'r Run<'r>>) -> bool {
        self.limit(&runs.map(|run| &run.piece).collect::<Vec<_>>()).is_ok()
    }

    fn limit(&self, pieces: &[&Piece]) -> Result<(), Rejection> {
        require!(pieces.len() <= MOST_PIECES, "the plan has more than {MOST_PIECES} pieces");
        let (mut steps, mut work) = (0, 0.0);
        for piece in pieces {
            steps += piece.steps.0.len();
            work += self.allowed_cost(piece.degree)? * (piece.steps.0.len() + 1) as f64;
            work += RANGE_COST * self.charts.len() as f64;
        }
        require!(steps <= self.most_steps() && work <= MOST_WORK, "the plan asks for too much work");
        Ok(())
    }

    fn allowed_cost(&self, degree: usize) -> Result<f64, Rejection> {
        let refusal = || Rejection::new(format!("models of degree {degree} are too large, or do not fit this system"));
        self.step_cost(degree).ok_or_else(refusal)
    }

    /// Begins a run for one cell. With a `spacing`, its tube is tight and is cut every so many ticks.
    pub(crate) fn stepper(
        &'a self,
        cell: &Cell,
        degree: usize,
        spacing: Option<u128>,
    ) -> Result<Box<dyn Stepper<'a> + 'a>, Rejection> {
        self.allowed_cost(degree)?;
        let mut sides = self.sides.clone();
        for &(variable, upper) in &cell.0 {
            require!(variable < self.variables(), "the plan halves variable {variable}, which does not exist");
            let side = &mut sides[self.variables[variable]];
            *side = Range::between(side.mid(), if upper { side.hi() } else { side.lo() }.clone());
        }
        let basis = self.bases[degree].get_or_init(|| Basis::new(self.variables(), degree));
        Ok(match &self.arithmetic {
            Arithmetic::Pairs(program) => {
                Box::new(Integrator::new(self, program, basis, cell, self.inputs(&sides, degree, program), spacing)?)
            }
            Arithmetic::Mpfr(program) => {
                Box::new(Integrator::new(self, program, basis, cell, self.inputs(&sides, degree, program), spacing)?)
            }
        })
    }

    fn inputs<R: Real>(&self, sides: &[Range], degree: usize, program: &Program<R>) -> Vec<Input<R>> {
        let input = |(i, side): (usize, &Range)| Input {
            value: Ball::around(side.lo(), side.hi(), program.bits()),
            variable: self.variables.binary_search(&i).ok().filter(|_| degree > 0),
        };
        sides.iter().enumerate().map(input).collect()
    }
}
