//! Derivatives. Wherever an expression and its derivative are both defined, the one has the other as derivative.

use super::{Expr, Function, Leaf, Node};

impl Expr {
    /// The partial derivative. Unknown functions count as leaves of their own, so for [`Leaf::Time`] this is the
    /// derivative in time only if none occurs.
    pub(crate) fn derivative(&self, leaf: Leaf) -> Self {
        (self.rate(&|other| (other == leaf).then(|| Self::constant(1)))).unwrap_or_else(|| Self::constant(0))
    }

    /// The derivative along solutions of `x' = field`; `None` if an unknown function occurs in `self`.
    /// The result keeps the term `0 * self`, so it is defined only where `self` is.
    pub(crate) fn along(&self, field: &[Self]) -> Option<Self> {
        if self.uses_unknowns() {
            return None;
        }
        let rate = self.rate(&|leaf| match leaf {
            Leaf::Var(index) => field.get(index).cloned(),
            Leaf::Time => Some(Self::constant(1)),
            Leaf::Param(_) | Leaf::Unknown(_) => None,
        });
        Some(Self::sum(rate.into_iter().chain([Self::constant(0) * self.clone()])))
    }

    /// The chain rule, given each leaf's rate of change. `None` stands for zero.
    fn rate(&self, of_leaf: &impl Fn(Leaf) -> Option<Self>) -> Option<Self> {
        let total = |terms: Vec<Self>| (!terms.is_empty()).then(|| Self::sum(terms));
        match self.node() {
            Node::Neg(inner) => Some(-inner.rate(of_leaf)?),
            Node::Sum(terms) => total(terms.iter().filter_map(|term| term.rate(of_leaf)).collect()),
            Node::Product(factors) => {
                // Halving keeps the result at n log n nodes for n factors.
                let (left, right) = factors.split_at(factors.len() / 2);
                let [left, right] = [left, right].map(|half| Self::product(half.to_vec()));
                let first = left.rate(of_leaf).map(|rate| rate * right.clone());
                let second = right.rate(of_leaf).map(|rate| left * rate);
                total(first.into_iter().chain(second).collect())
            }
            Node::Div(top, bottom) => {
                let first = top.rate(of_leaf).map(|rate| rate / bottom.clone());
                let second = (bottom.rate(of_leaf)).map(|rate| -(top.clone() * rate / bottom.powi(2)));
                total(first.into_iter().chain(second).collect())
            }
            Node::Pow(base, 0) => Some(Self::constant(0) * base.rate(of_leaf)?),
            Node::Pow(base, exponent) => {
                Some(Self::product([Self::constant(*exponent), base.powi(exponent - 1), base.rate(of_leaf)?]))
            }
            Node::Call(function, argument) => {
                let rate = argument.rate(of_leaf)?;
                Some(match function {
                    Function::Sin => Self::call(Function::Cos, argument.clone()) * rate,
                    Function::Cos => -(Self::call(Function::Sin, argument.clone()) * rate),
                    Function::Exp => self.clone() * rate,
                    Function::Ln => rate / argument.clone(),
                    Function::Sqrt => rate / (Self::constant(2) * self.clone()),
                })
            }
            _ => of_leaf(self.as_leaf()?),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::expr::normal::Normal;
    use crate::number::Range;
    use crate::testing::expression;

    #[test]
    fn derivatives_match_the_tables() {
        for (function, derivative) in [
            ("x^3*y", "3*x^2*y"),
            ("x*x*y*x*2", "6*x^2*y"),
            ("y/(1+x)", "-y/(1+x)^2"),
            ("x^-2", "-2/x^3"),
            ("sin(2*x) + cos(x)", "2*cos(2*x) - sin(x)"),
            ("exp(x^2) - ln(3*x)", "2*x*exp(x^2) - 1/x"),
            ("sqrt(x)", "1/(2*sqrt(x))"),
        ] {
            let difference = expression(function).derivative(Leaf::Var(0)) - expression(derivative);
            assert!(Normal::of(&difference).unwrap().is_zero(), "{function}");
        }
    }

    #[test]
    fn the_derivative_along_solutions_keeps_the_domain() {
        let rate = expression("ln(x) + t").along(&[expression("x")]).unwrap();
        assert_eq!(rate.range(&|_| Some(Range::point(2))), Ok(Range::point(2)));
        assert!(rate.range(&|_| Some(Range::point(-2))).is_err());
        assert_eq!(expression("f*x").along(&[expression("x")]), None);
    }
}
