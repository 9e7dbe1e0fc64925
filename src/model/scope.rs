//! The names of a case (parameters, unknown functions, variables, definitions) and the values written with them.

use std::collections::{BTreeMap, BTreeSet};

use super::entry::{Entry, Read, suggestion};
use super::{Narrowing, Parameter, UnknownFunction};
use crate::expr::{self, Expr, Quantity, Scope as _, is_identifier};
use crate::limits::{MAX_CASE_OPERATIONS, MAX_LABEL_BYTES, MAX_NAMES};
use crate::number::{Range, Rational};

pub(super) struct Scope<'a> {
    meanings: BTreeMap<String, Expr>,
    pub(super) parameters: Vec<Parameter>,
    pub(super) unknowns: Vec<UnknownFunction>,
    narrowing: &'a Narrowing,
    /// The field, once it is known, for `der()`.
    pub(super) field: Option<Vec<Expr>>,
    /// Operations read so far.
    spent: u64,
}

impl expr::Scope for Scope<'_> {
    fn lookup(&mut self, name: &str) -> Result<Expr, String> {
        if let Some(meaning) = self.meanings.get(name) {
            return Ok(meaning.clone());
        }
        // The parser goes on after this error if the name is a built-in, so it must be cheap for those.
        if name != "T" && expr::is_reserved(&name.to_lowercase()) {
            return Err(format!("`{name}` needs an argument in brackets"));
        }
        let advice = suggestion(name, self.meanings.keys().map(String::as_str));
        Err(format!("unknown name `{name}` (constants are declared in [parameters]); {advice}"))
    }

    fn derivative(&mut self, argument: &Expr) -> Result<Expr, String> {
        let field = (self.field.as_ref()).ok_or("der() can be used only in `holds` and [define]")?;
        argument.along(field).ok_or_else(|| "an unknown function has no known derivative".into())
    }

    fn spend(&mut self, operations: u64) -> Result<(), String> {
        self.spent += operations;
        if self.spent > MAX_CASE_OPERATIONS {
            return Err(format!(
                "the case is too large by here: it may have at most {MAX_CASE_OPERATIONS} operations in all, with its \
                 definitions written out; long constants and high powers count as many"
            ));
        }
        Ok(())
    }
}

impl<'a> Scope<'a> {
    pub(super) fn new(narrowing: &'a Narrowing) -> Self {
        let meanings = BTreeMap::from([("t".to_owned(), Expr::time())]);
        Self { meanings, parameters: Vec::new(), unknowns: Vec::new(), narrowing, field: None, spent: 0 }
    }

    pub(super) fn knows(&self, name: &str) -> bool {
        self.meanings.contains_key(name)
    }

    pub(super) fn bind(&mut self, name: &str, meaning: Expr) -> Result<(), String> {
        if name.len() > MAX_LABEL_BYTES {
            return Err(format!("a name may be at most {MAX_LABEL_BYTES} bytes long"));
        }
        if !is_identifier(name) {
            return Err(format!("`{name}` cannot stand in an expression; use letters, digits and `_`, a letter first"));
        }
        if expr::is_reserved(name) || self.knows(name) {
            return Err(format!("the name `{name}` is already taken; choose another"));
        }
        self.meanings.insert(name.to_owned(), meaning);
        Ok(())
    }

    /// Binds each member of a table to what `read` makes of it. Members may use one another, in any order.
    pub(super) fn bind_table<'t>(
        &mut self,
        table: &Entry<'t>,
        read: impl Fn(&mut Self, &str, &Entry) -> Read<Expr>,
    ) -> Read<()> {
        let mut pending: BTreeMap<_, _> = table.members()?.into_iter().collect();
        if pending.len() > MAX_NAMES {
            return Err(table.key_error(format!("a table may declare at most {MAX_NAMES} names")));
        }
        // Depth first, on a stack of its own, since a chain of definitions may be as long as the table.
        let mut waiting = Vec::new();
        let mut open = BTreeSet::new();
        let begin = |(name, entry): (&'t str, Entry<'t>)| Ok((name, expr::names_in(entry.text()?), entry));
        while let Some((name, mut uses, entry)) =
            waiting.pop().map(Ok).or_else(|| pending.pop_first().map(begin)).transpose()?
        {
            open.insert(name);
            let Some(used) = uses.find(|used| open.contains(used) || pending.contains_key(used)) else {
                let meaning = read(self, name, &entry)?;
                self.bind(name, meaning).map_err(|message| entry.key_error(message))?;
                open.remove(name);
                continue;
            };
            let needed = pending.remove_entry(used);
            let needed = needed.ok_or_else(|| entry.error(format!("`{used}` is defined in terms of itself")))?;
            waiting.extend([(name, uses, entry), begin(needed)?]);
        }
        Ok(())
    }

    pub(super) fn declare_unknowns(&mut self, table: &Entry) -> Read<()> {
        self.bind_table(table, |scope, name, entry| {
            let bounds = match entry.text()?.trim() {
                text if text.eq_ignore_ascii_case("positive") => None,
                _ => match scope.quantity(entry) {
                    Ok(Quantity::Interval(bounds)) => Some(bounds),
                    _ => return Err(entry.error("give the function's bounds, as in \"[0.5, 2]\", or \"positive\"")),
                },
            };
            scope.unknowns.push(UnknownFunction { name: name.to_owned(), bounds });
            Ok(Expr::unknown(scope.unknowns.len() - 1))
        })
    }

    pub(super) fn quantity(&mut self, entry: &Entry) -> Read<Quantity> {
        let quantity = expr::parse_quantity(entry.text()?, self).map_err(|error| entry.syntax_error(error))?;
        if let Quantity::Expression(number) = &quantity
            && number.is_number()
            && number.as_rational().is_none()
        {
            self.evaluate(entry, number)?;
        }
        Ok(quantity)
    }

    /// Encloses an expression that has no leaves.
    pub(super) fn evaluate(&mut self, entry: &Entry, number: &Expr) -> Read<Range> {
        self.spend(number.evaluation_cost()).map_err(|message| entry.error(message))?;
        number.range(&|_| None).map_err(|cause| entry.error(format!("this number cannot be evaluated: {cause}")))
    }

    /// An expression. An interval becomes a parameter called `name`.
    pub(super) fn value(&mut self, entry: &Entry, name: impl FnOnce() -> String) -> Read<Expr> {
        let declared = match self.quantity(entry)? {
            Quantity::Expression(expr) => return Ok(expr),
            Quantity::Interval(range) => range,
        };
        let mut name = name();
        if self.knows(&name) {
            name = format!("model.{name}");
        }
        let range = self.narrowing.get(&name).cloned().unwrap_or(declared);
        if let Some(value) = range.as_point() {
            return Ok(Expr::constant(value));
        }
        self.parameters.push(Parameter { name, range });
        Ok(Expr::param(self.parameters.len() - 1))
    }

    /// A value that depends on neither time nor state.
    pub(super) fn constant(&mut self, entry: &Entry, name: impl FnOnce() -> String) -> Read<Expr> {
        let value = self.value(entry, name)?;
        if value.uses_time() {
            return Err(entry.error(
                "this must be a constant; for a coefficient that varies use kind `competitive`, `glv` or `ode`",
            ));
        }
        Ok(value)
    }

    pub(super) fn expression(&mut self, entry: &Entry) -> Read<Expr> {
        expr::parse(entry.text()?, self).map_err(|error| entry.syntax_error(error))
    }

    /// A number or an interval, and whether it was rounded outward because it is irrational.
    pub(super) fn side(&mut self, entry: &Entry) -> Read<(Range, bool)> {
        match self.quantity(entry)? {
            Quantity::Interval(range) => Ok((range, false)),
            Quantity::Expression(expr) if expr.is_number() => {
                Ok((self.evaluate(entry, &expr)?, expr.as_rational().is_none()))
            }
            Quantity::Expression(_) => {
                Err(entry.error("expected a number, or an interval such as \"[0.9, 1.1]\", written out"))
            }
        }
    }

    pub(super) fn rational(&mut self, entry: &Entry) -> Read<Rational> {
        let (range, _) = self.side(entry)?;
        (range.as_point().cloned()).ok_or_else(|| entry.error("expected one rational number, such as 20 or \"1/3\""))
    }
}
