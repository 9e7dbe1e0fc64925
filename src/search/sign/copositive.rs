//! Quadratics that are non-negative only because the variables are: a semidefinite part plus non-negative terms.

use nalgebra::DMatrix;

use super::descent::Landscape;
use super::frame::{Frame, range_at};
use super::prover::{Effort, Proof, Prover};
use crate::expr::Expr;
use crate::expr::normal::{Atom, Normal, Polynomial};
use crate::number::Rational;
use crate::number::linear::{Definiteness, definiteness, dot};
use crate::number::rational::approx_rational;
use crate::rules::sign::Goal;

const PROJECTIONS: usize = 300;

/// The quadratic `least + slope.d + d'(hessian/2)d`, where `d` is the step from a minimum at `offset` above the
/// lower ends. The slope is zero in the coordinates with a positive offset.
struct Bowl {
    hessian: Vec<Vec<Rational>>,
    slope: Vec<Rational>,
    offset: Vec<Rational>,
}

impl Bowl {
    /// Moves `weights` into the set of products that can be taken away without moving the minimum.
    fn admit(&self, weights: &mut DMatrix<f64>) {
        let offset: Vec<_> = self.offset.iter().map(Rational::to_f64).collect();
        let size = offset.len();
        *weights = DMatrix::from_fn(size, size, |i, j| {
            if i == j || offset[i] * offset[j] > 0.0 { 0.0 } else { weights[(i, j)].max(0.0) }
        });
        for absent in (0..size).filter(|&j| offset[j] == 0.0) {
            let (row, allowed) = (weights.row(absent).clone_owned(), 0.999 * self.slope[absent].to_f64());
            let lowered = |price: f64, i: usize| (row[i] - price * offset[i]).max(0.0);
            let fits = |price| (0..size).map(|i| lowered(price, i) * offset[i]).sum::<f64>() <= allowed;
            let (mut cheap, mut dear) =
                (0.0, (0..size).filter(|&i| offset[i] > 0.0).map(|i| row[i] / offset[i]).fold(0.0, f64::max));
            for _ in 0..40 {
                let price = f64::midpoint(cheap, dear);
                (cheap, dear) = if fits(price) { (cheap, price) } else { (price, dear) };
            }
            for i in 0..size {
                (weights[(absent, i)], weights[(i, absent)]) = (lowered(dear, i), lowered(dear, i));
            }
        }
    }

    /// Weights of products whose removal leaves a semidefinite form, by alternating projections.
    fn weights(&self, margin: f64) -> Option<Vec<Vec<Rational>>> {
        let size = self.offset.len();
        let hessian = DMatrix::from_fn(size, size, |i, j| self.hessian[i][j].to_f64());
        let (floor, mut weights) = (margin * hessian.diagonal().min().max(0.0), hessian.clone());
        self.admit(&mut weights);
        for _ in 0..PROJECTIONS {
            let mut spectrum = (&hessian - &weights).try_symmetric_eigen(1e-14, 1000)?;
            if spectrum.eigenvalues.min() > floor / 2.0 {
                break;
            }
            spectrum.eigenvalues.apply(|value| *value = (floor - *value).max(0.0));
            weights -= spectrum.recompose() * 1.8;
            self.admit(&mut weights);
        }
        [1e-2, 1e-4, 1e-7].into_iter().find_map(|tolerance| {
            let entry = |i: usize, j: usize| approx_rational(weights[(i.max(j), i.min(j))], tolerance * hessian.amax());
            let row = |i| (0..size).map(|j| entry(i, j)).collect::<Option<Vec<_>>>();
            let rounded: Vec<_> = (0..size).map(row).collect::<Option<_>>()?;
            let rest = |i: usize| (0..size).map(|j| self.hessian[i][j].clone() - &rounded[i][j]).collect();
            let fits = |j: usize| self.offset[j] > 0 || dot(&rounded[j], &self.offset) <= self.slope[j];
            ((0..size).all(fits) && definiteness(&(0..size).map(rest).collect::<Vec<_>>()) != Definiteness::No)
                .then_some(rounded)
        })
    }
}

impl Prover {
    pub(super) fn by_copositivity(&mut self, goal: &Goal, polynomial: &Polynomial, effort: Effort) -> Proof {
        let is_plain = |(atom, _): (&Atom, u32)| matches!(atom, Atom::Leaf(_));
        let frame = Frame::of(goal);
        let size = frame.leaves.len();
        if size < 2
            || !polynomial.terms().all(|(monomial, _)| monomial.degree() <= 2 && monomial.powers().all(is_plain))
        {
            return None;
        }
        let floors: Vec<_> = frame.sides.iter().map(|side| side.lo()).collect::<Option<_>>()?;
        let landscape = Landscape::new(&frame, &goal.expr, &mut self.work)?;
        let starts = frame.samples(2).into_iter();
        let lowest = starts.filter_map(|start| landscape.lowest(start, &mut self.work)).map(|(height, spot)| {
            let ends = spot.values().zip(&floors).filter(|(value, floor)| value != *floor).count();
            (height, ends, spot)
        });
        let (_, _, bottom) = lowest.min()?;
        let gradient: Vec<_> = frame.leaves.iter().map(|&leaf| goal.expr.derivative(leaf)).collect();
        let value = |expr: &Expr| Some(range_at(expr, &bottom)?.mid());
        let row = |slope: &Expr| frame.leaves.iter().map(|&leaf| value(&slope.derivative(leaf))).collect();
        let bowl = Bowl {
            hessian: gradient.iter().map(row).collect::<Option<_>>()?,
            slope: gradient.iter().map(value).collect::<Option<_>>()?,
            offset: bottom.values().zip(&floors).map(|(value, floor)| value.clone() - *floor).collect(),
        };
        let weights = [1e-1, 1e-3, 0.0].into_iter().find_map(|margin| {
            self.work.spend((PROJECTIONS * (4 + size.pow(3) / 100)) as u64).ok()?;
            bowl.weights(margin)
        })?;
        let excess = |i: usize| Expr::from(frame.leaves[i]) - Expr::constant(floors[i]);
        let mut terms = Vec::new();
        for (j, row) in weights.iter().enumerate() {
            terms.extend((0..j).map(|i| Expr::product([Expr::constant(&row[i]), excess(i), excess(j)])));
            if bowl.offset[j] == 0 {
                terms.push(Expr::constant(&bowl.slope[j] - dot(row, &bowl.offset)) * excess(j));
            }
        }
        let taken = Some(Expr::sum(terms)).filter(|taken| !taken.is_zero())?;
        // Written as a half of its double, the semidefinite part is read back as one term.
        let double = Expr::constant(2) * (goal.expr.clone() - taken.clone());
        let rest = Normal::expand(&double, &mut self.work).ok()?.to_expr() / Expr::constant(2);
        self.rewritten(goal, &(taken + rest), effort.after_detour()?.uncut(), Self::by_terms)
    }
}
