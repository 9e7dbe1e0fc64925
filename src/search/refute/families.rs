//! The families of models in which a counterexample is sought. A member is given by a tuple of positive rationals.

use std::fmt;

use serde_json::{Value, json};

use crate::model::Theorem;
use crate::number::Rational;

const COMPETITORS: [&str; 7] = ["a", "A", "alpha", "b", "B", "beta", "r1"];

#[derive(Debug, Clone, Copy)]
pub(super) enum Family {
    /// So many competitors, with constant coefficients.
    Competitive(usize),
    /// The same, followed from a start.
    Started(usize),
    /// Two competitors whose inequalities (1.4) hold with a margin that fades, and an exact solution.
    FadingMargin,
    /// So many prey and predators.
    PredatorPrey(usize, usize),
    ConstantBurden,
    DynamicBurden,
}

pub(super) fn of(theorem: Theorem) -> Vec<Family> {
    use Family::*;
    use Theorem::*;
    match theorem {
        Fate | Zeeman21 | Zeeman22 | Zeeman51 | Zeeman71 | Zeeman74 => vec![Competitive(2), Competitive(3)],
        FateFromStart | PeriodicOrbit => vec![Started(2)],
        MontesDeOcaZeeman | Ahmad31 | Ahmad31Corrected => vec![Competitive(2), Competitive(3), FadingMargin],
        Ackleh31 | Ackleh31Corrected | Ackleh32 | Ackleh33 => {
            [(1, 1), (2, 1), (1, 2), (2, 2)].map(|(prey, predators)| PredatorPrey(prey, predators)).to_vec()
        }
        Toxicant31
        | Toxicant32
        | Toxicant32Corrected
        | Toxicant33
        | Toxicant33Corrected
        | ToxicantAbstract
        | ToxicantAbstractCorrected => vec![ConstantBurden],
        Toxicant41 | Toxicant41Corrected => vec![DynamicBurden],
    }
}

impl fmt::Display for Family {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Competitive(size) => write!(f, "{size} competitors"),
            Self::Started(size) => write!(f, "{size} competitors and a start"),
            Self::FadingMargin => write!(f, "2 competitors with a fading margin"),
            Self::PredatorPrey(prey, 1) => write!(f, "{prey} prey and 1 predator"),
            Self::PredatorPrey(prey, predators) => write!(f, "{prey} prey and {predators} predators"),
            Self::ConstantBurden => write!(f, "system (2)"),
            Self::DynamicBurden => write!(f, "system (5)"),
        }
    }
}

fn strings(values: &[Rational]) -> Value {
    values.iter().map(Rational::to_string).collect()
}

impl Family {
    /// The length of a member's tuple.
    pub(super) fn size(self) -> usize {
        match self {
            Self::Competitive(size) => size * (size + 1),
            Self::Started(size) => size * (size + 2),
            Self::FadingMargin => 6,
            Self::PredatorPrey(prey, predators) => 2 * (prey + predators),
            Self::ConstantBurden => 8,
            Self::DynamicBurden => 10,
        }
    }

    /// Writes a member into a case and its claim.
    pub(super) fn fill(self, values: &[Rational], case: &mut Value, claim: &mut Value) {
        case["model"] = match self {
            Self::Competitive(size) | Self::Started(size) => {
                let rows: Value = values[size..].chunks(size).take(size).map(strings).collect();
                json!({ "kind": "competitive", "growth": strings(&values[..size]), "competition": rows })
            }
            Self::FadingMargin => fading_margin(values, claim),
            Self::PredatorPrey(prey, predators) => {
                let ((a, b), (c, d)) = (values[..2 * prey].split_at(prey), values[2 * prey..].split_at(predators));
                json!({ "kind": "predator-prey", "a": strings(a), "b": strings(b), "c": strings(c), "d": strings(d) })
            }
            Self::ConstantBurden => toxicant(values, [("c0", &values[7])]),
            Self::DynamicBurden => {
                // Only gamma theta, a1 cE and L1 + L2 enter the equations.
                let (one, [gamma, dose, loss]) = (Rational::from(1), [7, 8, 9].map(|index| &values[index]));
                let keys = [("gamma", gamma), ("theta", &one), ("a1", &one), ("cE", dose), ("L1", loss), ("L2", loss)];
                toxicant(values, keys)
            }
        };
        if let Self::Started(size) = self {
            case["initial"] = json!({ "state": strings(&values[size * (size + 1)..]) });
        }
    }

    /// Whether a reader could set this counterexample aside: it rests on an exact tie, on a species that cannot grow
    /// even alone, or on how Theorem 4.1 is read where its equilibrium is not positive.
    pub(super) fn is_degenerate(self, values: &[Rational]) -> bool {
        match (self, values) {
            (Self::Competitive(size) | Self::Started(size), _) => {
                let row =
                    |i: usize, [j, k]: [usize; 2]| [i, size * (i + 1) + j, size * (i + 1) + k].map(|at| &values[at]);
                (0..size).any(|i| (0..i).any(|j| crossing(row(i, [i, j]), row(j, [i, j])).is_none()))
            }
            (Self::ConstantBurden, [a, big_a, alpha, b, big_b, beta, r, burden]) => {
                let growths = [a, &(a - r.clone() * burden)];
                growths.into_iter().any(|growth| crossing([growth, big_a, alpha], [b, beta, big_b]).is_none())
            }
            (Self::DynamicBurden, [a, big_a, alpha, b, big_b, beta, r, gamma, dose, loss]) => {
                let [load, feedback] = [dose, gamma].map(|uptake| r.clone() * uptake / loss / 2u32);
                crossing([&(a - load), &(big_a + feedback), alpha], [b, beta, big_b]) != Some(true)
            }
            _ => false,
        }
    }
}

/// Whether two nullclines `growth = own x + other y` cross at a positive point. `None` if they are parallel or meet on
/// an axis, or the first growth rate is not positive.
fn crossing(first: [&Rational; 3], second: [&Rational; 3]) -> Option<bool> {
    let minor = |i: usize, j: usize| Rational::from(first[i] * second[j]) - Rational::from(first[j] * second[i]);
    let [x, y, determinant] = [minor(0, 2), minor(1, 0), minor(1, 2)];
    (*first[0] > 0 && x != 0 && y != 0 && determinant != 0).then(|| x * y > 0)
}

fn toxicant<'a>(values: &'a [Rational], burden: impl IntoIterator<Item = (&'static str, &'a Rational)>) -> Value {
    let keys = COMPETITORS.into_iter().zip(values).chain(burden).map(|(key, value)| (key, value.to_string()));
    [("kind", "toxicant".to_owned())].into_iter().chain(keys).collect()
}

/// The model that `u = (level, (t + late)/(t + early))` solves, whose second row is the first times
/// `(b2 - u2'/u2)/b1`.
fn fading_margin(values: &[Rational], claim: &mut Value) -> Value {
    let [b1, b2, c11, level, early, gap] = [0, 1, 2, 3, 4, 5].map(|index| &values[index]);
    let late = early.clone() + gap;
    let scaled =
        |factor: Rational, text: &str| if factor == 1 { text.to_owned() } else { format!("{factor}*({text})") };
    let room = b1.clone() - c11.clone() * level;
    let shape = format!("(t + {early})/(t + {late})");
    let excess = format!("{b2} + {gap}/((t + {early})*(t + {late}))");
    claim["solution"] = json!([level.to_string(), format!("(t + {late})/(t + {early})")]);
    let rows = [
        [c11.to_string(), scaled(room.clone(), &shape)],
        [scaled(c11.clone() / b1, &excess), scaled(room / b1, &format!("{shape}*({excess})"))],
    ];
    json!({ "kind": "competitive", "growth": strings(&values[..2]), "competition": rows })
}
