//! Linear programmes `max objective.x` subject to `rows x <= limits`, `x >= 0`, with `limits >= 0`.

use microlp::{ComparisonOp, OptimizationDirection, Problem};

use crate::number::linear::{cleared, eliminate};
use crate::number::{Integer, Rational};

pub(super) struct Programme<Number> {
    pub(super) objective: Vec<Number>,
    pub(super) rows: Vec<Vec<Number>>,
    pub(super) limits: Vec<Number>,
}

pub(super) struct Optimum {
    pub(super) primal: Vec<Rational>,
    /// `y >= 0` with `y'rows >= objective` and `y.limits` equal to the optimal value.
    pub(super) dual: Vec<Rational>,
}

impl Programme<f64> {
    /// A near-optimal point; `None` if the solver finds none.
    pub(super) fn approx_maximum(&self) -> Option<Vec<f64>> {
        let mut numbers = self.objective.iter().chain(&self.limits).chain(self.rows.iter().flatten());
        if !numbers.all(|number| number.abs() < 1e100) {
            return None;
        }
        let mut problem = Problem::new(OptimizationDirection::Maximize);
        let variables: Vec<_> =
            self.objective.iter().map(|&gain| problem.add_var(gain, (0.0, f64::INFINITY))).collect();
        for (row, &limit) in self.rows.iter().zip(&self.limits) {
            let terms: Vec<_> =
                variables.iter().copied().zip(row.iter().copied()).filter(|(_, entry)| *entry != 0.0).collect();
            problem.add_constraint(terms, ComparisonOp::Le, limit);
        }
        let solution = problem.solve().ok()?.into_solution().ok()?;
        Some(variables.iter().map(|&variable| solution[variable]).collect())
    }
}

impl Programme<Rational> {
    pub(super) fn approx(&self) -> Programme<f64> {
        let floats = |row: &Vec<Rational>| row.iter().map(Rational::to_f64).collect();
        Programme {
            objective: floats(&self.objective),
            rows: self.rows.iter().map(floats).collect(),
            limits: floats(&self.limits),
        }
    }

    /// The exact optimum, by the simplex method in whole numbers; `None` if the objective is unbounded.
    pub(super) fn maximum(&self) -> Option<Optimum> {
        let (width, height) = (self.objective.len(), self.rows.len());
        let (zero, one) = (Rational::new(), Rational::from(1));
        let negated: Vec<_> = self.objective.iter().map(|gain| -gain.clone()).collect();
        // Each row is cleared of denominators, and the factor that did it is kept for the dual.
        let (mut tableau, scales): (Vec<Vec<Integer>>, Vec<Integer>) = (self.rows.iter().zip(&self.limits))
            .chain([(&negated, &zero)])
            .map(|(row, limit)| {
                let mut whole = cleared(row.iter().chain([limit, &one]));
                let scale = whole.pop().unwrap_or_default();
                (whole, scale)
            })
            .unzip();
        let mut outside: Vec<usize> = (0..width).collect();
        let mut basis: Vec<usize> = (width..width + height).collect();
        let mut previous = Integer::from(1);
        let mut stalled = false;
        loop {
            let costs = &tableau[height];
            let improving = (0..width).filter(|&j| costs[j] < 0);
            // Bland's rule after a step that gained nothing rules out cycles.
            let entering =
                if stalled { improving.min_by_key(|&j| outside[j]) } else { improving.min_by_key(|&j| &costs[j]) };
            let Some(column) = entering else { break };
            let row = (0..height).filter(|&i| tableau[i][column] > 0).min_by(|&a, &b| {
                let cross = |a: usize, b: usize| Integer::from(&tableau[a][width] * &tableau[b][column]);
                cross(a, b).cmp(&cross(b, a)).then(basis[a].cmp(&basis[b]))
            })?;
            stalled = tableau[row][width] == 0;
            let pivot_row = tableau[row].clone();
            for (_, other) in tableau.iter_mut().enumerate().filter(|(i, _)| *i != row) {
                let factor = other[column].clone();
                eliminate(other, &pivot_row, column, &previous);
                other[column] = -factor;
            }
            tableau[row][column] = std::mem::replace(&mut previous, pivot_row[column].clone());
            std::mem::swap(&mut basis[row], &mut outside[column]);
        }
        let mut optimum = Optimum { primal: vec![zero.clone(); width], dual: vec![zero; height] };
        for (row, &variable) in basis.iter().enumerate().filter(|(_, variable)| **variable < width) {
            optimum.primal[variable] = Rational::from((&tableau[row][width], &previous));
        }
        for (column, &slack) in outside.iter().enumerate().filter(|(_, variable)| **variable >= width) {
            let price = Rational::from((&tableau[height][column], &previous));
            optimum.dual[slack - width] = price * &scales[slack - width] / &scales[height];
        }
        Some(optimum)
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;
    use crate::number::linear::dot;
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn optima_satisfy_strong_duality(rows in vec(vec(-2i32..4, 3), 4), limits in vec(0i32..3, 4), gains in vec(-1i32..4, 3)) {
            let thirds = |row: &Vec<i32>| row.iter().map(|&entry| Rational::from((entry, 3))).collect();
            let programme = Programme { objective: thirds(&gains), rows: rows.iter().map(thirds).collect(), limits: thirds(&limits) };
            let approx = programme.approx().approx_maximum();
            prop_assert_eq!(approx.is_some(), programme.maximum().is_some());
            if let Some(Optimum { primal, dual }) = programme.maximum() {
                prop_assert!(primal.iter().chain(&dual).all(|value| *value >= 0));
                prop_assert!(programme.rows.iter().zip(&programme.limits).all(|(row, limit)| dot(row, &primal) <= *limit));
                prop_assert!((0..3).all(|j| dot(programme.rows.iter().map(|row| &row[j]), &dual) >= programme.objective[j]));
                prop_assert_eq!(dot(&programme.objective, &primal), dot(&programme.limits, &dual));
            }
        }
    }
}
