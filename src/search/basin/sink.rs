//! Finding the sink that a start reaches, and a trap around it.

use nalgebra::{DMatrix, DVector};
use rug::ops::Pow;

use crate::expr::Leaf;
use crate::model::System;
use crate::number::rational::simplest_between;
use crate::number::{Exact, Range, Rational};
use crate::rules::basin::{Face, Trap, Trapped};
use crate::search::fate::stability::{abscissa, decimal, decimals, falling_metric};
use crate::search::simulate::{approx_field, approx_solution};

/// A simulation is given up after about this many evaluated operations, or this many steps.
const MOST_WORK: usize = 30_000_000;
const MOST_STEPS: usize = 20_000;

/// A system on the face that holds some starts, in floats. Vectors run over the moving variables.
pub(super) struct Terrain<'a> {
    system: &'a System,
    pub(super) face: Face<'a>,
}

pub(super) struct Sink {
    pub(super) point: DVector<f64>,
    /// The typical size of each variable on the way there.
    pub(super) sizes: DVector<f64>,
    /// The slowest rate of approach.
    pub(super) rate: f64,
}

impl<'a> Terrain<'a> {
    pub(super) fn new(system: &'a System, face: Face<'a>) -> Self {
        Self { system, face }
    }

    /// The times since the start and the states of a simulation, which ends when its work is used up.
    pub(super) fn simulate<T>(
        &self,
        start: &[Range],
        watch: impl FnOnce(&mut dyn Iterator<Item = (f64, DVector<f64>)>) -> T,
    ) -> T {
        let field = approx_field(self.system);
        let cost: usize = self.system.field().iter().map(|equation| 6 * equation.size() as usize).sum();
        let run = approx_solution(&field, (0.0, start.iter().map(|side| side.mid().to_f64()).collect()), 1e12, 1e-7);
        let moving = |state: Vec<f64>| DVector::from_vec(state).select_rows(&self.face.moving);
        watch(&mut run.take((MOST_WORK / cost).clamp(500, MOST_STEPS)).map(|(time, state)| (time, moving(state))))
    }

    fn jacobian(&self, point: &DVector<f64>) -> DMatrix<f64> {
        let state = self.face.whole(point.as_slice(), 0.0);
        let leaf = |leaf| match leaf {
            Leaf::Var(index) => state[index],
            Leaf::Param(index) => self.system.parameters()[index].range.mid().to_f64(),
            _ => f64::NAN,
        };
        DMatrix::from_fn(point.len(), point.len(), |a, b| self.face.jacobian[a][b].approx_value(&leaf))
    }

    /// The hyperbolic sink that the middle of the box seems to reach.
    pub(super) fn sink(&self, start: &[Range]) -> Option<Sink> {
        let mut peaks = DVector::zeros(self.face.moving.len());
        let mut next_look = 0;
        self.simulate(start, |run| {
            run.enumerate().find_map(|(step, (_, state))| {
                peaks = peaks.sup(&state.abs());
                if step < next_look {
                    return None;
                }
                next_look = step + 4 + step / 8;
                self.sink_near(&state, &peaks)
            })
        })
    }

    fn sink_near(&self, state: &DVector<f64>, peaks: &DVector<f64>) -> Option<Sink> {
        let field = approx_field(self.system);
        let spans = peaks.map(|peak| if peak > 0.0 { peak } else { 1.0 });
        let mut point = state.clone();
        for _ in 0..if point.is_empty() { 0 } else { 6 } {
            let slope = DVector::from_vec(field(0.0, &self.face.whole(point.as_slice(), 0.0)));
            point -= self.jacobian(&point).lu().solve(&slope.select_rows(&self.face.moving))?;
            if !(&point - state).component_div(&spans).iter().all(|moved| moved.abs() < 1e-3) {
                return None;
            }
        }
        for (a, value) in point.iter_mut().enumerate() {
            if value.abs() <= 1e-13 * spans[a] || (self.face.keeps_zero[a] && value.abs() <= 1e-9 * state[a].abs()) {
                *value = 0.0;
            }
        }
        let jacobian = self.jacobian(&point);
        let rate = Some(-abscissa(&jacobian)?).filter(|&rate| rate > 1e-9 * jacobian.amax())?;
        // A variable that vanishes is measured by how much of it disturbs the others.
        let mut sizes = point.abs();
        for a in (0..point.len()).filter(|&a| point[a] == 0.0) {
            let others = (0..point.len()).filter(|&b| point[b] != 0.0 && jacobian[(b, a)] != 0.0);
            let felt = others.map(|b| (point[b] * jacobian.diagonal().amax() / jacobian[(b, a)]).abs());
            sizes[a] = felt.fold(spans[a].max(point.amax()), f64::min);
        }
        Some(Sink { point, sizes, rate })
    }

    /// The sink exactly, if it is rational and not too long; and else very nearly.
    fn centre(&self, sink: &Sink) -> Option<Vec<Exact>> {
        let drift = |point: &[Rational]| {
            let sides: Vec<_> = point.iter().map(Range::point).collect();
            let at = self.face.range_on(&sides);
            self.face.moving.iter().map(|&i| at(&self.system.field()[i]).ok()).collect::<Option<Vec<_>>>()
        };
        let rounded = || sink.point.iter().map(|&value| decimal(value, 16)).collect();
        let mut point: Vec<_> = sink.point.iter().map(|&value| Rational::from_f64(value)).collect::<Option<_>>()?;
        let sizes: Vec<_> = sink.sizes.iter().map(|&size| Rational::from_f64(size)).collect::<Option<_>>()?;
        let solver = self.jacobian(&sink.point).lu();
        // Newton's method with a fixed matrix gains some digits at each step; a fraction shows in twice its length.
        for digits in (8u32..).step_by(8).take(if self.system.community().is_ok() { 160 } else { 30 }) {
            let zoom = Rational::from(10).pow(digits);
            if digits.is_power_of_two() || digits % 80 == 0 {
                let simplest = |(value, size): (&Rational, &Rational)| {
                    let slack = Rational::from(size / &zoom);
                    simplest_between(&Rational::from(value - &slack), &(slack + value))
                };
                let guess: Vec<_> = point.iter().zip(&sizes).map(simplest).collect();
                if drift(&guess).is_some_and(|drift| drift.iter().all(|side| *side == Range::point(0))) {
                    return Some(guess.into_iter().map(Exact).collect());
                }
            }
            let scaled = |side: &Range| Some((side.as_point()?.clone() * &zoom).to_f64());
            let residual = drift(&point).and_then(|drift| drift.iter().map(scaled).collect::<Option<Vec<_>>>());
            let Some(step) = residual.and_then(|residual| solver.solve(&DVector::from_vec(residual))) else { break };
            // The error is kept near the zoom, so that the scaled residual stays within the range of floats.
            let grid = Rational::from(10).pow(digits + 24);
            for (a, value) in point.iter_mut().enumerate().filter(|(a, _)| sink.point[*a] != 0.0) {
                let Some(step) = Rational::from_f64(step[a]) else { return rounded() };
                *value = ((value.clone() - step / &zoom) * &grid / &sizes[a]).round() * &sizes[a] / &grid;
            }
        }
        rounded()
    }

    /// A large trap around the sink, with its frame in floats.
    pub(super) fn trap(&self, sink: &Sink) -> Option<(Trap, Trapped, DMatrix<f64>)> {
        let centre = self.centre(sink)?;
        // A trap that is thin in the vanishing variables can be wider in the others.
        [1.0, 0.1].into_iter().find_map(|thinning| {
            let thin = |value: f64, size: f64| if value == 0.0 { size * thinning } else { size };
            self.trap_of_shape(sink, &centre, &sink.point.zip_map(&sink.sizes, thin))
        })
    }

    fn trap_of_shape(
        &self,
        sink: &Sink,
        centre: &[Exact],
        sizes: &DVector<f64>,
    ) -> Option<(Trap, Trapped, DMatrix<f64>)> {
        let size = sizes.len();
        let relative = DMatrix::from_diagonal(&sizes.map(f64::recip));
        let jacobian = &relative * self.jacobian(&sink.point) * DMatrix::from_diagonal(sizes);
        let shifted = jacobian + DMatrix::identity(size, size) * (0.6 * sink.rate);
        let shape = if size == 0 { shifted } else { falling_metric(&shifted)?.cholesky()?.l().transpose() * relative };
        // Where the centre is no equilibrium, a small trap holds solutions only if they contract fast.
        let shares: &[f64] = if self.system.parameters().is_empty() { &[0.1] } else { &[0.1, 0.3, 0.5] };
        (-2..60).flat_map(|step| shares.iter().map(move |share| (1.6f64.powi(step), share))).find_map(
            |(zoom, share)| {
                let frame = &shape * zoom;
                let trap =
                    Trap { centre: centre.to_vec(), frame: decimals(&frame, 8)?, rate: decimal(share * sink.rate, 2)? };
                let trapped = self.face.check(&trap).ok()?;
                Some((trap, trapped, frame))
            },
        )
    }
}
