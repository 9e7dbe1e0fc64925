//! Proving an inequality on a cell by exact algebra.

use super::factor::factored;
use super::frame::Frame;
use super::prover::{Effort, Proof, Prover};
use crate::expr::normal::{Atom, Normal, Polynomial};
use crate::expr::{Expr, Leaf, Node};
use crate::rules::sign::{Goal, Step, Want, factors_of, summands};

/// The work that factorising may take.
const FACTORING_WORK: u64 = 200_000;

/// The atoms of a polynomial, in order.
pub(super) fn atoms(polynomial: &Polynomial) -> Vec<&Atom> {
    let all = polynomial.terms().flat_map(|(monomial, _)| monomial.powers()).map(|(atom, _)| atom);
    all.collect::<std::collections::BTreeSet<_>>().into_iter().collect()
}

fn varies(atom: &Atom) -> bool {
    let expr = atom.to_expr();
    expr.uses_variables() || expr.leaves().contains(&Leaf::Time)
}

impl Prover {
    pub(super) fn algebra(&mut self, goal: &Goal, effort: Effort) -> Proof {
        let forms: Vec<_> = ([Step::Expand, Step::Simplify].into_iter())
            .filter_map(|step| Some((self.attempt(|prover| prover.promising(goal, &step))?, step)))
            .collect();
        let forms =
            &forms[..if forms.len() == 2 && forms[0].0[0].expr == forms[1].0[0].expr { 1 } else { forms.len() }];
        let on_forms = |prover: &mut Self, solve: &dyn Fn(&mut Self, &Goal) -> Proof| {
            (forms.iter())
                .find_map(|(left, step)| prover.finish(step.clone(), left, |prover, goal, _| solve(prover, goal)))
        };
        on_forms(self, &Self::evaluate)
            .or_else(|| self.within(self.work.left() / 4, |prover| prover.by_factors(goal, effort)))
            .or_else(|| self.within(self.work.left() / 4, |prover| prover.by_terms(goal, effort.uncut())))
            .or_else(|| on_forms(self, &|prover, form| prover.in_normal_form(form, effort)))
    }

    /// A product, each of whose factors keeps its sign.
    pub(super) fn by_factors(&mut self, goal: &Goal, effort: Effort) -> Proof {
        let factors = factors_of(&goal.expr);
        let is_whole = |base: &Expr| *base == goal.expr || -base.clone() == goal.expr;
        if factors.iter().any(|factor| is_whole(&factor.base)) {
            return None;
        }
        let frame = Frame::of(goal);
        let mut is_negative = |base: &Expr| {
            let ranked = frame.ranked(base, 6, &mut self.work);
            ranked.first().zip(ranked.last()).is_some_and(|(least, most)| (least.0 + most.0).is_sign_negative())
        };
        let negative = (0..factors.len()).filter(|&i| factors[i].odd && is_negative(&factors[i].base)).collect();
        self.then_prove(goal, Step::Factors(negative), effort)
    }

    /// A sum, none of whose terms is negative.
    pub(super) fn by_terms(&mut self, goal: &Goal, effort: Effort) -> Proof {
        let terms = summands(&goal.expr);
        if terms.len() < 2 {
            return None;
        }
        let is_positive = |term: &Expr| self.prove(&goal.about(term.clone(), Want::Positive), effort.uncut()).is_some();
        let positive = match goal.want {
            Want::Positive => terms.iter().position(is_positive).unwrap_or(terms.len() - 1),
            _ => 0,
        };
        self.then_prove(goal, Step::Terms(positive), effort)
    }

    /// Passes to an equal expression, for `solve` to prove.
    pub(super) fn rewritten(
        &mut self,
        goal: &Goal,
        form: &Expr,
        effort: Effort,
        solve: fn(&mut Self, &Goal, Effort) -> Proof,
    ) -> Proof {
        self.by(goal, Step::Rewrite(form.into()), |prover, goal| match goal.want {
            Want::Defined => prover.prove(goal, effort),
            _ => solve(prover, goal, effort),
        })
    }

    fn in_normal_form(&mut self, goal: &Goal, effort: Effort) -> Proof {
        if matches!(goal.expr.node(), Node::Div(..)) {
            return self.by_factors(goal, effort);
        }
        let form = Normal::expand(&goal.expr, &mut self.work).ok()?;
        let polynomial = form.numerator();
        (self.attempt(|prover| prover.by_coefficients(goal, polynomial, effort)))
            .or_else(|| self.attempt(|prover| prover.by_squares(goal, None)))
            .or_else(|| self.attempt(|prover| prover.by_copositivity(goal, polynomial, effort)))
            .or_else(|| {
                let factors = self.within(FACTORING_WORK, |prover| factored(polynomial, &mut prover.work))?;
                self.attempt(|prover| prover.rewritten(goal, &factors, effort, Self::by_factors))
            })
            .or_else(|| self.attempt(|prover| prover.by_squares(goal, Some(effort.after_detour()?))))
    }

    /// Gathers parameters and irrational numbers into one coefficient for each monomial in the variables.
    fn by_coefficients(&mut self, goal: &Goal, polynomial: &Polynomial, effort: Effort) -> Proof {
        let gathered = polynomial.collect(varies);
        if gathered.len() < 2 || gathered.len() == polynomial.terms().count() {
            return None;
        }
        let terms = gathered.iter().map(|(monomial, coefficient)| coefficient.to_expr() * monomial.to_expr());
        self.rewritten(goal, &Expr::sum(terms), effort, Self::by_terms)
    }

    /// Completes one square after another. With an `effort`, what the first leaves is proved by any means.
    pub(super) fn by_squares(&mut self, goal: &Goal, effort: Option<Effort>) -> Proof {
        let form = Normal::expand(&goal.expr, &mut self.work).ok()?;
        let mut candidates = atoms(form.numerator());
        // The atoms that occur in a negative term are the ones that need a square.
        let hinders = |atom: &Atom| {
            let mut negative = form.numerator().terms().filter(|(_, coefficient)| **coefficient < 0);
            negative.any(|(monomial, _)| monomial.powers().any(|(own, _)| own == atom))
        };
        candidates.sort_by_cached_key(|atom| (!varies(atom), !hinders(atom)));
        let (step, goals) = candidates.into_iter().find_map(|atom| {
            let step = Step::Square((&atom.to_expr()).into());
            self.promising(goal, &step).map(|goals| (step, goals))
        })?;
        self.finish(step, &goals, |prover, goal, is_rest| match effort {
            Some(effort) => prover.prove(goal, effort),
            None if is_rest => prover.by(goal, Step::Expand, Self::after_square),
            None => prover.prove(goal, Effort { derivatives: 2, detours: 0, cuts: 0 }),
        })
    }

    fn after_square(&mut self, goal: &Goal) -> Proof {
        self.evaluate(goal).or_else(|| match goal.expr.node() {
            Node::Div(..) => self.by_factors(goal, Effort { derivatives: 2, detours: 0, cuts: 0 }),
            _ => self.by_squares(goal, None).or_else(|| self.by(goal, Step::Simplify, Self::evaluate)),
        })
    }
}
