//! The polynomial part of the Taylor model of every node of a tape.

use std::ops::Range;

use super::basis::Basis;
use super::block::Block;
use super::centre::Centre;
use super::program::Program;
use super::range::extent;
use super::remainder::Residual;
use super::tape::Op;
use crate::number::kernel::bounds::{Ends, Norm, up};
use crate::number::kernel::rows::{Rows, convolve};
use crate::number::kernel::series;
use crate::number::kernel::tally::Size;
use crate::number::precise::{Ball, Real};

/// A quantity known to lie in a ball: `centre + radius * s` for the deviation s of number
/// `variable`, or else the centre with the radius as its error.
#[derive(Debug, Clone)]
pub(crate) struct Input<R> {
    pub(crate) value: Ball<R>,
    pub(crate) variable: Option<usize>,
}

/// One polynomial in the deviations for each coordinate.
#[derive(Debug, Clone)]
pub(crate) struct Polynomials<R> {
    pub(crate) centres: Vec<R>,
    /// Entry d - 1 has a row for each coordinate: its coefficients of degree d.
    pub(crate) deviations: Vec<Rows>,
}

impl<R> Polynomials<R> {
    pub(crate) fn constant(centres: Vec<R>, basis: &Basis) -> Self {
        let zeros = |degree| Rows::zeros(centres.len(), basis.of_degree(degree).len());
        Self { deviations: (1..=basis.degree()).map(zeros).collect(), centres }
    }

    /// A coordinate's coefficients in the order of the basis, with 0 for the centre.
    pub(crate) fn coefficients(&self, coordinate: usize) -> Vec<f64> {
        let rest = self.deviations.iter().flat_map(|rows| rows.row(coordinate));
        std::iter::once(0.0).chain(rest.copied()).collect()
    }
}

/// Taylor models with `K` coefficients in time outside the centre, whose order is at least `K - 1`.
pub(crate) struct Models<'a, R, const K: usize> {
    pub(super) program: &'a Program<R>,
    pub(super) basis: &'a Basis,
    pub(super) centre: Centre<R>,
    pub(super) centre_sizes: Vec<Size<K>>,
    /// Entry d - 1 holds the terms of degree d.
    pub(super) blocks: Vec<Block<K>>,
    /// The blocks below the top degree again, as a series in time for each node and monomial.
    series: Vec<[f64; K]>,
    /// Bounds how far each node's polynomial is from its centre.
    pub(super) spreads: Vec<f64>,
    pub(super) residuals: Vec<Residual>,
    /// The length of the step, rounded to nearest.
    pub(super) step: f64,
}

impl<'a, R: Real, const K: usize> Models<'a, R, K> {
    pub(crate) fn new(program: &'a Program<R>, basis: &'a Basis) -> Self {
        let (nodes, degree) = (program.ops.len(), basis.degree());
        Self {
            program,
            basis,
            centre: Centre::new(program),
            centre_sizes: vec![Size::ZERO; nodes],
            blocks: (1..=degree).map(|d| Block::new(program, basis.of_degree(d).len(), Norm::Sum)).collect(),
            series: vec![[0.0; K]; nodes * basis.of_degree(degree).start],
            spreads: vec![0.0; nodes],
            residuals: Vec::new(),
            step: 0.0,
        }
    }

    /// Expands every node along the solution that leaves `state` at `time`, for a step of length
    /// `step`. Both numbers may carry the error of one rounding.
    pub(crate) fn expand(&mut self, state: &Polynomials<R>, inputs: &[Input<R>], time: &R, step: &R) {
        let program = self.program;
        self.step = step.nearest();
        self.centre.expand(program, &state.centres, inputs, time, step);
        for (node, size) in self.centre_sizes.iter_mut().enumerate() {
            *size = self.centre.size(node);
        }
        for degree in 1..=self.basis.degree() {
            for columns in self.blocks[degree - 1].tiles() {
                self.blocks[degree - 1].load(&state.deviations[degree - 1], state.centres.len(), &columns);
                let first = self.basis.of_degree(degree).start;
                let monomials = first + columns.start..first + columns.end;
                if degree == 1 {
                    self.place_inputs(inputs, &columns);
                } else {
                    self.multiply_lower_degrees(degree, &monomials);
                }
                self.blocks[degree - 1].solve(program, &self.centre, self.step, &columns);
                if degree < self.basis.degree() {
                    self.transpose(degree, &monomials);
                }
            }
            self.blocks[degree - 1].finish(program);
        }
        for (node, spread) in self.spreads.iter_mut().enumerate() {
            *spread = up(self.blocks.iter().map(|block| block.sizes[node].peak).sum());
        }
        self.residuals = (0..program.ops.len()).map(|node| self.residual(node, inputs)).collect();
    }

    fn place_inputs(&mut self, inputs: &[Input<R>], columns: &Range<usize>) {
        for (node, op) in self.program.ops.iter().enumerate() {
            if let &Op::Input(index) = op
                && let Some(variable) = inputs[index].variable.filter(|variable| columns.contains(variable))
            {
                self.blocks[0].tile.row_mut(node * K)[variable - columns.start] = inputs[index].value.radius;
            }
        }
    }

    fn transpose(&mut self, degree: usize, monomials: &Range<usize>) {
        let rows = &self.blocks[degree - 1].tile;
        let stride = self.basis.of_degree(self.basis.degree()).start;
        for (node, series) in self.series.chunks_exact_mut(stride).enumerate() {
            if self.program.multiplied[node] {
                for k in 0..K {
                    for (out, &x) in series[monomials.clone()].iter_mut().zip(rows.row(node * K + k)) {
                        out[k] = x;
                    }
                }
            }
        }
    }

    /// Starts each non-linear node's terms of this degree with the products of lower degrees.
    fn multiply_lower_degrees(&mut self, degree: usize, monomials: &Range<usize>) {
        let (basis, varies) = (self.basis, &self.program.varies);
        let stride = basis.of_degree(basis.degree()).start;
        let rows = &mut self.blocks[degree - 1].tile;
        let series = |node: usize| &self.series[node * stride..][..stride];
        for (node, op) in self.program.ops.iter().enumerate() {
            for (column, pairs) in basis.factors[monomials.clone()].iter().enumerate() {
                let pairs = pairs.iter().map(|pair| pair.map(|monomial| monomial as usize));
                let values = match *op {
                    Op::Mul(a, b) if varies[a] && varies[b] => {
                        let (a, b) = (series(a), series(b));
                        convolve(pairs.map(|[left, right]| (&a[left], 1.0, &b[right])))
                    }
                    Op::Apply { function, argument, slope } if varies[argument] => {
                        let (slope, argument) = (series(slope), series(argument));
                        let terms = pairs.map(|[left, right]| (&slope[left], basis.degrees[right], &argument[right]));
                        let scale = if function.falls() { -1.0 } else { 1.0 } / degree as f64;
                        convolve(terms).map(|sum| sum * scale)
                    }
                    _ => break,
                };
                for (k, value) in values.into_iter().enumerate() {
                    rows.row_mut(node * K + k)[column] = value;
                }
            }
        }
    }

    /// Holds a node's polynomial at all times and deviations.
    #[inline]
    pub(crate) fn range(&self, node: usize) -> Ends {
        self.centre.ranges[node].widen(self.spreads[node])
    }

    /// Bounds how far a node's polynomial is from its centre.
    pub(crate) fn spread(&self, node: usize) -> f64 {
        self.spreads[node]
    }

    /// Holds a node's polynomial at the times from `from` to `to`, multiples of 2^-40 in [0, 1].
    pub(crate) fn range_on(&self, node: usize, from: f64, to: f64) -> Ends {
        let (coefficients, rounding) = self.deviations_at(node, (from + to) / 2.0);
        let speed = up(self.blocks.iter().map(|block| block.speed(node, to)).sum());
        let deviations = extent(self.basis, &coefficients, 0).outer.widen(up(rounding + speed * ((to - from) / 2.0)));
        series::range_on(self.centre.rounded(node), from, to - from).add(deviations)
    }

    /// A node's coefficients at one time, with 0 for the centre, and a bound on their total error.
    pub(super) fn deviations_at(&self, node: usize, time: f64) -> (Vec<f64>, f64) {
        let mut coefficients = vec![0.0; self.basis.count()];
        let errors = (self.blocks.iter().zip(1..))
            .map(|(block, degree)| block.evaluate(node, time, &mut coefficients[self.basis.of_degree(degree)]));
        let error = up(errors.sum());
        (coefficients, error)
    }

    /// Writes the coordinates' polynomials at time 1, and returns bounds on their errors.
    pub(crate) fn end(&self, state: &mut Polynomials<R>) -> Vec<f64> {
        let write = |node| {
            state.centres[node] = self.centre.end(self.program, node);
            let rows = self.blocks.iter().zip(&mut state.deviations);
            let rounding: f64 = rows.map(|(block, rows)| block.evaluate(node, 1.0, rows.row_mut(node))).sum();
            up(rounding + self.program.rounding * self.centre_sizes[node].total)
        };
        (0..self.program.rates.len()).map(write).collect()
    }
}
