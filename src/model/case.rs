//! A whole case: the system, the start, the horizon and the claims.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde_json::Value;

use super::entry::{CaseError, Entry, Read};
use super::kinds::read_model;
use super::scope::Scope;
use super::{Claim, Form, Region, Statement, System};
use crate::limits::MAX_CLAIMS;
use crate::number::rational::exact;
use crate::number::{Range, Rational};
use crate::rejection::{Rejection, require};

/// The top-level keys of a case.
pub(crate) const CASE_KEYS: [&str; 8] =
    ["title", "model", "parameters", "functions", "initial", "enclose", "define", "claim"];
pub(crate) const INITIAL_KEYS: [&str; 2] = ["time", "state"];
pub(crate) const ENCLOSE_KEYS: [&str; 1] = ["until"];

/// Smaller ranges for some interval parameters, by name.
pub(crate) type Narrowing = BTreeMap<String, Range>;

/// The initial box.
#[derive(Debug, Clone)]
pub(crate) struct Initial {
    pub(crate) state: Vec<Range>,
    /// Where this is true the side only encloses one irrational number, so its other members are no starts.
    pub(crate) rounded: Vec<bool>,
}

#[derive(Debug, Clone)]
pub(crate) struct Case {
    data: Arc<Value>,
    narrowing: Narrowing,
    pub(crate) title: Option<String>,
    pub(crate) system: System,
    /// `t0`: the initial time, from which hypotheses must hold.
    pub(crate) start: Rational,
    pub(crate) initial: Option<Initial>,
    /// At least `start`; present only beside `initial`.
    pub(crate) until: Option<Rational>,
    /// Empty in a survey.
    pub(crate) claims: Vec<Claim>,
}

impl Case {
    /// Reads the case file's keys, given as JSON in which every number is a string.
    pub(crate) fn read(data: Arc<Value>) -> Result<Self, CaseError> {
        Self::read_within(data, Narrowing::new())
    }

    pub(crate) fn data(&self) -> &Arc<Value> {
        &self.data
    }

    /// The same case on part of its parameter box. A parameter narrowed to a point becomes that constant.
    pub(crate) fn narrowed(&self, narrowing: &Narrowing) -> Result<Self, Rejection> {
        let parameters = self.system.parameters().iter();
        let within =
            parameters.filter(|own| narrowing.get(&own.name).is_some_and(|range| range.is_subset_of(&own.range)));
        require!(within.count() == narrowing.len(), "a value lies outside the case's interval parameters");
        let mut combined = self.narrowing.clone();
        combined.extend(narrowing.clone());
        Self::read_within(self.data.clone(), combined).map_err(|error| Rejection::new(error.to_string()))
    }

    fn read_within(data: Arc<Value>, narrowing: Narrowing) -> Read<Self> {
        let root = Entry::root(&data);
        root.allow_keys(&CASE_KEYS)?;
        let title = root.optional("title").map(|title| title.label().map(str::to_owned)).transpose()?;
        let title = title.filter(|title| !title.is_empty());
        let mut scope = Scope::new(&narrowing);
        if let Some(table) = root.optional("parameters") {
            scope.bind_table(&table, |scope, name, entry| scope.constant(entry, || name.to_owned()))?;
        }
        if let Some(table) = root.optional("functions") {
            scope.declare_unknowns(&table)?;
        }
        let model = (root.optional("model"))
            .ok_or_else(|| root.error("there is no [model] table; `lvcert new competitive` prints an example"))?;
        let (names, form) = read_model(&model, &mut scope)?;
        let system =
            System::new(names, form, std::mem::take(&mut scope.parameters), std::mem::take(&mut scope.unknowns));
        let (start, initial) = read_initial(&root, &system, &mut scope)?;
        let until = root
            .optional("enclose")
            .map(|table| read_until(&table, &start, initial.is_some(), &mut scope))
            .transpose()?;
        let claims = read_claims(&root, &system, until.is_some(), &mut scope)?;
        Ok(Self { data: data.clone(), narrowing: narrowing.clone(), title, system, start, initial, until, claims })
    }
}

fn read_initial(root: &Entry, system: &System, scope: &mut Scope) -> Read<(Rational, Option<Initial>)> {
    let Some(table) = root.optional("initial") else {
        return Ok((Rational::new(), None));
    };
    table.allow_keys(&INITIAL_KEYS)?;
    let start = table.optional("time").map_or(Ok(Rational::new()), |time| scope.rational(&time))?;
    let Some(list) = table.optional("state") else {
        return Ok((start, None));
    };
    let side = |entry: &Entry| match scope.side(entry)? {
        (range, _) if *range.lo() < 0 && !matches!(system.form(), Form::Field(_)) => {
            Err(entry.error("a population cannot be negative; give 0 or more (kind `ode` allows any sign)"))
        }
        side => Ok(side),
    };
    let (state, rounded) = list.list_of(system.dimension(), "variable")?.iter().map(side).collect::<Read<_>>()?;
    Ok((start, Some(Initial { state, rounded })))
}

fn read_until(table: &Entry, start: &Rational, has_state: bool, scope: &mut Scope) -> Read<Rational> {
    table.allow_keys(&ENCLOSE_KEYS)?;
    let entry = table.required("until")?;
    let until = scope.rational(&entry)?;
    if !has_state {
        return Err(table.key_error("an enclosure needs a start; add [initial] with `state = [...]`"));
    }
    if until < *start {
        return Err(entry.error(format!("this is before the initial time, {}; give a later time", exact(start))));
    }
    Ok(until)
}

fn read_claims(root: &Entry, system: &System, encloses: bool, scope: &mut Scope) -> Read<Vec<Claim>> {
    let entries = match root.optional("claim") {
        Some(list) if list.is_list() => list.list(MAX_CLAIMS)?,
        Some(other) => return Err(other.key_error("a claim is headed [[claim]], in double brackets")),
        None => Vec::new(),
    };
    let definitions = root.optional("define");
    if definitions.is_some() || entries.iter().any(|entry| entry.optional("holds").is_some()) {
        scope.field = Some(system.field().to_vec());
    }
    if let Some(table) = definitions {
        scope.bind_table(&table, |scope, _, entry| scope.expression(entry))?;
    }
    let read = |(position, entry): (usize, &Entry)| {
        let claim = Claim::read(entry, position, system.dimension(), scope)?;
        match &claim.statement {
            Statement::Sign(sign) if !encloses && matches!(sign.region, Region::Flow | Region::End) => Err(entry
                .required("on")?
                .error("this needs an enclosure; add [initial] with `state` and [enclose] with `until`")),
            _ => Ok(claim),
        }
    };
    entries.iter().enumerate().map(read).collect()
}
