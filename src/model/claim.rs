//! What a case asks to have decided.

use std::fmt;

use serde::Serialize;

use super::entry::{Entry, Read};
use super::scope::Scope;
use crate::expr::{self, Expr, Relation};
use crate::number::Range;

/// The answer to a claim, which reads "the hypotheses imply the conclusion" for the case's parameters.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Verdict {
    /// The hypotheses hold and the conclusion follows.
    Proved,
    /// A hypothesis is false. This says nothing about the conclusion.
    Inapplicable,
    /// The hypotheses hold and the conclusion is false.
    Refuted,
    /// None of the others could be proved.
    Undecided,
}

impl Verdict {
    const ALL: [(&'static str, Self); 4] = [
        ("proved", Self::Proved),
        ("inapplicable", Self::Inapplicable),
        ("refuted", Self::Refuted),
        ("undecided", Self::Undecided),
    ];
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(Self::ALL[*self as usize].0)
    }
}

macro_rules! theorems {
    ($($variant:ident = $id:literal,)+) => {
        /// A statement with an id of its own.
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub(crate) enum Theorem {
            $($variant,)+
        }

        impl Theorem {
            /// In the order in which a survey tries them.
            pub(crate) const ALL: &'static [(&'static str, Self)] = &[$(($id, Self::$variant),)+];
        }
    };
}

theorems! {
    Fate = "fate",
    FateFromStart = "fate-from-start",
    PeriodicOrbit = "periodic-orbit",
    Zeeman21 = "zeeman-2.1",
    Zeeman22 = "zeeman-2.2",
    Zeeman51 = "zeeman-5.1",
    Zeeman71 = "zeeman-7.1",
    Zeeman74 = "zeeman-7.4",
    MontesDeOcaZeeman = "montes-de-oca-zeeman",
    Ahmad31 = "ahmad-3.1",
    Ahmad31Corrected = "ahmad-3.1-corrected",
    Ackleh31 = "ackleh-3.1",
    Ackleh31Corrected = "ackleh-3.1-corrected",
    Ackleh32 = "ackleh-3.2",
    Ackleh33 = "ackleh-3.3",
    Toxicant31 = "toxicant-3.1",
    Toxicant32 = "toxicant-3.2",
    Toxicant32Corrected = "toxicant-3.2-corrected",
    Toxicant33 = "toxicant-3.3",
    Toxicant33Corrected = "toxicant-3.3-corrected",
    Toxicant41 = "toxicant-4.1",
    Toxicant41Corrected = "toxicant-4.1-corrected",
    ToxicantAbstract = "toxicant-abstract",
    ToxicantAbstractCorrected = "toxicant-abstract-corrected",
}

impl Theorem {
    pub(crate) fn id(self) -> &'static str {
        Self::ALL[self as usize].0
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Claim {
    pub(crate) id: String,
    /// `None` in a survey.
    pub(crate) expect: Option<Verdict>,
    /// Its place among the case's claims; `None` in a survey.
    pub(crate) position: Option<usize>,
    pub(crate) statement: Statement,
}

#[derive(Debug, Clone)]
pub(crate) enum Statement {
    /// `solution` is offered as a counterexample: one function of time for each variable. It is not trusted.
    Theorem {
        theorem: Theorem,
        solution: Option<Vec<Expr>>,
    },
    Sign(SignCondition),
}

/// `left RELATION right` throughout a region. `der()` and the definitions are already written out.
#[derive(Debug, Clone)]
pub(crate) struct SignCondition {
    /// As the user wrote it.
    pub(crate) text: String,
    pub(crate) left: Expr,
    pub(crate) relation: Relation,
    pub(crate) right: Expr,
    pub(crate) region: Region,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Region {
    /// The open positive orthant.
    Positive,
    /// Every solution from the initial box, over the whole time of `[enclose]`.
    Flow,
    /// The same solutions, at the final time.
    End,
    Box(Vec<Range>),
}

/// The keys that a `[[claim]]` may have.
pub(crate) const CLAIM_KEYS: [&str; 6] = ["theorem", "expect", "solution", "id", "holds", "on"];

impl Claim {
    /// The claim that a survey makes of a theorem.
    pub(crate) fn surveying(theorem: Theorem) -> Self {
        let statement = Statement::Theorem { theorem, solution: None };
        Self { id: theorem.id().into(), expect: None, position: None, statement }
    }

    pub(crate) fn theorem(&self) -> Option<Theorem> {
        match self.statement {
            Statement::Theorem { theorem, .. } => Some(theorem),
            Statement::Sign(_) => None,
        }
    }

    pub(crate) fn solution(&self) -> Option<&[Expr]> {
        match &self.statement {
            Statement::Theorem { solution, .. } => solution.as_deref(),
            Statement::Sign(_) => None,
        }
    }

    pub(super) fn read(entry: &Entry, position: usize, dimension: usize, scope: &mut Scope) -> Read<Self> {
        entry.allow_keys(&CLAIM_KEYS)?;
        let forbid = |keys: &[&'static str], beside: &str| match keys.iter().find_map(|key| entry.optional(key)) {
            Some(extra) => {
                Err(extra.key_error(format!("this key cannot stand beside `{beside}`; remove one of the two")))
            }
            None => Ok(()),
        };
        let (default_id, statement) = match (entry.optional("theorem"), entry.optional("holds")) {
            (Some(name), _) => {
                forbid(&["holds", "on"], "theorem")?;
                let theorem = name.choice("theorem", Theorem::ALL)?;
                let solution =
                    entry.optional("solution").map(|list| read_solution(&list, dimension, scope)).transpose()?;
                (theorem.id().to_owned(), Statement::Theorem { theorem, solution })
            }
            (None, Some(holds)) => {
                forbid(&["solution"], "holds")?;
                let text = holds.text()?;
                let (left, relation, right) =
                    expr::parse_comparison(text, scope).map_err(|error| holds.syntax_error(error))?;
                let region = read_region(entry, dimension, scope)?;
                let condition = SignCondition { text: text.trim().to_owned(), left, relation, right, region };
                (format!("claim-{}", position + 1), Statement::Sign(condition))
            }
            (None, None) => return Err(entry.key_error("a claim needs `theorem = \"...\"` or `holds = \"...\"`")),
        };
        let id = match entry.optional("id") {
            Some(id) => read_id(&id, default_id)?,
            None => default_id,
        };
        let expect =
            entry.optional("expect").map_or(Ok(Verdict::Proved), |word| word.choice("verdict", &Verdict::ALL))?;
        Ok(Self { id, expect: Some(expect), position: Some(position), statement })
    }
}

/// A claim may not pass under the id of a theorem that it is not.
fn read_id(entry: &Entry, default: String) -> Read<String> {
    let id = entry.label()?;
    if id != default && Theorem::ALL.iter().any(|(reserved, _)| reserved.eq_ignore_ascii_case(id)) {
        return Err(
            entry.error(format!("`{id}` is the id of a theorem; write `theorem = \"{id}\"`, or choose another id"))
        );
    }
    Ok(if id.is_empty() { default } else { id.to_owned() })
}

fn read_solution(list: &Entry, dimension: usize, scope: &mut Scope) -> Read<Vec<Expr>> {
    let component = |entry: &Entry| match scope.expression(entry)? {
        expr if expr.uses_variables() || expr.uses_unknowns() => {
            Err(entry.error("a solution is an expression in t alone"))
        }
        expr => Ok(expr),
    };
    list.list_of(dimension, "variable")?.iter().map(component).collect()
}

fn read_region(claim: &Entry, dimension: usize, scope: &mut Scope) -> Read<Region> {
    let on = (claim.optional("on")).ok_or_else(|| {
        claim.key_error("say where this holds: `on = \"positive\"`, \"flow\", \"end\", or a list of intervals")
    })?;
    if !on.is_list() {
        let regions = [("positive", &Region::Positive), ("flow", &Region::Flow), ("end", &Region::End)];
        return on.choice("region", &regions).cloned();
    }
    let side = |entry: &Entry| match scope.side(entry)? {
        (range, false) => Ok(range),
        (_, true) => Err(entry.error("the sides of a box must be rational")),
    };
    on.list_of(dimension, "variable")?.iter().map(side).collect::<Read<_>>().map(Region::Box)
}
