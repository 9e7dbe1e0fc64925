//! Every equilibrium, with its feasibility and its linear stability: part 2 of proofs/toxicant-dynamics.md.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use super::model::{Point, folded, over, zero};
use super::{Model, Regime};
use crate::expr::Expr;
use crate::rules::Finding;

const OPEN: &str = "these parameters do not settle its feasibility or its stability";

/// The sign, if it is the same on the whole box.
fn sign(model: &Model, value: &Expr) -> Option<Ordering> {
    let range = model.range(&folded(value.clone())).ok()?;
    Some(range.lo().cmp0()).filter(|low| *low == range.hi().cmp0())
}

/// An equilibrium of one species, whose other eigenvalues have negative real parts.
fn alone(model: &Model, invader: &str, rate: &Expr) -> Option<String> {
    let shown = model.range(rate).ok()?;
    Some(match sign(model, rate)? {
        Less => format!("a sink ({invader} grows there at the rate {shown})"),
        Greater => format!("a saddle ({invader} invades at the rate {shown})"),
        Equal => format!("borderline ({invader} grows there at the rate 0)"),
    })
}

fn empty(model: &Model) -> &'static str {
    match sign(model, &model.p) {
        Some(Equal) => "unstable, and borderline (one eigenvalue is 0)",
        Some(Greater) if !model.is_dynamic() => "a source",
        Some(_) => "a saddle",
        None => "unstable",
    }
}

fn exposed(model: &Model) -> Option<String> {
    match sign(model, &model.p)? {
        Greater => alone(model, model.names()[1], &over(&model.v, &model.crowding)),
        Equal => Some("the same as the empty state".into()),
        Less => Some("not feasible".into()),
    }
}

fn together(model: &Model) -> Option<String> {
    let kind = match model.regime().ok()? {
        Regime::Bistable => "a saddle",
        Regime::Coexistence if model.has_lyapunov_function() => "a sink, and it attracts every positive solution",
        Regime::Coexistence => match sign(model, &model.hurwitz(&model.crossing()))? {
            Greater => "a sink",
            Equal => "borderline (a Hopf point)",
            Less => "unstable (two eigenvalues have a positive real part)",
        },
        _ if sign(model, &model.u)? == Equal || sign(model, &model.v)? == Equal => "the same as one of the above",
        _ => "not feasible",
    };
    Some(kind.into())
}

/// Adds a note on each equilibrium, and its coordinates as figures.
pub(super) fn add(model: &Model, mut finding: Finding) -> Finding {
    let [x, y] = model.names();
    let invasion = over(&model.u, &model.given.big_b);
    let mut rows: Vec<(String, Point, Option<String>)> = vec![
        ("neither species".into(), model.at_rest(zero(), zero()), Some(empty(model).into())),
        (format!("{x} alone"), model.x_alone(), exposed(model)),
        (format!("{y} alone"), model.y_alone(), alone(model, x, &invasion)),
    ];
    let parallel = sign(model, &model.delta) == Some(Equal);
    if !parallel {
        rows.push(("both species".into(), model.crossing(), together(model)));
    }
    for (label, point, kind) in rows {
        let kind = kind.as_deref().unwrap_or(OPEN);
        let (Ok(at), Ok(coordinates)) = (model.show(&point), model.coordinates(&point)) else {
            finding = finding.with_note(format!("Equilibrium with {label}: {kind}."));
            continue;
        };
        finding = finding.with_note(format!("Equilibrium with {label}, {at}: {kind}."));
        // A note abbreviates long numbers, so these are given in full.
        if at.contains(['~', '[']) {
            for (name, value) in model.system.names().iter().zip(&coordinates) {
                finding = finding.with_figure(format!("{name} with {label}"), value);
            }
        }
    }
    match model.regime() {
        Ok(Regime::Line) => finding.with_note("Every point between the last two is a borderline equilibrium."),
        Ok(_) if parallel => finding.with_note("The nullclines are parallel, so there is no other equilibrium."),
        _ => finding,
    }
}
