//! The toxicant model, for proofs/coq/CheckToxicant.v. Each witness is an equilibrium, which the parameters fix.

use super::syntax::{self, rational, real};
use super::{Checked, EXISTENCE, NOT_RATIONAL, Omission, PROSE_ONLY, Theory};
use crate::certificate::Record;
use crate::expr::Expr;
use crate::expr::normal::Normal;
use crate::model::{Burden, Form, System, Theorem, Verdict};
use crate::number::Rational;

const NOT_POSITIVE: Omission = "the Coq theorem needs positive parameters";

/// The parameters that both systems have, by their names in the paper.
const SHARED: [&str; 7] = ["a", "A", "alpha", "b", "B", "beta", "r1"];

pub(super) fn theory_of(system: &System) -> Result<Box<dyn Theory + '_>, Omission> {
    let Form::Toxicant(model) = system.form() else { return Err("the model is not of kind `toxicant`") };
    let value = |expr: &Expr| Normal::of(expr).ok().and_then(|normal| normal.as_rational()).ok_or(NOT_RATIONAL);
    let positive = |expr: &Expr| Some(value(expr)?).filter(|value| *value > 0).ok_or(NOT_POSITIVE);
    let shared = [
        positive(&model.a)?,
        positive(&model.big_a)?,
        positive(&model.alpha)?,
        positive(&model.b)?,
        positive(&model.big_b)?,
        positive(&model.beta)?,
        positive(&model.r1)?,
    ];
    let legend = syntax::legend(["x", "y", "c"].map(String::from).iter().zip(system.names()));
    Ok(match &model.burden {
        Burden::Constant(c0) => {
            let c0 = Some(value(c0)?).filter(|c0| *c0 >= 0).ok_or(NOT_POSITIVE)?;
            Box::new(ConstantBurden { shared, c0, legend })
        }
        Burden::Dynamic { gamma, theta, a1, environment, l1, l2 } => {
            let uptake = [
                positive(&(gamma.clone() * theta.clone()))?,
                positive(&(a1.clone() * environment.clone()))?,
                positive(&(l1.clone() + l2.clone()))?,
            ];
            Box::new(MovingBurden { shared, uptake, legend })
        }
    })
}

fn constants<'a>(names: impl IntoIterator<Item = &'a str>, values: impl IntoIterator<Item = &'a Rational>) -> String {
    (names.into_iter().zip(values))
        .map(|(name, value)| format!("Definition {name} : R := {}.\n", real(value)))
        .collect()
}

fn arguments<'a>(values: impl IntoIterator<Item = &'a Rational>) -> String {
    values.into_iter().map(rational).collect::<Vec<_>>().join(" ")
}

/// A theorem whose lemma finds all its arguments in the computation.
fn by_lemma(meaning: &'static str, statement: impl Into<String>, check: String, lemma: &str) -> Checked {
    let proof = format!("exact ({lemma} checked).");
    Checked { meaning, statement: statement.into(), check, proof }
}

/// System (2).
struct ConstantBurden {
    shared: [Rational; 7],
    c0: Rational,
    legend: String,
}

impl ConstantBurden {
    fn check(&self, checker: &str) -> String {
        format!("{checker} {}", arguments(self.shared.iter().chain([&self.c0])))
    }

    /// The growth rate of x alone.
    fn exposed_growth(&self) -> Rational {
        let [a, .., r1] = &self.shared;
        a - r1.clone() * &self.c0
    }

    /// A positive equilibrium with `x > b / B`.
    fn coexistence(&self) -> Option<[Rational; 2]> {
        let [_, big_a, alpha, b, big_b, beta, _] = &self.shared;
        let determinant = big_a.clone() * big_b - alpha.clone() * beta;
        let numerator = self.exposed_growth() * big_b - alpha.clone() * b;
        let (near, far) = (b.clone() / big_b, b.clone() / beta);
        let x = match (determinant == 0, numerator == 0) {
            (false, _) => numerator / determinant,
            // The nullclines coincide.
            (true, true) => (near.clone() + &far) / 2u32,
            (true, false) => return None,
        };
        let y = (b - beta.clone() * &x) / big_b;
        (near < x && x < far).then_some([x, y])
    }

    /// Whether one species can invade the other's feasible equilibrium.
    fn invades(&self) -> bool {
        let [_, big_a, alpha, b, big_b, beta, _] = &self.shared;
        let growth = self.exposed_growth();
        alpha.clone() * b / big_b < growth || growth >= 0 && beta.clone() * growth / big_a < *b
    }
}

fn statement_3_2(threshold: &str) -> String {
    format!(
        "forall t0 x y limit, solution t0 x y -> tends_to x limit -> {threshold} < limit ->\n    \
         tends_to y 0 /\\ limit = (a - r1 * c0) / A"
    )
}

const STATEMENT_3_1: &str = "\
forall t0 x y, solution t0 x y ->
    forall limit, tends_to y limit -> (a - r1 * c0) / alpha < limit ->
    tends_to x 0 /\\ limit = b / B";

const NEGATION_OF_3_3: &str = "\
let stable xe ye := exists eps, 0 < eps /\\ forall x y, solution 0 x y ->
    Rabs (x 0 - xe) < eps -> Rabs (y 0 - ye) < eps -> tends_to x xe /\\ tends_to y ye in
  ~ (stable ((a - r1 * c0) / A) 0 /\\ stable 0 (b / B))";

impl Theory for ConstantBurden {
    fn module(&self) -> &'static str {
        "ConstantBurden"
    }

    fn definitions(&self) -> String {
        format!(
            "{}\n{}(* A positive solution of the case's system, from time t0 on. *)\n\
             Definition solution (t0 : R) (x y : R -> R) : Prop :=\n  forall t, t0 <= t ->\n    \
             grows_at x t (a - r1 * c0 - A * x t - alpha * y t) /\\\n    \
             grows_at y t (b - B * y t - beta * x t).\n",
            constants(SHARED.into_iter().chain(["c0"]), self.shared.iter().chain([&self.c0])),
            self.legend
        )
    }

    fn existence(&self) -> Option<Checked> {
        Some(by_lemma(
            EXISTENCE,
            "forall t0 x0 y0, 0 < x0 -> 0 < y0 ->\n    exists x y, solution t0 x y /\\ x t0 = x0 /\\ y t0 = y0",
            self.check("check_toxicant"),
            "toxicant_existence_checked",
        ))
    }

    fn theorem(&self, theorem: Theorem, record: &Record) -> Result<Checked, Omission> {
        Ok(match (theorem, record.finding().verdict()) {
            (Theorem::Toxicant31, Verdict::Proved) => {
                by_lemma("Theorem 3.1 holds here.", STATEMENT_3_1, self.check("check_toxicant"), "toxicant_3_1_checked")
            }
            (Theorem::Toxicant32Corrected, Verdict::Proved) => by_lemma(
                "Theorem 3.2 holds here with b / beta for b / B.",
                statement_3_2("b / beta"),
                self.check("check_toxicant"),
                "toxicant_3_2_corrected_checked",
            ),
            (Theorem::Toxicant32, Verdict::Proved) => by_lemma(
                "Theorem 3.2 holds here as printed.",
                statement_3_2("b / B"),
                self.check("check_no_coexistence"),
                "toxicant_3_2_checked",
            ),
            (Theorem::Toxicant32, Verdict::Refuted) => {
                let point = self.coexistence().ok_or(PROSE_ONLY)?;
                let check =
                    format!("{}\n    (* the equilibrium *) {}", self.check("check_coexistence"), arguments(&point));
                let meaning = "Theorem 3.2 fails here: a constant solution keeps both species.";
                by_lemma(meaning, format!("~ {}", statement_3_2("b / B")), check, "toxicant_3_2_refuted_checked")
            }
            (Theorem::Toxicant33, Verdict::Refuted) if self.invades() => by_lemma(
                "Remark 3.3 fails here: the axial equilibria are not both stable.",
                NEGATION_OF_3_3,
                self.check("check_invasion"),
                "toxicant_3_3_refuted_checked",
            ),
            _ => return Err(PROSE_ONLY),
        })
    }
}

/// System (5).
struct MovingBurden {
    shared: [Rational; 7],
    /// `gamma theta`, `a1 cE` and `L1 + L2`.
    uptake: [Rational; 3],
    legend: String,
}

impl MovingBurden {
    fn check(&self, checker: &str) -> String {
        format!("{checker} {}", arguments(self.shared.iter().chain(&self.uptake)))
    }

    /// The one point that solves (i) to (iii), if it meets the printed inequalities and a population in it is negative.
    fn infeasible_point(&self) -> Option<[Rational; 3]> {
        let ([a, big_a, alpha, b, big_b, beta, r1], [g, h, loss]) = (&self.shared, &self.uptake);
        let (growth, crowding) = (a - r1.clone() * h / loss, big_a + r1.clone() * g / loss);
        let determinant = Some(crowding * big_b - alpha.clone() * beta).filter(|determinant| *determinant != 0)?;
        let x = (growth * big_b - alpha.clone() * b) / determinant;
        let (y, c) = ((b - beta.clone() * &x) / big_b, (h + g.clone() * &x) / loss);
        let left = a - r1.clone() * &c;
        let assumed = left > 0 && left / beta < b.clone() / big_b;
        (assumed && (x < 0 || y < 0)).then_some([x, y, c])
    }
}

const NEGATION_OF_4_1: &str = "\
let components xe ye ce :=
    ce = (h + g * xe) / L /\\ xe = (a - r1 * ce - alpha * ye) / A /\\ ye = (b - beta * xe) / B in
  ~ forall t0 x y c limit xe ye ce,
    solution t0 x y c -> tends_to c limit -> components xe ye ce ->
    (h + g * xe) / L < a / r1 /\\ (a - r1 * ce) / beta < b / B ->
    exists xf yf cf, components xf yf cf /\\ 0 <= xf /\\ 0 <= yf /\\ 0 <= cf";

impl Theory for MovingBurden {
    fn module(&self) -> &'static str {
        "MovingBurden"
    }

    fn definitions(&self) -> String {
        format!(
            "(* In the paper's terms g = gamma theta, h = a1 cE and L = L1 + L2. *)\n\
             {}\n{}(* A positive solution of the case's system, from time t0 on. *)\n\
             Definition solution (t0 : R) (x y c : R -> R) : Prop :=\n  forall t, t0 <= t ->\n    \
             grows_at x t (a - r1 * c t - A * x t - alpha * y t) /\\\n    \
             grows_at y t (b - B * y t - beta * x t) /\\\n    \
             0 < c t /\\ is_derive c t (g * x t + h - L * c t).\n",
            constants(SHARED.into_iter().chain(["g", "h", "L"]), self.shared.iter().chain(&self.uptake)),
            self.legend
        )
    }

    fn existence(&self) -> Option<Checked> {
        Some(by_lemma(
            EXISTENCE,
            "forall t0 x0 y0 c0, 0 < x0 -> 0 < y0 -> 0 < c0 ->\n    \
             exists x y c, solution t0 x y c /\\ x t0 = x0 /\\ y t0 = y0 /\\ c t0 = c0",
            self.check("check_burden"),
            "burden_existence_checked",
        ))
    }

    fn theorem(&self, theorem: Theorem, record: &Record) -> Result<Checked, Omission> {
        if (theorem, record.finding().verdict()) != (Theorem::Toxicant41, Verdict::Refuted) {
            return Err(PROSE_ONLY);
        }
        let point =
            self.infeasible_point().ok_or("Coq refutes it only where the equilibrium has a negative population")?;
        Ok(by_lemma(
            "Theorem 4.1 fails here: its hypotheses hold, and no equilibrium with its components is feasible.",
            NEGATION_OF_4_1,
            format!("{}\n    (* the equilibrium *) {}", self.check("check_infeasible"), arguments(&point)),
            "toxicant_4_1_refuted_checked",
        ))
    }
}
