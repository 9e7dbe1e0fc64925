//! The monomials in the deviations, in order of degree, and how they multiply.

use std::ops::Range;

/// A monomial in which one variable occurs.
#[derive(Debug, Clone, Copy)]
pub(super) struct Occurrence {
    pub(super) monomial: usize,
    pub(super) power: usize,
    /// The monomial with one factor of the variable removed.
    pub(super) lowered: usize,
}

/// Monomial 0 is the constant, and monomial `1 + j` is variable j.
#[derive(Debug)]
pub(crate) struct Basis {
    /// Where each degree begins, and the total at the end.
    starts: Vec<usize>,
    /// Each monomial's degree.
    pub(super) degrees: Vec<f64>,
    /// For each monomial, the ordered pairs of non-constant monomials whose product it is.
    pub(super) factors: Vec<Vec<[u32; 2]>>,
    /// For each variable, where it occurs, in ascending order.
    pub(super) occurrences: Vec<Vec<Occurrence>>,
    /// Whether each monomial is a square.
    pub(super) even: Vec<bool>,
    /// The length of the longest list of factors.
    pub(super) most_factors: usize,
}

impl Basis {
    /// The number of monomials of at most this degree, roughly if it is huge.
    pub(crate) fn approx_count(variables: usize, degree: usize) -> f64 {
        (1..=degree).fold(1.0, |count, d| count * (variables + d) as f64 / d as f64)
    }

    pub(crate) fn new(variables: usize, degree: usize) -> Self {
        // A monomial is an earlier one times a variable that is at least that one's last variable.
        let mut parts = vec![(0, 0)];
        let mut starts = vec![0, 1];
        let mut times: Vec<Vec<usize>> = Vec::new();
        for d in 0..degree {
            for monomial in starts[d]..starts[d + 1] {
                let (parent, last) = parts[monomial];
                let mut row: Vec<usize> = (0..last).map(|v| times[times[parent][v]][last]).collect();
                for v in last..variables {
                    row.push(parts.len());
                    parts.push((monomial, v));
                }
                times.push(row);
            }
            starts.push(parts.len());
        }
        let count = parts.len();
        let degrees = (0..=degree).flat_map(|d| (starts[d]..starts[d + 1]).map(move |_| d as f64)).collect();

        let mut factors = vec![Vec::new(); count];
        for d in 1..degree {
            for left in starts[d]..starts[d + 1] {
                let mut products = vec![left];
                for (right, &(parent, last)) in parts[..starts[degree - d + 1]].iter().enumerate().skip(1) {
                    let product = times[products[parent]][last];
                    products.push(product);
                    factors[product].push([left as u32, right as u32]);
                }
            }
        }

        let mut occurrences: Vec<Vec<Occurrence>> = vec![Vec::new(); variables];
        let mut even = vec![true; count];
        for (v, list) in occurrences.iter_mut().enumerate() {
            for (lowered, row) in times.iter().enumerate() {
                let before = list.binary_search_by_key(&lowered, |entry| entry.monomial);
                let power = before.map_or(1, |at| list[at].power + 1);
                even[row[v]] &= power.is_multiple_of(2);
                list.push(Occurrence { monomial: row[v], power, lowered });
            }
        }
        let most_factors = factors.iter().map(Vec::len).max().unwrap_or(0);
        Self { starts, degrees, factors, occurrences, even, most_factors }
    }

    pub(crate) fn degree(&self) -> usize {
        self.starts.len() - 2
    }

    pub(crate) fn count(&self) -> usize {
        self.degrees.len()
    }

    /// The monomials of exactly this degree.
    pub(super) fn of_degree(&self, degree: usize) -> Range<usize> {
        self.starts[degree]..self.starts[degree + 1]
    }

    /// For each variable, the sum of |coefficient| times its power over the terms of top degree.
    pub(crate) fn top_weights<'a>(&'a self, top: &'a [f64]) -> impl Iterator<Item = f64> {
        let first = self.starts[self.degree()];
        self.occurrences.iter().map(move |list| {
            let terms = list.iter().rev().take_while(|entry| entry.monomial >= first);
            terms.map(|entry| entry.power as f64 * top[entry.monomial - first].abs()).sum()
        })
    }

    /// The power of each variable in each monomial.
    #[cfg(test)]
    pub(super) fn powers(&self) -> Vec<Vec<usize>> {
        let mut powers = vec![vec![0; self.occurrences.len()]; self.count()];
        for (v, list) in self.occurrences.iter().enumerate() {
            list.iter().for_each(|entry| powers[entry.monomial][v] = entry.power);
        }
        powers
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn the_tables_agree_with_adding_exponents() {
        for (variables, degree, count) in [(1, 6, 7), (2, 5, 21), (4, 4, 70), (3, 0, 1), (0, 3, 1)] {
            let basis = Basis::new(variables, degree);
            let powers = basis.powers();
            assert_eq!(powers.iter().collect::<BTreeSet<_>>().len(), count);
            assert_eq!(Basis::approx_count(variables, degree), count as f64);
            for (monomial, exponents) in powers.iter().enumerate().skip(1) {
                assert_eq!(exponents.iter().sum::<usize>() as f64, basis.degrees[monomial]);
                assert_eq!(basis.even[monomial], exponents.iter().all(|power| power % 2 == 0));
                let pairs: BTreeSet<_> = basis.factors[monomial].iter().collect();
                assert_eq!(basis.factors[monomial].len(), pairs.len());
                assert_eq!(pairs.len() + 2, exponents.iter().map(|power| power + 1).product::<usize>());
                for &[left, right] in pairs {
                    let sum = powers[left as usize].iter().zip(&powers[right as usize]).map(|(a, b)| a + b);
                    assert!(sum.eq(exponents.iter().copied()));
                }
            }
            for list in &basis.occurrences {
                assert!(list.is_sorted_by_key(|entry| entry.monomial));
            }
        }
    }
}
