//! Single times, and limits along sequences of times, at which an expression has an exact value.

use serde::{Deserialize, Serialize};

use super::{as_constant, folded, leads, simplified};
use crate::expr::{Expr, Function, Leaf, Node};
use crate::model::Case;
use crate::number::rational::brief;
use crate::number::{Exact, Range};
use crate::rejection::{Rejection, require};
use crate::rules::prose;

/// The time `time + pi * half_turns`.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub(crate) struct Moment {
    pub(crate) time: Exact,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) half_turns: Exact,
    /// Instead, times that tend to infinity while every wave tends to its value at this time.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) late: bool,
    /// The value of each unknown function.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) functions: Vec<Exact>,
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

/// Checks that the moments are in range, and that one admissible choice of the unknown functions fits them all.
pub(crate) fn together(case: &Case, moments: &[&Moment]) -> Result<(), Rejection> {
    let unknowns = case.system.unknowns();
    let mut seen = std::collections::BTreeMap::new();
    for moment in moments {
        require!(moment.functions.len() == unknowns.len(), "a moment must give one value to each unknown function");
        for (value, unknown) in moment.functions.iter().zip(unknowns) {
            let admitted = unknown.bounds.as_ref().map_or(**value > 0, |bounds| bounds.contains(value));
            require!(admitted, "the value of `{}` is outside its bounds", unknown.name);
        }
        if !moment.late {
            require!(*moment.instant().range(&|_| None)?.lo() >= case.start, "a moment lies before the initial time");
            let first = seen.entry((&moment.time, &moment.half_turns)).or_insert(&moment.functions);
            require!(**first == moment.functions, "an unknown function is given two values at one time");
        }
    }
    Ok(())
}

impl Moment {
    pub(crate) fn instant(&self) -> Expr {
        Expr::constant(&*self.time) + Expr::constant(&*self.half_turns) * Expr::pi()
    }

    /// `expr` with this time and these values of the functions put in.
    pub(crate) fn applied(&self, expr: &Expr) -> Expr {
        folded(&expr.substitute(&|leaf| match leaf {
            Leaf::Time => Some(self.instant()),
            Leaf::Unknown(index) => self.functions.get(index).map(|value| Expr::constant(&**value)),
            _ => None,
        }))
    }

    fn evaluate(&self, case: &Case, expr: &Expr) -> Option<Range> {
        let number = self.applied(expr);
        let range = case.system.range_of(&number).ok()?;
        Some(as_constant(&number).map_or(range, Range::point))
    }

    /// Encloses the value, or the limit, of an expression that is defined for all `t >= t0`.
    pub(crate) fn value(&self, case: &Case, expr: &Expr) -> Option<Range> {
        if !self.late {
            return self.evaluate(case, &simplified(expr)).or_else(|| self.evaluate(case, expr));
        }
        let limits = leads(case, expr).filter_map(|lead| self.evaluate(case, &lead.limit()?));
        limits.min_by_key(Range::width)
    }

    /// Whether `|expr|` provably keeps up, along these late times, with a scale that `wanted` accepts.
    pub(crate) fn keeps_up(&self, case: &Case, expr: &Expr, wanted: impl Fn(&super::Lead) -> bool) -> bool {
        let apart = |factor: Range| factor.recip().is_ok();
        self.late && leads(case, expr).any(|lead| wanted(&lead) && self.evaluate(case, &lead.factor).is_some_and(apart))
    }

    /// Whether `expr` provably has no value at this time.
    pub(crate) fn is_singular(&self, case: &Case, expr: &Expr) -> bool {
        let value = |part: &Expr, test: fn(&Range) -> bool| self.evaluate(case, part).is_some_and(|range| test(&range));
        let here = || match expr.node() {
            Node::Div(_, divisor) | Node::Pow(divisor, ..0) => value(divisor, |range| *range == Range::point(0)),
            Node::Call(Function::Ln, argument) => value(argument, |range| *range.hi() <= 0),
            Node::Call(Function::Sqrt, argument) => value(argument, |range| *range.hi() < 0),
            _ => false,
        };
        !self.late && !expr.is_total() && (here() || expr.node().children().any(|part| self.is_singular(case, part)))
    }

    /// "at t = 3/2*pi", or "as t grows (if f = 2 there)": as much as matters to the expressions given.
    pub(crate) fn text(&self, case: &Case, about: &[&Expr]) -> String {
        let time = if *self.half_turns == 0 { brief(&self.time) } else { case.system.text(&self.instant()) };
        let waves = |expr: &&Expr| leads(case, expr).any(|lead| lead.factor.leaves().contains(&Leaf::Time));
        let when = match self.late {
            false => format!("at t = {time}"),
            true if about.iter().any(waves) => format!("as t grows, in the season of t = {time}"),
            true => "as t grows".into(),
        };
        let occurs = |index| about.iter().any(|expr| expr.leaves().contains(&Leaf::Unknown(index)));
        let values: Vec<_> = (case.system.unknowns().iter().zip(&self.functions).enumerate())
            .filter(|(index, _)| occurs(*index))
            .map(|(_, (unknown, value))| format!("{} = {}", unknown.name, brief(value)))
            .collect();
        if values.is_empty() { when } else { format!("{when} (if {} there)", prose::list(values)) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rules::nonautonomous::time::setting;
    use crate::testing::{expression, q};

    fn moment(json: &str) -> Moment {
        serde_json::from_str(json).unwrap()
    }

    #[test]
    fn values_and_limits_are_exact() {
        let case = setting("0", "[1, 2]");
        let late = moment(r#"{"time": "0", "half-turns": "3/2", "late": true, "functions": ["2"]}"#);
        let value = |text| late.value(&case, &expression(text));
        assert_eq!(value("f*(3 + sin(t))*(t + 1)/(3*t + 2) + exp(-t)"), Some(Range::point(q("4/3"))));
        assert_eq!([value("t"), value("sin(t^2)"), value("exp(-t)/(1 + sin(t))")], [None, None, None]);
        let grows = |text| late.keeps_up(&case, &expression(text), |lead| lead.order.grows());
        assert!(grows("t*sin(t)") && grows("ln(t + 1)") && !grows("t*cos(t)") && !grows("(t + 1) - t"));
    }

    #[test]
    fn moments_that_no_function_fits_are_rejected() {
        let case = setting("0", "[1, 2]");
        let good = moment(r#"{"time": "1", "functions": ["1"]}"#);
        assert!(together(&case, &[&good, &moment(r#"{"time": "2", "functions": ["2"]}"#)]).is_ok());
        for bad in [
            r#"{"time": "1", "functions": ["2"]}"#,
            r#"{"time": "2", "functions": ["3"]}"#,
            r#"{"time": "3", "half-turns": "-1", "functions": ["1"]}"#,
            r#"{"time": "2"}"#,
        ] {
            assert!(together(&case, &[&good, &moment(bad)]).is_err(), "{bad}");
        }
    }
}
