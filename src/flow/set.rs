//! The set of states at one time: a polynomial in the deviations, plus an error in an ellipsoid.

use crate::number::kernel::bounds::{Norm, up};
use crate::number::kernel::ellipsoid;
use crate::number::kernel::rows::Rows;
use crate::number::precise::Real;
use crate::taylor::{Basis, Input, Polynomials};

/// The solution with deviations s is at `polynomials(s) + axes * r` for some r with |r| <= 1.
#[derive(Clone)]
pub(super) struct Set<R> {
    pub(super) polynomials: Polynomials<R>,
    pub(super) axes: Rows,
    /// Bounds each coordinate of the same error, a little more tightly than the ellipsoid does.
    pub(super) radii: Vec<f64>,
}

impl<R: Real> Set<R> {
    /// The set of a box; `None` on overflow.
    pub(super) fn new(sides: &[Input<R>], basis: &Basis) -> Option<Self> {
        let mut polynomials =
            Polynomials::constant(sides.iter().map(|side| side.value.centre.clone()).collect(), basis);
        let mut errors = vec![0.0; sides.len()];
        for (i, side) in sides.iter().enumerate() {
            match side.variable {
                Some(variable) => polynomials.deviations[0].row_mut(i)[variable] = side.value.radius,
                None => errors[i] = side.value.radius,
            }
        }
        let mut set = Self { polynomials, axes: Rows::zeros(sides.len(), sides.len()), radii: errors.clone() };
        set.absorb(&errors, 16.0)?;
        Some(set)
    }

    /// Adds a box of errors to the ellipsoid, which grows by about half of `growth`; `None` on overflow.
    pub(super) fn absorb(&mut self, errors: &[f64], growth: f64) -> Option<()> {
        for (i, radius) in self.radii.iter_mut().enumerate() {
            *radius = up(Norm::Euclid.of(self.axes.row(i)) + errors[i]);
        }
        // The sides that matter most beside the ellipsoid are stretched least.
        let mut shares: Vec<f64> = errors.iter().zip(&self.radii).map(|(error, radius)| error / radius).collect();
        let largest = shares.iter().fold(1e-300, |most: f64, &share| most.max(share));
        shares.iter_mut().for_each(|share| *share = (*share / largest).clamp(0.05, 1.0));
        self.axes = ellipsoid::enclose(&self.axes, errors, growth.clamp(1e-9, 16.0), &shares)?;
        Some(())
    }

    /// Replaces a set of degree 1, in which coordinate i has variable i, by a box around it.
    pub(super) fn wrap(&mut self) {
        self.axes.clear();
        for (i, radius) in self.radii.iter_mut().enumerate() {
            let row = self.polynomials.deviations[0].row_mut(i);
            let half_width = up(Norm::Sum.of(row) + std::mem::take(radius));
            row.fill(0.0);
            row[i] = half_width;
        }
    }
}
