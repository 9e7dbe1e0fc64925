//! Lotka-Volterra coefficients, and how to read them off a field.

use super::System;
use crate::expr::normal::{Atom, Normal};
use crate::expr::{Expr, Leaf, Node};

/// `x_i' = x_i (growth_i + sum_j interaction_ij x_j)`. No coefficient depends on the state.
#[derive(Debug, Clone)]
pub(crate) struct LotkaVolterra {
    pub(crate) growth: Vec<Expr>,
    pub(crate) interaction: Vec<Vec<Expr>>,
}

/// `x_i' = x_i (a_i - b_i Y)`, `y_j' = y_j (d_j X - c_j)`, with the totals `X` and `Y`. The prey come first.
#[derive(Debug, Clone)]
pub(crate) struct PredatorPrey {
    pub(crate) a: Vec<Expr>,
    pub(crate) b: Vec<Expr>,
    pub(crate) c: Vec<Expr>,
    pub(crate) d: Vec<Expr>,
}

/// Why a system was not found to have a shape.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Misfit {
    pub(crate) reason: String,
    /// Whether it is proved not to have the shape, rather than not recognised.
    pub(crate) certain: bool,
}

impl LotkaVolterra {
    pub(crate) fn coefficients(&self) -> impl Iterator<Item = &Expr> {
        self.growth.iter().chain(self.interaction.iter().flatten())
    }

    pub(super) fn field(&self) -> Vec<Expr> {
        let state: Vec<_> = (0..self.growth.len()).map(Expr::var).collect();
        let equation = |((x, growth), row): ((&Expr, &Expr), &Vec<Expr>)| {
            let effects = row.iter().zip(&state).map(|(entry, other)| entry.clone() * other.clone());
            x.clone() * Expr::sum(std::iter::once(growth.clone()).chain(effects))
        };
        (state.iter().zip(&self.growth).zip(&self.interaction)).map(equation).collect()
    }
}

impl PredatorPrey {
    pub(super) fn field(&self) -> Vec<Expr> {
        let (prey, all) = (self.a.len(), self.a.len() + self.c.len());
        let [eaten, eaters] = [0..prey, prey..all].map(|group| Expr::sum(group.map(Expr::var)));
        let prey_rates = (self.a.iter().zip(&self.b)).map(|(a, b)| a.clone() - b.clone() * eaters.clone());
        let predator_rates = (self.c.iter().zip(&self.d)).map(|(c, d)| d.clone() * eaten.clone() - c.clone());
        (prey_rates.chain(predator_rates).enumerate()).map(|(index, rate)| Expr::var(index) * rate).collect()
    }

    pub(super) fn lotka_volterra(&self) -> LotkaVolterra {
        let zero = Expr::constant(0);
        let row = |on_prey: &Expr, on_predators: &Expr| {
            [vec![on_prey.clone(); self.a.len()], vec![on_predators.clone(); self.c.len()]].concat()
        };
        LotkaVolterra {
            growth: (self.a.iter().cloned()).chain(self.c.iter().map(|c| -c.clone())).collect(),
            interaction: (self.b.iter().map(|b| row(&zero, &-b.clone())))
                .chain(self.d.iter().map(|d| row(d, &zero)))
                .collect(),
        }
    }
}

/// Whether the state occurs only under sums, products, whole powers and numerators. Then the expression is a
/// polynomial in the state, and its domain does not depend on the state.
fn is_polynomial_in_state(expr: &Expr) -> bool {
    match expr.node() {
        _ if !expr.uses_variables() => true,
        Node::Div(top, bottom) => !bottom.uses_variables() && is_polynomial_in_state(top),
        Node::Call(..) | Node::Pow(_, ..0) => false,
        node => node.children().all(is_polynomial_in_state),
    }
}

/// Reads the coefficients off the field, as its derivatives at the origin.
pub(super) fn lotka_volterra(system: &System) -> Result<LotkaVolterra, Misfit> {
    let size = system.dimension();
    let zero = Expr::constant(0);
    let at_origin = |expr: &Expr| expr.substitute(&|leaf| matches!(leaf, Leaf::Var(_)).then(|| zero.clone()));
    let mut model = LotkaVolterra { growth: Vec::new(), interaction: Vec::new() };
    for (i, equation) in system.field().iter().enumerate() {
        let name = &system.names()[i];
        let misfit = |certain| Misfit {
            reason: format!(
                "the equation of {name} is not written as {name} times a linear function of the populations"
            ),
            certain,
        };
        if !is_polynomial_in_state(equation) {
            return Err(misfit(false));
        }
        let normal = Normal::of(equation).map_err(|_| misfit(false))?;
        let own = Leaf::Var(i);
        let slope = equation.derivative(own);
        let mut row = vec![zero.clone(); size];
        for (monomial, cofactor) in normal.numerator().collect(|atom| matches!(atom, Atom::Leaf(Leaf::Var(_)))) {
            let powers: Vec<_> = monomial.powers().map(|(atom, power)| (atom.to_expr().as_leaf(), power)).collect();
            match powers[..] {
                [(Some(only), 1)] if only == own => {}
                [(Some(only), 2)] if only == own => row[i] = at_origin(&slope.derivative(own)) / Expr::constant(2),
                [(Some(Leaf::Var(a)), 1), (Some(Leaf::Var(b)), 1)] if a == i || b == i => {
                    row[a + b - i] = at_origin(&slope.derivative(Leaf::Var(a + b - i)));
                }
                _ => return Err(misfit(cofactor.as_rational().is_some())),
            }
        }
        // The zero term is defined exactly where the equation is, so no cancelled singularity is lost.
        model.growth.push(at_origin(&slope) + zero.clone() * at_origin(equation));
        model.interaction.push(row);
    }
    Ok(model)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::number::Range;
    use crate::testing::{expression, q};

    fn system(equations: &[&str]) -> System {
        System::from_field(equations.iter().map(|text| expression(text)).collect())
    }

    #[test]
    fn coefficients_are_read_off_any_spelling() {
        let system = system(&["2*x*(1 - (x + 3*y)/4)", "y*x - y"]);
        let found = system.lotka_volterra().unwrap().coefficients().cloned();
        assert!(found.eq(["2", "-1", "-1/2", "-3/2", "1", "0"].map(|text| Expr::constant(q(text)))));
    }

    #[test]
    fn other_fields_do_not_fit() {
        assert!(system(&["x - x^3"]).lotka_volterra().unwrap_err().certain);
        assert!(system(&["x*(1 - x) + 1"]).lotka_volterra().unwrap_err().certain);
        assert!(!system(&["x*(1 - x)*(x - 2)/(x - 2)"]).lotka_volterra().unwrap_err().certain);
    }

    #[test]
    fn a_cancelled_singularity_stays_in_the_coefficients() {
        let system = system(&["x*(1 - x) + 1/(t - 3) - 1/(t - 3)"]);
        let growth = &system.lotka_volterra().unwrap().growth[0];
        assert_eq!(growth.range(&|_| Some(Range::point(2))), Ok(Range::point(1)));
        assert!(growth.range(&|_| Some(Range::point(3))).is_err());
    }
}
