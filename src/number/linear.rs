//! Exact linear algebra on rational matrices, given as rows.

use rug::{Integer, Rational};

/// `sum a_i b_i` over the common length.
pub(crate) fn dot<'a>(
    a: impl IntoIterator<Item = &'a Rational>,
    b: impl IntoIterator<Item = &'a Rational>,
) -> Rational {
    (a.into_iter().zip(b)).map(|(a, b)| Rational::from(a * b)).sum()
}

/// The values times their least common denominator.
pub(crate) fn cleared<'a>(values: impl Iterator<Item = &'a Rational> + Clone) -> Vec<Integer> {
    let common = (values.clone()).fold(Integer::from(1), |common, value| common.lcm(value.denom()));
    values.map(|value| common.clone().div_exact(value.denom()) * value.numer()).collect()
}

/// One fraction-free (Bareiss) step: clears `column` in `row`. `previous` is the pivot of the step before.
pub(crate) fn eliminate(row: &mut [Integer], pivot_row: &[Integer], column: usize, previous: &Integer) {
    let factor = row[column].clone();
    for (entry, above) in row.iter_mut().zip(pivot_row) {
        *entry *= &pivot_row[column];
        *entry -= &factor * above;
        entry.div_exact_mut(previous);
    }
}

/// The only solution of `matrix x = right`; `None` if the matrix is singular or the shapes differ.
pub(crate) fn solve(matrix: &[Vec<Rational>], right: &[Rational]) -> Option<Vec<Rational>> {
    let size = right.len();
    if matrix.len() != size || matrix.iter().any(|row| row.len() != size) {
        return None;
    }
    let mut rows: Vec<_> = (matrix.iter().zip(right)).map(|(row, value)| cleared(row.iter().chain([value]))).collect();
    let mut previous = Integer::from(1);
    for column in 0..size {
        let pivot = (column..size).find(|&row| rows[row][column] != 0)?;
        rows.swap(column, pivot);
        let (done, rest) = rows.split_at_mut(column + 1);
        for row in rest {
            eliminate(row, &done[column], column, &previous);
        }
        previous.clone_from(&done[column][column]);
    }
    // By Cramer's rule the last pivot times each unknown is a whole number.
    let mut scaled = vec![Integer::new(); size];
    for (index, row) in rows.iter().enumerate().rev() {
        let known: Integer = (index + 1..size).map(|j| Integer::from(&row[j] * &scaled[j])).sum();
        scaled[index] = (Integer::from(&row[size] * &previous) - known).div_exact(&row[index]);
    }
    Some(scaled.into_iter().map(|top| Rational::from((top, previous.clone()))).collect())
}

/// The sign of a quadratic form.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Definiteness {
    /// `x'Mx > 0` for all `x != 0`.
    Positive,
    /// `x'Mx >= 0` for all `x`, with equality at some `x != 0`.
    Semi,
    /// `x'Mx < 0` for some `x`.
    No,
}

/// Decides the sign of `x'Mx` for a square matrix, by fraction-free LDL' of `M + M'`.
pub(crate) fn definiteness(matrix: &[Vec<Rational>]) -> Definiteness {
    let size = matrix.len();
    let symmetric: Vec<_> =
        (0..size * size).map(|k| Rational::from(&matrix[k / size][k % size] + &matrix[k % size][k / size])).collect();
    let mut entries = cleared(symmetric.iter());
    let mut previous = Integer::from(1);
    let mut result = Definiteness::Positive;
    for k in 0..size {
        let (done, rest) = entries.split_at_mut((k + 1) * size);
        let pivot_row = &done[k * size..];
        if pivot_row[k] <= 0 {
            // A form that is never negative has a zero row wherever its diagonal is zero.
            if pivot_row[k..].iter().any(|entry| *entry != 0) {
                return Definiteness::No;
            }
            result = Definiteness::Semi;
            continue;
        }
        for (row, i) in rest.chunks_mut(size).zip(k + 1..) {
            for j in i..size {
                row[j] *= &pivot_row[k];
                row[j] -= &pivot_row[i] * &pivot_row[j];
                row[j].div_exact_mut(&previous);
            }
        }
        previous.clone_from(&pivot_row[k]);
    }
    result
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    fn matrix(rows: &[impl AsRef<[i32]>]) -> Vec<Vec<Rational>> {
        let row = |row: &[i32]| row.iter().map(|&entry| Rational::from((entry, 3))).collect();
        rows.iter().map(|entries| row(entries.as_ref())).collect()
    }

    #[test]
    fn borderline_forms_are_told_apart() {
        assert_eq!(definiteness(&matrix(&[[2, 1], [1, 1]])), Definiteness::Positive);
        assert_eq!(definiteness(&matrix(&[[1, 2], [0, 1]])), Definiteness::Semi);
        assert_eq!(definiteness(&matrix(&[[0, 1], [1, 5]])), Definiteness::No);
        assert_eq!(definiteness(&matrix(&[[1, 1, 0], [1, 1, 0], [0, 0, -1]])), Definiteness::No);
        assert_eq!(solve(&matrix(&[[1, 2], [2, 4]]), &[1.into(), 1.into()]), None);
    }

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn solutions_solve_and_gram_matrices_are_never_negative(rows in vec(vec(-2i32..3, 4), 4)) {
            let rows = matrix(&rows);
            let right: Vec<_> = (1..5).map(|k| Rational::from((k, 7))).collect();
            let gram: Vec<Vec<_>> = rows.iter().map(|a| rows.iter().map(|b| dot(a, b)).collect()).collect();
            match solve(&rows, &right) {
                Some(x) => {
                    prop_assert_eq!(rows.iter().map(|row| dot(row, &x)).collect::<Vec<_>>(), right);
                    prop_assert_eq!(definiteness(&gram), Definiteness::Positive);
                }
                None => prop_assert_eq!(definiteness(&gram), Definiteness::Semi),
            }
        }
    }
}
