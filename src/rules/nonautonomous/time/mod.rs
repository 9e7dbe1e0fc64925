//! What can be proved of an expression in `t` on the whole range `t >= t0`. See proofs/time-bounds.md.
//!
//! Everything here holds for every value of the interval parameters and every admissible unknown function.

mod bounds;
mod curve;
mod moment;
mod tail;
mod waves;

pub(crate) use bounds::{Bounds, always_positive, bounds, is_defined, is_unquantified, never_negative};
pub(crate) use curve::{Curve, Place, Side};
pub(crate) use moment::Moment;
pub(super) use moment::together;
pub(crate) use tail::{Lead, leads, steady};
pub(crate) use waves::{Harmonics, affine, slopes};
pub(super) use waves::{folded, is_period};

use crate::expr::Expr;
use crate::expr::normal::{Budget, Normal};
use crate::number::Rational;

/// Equal to `expr` wherever that is defined. It may be defined elsewhere too.
pub(crate) fn simplified(expr: &Expr) -> Expr {
    Normal::of(expr).map_or_else(|_| expr.clone(), |normal| normal.to_expr())
}

/// As [`simplified`], with the identities of the elementary functions too.
pub(super) fn reduced(expr: &Expr) -> Expr {
    let normal = Normal::simplified(expr, &|_, _| false, &mut Budget::default());
    normal.map_or_else(|_| expr.clone(), |normal| normal.to_expr())
}

/// The one value that `expr` has wherever it is defined, if algebra shows that it is rational.
pub(crate) fn as_constant(expr: &Expr) -> Option<Rational> {
    expr.as_rational().cloned().or_else(|| Normal::of(expr).ok()?.as_rational())
}

/// A case with `t0 = start`, the parameter `p` in [1, 2], and one unknown function `f` as declared.
#[cfg(test)]
pub(super) fn setting(start: &str, f: &str) -> crate::model::Case {
    crate::testing::case(&format!(
        "parameters.p = '[1, 2]'\nfunctions.f = '{f}'\ninitial.time = '{start}'\n\
         model = {{ kind = 'competitive', growth = ['p'], competition = [['f']] }}"
    ))
}
