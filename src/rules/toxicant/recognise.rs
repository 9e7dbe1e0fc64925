//! Reading the coefficients of systems (2) and (5) off a model of any kind.

use crate::expr::Expr;
use crate::expr::normal::Normal;
use crate::model::{Burden, Form, LotkaVolterra, Misfit, System, Toxicant};

/// `x' = x (a - r c - A x - alpha y)`, `y' = y (b - B y - beta x)`, `c' = g x + h - L c`.
/// System (2) has `g = 0` and `L = 1`, and its `c` stays at `h`.
#[derive(Debug, Clone)]
pub(super) struct Coefficients {
    pub(super) a: Expr,
    pub(super) big_a: Expr,
    pub(super) alpha: Expr,
    pub(super) b: Expr,
    pub(super) big_b: Expr,
    pub(super) beta: Expr,
    pub(super) r: Expr,
    pub(super) g: Expr,
    pub(super) h: Expr,
    pub(super) l: Expr,
    /// Where `x`, `y` and, in system (5), `c` stand among the variables.
    pub(super) places: Vec<usize>,
    /// The name of the dose, and the `h` that one unit of it gives. `None` if the model names no toxicant.
    pub(super) dose: Option<(&'static str, Expr)>,
}

pub(super) fn coefficients(system: &System) -> Result<Coefficients, Misfit> {
    let found = match (system.form(), system.dimension()) {
        (Form::Toxicant(model), _) => return Ok(named(model)),
        (_, 2) => competitors(system.lotka_volterra().map_err(Misfit::clone)?, 0, 1),
        (_, 3) => spelt_out(system)?,
        (_, size) => {
            let reason = format!("the model has {size} variables, and the paper has two species and their burden");
            return Err(Misfit { reason, certain: true });
        }
    };
    if system.is_autonomous() {
        return Ok(found);
    }
    Err(Misfit { reason: "the coefficients are written as functions of time".into(), certain: false })
}

fn named(model: &Toxicant) -> Coefficients {
    let Toxicant { a, big_a, alpha, b, big_b, beta, r1: r, burden } = model.clone();
    let (g, h, l, places, dose) = match burden {
        Burden::Constant(c0) => (Expr::constant(0), c0, Expr::constant(1), vec![0, 1], ("c0", Expr::constant(1))),
        Burden::Dynamic { gamma, theta, a1, environment, l1, l2 } => {
            (gamma * theta, a1.clone() * environment, l1 + l2, vec![0, 1, 2], ("cE", a1))
        }
    };
    Coefficients { a, big_a, alpha, b, big_b, beta, r, g, h, l, places, dose: Some(dose) }
}

/// Species `x` and `y` of a Lotka-Volterra system, with no toxicant.
fn competitors(model: &LotkaVolterra, x: usize, y: usize) -> Coefficients {
    let harm = |i: usize, j: usize| -model.interaction[i][j].clone();
    Coefficients {
        a: model.growth[x].clone(),
        big_a: harm(x, x),
        alpha: harm(x, y),
        b: model.growth[y].clone(),
        big_b: harm(y, y),
        beta: harm(y, x),
        r: Expr::constant(0),
        g: Expr::constant(0),
        h: Expr::constant(0),
        l: Expr::constant(1),
        places: vec![x, y],
        dose: None,
    }
}

/// System (5), in any order of the variables: with `c'` multiplied by `c` it is a Lotka-Volterra system in which
/// `y` and `c` do not act on each other.
fn spelt_out(system: &System) -> Result<Coefficients, Misfit> {
    let mut certain = true;
    for [x, y, c] in [[0, 1, 2], [1, 0, 2], [0, 2, 1], [2, 0, 1], [1, 2, 0], [2, 1, 0]] {
        let mut field = system.field().to_vec();
        field[c] = Expr::var(c) * field[c].clone();
        let (parameters, unknowns) = (system.parameters().to_vec(), system.unknowns().to_vec());
        let scaled = System::new(system.names().to_vec(), Form::Field(field), parameters, unknowns);
        let model = match scaled.lotka_volterra() {
            Ok(model) => model,
            Err(misfit) => {
                certain &= misfit.certain;
                continue;
            }
        };
        let effect = |i: usize, j: usize| model.interaction[i][j].clone();
        let unwanted = [effect(y, c), effect(c, y)].map(|entry| Normal::of(&entry).ok()?.as_rational());
        if unwanted.iter().all(|entry| entry.as_ref().is_some_and(|value| *value == 0)) {
            return Ok(Coefficients {
                r: -effect(x, c),
                g: effect(c, x),
                h: model.growth[c].clone(),
                l: -effect(c, c),
                places: vec![x, y, c],
                dose: Some(("the uptake a1 cE", Expr::constant(1))),
                ..competitors(model, x, y)
            });
        }
        certain &= unwanted.iter().flatten().any(|value| *value != 0);
    }
    Err(Misfit { reason: "the equations are not those of system (5), in any order of the variables".into(), certain })
}
