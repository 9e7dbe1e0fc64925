//! Two competitors, one of them exposed to a toxicant: systems (2) and (5) of Buenavista et al. (2023).

use crate::expr::Expr;

/// `x' = x (a - r1 c - A x - alpha y)`, `y' = y (b - B y - beta x)`.
#[derive(Debug, Clone)]
pub(crate) struct Toxicant {
    pub(crate) a: Expr,
    pub(crate) big_a: Expr,
    pub(crate) alpha: Expr,
    pub(crate) b: Expr,
    pub(crate) big_b: Expr,
    pub(crate) beta: Expr,
    pub(crate) r1: Expr,
    pub(crate) burden: Burden,
}

/// The body burden `c`.
#[derive(Debug, Clone)]
pub(crate) enum Burden {
    /// System (2): `c = c0`.
    Constant(Expr),
    /// System (5): `c' = gamma theta x + a1 cE - (L1 + L2) c`.
    Dynamic { gamma: Expr, theta: Expr, a1: Expr, environment: Expr, l1: Expr, l2: Expr },
}

impl Toxicant {
    pub(super) fn field(&self) -> Vec<Expr> {
        let [x, y, c] = [0, 1, 2].map(Expr::var);
        let times = |coefficient: &Expr, value: &Expr| coefficient.clone() * value.clone();
        let (burden, uptake) = match &self.burden {
            Burden::Constant(c0) => (c0, None),
            Burden::Dynamic { gamma, theta, a1, environment, l1, l2 } => {
                let loss = times(&(l1.clone() + l2.clone()), &c);
                (&c, Some(Expr::sum([times(&times(gamma, theta), &x), times(a1, environment), -loss])))
            }
        };
        let exposed =
            Expr::sum([self.a.clone(), -times(&self.r1, burden), -times(&self.big_a, &x), -times(&self.alpha, &y)]);
        let spared = Expr::sum([self.b.clone(), -times(&self.big_b, &y), -times(&self.beta, &x)]);
        [x * exposed, y * spared].into_iter().chain(uptake).collect()
    }
}
