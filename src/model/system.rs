//! A system of differential equations, and the shapes that it is known to have.

use std::sync::OnceLock;

use super::community::Community;
use super::shape::{self, LotkaVolterra, Misfit, PredatorPrey};
use super::toxicant::Toxicant;
use crate::expr::{Expr, Leaf};
use crate::number::{Range, Undefined};

/// A constant known only to lie in a range of positive width.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Parameter {
    /// Its name in `[parameters]`, or its place in the model, such as `growth[2]`.
    pub(crate) name: String,
    pub(crate) range: Range,
}

/// A continuous function of time, known only by its bounds.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct UnknownFunction {
    pub(crate) name: String,
    /// `None`: it lies between two positive constants that are not given.
    pub(crate) bounds: Option<Range>,
}

/// The terms of a `competitive` model that the field alone does not tell apart.
#[derive(Debug, Clone)]
pub(crate) struct Seasons {
    pub(crate) growth: Vec<Expr>,
    pub(crate) perturbation: Vec<Expr>,
    /// The period that the user states. It is a claim, not a fact.
    pub(crate) period: Option<Expr>,
}

/// The equations, as the user gave them.
#[derive(Debug, Clone)]
pub(crate) enum Form {
    Competitive(LotkaVolterra, Seasons),
    LotkaVolterra(LotkaVolterra),
    PredatorPrey(PredatorPrey),
    Toxicant(Box<Toxicant>),
    Field(Vec<Expr>),
}

/// `x' = field(t, x)`. Every leaf in the field refers to one of the system's variables, parameters or unknowns.
#[derive(Debug, Clone)]
pub(crate) struct System {
    names: Vec<String>,
    parameters: Vec<Parameter>,
    unknowns: Vec<UnknownFunction>,
    form: Form,
    field: OnceLock<Vec<Expr>>,
    lotka_volterra: OnceLock<Result<LotkaVolterra, Misfit>>,
    community: OnceLock<Result<Community, Misfit>>,
}

impl System {
    pub(crate) fn new(
        names: Vec<String>,
        form: Form,
        parameters: Vec<Parameter>,
        unknowns: Vec<UnknownFunction>,
    ) -> Self {
        Self {
            names,
            parameters,
            unknowns,
            form,
            field: OnceLock::new(),
            lotka_volterra: OnceLock::new(),
            community: OnceLock::new(),
        }
    }

    /// A system with no parameters, whose variables are called x1, x2, ...
    #[cfg(test)]
    pub(crate) fn from_field(field: Vec<Expr>) -> Self {
        Self::new(numbered("x", field.len()), Form::Field(field), Vec::new(), Vec::new())
    }

    pub(crate) fn dimension(&self) -> usize {
        self.names.len()
    }

    pub(crate) fn names(&self) -> &[String] {
        &self.names
    }

    pub(crate) fn parameters(&self) -> &[Parameter] {
        &self.parameters
    }

    pub(crate) fn unknowns(&self) -> &[UnknownFunction] {
        &self.unknowns
    }

    pub(crate) fn form(&self) -> &Form {
        &self.form
    }

    pub(crate) fn field(&self) -> &[Expr] {
        match &self.form {
            Form::Field(field) => field,
            Form::Competitive(model, _) | Form::LotkaVolterra(model) => self.field.get_or_init(|| model.field()),
            Form::PredatorPrey(model) => self.field.get_or_init(|| model.field()),
            Form::Toxicant(model) => self.field.get_or_init(|| model.field()),
        }
    }

    /// The coefficients, if the field is `x_i (r_i + sum A_ij x_j)`, whatever kind it was written as.
    /// They are defined exactly where the field is.
    pub(crate) fn lotka_volterra(&self) -> Result<&LotkaVolterra, &Misfit> {
        match &self.form {
            Form::Competitive(model, _) | Form::LotkaVolterra(model) => Ok(model),
            Form::PredatorPrey(model) => self.lotka_volterra.get_or_init(|| Ok(model.lotka_volterra())).as_ref(),
            _ => (self.lotka_volterra.get_or_init(|| shape::lotka_volterra(self))).as_ref(),
        }
    }

    /// The coefficients as numbers, if this is a Lotka-Volterra system with constant coefficients.
    pub(crate) fn community(&self) -> Result<&Community, &Misfit> {
        self.community.get_or_init(|| Community::of(self)).as_ref()
    }

    /// Whether the equations are written without `t` and unknown functions.
    pub(crate) fn is_autonomous(&self) -> bool {
        match &self.form {
            Form::Competitive(model, _) | Form::LotkaVolterra(model) => !model.coefficients().any(Expr::uses_time),
            _ => !self.field().iter().any(Expr::uses_time),
        }
    }

    /// Encloses a constant over all values of the parameters; fails if it depends on the time or the state.
    pub(crate) fn range_of(&self, constant: &Expr) -> Result<Range, Undefined> {
        constant.range(&|leaf| match leaf {
            Leaf::Param(index) => Some(self.parameters.get(index)?.range.clone()),
            _ => None,
        })
    }

    pub(crate) fn name_of(&self, leaf: Leaf) -> String {
        match leaf {
            Leaf::Time => "t".into(),
            Leaf::Var(index) => self.names[index].clone(),
            Leaf::Param(index) => self.parameters[index].name.clone(),
            Leaf::Unknown(index) => format!("{}(t)", self.unknowns[index].name),
        }
    }

    /// An expression in this system's names.
    pub(crate) fn text(&self, expr: &Expr) -> String {
        expr.text(&|leaf| self.name_of(leaf))
    }
}

/// `x1`, `x2`, ...
pub(super) fn numbered(letter: &str, count: usize) -> Vec<String> {
    (1..=count).map(|index| format!("{letter}{index}")).collect()
}
