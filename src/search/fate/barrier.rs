//! A small semidefinite solver: Newton's method on a logarithmic barrier.

use nalgebra::{Cholesky, DMatrix, DVector};

/// `(index, value)` pairs.
pub(super) type Sparse = Vec<(usize, f64)>;

const MOST_NEWTON_STEPS: usize = 150;
/// A margin below this is no use after rounding.
const LEAST_MARGIN: f64 = 1e-9;

/// Find `z` that makes `t` largest, where the matrix `M(z)` has `M + M' - 2 t diag(scale)` positive definite.
#[derive(Default)]
pub(super) struct Programme {
    /// Positive; one entry for each row of the matrix.
    pub(super) scale: Vec<f64>,
    /// For each variable, the rows `(i, entries)` that one unit of it adds to `M`.
    variables: Vec<Vec<(usize, Sparse)>>,
    start: Vec<f64>,
    /// `(a, b)`: `a.z + b > 0`. The start must meet these, and they must bound `z`.
    pub(super) limits: Vec<(Sparse, f64)>,
    /// `a.z > t`.
    pub(super) margins: Vec<Sparse>,
}

fn weigh(entries: &Sparse, values: &[f64]) -> f64 {
    entries.iter().map(|&(index, entry)| entry * values[index]).sum()
}

impl Programme {
    /// Adds a positive variable, and returns its index.
    pub(super) fn variable(&mut self, start: f64, rows: Vec<(usize, Sparse)>) -> usize {
        let index = self.start.len();
        self.variables.push(rows);
        self.start.push(start);
        self.limits.push((vec![(index, 1.0)], 0.0));
        index
    }

    /// A point at which `t` is positive and near its greatest value.
    pub(super) fn solve(mut self) -> Option<Vec<f64>> {
        let margin = self.start.len();
        let mut point = self.start.clone();
        let shift = self.scale.iter().enumerate().map(|(i, scale)| (i, vec![(i, -scale)])).collect();
        self.variables.push(shift);
        for row in std::mem::take(&mut self.margins) {
            self.limits.push(([row, vec![(margin, -1.0)]].concat(), 0.0));
        }
        point.push(-0.25);
        while self.barrier(&point).is_none() {
            point[margin] *= 2.0;
            if !point[margin].is_finite() {
                return None;
            }
        }
        let constraints = (self.scale.len() + self.limits.len()) as f64;
        let mut urge = constraints / (1.0 - point[margin]);
        for _ in 0..MOST_NEWTON_STEPS {
            let Some(decrement) = self.improve(&mut point, urge) else { break };
            if decrement < 0.5 {
                // Near the central path the greatest margin is at most this much larger.
                let gap = 1.5 * constraints / urge;
                if point[margin] + gap < LEAST_MARGIN || gap < 0.2 * point[margin] {
                    break;
                }
                urge *= 6.0;
            }
        }
        (point.pop()? > 0.0).then_some(point)
    }

    fn factor(&self, point: &[f64]) -> Option<Cholesky<f64, nalgebra::Dyn>> {
        let mut matrix = DMatrix::zeros(self.scale.len(), self.scale.len());
        for (rows, value) in self.variables.iter().zip(point) {
            for (i, j, entry) in rows.iter().flat_map(|(i, row)| row.iter().map(|&(j, entry)| (*i, j, entry))) {
                matrix[(i, j)] += value * entry;
                matrix[(j, i)] += value * entry;
            }
        }
        matrix.cholesky()
    }

    /// `None` outside the feasible set.
    fn barrier(&self, point: &[f64]) -> Option<f64> {
        let linear: f64 = self.limits.iter().map(|(row, constant)| (weigh(row, point) + constant).ln()).sum();
        let linear = Some(linear).filter(|value| value.is_finite())?;
        Some(-linear - self.factor(point)?.ln_determinant()).filter(|value| value.is_finite())
    }

    /// One damped Newton step on `barrier - urge t`; returns the squared decrement before it.
    fn improve(&self, point: &mut Vec<f64>, urge: f64) -> Option<f64> {
        let count = point.len();
        let inverse = self.factor(point)?.inverse();
        let image = |row: &Sparse| inverse.column_iter().map(|column| weigh(row, column.as_slice())).collect();
        let terms: Vec<(usize, usize, &Sparse, Vec<f64>)> = (self.variables.iter().enumerate())
            .flat_map(|(k, rows)| rows.iter().map(move |(i, row)| (k, *i, row, image(row))))
            .collect();
        let (mut descent, mut hessian) = (DVector::zeros(count), DMatrix::zeros(count, count));
        descent[count - 1] = urge;
        for (k, i, _, own) in &terms {
            descent[*k] += 2.0 * own[*i];
            // The factorisation reads the lower triangle only.
            for (l, j, row, other) in terms.iter().filter(|term| term.0 >= *k) {
                hessian[(*l, *k)] += 2.0 * (own[*j] * other[*i] + inverse[(*i, *j)] * weigh(row, own));
            }
        }
        for (row, constant) in &self.limits {
            let slack = weigh(row, point) + constant;
            for &(k, a) in row {
                descent[k] += a / slack;
                row.iter().for_each(|&(l, b)| hessian[(l, k)] += a * b / (slack * slack));
            }
        }
        let step = hessian.cholesky()?.solve(&descent);
        let (decrement, before) = (step.dot(&descent), self.barrier(point)?);
        *point = (0..40).map(|halvings| 0.5f64.powi(halvings)).find_map(|length| {
            let next: Vec<_> = point.iter().zip(&step).map(|(value, step)| value + length * step).collect();
            let change = self.barrier(&next)? - before - urge * length * step[count - 1];
            (change <= -0.1 * length * decrement).then_some(next)
        })?;
        Some(decrement)
    }
}
