//! Tuples of positive rationals in order of complexity: the sum over the entries of numerator + denominator - 2.

use std::iter::once;

use crate::number::Rational;

fn rationals(complexity: u32) -> impl Iterator<Item = Rational> {
    let sum = complexity + 2;
    (1..sum).map(move |bottom| (Rational::from((sum - bottom, bottom)), bottom)).filter_map(|(value, bottom)| {
        let in_lowest_terms = *value.denom() == bottom;
        in_lowest_terms.then_some(value)
    })
}

/// Each tuple of this size and complexity, once.
pub(super) fn of_complexity(size: usize, complexity: u32) -> Box<dyn Iterator<Item = Vec<Rational>>> {
    if size == 0 {
        return Box::new((complexity == 0).then(Vec::new).into_iter());
    }
    Box::new((0..=complexity).rev().flat_map(move |own| {
        rationals(own).flat_map(move |first| {
            of_complexity(size - 1, complexity - own).map(move |rest| once(first.clone()).chain(rest).collect())
        })
    }))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_tuple_comes_once_and_the_simplest_first() {
        let shown = |tuple: Vec<Rational>| tuple.iter().map(Rational::to_string).collect::<Vec<_>>().join(" ");
        let pairs: Vec<_> = (0..3).flat_map(|complexity| of_complexity(2, complexity)).map(shown).collect();
        let expected = "1 1,2 1,1/2 1,1 2,1 1/2,3 1,1/3 1,2 2,2 1/2,1/2 2,1/2 1/2,1 3,1 1/3";
        assert_eq!(pairs.join(","), expected);
    }
}
