//! Linear combinations of rows, and products of truncated series (proofs/kernel-rows.md).

use super::lanes::Lanes;

/// Rows of one width in one allocation, padded with zeros to whole vectors.
#[derive(Clone, Debug)]
pub(crate) struct Rows {
    width: usize,
    stride: usize,
    data: Vec<[f64; 4]>,
}

impl Rows {
    pub(crate) fn zeros(count: usize, width: usize) -> Self {
        let stride = width.div_ceil(4);
        Self { width, stride, data: vec![[0.0; 4]; count * stride] }
    }

    pub(crate) fn width(&self) -> usize {
        self.width
    }

    pub(crate) fn clear(&mut self) {
        self.data.fill([0.0; 4]);
    }

    #[inline]
    pub(crate) fn row(&self, index: usize) -> &[f64] {
        &self.data[index * self.stride..][..self.stride].as_flattened()[..self.width]
    }

    #[inline]
    pub(crate) fn row_mut(&mut self, index: usize) -> &mut [f64] {
        &mut self.data[index * self.stride..][..self.stride].as_flattened_mut()[..self.width]
    }

    /// Adds `factor * row` for each of `terms` to row `target`, in order, with one rounding each.
    #[inline]
    pub(crate) fn combine(&mut self, target: usize, terms: impl Terms) {
        let mut column = 0;
        while column + 8 <= self.stride {
            column += self.combine_columns::<8>(target, column, terms.clone());
        }
        if column + 4 <= self.stride {
            column += self.combine_columns::<4>(target, column, terms.clone());
        }
        match self.stride - column {
            3 => self.combine_columns::<3>(target, column, terms),
            2 => self.combine_columns::<2>(target, column, terms),
            1 => self.combine_columns::<1>(target, column, terms),
            _ => 0,
        };
    }

    #[inline(always)]
    fn combine_columns<const V: usize>(&mut self, target: usize, column: usize, terms: impl Terms) -> usize {
        let start = target * self.stride + column;
        let first = &self.data[start..start + V];
        let mut sums: [Lanes; V] = std::array::from_fn(|v| Lanes::new(first[v]));
        for (factor, row) in terms {
            let from = row * self.stride + column;
            let source = &self.data[from..from + V];
            for v in 0..V {
                sums[v] = sums[v].add_product(factor, Lanes::new(source[v]));
            }
        }
        for (out, sum) in self.data[start..start + V].iter_mut().zip(sums) {
            *out = sum.values();
        }
        V
    }

    /// For each of the `K` rows from `first`: the sum of `term` over its entries, and the same for
    /// the rounded sum of the rows up to it.
    #[inline(always)]
    pub(super) fn sums<const K: usize>(&self, first: usize, term: impl Fn(Lanes, Lanes) -> Lanes) -> [[f64; 2]; K] {
        let zero = Lanes::new([0.0; 4]);
        let rows = &self.data[first * self.stride..][..K * self.stride];
        let mut sums = [[zero; 2]; K];
        for column in 0..self.stride {
            let mut partial = zero;
            for (k, sums) in sums.iter_mut().enumerate() {
                let entries = Lanes::new(rows[k * self.stride + column]);
                partial = partial.add_product(1.0, entries);
                *sums = [term(sums[0], entries), term(sums[1], partial)];
            }
        }
        let mut out = [[0.0; 2]; K];
        for (out, sums) in out.as_flattened_mut().iter_mut().zip(sums.as_flattened()) {
            let [a, b, c, d] = sums.values();
            *out = (a + c) + (b + d);
        }
        out
    }

    /// Adds `factor * row` for each of `terms` to `out`, in order, with one rounding each.
    pub(crate) fn combine_into(&self, out: &mut [f64], terms: impl Terms) {
        for (factor, row) in terms {
            for (sum, &x) in out.iter_mut().zip(self.row(row)) {
                *sum = factor.mul_add(x, *sum);
            }
        }
    }
}

/// Pairs of a factor and a row index.
pub(crate) trait Terms: Iterator<Item = (f64, usize)> + Clone {}

impl<T: Iterator<Item = (f64, usize)> + Clone> Terms for T {}

/// The first `K` coefficients of the sum of `a * (weight * b)` over `pairs` of series.
///
/// No term meets more than `K * pairs + 5` roundings. `K` is 1, 4, 8 or 12.
#[inline(always)]
pub(crate) fn convolve<'a, const K: usize>(pairs: impl Iterator<Item = (&'a [f64; K], f64, &'a [f64; K])>) -> [f64; K] {
    const { assert!(K == 1 || (K.is_multiple_of(4) && K <= 12)) };
    let mut out = [0.0; K];
    if K == 1 {
        out[0] = pairs.fold(0.0, |sum, (a, weight, b)| a[0].mul_add(weight * b[0], sum));
        return out;
    }
    // sums[shift][v] collects coefficients 4v + shift onwards, so that every load is a whole vector.
    let zero = Lanes::new([0.0; 4]);
    let mut sums = [[zero; 3]; 4];
    for (a, weight, b) in pairs {
        let chunks = b.as_chunks::<4>().0;
        let mut b = [zero; 3];
        for v in 0..K / 4 {
            b[v] = Lanes::new(chunks[v]).times(weight);
        }
        // Spelt out, since the sums stay in registers only if every index is a constant.
        macro_rules! add {
            ($j:literal: $($v:literal)*) => {$(
                if $v < K / 4 {
                    sums[$j % 4][$v] = sums[$j % 4][$v].add_product(a[$j % K], b[$v - $j / 4]);
                }
            )*};
            ($($j:literal),* => $vs:tt) => {$(add!(@ $j $vs);)*};
            (@ $j:literal [$($v:literal)*]) => {add!($j: $($v)*)};
        }
        add!(0, 1, 2, 3 => [0 1 2]);
        add!(4, 5, 6, 7 => [1 2]);
        add!(8, 9, 10, 11 => [2]);
    }
    for (shift, sum) in sums.into_iter().enumerate() {
        let values = sum.map(Lanes::values);
        for (total, value) in out[shift..].iter_mut().zip(values.as_flattened()) {
            *total += value;
        }
    }
    out
}

#[cfg(test)]
mod tests {
    use rug::Rational;

    use super::*;
    use crate::number::kernel::bounds::{TINY, gamma};
    use crate::number::kernel::testing::{exact, scaled, scales};

    /// Asserts the kernels' error bound, unless the result shows that it overflowed.
    fn assert_close(computed: f64, terms: &[Rational], roundings: usize) {
        if computed.is_finite() {
            let sum: Rational = terms.iter().sum();
            let size: Rational = terms.iter().map(|term| term.clone().abs()).sum();
            assert!((exact(computed) - sum).abs() <= size * exact(gamma(roundings)) + exact(TINY));
        } else {
            assert!(terms.iter().any(|term| term.clone().abs() > 1e300));
        }
    }

    #[test]
    fn combinations_meet_their_error_bound() {
        let mut rng = fastrand::Rng::with_seed(3);
        for (left, right) in scales() {
            let width = rng.usize(1..70);
            let mut rows = Rows::zeros(7, width);
            for row in 1..7 {
                rows.row_mut(row).fill_with(|| scaled(&mut rng, right));
            }
            let mut terms: Vec<_> = (1..7).map(|row| (scaled(&mut rng, left), row)).collect();
            // All but the last bit of the first term cancels.
            terms.push((-terms[0].0.next_up(), 1));
            rows.combine(0, terms.iter().copied());
            let mut plain = vec![0.0; width];
            rows.combine_into(&mut plain, terms.iter().copied());
            for (column, plain) in plain.into_iter().enumerate() {
                let term = |&(factor, row): &(f64, usize)| exact(factor) * exact(rows.row(row)[column]);
                let products: Vec<_> = terms.iter().map(term).collect();
                assert_close(rows.row(0)[column], &products, terms.len());
                assert_close(plain, &products, terms.len());
            }
        }
    }

    fn check_convolution<const K: usize>() {
        let mut rng = fastrand::Rng::with_seed(4);
        for (left, right) in scales() {
            let mut series = |scale| std::array::from_fn::<_, K, _>(|_| scaled(&mut rng, scale));
            let mut pairs = vec![(series(left), series(right)), (series(left), series(right))];
            pairs.push((pairs[0].0.map(|x| -x.next_up()), pairs[0].1));
            let out = convolve(pairs.iter().map(|(a, b)| (a, 3.0, b)));
            for (k, &computed) in out.iter().enumerate() {
                let products: Vec<Rational> =
                    pairs.iter().flat_map(|(a, b)| (0..=k).map(move |j| exact(a[j]) * exact(b[k - j]) * 3)).collect();
                assert_close(computed, &products, K * pairs.len());
            }
        }
    }

    #[test]
    fn convolutions_meet_their_error_bound() {
        check_convolution::<1>();
        check_convolution::<8>();
        check_convolution::<12>();
    }
}
