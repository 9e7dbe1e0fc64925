//! One validated step, and a run of them for one piece of the initial box.

use std::fmt;

use rug::Float;

use super::clock;
use super::engine::Engine;
use super::plan::{Cell, Piece, Steps, TERMS};
use super::set::Set;
use crate::number::kernel::bounds::{Ends, up};
use crate::number::kernel::growth;
use crate::number::precise::Real;
use crate::number::{Rational, Undefined};
use crate::taylor::{Basis, Extent, Input, Models, Program, Sources, Tangent, extent};

/// Guesses at the error of one step before the step is given up.
const GUESSES: usize = 4;
/// Bisections for each end of the final range, as far as they cost no more than this many coefficients.
const RANGE_WORK: usize = 400_000;
const MOST_BISECTIONS: usize = 200;

/// Why a step is not proved. A shorter one may be.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Fault {
    Undefined(Undefined),
    /// No bound on the error reproduces itself.
    Unbounded,
    /// The step has no length, or starts at the final time.
    Empty,
    /// The caller's test turned it down.
    Declined,
}

impl From<Undefined> for Fault {
    fn from(cause: Undefined) -> Self {
        Self::Undefined(cause)
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Undefined(Undefined::Logarithm) => f.write_str("the argument of ln or sqrt may be zero or negative"),
            Self::Undefined(cause) => cause.fmt(f),
            Self::Unbounded => f.write_str("the error has no bound over the step"),
            Self::Empty => f.write_str("the step is too short, or starts at the final time"),
            Self::Declined => f.write_str("the solution changes too fast"),
        }
    }
}

/// What a step would do to one working coordinate. For choosing steps only.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Errors {
    /// The scale of the coordinate: its magnitude, or 1 for a logarithm.
    pub(crate) scale: f64,
    /// How far the polynomial is from its centre.
    pub(crate) spread: f64,
    /// The error carried into the step.
    pub(crate) carried: f64,
    /// The polynomial's new error, and the part of it that comes from the length of the step.
    pub(crate) defect: f64,
    pub(crate) truncation: f64,
    /// The error in moving the carried error that comes from the length of the step.
    pub(crate) carried_truncation: f64,
}

/// Decides from a step's errors whether to go on with it.
pub(crate) type Judge<'a> = &'a mut dyn FnMut(&[Errors]) -> bool;

/// A run in progress.
pub(crate) trait Stepper<'a> {
    /// Proves one more step of this rung. After a failure the run is as it was.
    fn advance(&mut self, rung: u16, judge: Option<Judge>) -> Result<(), Fault>;

    /// The ticks proved so far.
    fn elapsed(&self) -> u128;

    /// Adds to each variable's score its share of the terms of top degree.
    fn score_variables(&self, scores: &mut [f64]);

    fn finish(self: Box<Self>) -> Run<'a>;
}

/// Boxes in working coordinates, one for each of some consecutive stretches of time.
#[derive(Debug, Clone, Default)]
pub(super) struct Tube {
    /// The tick at which each stretch ends.
    pub(super) ticks: Vec<u128>,
    /// One box after another.
    pub(super) sides: Vec<Ends>,
}

/// A working coordinate at the end of a run: within `radius` of `centre + extent`.
#[derive(Debug, Clone)]
pub(crate) struct End {
    pub(crate) centre: Float,
    pub(crate) extent: Extent,
    pub(crate) radius: f64,
    /// Whether the coordinate is the variable's logarithm.
    pub(crate) logarithmic: bool,
}

/// Proof that the solutions from one piece of the box exist up to some tick, with enclosures.
pub(crate) struct Run<'a> {
    pub(super) engine: &'a Engine<'a>,
    pub(super) piece: Piece,
    pub(super) tube: Tube,
    end: Vec<End>,
}

impl Run<'_> {
    pub(crate) fn cell(&self) -> &Cell {
        &self.piece.cell
    }

    pub(crate) fn steps(&self) -> usize {
        self.piece.steps.0.len()
    }

    pub(crate) fn elapsed(&self) -> u128 {
        self.tube.ticks.last().copied().unwrap_or(0)
    }

    pub(crate) fn end(&self) -> &[End] {
        &self.end
    }
}

pub(super) struct Integrator<'a, R> {
    run: Run<'a>,
    bits: u32,
    basis: &'a Basis,
    models: Models<'a, R, TERMS>,
    tangent: Tangent<TERMS>,
    parameters: Vec<Input<R>>,
    set: Set<R>,
    /// Where the next set is built, so that a failure leaves the present one alone.
    next: Set<R>,
    /// The tube is also cut at each multiple of this many ticks.
    spacing: Option<u128>,
}

/// The error of a step, for each coordinate.
struct Proof {
    /// The distance from the polynomial plus the moved ellipsoid.
    fresh: Vec<f64>,
    /// The part of its forcing that is in proportion to the ellipsoid.
    feedback: Vec<f64>,
}

impl<'a, R: Real> Integrator<'a, R> {
    /// `sides` holds the coordinates, then the parameters.
    pub(super) fn new(
        engine: &'a Engine<'a>,
        program: &'a Program<R>,
        basis: &'a Basis,
        cell: &Cell,
        mut sides: Vec<Input<R>>,
        spacing: Option<u128>,
    ) -> Result<Self, Undefined> {
        let parameters = sides.split_off(engine.charts.len());
        let set = Set::new(&sides, basis).ok_or(Undefined::Overflow)?;
        let models = Models::new(program, basis);
        let piece = Piece { cell: cell.clone(), degree: basis.degree(), steps: Steps(Vec::new()) };
        Ok(Self {
            run: Run { engine, piece, tube: Tube::default(), end: Vec::new() },
            bits: program.bits(),
            basis,
            tangent: Tangent::new(&models),
            models,
            parameters,
            next: set.clone(),
            set,
            spacing,
        })
    }

    fn errors(&self, defects: &[f64]) -> Result<Vec<Errors>, Fault> {
        let (models, sources) = (&self.models, Sources::TimeTruncation);
        let truncations = models.defects(&models.own_errors(sources)?, sources)?;
        let carried_truncations = self.tangent.defects(models, &[], sources);
        let errors = |i: usize| Errors {
            scale: if self.run.engine.is_logarithmic(i) { 1.0 } else { models.range(i).magnitude() },
            spread: models.spread(i),
            carried: self.tangent.peak(i),
            defect: defects[i],
            truncation: truncations[i],
            carried_truncation: carried_truncations[i],
        };
        Ok((0..defects.len()).map(errors).collect())
    }

    /// Finds margins that the error of the step cannot reach, which proves that the solutions exist.
    fn prove(&mut self, own: &[f64], defects: &[f64]) -> Result<Proof, Fault> {
        let carried: Vec<f64> = (0..defects.len()).map(|i| self.tangent.peak(i)).collect();
        let mut guess: Vec<f64> = carried.iter().zip(defects).map(|(old, new)| old / 2.0 + 16.0 * new).collect();
        for _ in 0..GUESSES {
            let margins: Vec<f64> = carried.iter().zip(&guess).map(|(old, new)| up(old + new)).collect();
            let remainders = self.models.remainders(own, &margins)?;
            let feedback = self.tangent.defects(&self.models, &remainders, Sources::All);
            let forcing: Vec<f64> = feedback.iter().zip(defects).map(|(a, b)| up(a + b)).collect();
            let comparison = self.tangent.comparison(&self.models, &remainders);
            let fresh = growth::reach(&comparison, &forcing).ok_or(Fault::Unbounded)?;
            if fresh.iter().zip(&guess).all(|(found, guessed)| found < guessed) {
                return Ok(Proof { fresh, feedback });
            }
            guess.iter_mut().zip(&fresh).for_each(|(guessed, found)| *guessed = guessed.max(2.0 * found));
        }
        Err(Fault::Unbounded)
    }

    /// Builds the set at the end of the step.
    fn conclude(&mut self, proof: &Proof) -> Result<(), Undefined> {
        let mut errors = self.models.end(&mut self.next.polynomials);
        let (mut feedback, mut fresh) = (0.0, 0.0);
        for (i, error) in errors.iter_mut().enumerate() {
            *error = up(*error + proof.fresh[i] + self.tangent.end(i, self.next.axes.row_mut(i)));
            feedback += proof.feedback[i] / (self.tangent.peak(i) + *error);
            fresh += *error / self.tangent.peak(i);
        }
        // Any growth is sound. The share of the new error is best for the ellipsoid's present shape,
        // but a growth near 1/k at step k loses at most sqrt(k) in any direction that later matters.
        // An error in proportion to the ellipsoid calls for growth at its own rate.
        let (root, pace) = ((errors.len() as f64).sqrt(), 1.0 / (self.run.steps() + 1) as f64);
        let growth = (fresh / root).clamp(0.3 * pace, 4.0 * pace).max(1.25 * feedback / root);
        self.next.absorb(&errors, growth).ok_or(Undefined::Overflow)?;
        if self.run.engine.scheme.boxed {
            self.next.wrap();
        }
        Ok(())
    }

    /// The tube of the step of `length` ticks from tick `from`.
    fn tube(&self, from: u128, length: u128, proof: &Proof) -> Result<Tube, Undefined> {
        const GRID: u128 = 1 << 40;
        let margins = || proof.fresh.iter().enumerate().map(|(i, fresh)| (i, up(self.tangent.peak(i) + fresh)));
        let (mut tube, end) = (Tube::default(), from + length);
        if let Some(spacing) = self.spacing {
            let mut tick = from;
            while tick < end {
                let next = ((tick / spacing + 1) * spacing).min(end);
                let times = [(tick - from) * GRID / length, ((next - from) * GRID).div_ceil(length)];
                let [first, last] = times.map(|time| time as f64 / GRID as f64);
                tube.sides.extend(margins().map(|(i, margin)| self.models.range_on(i, first, last).widen(margin)));
                tube.ticks.push(next);
                tick = next;
            }
        } else {
            tube.sides.extend(margins().map(|(i, margin)| self.models.range(i).widen(margin)));
            tube.ticks.push(end);
        }
        if tube.sides.iter().all(|side| side.is_finite()) { Ok(tube) } else { Err(Undefined::Overflow) }
    }
}

impl<'a, R: Real> Stepper<'a> for Integrator<'a, R> {
    fn advance(&mut self, rung: u16, judge: Option<Judge>) -> Result<(), Fault> {
        let (engine, elapsed) = (self.run.engine, self.elapsed());
        let length = clock::length(rung, elapsed);
        if length == 0 {
            return Err(Fault::Empty);
        }
        let time = R::from_rational(&engine.timeline.time(elapsed), self.bits);
        let step = R::from_rational(&(Rational::from(length) * &engine.timeline.tick), self.bits);
        self.models.expand(&self.set.polynomials, &self.parameters, &time, &step);
        let own = self.models.own_errors(Sources::All)?;
        let defects = self.models.defects(&own, Sources::All)?;
        self.tangent.expand(&self.models, &self.set.axes);
        if let Some(judge) = judge
            && !judge(&self.errors(&defects)?)
        {
            return Err(Fault::Declined);
        }
        let proof = self.prove(&own, &defects)?;
        let tube = self.tube(elapsed, length, &proof)?;
        self.conclude(&proof)?;
        std::mem::swap(&mut self.set, &mut self.next);
        self.run.tube.ticks.extend(tube.ticks);
        self.run.tube.sides.extend(tube.sides);
        self.run.piece.steps.0.push(rung);
        Ok(())
    }

    fn elapsed(&self) -> u128 {
        self.run.elapsed()
    }

    fn score_variables(&self, scores: &mut [f64]) {
        let Some(top) = self.set.polynomials.deviations.last() else { return };
        for i in 0..self.set.radii.len() {
            let size = self.models.spread(i) + self.set.radii[i];
            scores
                .iter_mut()
                .zip(self.basis.top_weights(top.row(i)))
                .for_each(|(score, weight)| *score += weight / size);
        }
    }

    fn finish(self: Box<Self>) -> Run<'a> {
        let Self { run, set, basis, .. } = *self;
        let bisections = (RANGE_WORK / basis.count()).min(MOST_BISECTIONS);
        let end = |(i, &radius): (usize, &f64)| End {
            centre: set.polynomials.centres[i].to_float(),
            extent: extent(basis, &set.polynomials.coefficients(i), bisections),
            radius,
            logarithmic: run.engine.is_logarithmic(i),
        };
        Run { end: set.radii.iter().enumerate().map(end).collect(), ..run }
    }
}
