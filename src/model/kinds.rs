//! Reading the `[model]` table of each kind.

use std::collections::BTreeSet;

use super::entry::{Entry, Read};
use super::scope::Scope;
use super::system::numbered;
use super::{Burden, Form, LotkaVolterra, PredatorPrey, Seasons, Toxicant};
use crate::expr::{Expr, is_identifier, is_reserved};
use crate::limits::MAX_SPECIES;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Competitive,
    PredatorPrey,
    Toxicant,
    Glv,
    Ode,
}

const DYNAMIC_BURDEN: [&str; 6] = ["gamma", "theta", "a1", "cE", "L1", "L2"];

impl Kind {
    pub(crate) const ALL: [(&'static str, Self); 5] = [
        ("competitive", Self::Competitive),
        ("predator-prey", Self::PredatorPrey),
        ("toxicant", Self::Toxicant),
        ("glv", Self::Glv),
        ("ode", Self::Ode),
    ];

    /// The kind called `name`, in any letter case.
    pub(crate) fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|(own, _)| own.eq_ignore_ascii_case(name.trim())).map(|(_, kind)| kind)
    }

    /// The keys that `[model]` may have.
    pub(crate) fn keys(self) -> &'static [&'static str] {
        match self {
            Self::Competitive => &["kind", "names", "growth", "competition", "perturbation", "period"],
            Self::PredatorPrey => &["kind", "names", "a", "b", "c", "d"],
            Self::Toxicant => &[
                "kind", "names", "a", "A", "alpha", "b", "B", "beta", "r1", "c0", "gamma", "theta", "a1", "cE", "L1",
                "L2",
            ],
            Self::Glv => &["kind", "names", "growth", "interaction"],
            Self::Ode => &["kind", "variables", "equations"],
        }
    }
}

/// Reads the equations and the variables' names, and binds those names.
pub(super) fn read_model(model: &Entry, scope: &mut Scope) -> Read<(Vec<String>, Form)> {
    model.members()?;
    if model.optional("kind").is_none() {
        let keys: Vec<_> = Kind::ALL.iter().flat_map(|(_, kind)| kind.keys()).copied().collect();
        model.allow_keys(&keys)?;
    }
    let kind = model.required("kind")?.choice("kind", &Kind::ALL)?;
    model.allow_keys(kind.keys())?;
    let (defaults, form) = match kind {
        Kind::Competitive => competitive(model, scope)?,
        Kind::PredatorPrey => predator_prey(model, scope)?,
        Kind::Toxicant => toxicant(model, scope)?,
        Kind::Glv => glv(model, scope)?,
        Kind::Ode => return ode(model, scope),
    };
    let names = match model.optional("names") {
        Some(list) => own_names(&list.list_of(defaults.len(), "variable")?, scope)?,
        None => defaults.clone(),
    };
    // The default names stay usable beside the user's own, which may have spaces in them.
    for (index, name) in defaults.iter().enumerate() {
        let taken = scope.bind(name, Expr::var(index)).is_err();
        if taken && model.optional("names").is_none() {
            return Err(
                model.key_error(format!("`{name}` is a variable of this model; give the parameter another name"))
            );
        }
    }
    Ok((names, form))
}

fn own_names(entries: &[Entry], scope: &mut Scope) -> Read<Vec<String>> {
    let mut seen = BTreeSet::new();
    let read = |(index, entry): (usize, &Entry)| {
        let name = entry.label()?.to_owned();
        if name.is_empty() || !seen.insert(name.clone()) {
            return Err(entry.error("each variable needs a name of its own"));
        }
        if is_identifier(&name) && (name == "t" || !is_reserved(&name)) {
            scope.bind(&name, Expr::var(index)).map_err(|message| entry.error(message))?;
        }
        Ok(name)
    };
    entries.iter().enumerate().map(read).collect()
}

fn values(entries: &[Entry], scope: &mut Scope) -> Read<Vec<Expr>> {
    entries.iter().map(|entry| scope.value(entry, || entry.place())).collect()
}

fn matrix(rows: &Entry, size: usize, scope: &mut Scope) -> Read<Vec<Vec<Expr>>> {
    const EACH: &str = "species in `growth`";
    (rows.list_of(size, EACH)?.iter()).map(|row| values(&row.list_of(size, EACH)?, scope)).collect()
}

fn glv(model: &Entry, scope: &mut Scope) -> Read<(Vec<String>, Form)> {
    let growth = values(&model.required("growth")?.list(MAX_SPECIES)?, scope)?;
    let interaction = matrix(&model.required("interaction")?, growth.len(), scope)?;
    Ok((numbered("x", growth.len()), Form::LotkaVolterra(LotkaVolterra { growth, interaction })))
}

fn competitive(model: &Entry, scope: &mut Scope) -> Read<(Vec<String>, Form)> {
    let growth = values(&model.required("growth")?.list(MAX_SPECIES)?, scope)?;
    let size = growth.len();
    let competition = matrix(&model.required("competition")?, size, scope)?;
    let perturbation = match model.optional("perturbation") {
        Some(list) => values(&list.list_of(size, "species in `growth`")?, scope)?,
        None => vec![Expr::constant(0); size],
    };
    let period = model.optional("period").map(|entry| {
        let period = scope.expression(&entry)?;
        let positive = period.is_number() && *scope.evaluate(&entry, &period)?.lo() > 0;
        if positive { Ok(period) } else { Err(entry.error("the period must be a positive number, such as \"2*pi\"")) }
    });
    let coefficients = LotkaVolterra {
        growth: (growth.iter().zip(&perturbation)).map(|(b, p)| b.clone() + p.clone()).collect(),
        interaction: (competition.into_iter()).map(|row| row.into_iter().map(|entry| -entry).collect()).collect(),
    };
    let seasons = Seasons { growth, perturbation, period: period.transpose()? };
    Ok((numbered("x", size), Form::Competitive(coefficients, seasons)))
}

fn predator_prey(model: &Entry, scope: &mut Scope) -> Read<(Vec<String>, Form)> {
    let mut constants = |entries: Vec<Entry>| -> Read<Vec<Expr>> {
        entries.iter().map(|entry| scope.constant(entry, || entry.place())).collect()
    };
    let a = constants(model.required("a")?.list(MAX_SPECIES / 2)?)?;
    let b = constants(model.required("b")?.list_of(a.len(), "prey in `a`")?)?;
    let c = constants(model.required("c")?.list(MAX_SPECIES / 2)?)?;
    let d = constants(model.required("d")?.list_of(c.len(), "predator in `c`")?)?;
    let names = [numbered("x", a.len()), numbered("y", c.len())].concat();
    Ok((names, Form::PredatorPrey(PredatorPrey { a, b, c, d })))
}

fn toxicant(model: &Entry, scope: &mut Scope) -> Read<(Vec<String>, Form)> {
    const CHOICE: &str = "give either `c0` (a constant burden) or all of gamma, theta, a1, cE, L1 and L2";
    let mut get = |key| {
        let entry = model.required(key)?;
        scope.constant(&entry, || entry.place())
    };
    let (a, big_a, alpha) = (get("a")?, get("A")?, get("alpha")?);
    let (b, big_b, beta, r1) = (get("b")?, get("B")?, get("beta")?, get("r1")?);
    let dynamic = DYNAMIC_BURDEN.into_iter().find_map(|key| model.optional(key));
    let (names, burden) = match (model.optional("c0"), dynamic) {
        (Some(_), None) => (&["x", "y"][..], Burden::Constant(get("c0")?)),
        (None, Some(_)) => {
            let (gamma, theta, a1) = (get("gamma")?, get("theta")?, get("a1")?);
            let (environment, l1, l2) = (get("cE")?, get("L1")?, get("L2")?);
            (&["x", "y", "c"][..], Burden::Dynamic { gamma, theta, a1, environment, l1, l2 })
        }
        (Some(_), Some(extra)) => return Err(extra.key_error(format!("{CHOICE}, not both"))),
        (None, None) => return Err(model.key_error(CHOICE)),
    };
    let toxicant = Toxicant { a, big_a, alpha, b, big_b, beta, r1, burden };
    Ok((names.iter().map(|&name| name.to_owned()).collect(), Form::Toxicant(Box::new(toxicant))))
}

fn ode(model: &Entry, scope: &mut Scope) -> Read<(Vec<String>, Form)> {
    let mut names = Vec::new();
    for entry in model.required("variables")?.list(MAX_SPECIES)? {
        let name = entry.text()?.trim();
        scope.bind(name, Expr::var(names.len())).map_err(|message| entry.error(message))?;
        names.push(name.to_owned());
    }
    let equations = model.required("equations")?.list_of(names.len(), "name in `variables`")?;
    Ok((names, Form::Field(values(&equations, scope)?)))
}
