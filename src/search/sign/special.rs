//! Arguments for expressions of a special form: periodic, damped, with a minimum in closed form, or a mean.

use super::algebra::atoms;
use super::frame::{Frame, Spot, range_at, values_at};
use super::prover::{Effort, Proof, Prover};
use crate::expr::normal::{Atom, Monomial, Normal, Polynomial};
use crate::expr::{Expr, Function, Leaf, Node};
use crate::number::Rational;
use crate::rules::sign::{Goal, Step, Values};

/// The function calls among a polynomial's atoms.
pub(super) fn calls(polynomial: &Polynomial) -> Vec<(Function, Expr)> {
    let call = |atom: &Atom| match atom {
        Atom::Call(function, argument) => Some((*function, argument.to_expr())),
        _ => None,
    };
    atoms(polynomial).into_iter().filter_map(call).collect()
}

impl Prover {
    pub(super) fn by_special_forms(&mut self, goal: &Goal, minima: &[Spot], effort: Effort) -> Proof {
        let frame = Frame::of(goal);
        let form = Normal::expand(&goal.expr, &mut self.work).ok()?;
        let free: Vec<_> = frame.free().into_iter().map(|place| frame.leaves[place]).collect();
        let endless: Vec<_> = free.iter().copied().filter(|leaf| goal.cell[leaf].hi().is_none()).collect();
        let at_minimum = |prover: &mut Self| prover.by_tangent(goal, &values_at(minima.first()?), effort);
        (self.attempt(at_minimum))
            .or_else(|| {
                self.attempt(|prover| free.iter().find_map(|&leaf| prover.by_stationary_point(goal, leaf, effort)))
            })
            .or_else(|| self.attempt(|prover| prover.by_means(goal, &form, minima, effort)))
            .or_else(|| self.attempt(|prover| prover.by_homogeneity(goal, &frame, effort)))
            .or_else(|| endless.iter().find_map(|&leaf| self.by_period(goal, leaf, effort)))
            .or_else(|| self.attempt(|prover| prover.by_undamping(goal, &form, &endless, effort)))
    }

    /// Where scaling all quantities alike only scales the expression, measures them in units of the last.
    fn by_homogeneity(&mut self, goal: &Goal, frame: &Frame, effort: Effort) -> Proof {
        let mut ratio = |point: &Vec<f64>| {
            let doubled: Vec<_> = point.iter().map(|x| 2.0 * x).collect();
            frame.value(&goal.expr, &doubled, &mut self.work) / frame.value(&goal.expr, point, &mut self.work)
        };
        let points =
            [0.3, 0.7].map(|seed| (0..frame.leaves.len()).map(|i| 0.5 + (seed * (i + 1) as f64).sin().abs()).collect());
        let [first, second] = points.each_ref().map(&mut ratio);
        let unit = *frame.leaves.iter().rev().find(|leaf| goal.cell[leaf].is_positive())?;
        let others: Vec<_> = frame.leaves.iter().copied().filter(|leaf| *leaf != unit).collect();
        let effort = effort.after_detour().filter(|_| !others.is_empty() && (first / second - 1.0).abs() < 1e-9)?;
        self.in_units(goal, &others, unit, effort)
    }

    pub(super) fn in_units(&mut self, goal: &Goal, leaves: &[Leaf], unit: Leaf, effort: Effort) -> Proof {
        match leaves.split_first() {
            Some((&leaf, rest)) => self.by(goal, Step::Scale(leaf.into(), unit.into()), |prover, goal| {
                prover.in_units(goal, rest, unit, effort)
            }),
            None => self.then_prove(goal, Step::Simplify, effort),
        }
    }

    /// The tangent at the zero of the slope, where that can be written down.
    fn by_stationary_point(&mut self, goal: &Goal, leaf: Leaf, effort: Effort) -> Proof {
        self.work.spend(goal.expr.size().into()).ok()?;
        let slope = Normal::expand(&goal.expr.derivative(leaf), &mut self.work).ok()?;
        let (_, _, core) = slope.numerator().split_content()?;
        let [atom] =
            atoms(&core).into_iter().filter(|atom| atom.to_expr().leaves().contains(&leaf)).collect::<Vec<_>>()[..]
        else {
            return None;
        };
        let [(0, constant), (power, factor)] = &core.in_powers_of(atom).into_iter().collect::<Vec<_>>()[..] else {
            return None;
        };
        let value = Normal::expand(&(-constant.to_expr() / factor.to_expr()), &mut self.work).ok()?.to_expr();
        let mut value = match power {
            1 => value,
            2 => Expr::call(Function::Sqrt, value),
            _ => return None,
        };
        if let Atom::Call(function, argument) = atom {
            let inner = match function {
                Function::Exp => Expr::call(Function::Ln, value),
                Function::Ln => Expr::call(Function::Exp, value),
                Function::Sqrt => value.powi(2),
                Function::Sin | Function::Cos => return None,
            };
            let argument = argument.to_expr();
            let rate = Normal::expand(&argument.derivative(leaf), &mut self.work).ok()?.to_expr();
            value = (inner - argument.substitute(&|own| (own == leaf).then(|| Expr::constant(0)))) / rate;
        }
        self.by_tangent(goal, &Values::from([(leaf, value)]), effort)
    }

    /// Means of monomials: each positive term is replaced by its logarithmic tangent at a zero.
    fn by_means(&mut self, goal: &Goal, form: &Normal, minima: &[Spot], effort: Effort) -> Proof {
        let effort = effort.after_detour()?.uncut();
        let ones: Spot = goal.expr.leaves().into_iter().map(|leaf| (leaf, 1.into())).collect();
        let is_zero = |spot: &&Spot| range_at(&goal.expr, spot).is_some_and(|value| value.contains(Rational::ZERO));
        let zero = [&ones].into_iter().chain(minima).filter(|spot| spot.values().all(|x| *x > 0)).find(is_zero)?;
        let is_plain = |monomial: &Monomial| monomial.powers().all(|(atom, _)| matches!(atom, Atom::Leaf(_)));
        let plain = || form.numerator().terms().filter(|(monomial, _)| is_plain(monomial));
        let divisor = Expr::product(form.denominator().map(|(factor, power)| factor.to_expr().powi(power as i32)));
        plain().filter(|(_, coefficient)| **coefficient < 0).take(4).find_map(|(pivot, _)| {
            // `unit * (c k/m)` is the term `c k` of the numerator, over the denominator.
            let unit = pivot.to_expr() / divisor.clone();
            let pair = |(monomial, coefficient): (&Monomial, &Rational)| {
                let ratio = monomial.to_expr() / pivot.to_expr();
                let there = range_at(&ratio, zero)?.mid();
                Some(((coefficient.clone() * &there).into(), (&(ratio / Expr::constant(there))).into()))
            };
            let pairs = plain().filter(|(_, coefficient)| **coefficient > 0).map(pair).collect::<Option<Vec<_>>>()?;
            let mean = Expr::sum(
                form.numerator().terms().map(|(own, factor)| Expr::constant(factor) * own.to_expr() / pivot.to_expr()),
            );
            self.scaled(goal, unit, mean, effort, |prover, goal| {
                prover.then_prove(goal, Step::Logarithms(pairs.clone()), effort)
            })
        })
    }

    /// Writes the goal's expression as `unit * rest` with a positive unit, and has `solve` prove the rest.
    fn scaled(
        &mut self,
        goal: &Goal,
        unit: Expr,
        rest: Expr,
        effort: Effort,
        mut solve: impl FnMut(&mut Self, &Goal) -> Proof,
    ) -> Proof {
        let rewrite = Step::Rewrite((&(unit * rest)).into());
        let goals = self.promising(goal, &rewrite)?;
        self.finish(rewrite, &goals, |prover, goal, is_product| {
            if !is_product {
                return prover.prove(goal, effort);
            }
            if matches!(goal.expr.node(), Node::Sum(_)) {
                return solve(prover, goal);
            }
            let step = Step::Factors(Vec::new());
            let goals = prover.promising(goal, &step)?;
            prover.finish(
                step,
                &goals,
                |prover, goal, is_rest| if is_rest { solve(prover, goal) } else { prover.prove(goal, effort) },
            )
        })
    }

    /// Takes out an exponential that decays along an endless side, so that what is left grows.
    fn by_undamping(&mut self, goal: &Goal, form: &Normal, endless: &[Leaf], effort: Effort) -> Proof {
        let effort = effort.after_detour()?;
        let rate = |exponent: &Expr| {
            let slope = |&leaf: &Leaf| exponent.derivative(leaf).approx_value(&|_| 1e3);
            endless.iter().map(slope).fold(0.0, f64::min)
        };
        let exponents = calls(form.numerator()).into_iter().filter(|(function, _)| *function == Function::Exp);
        let (_, fastest) =
            exponents.filter(|(_, own)| rate(own) < 0.0).min_by(|a, b| rate(&a.1).total_cmp(&rate(&b.1)))?;
        let unit = Expr::call(Function::Exp, fastest);
        let rest =
            Normal::simplified(&(goal.expr.clone() / unit.clone()), &|_, _| false, &mut self.work).ok()?.to_expr();
        self.scaled(goal, unit, rest, effort, |prover, goal| prover.prove(goal, effort))
    }

    /// A common period of the sines and cosines in `leaf`, whose frequencies are rationals, or rationals times pi.
    fn by_period(&mut self, goal: &Goal, leaf: Leaf, effort: Effort) -> Proof {
        let (mut frequencies, mut pending) = (Vec::new(), vec![&goal.expr]);
        while let Some(expr) = pending.pop() {
            match expr.node() {
                Node::Call(Function::Sin | Function::Cos, angle) if !angle.derivative(leaf).is_zero() => {
                    frequencies.push(angle.derivative(leaf));
                    pending.push(angle);
                }
                node => pending.extend(node.children()),
            }
        }
        let length = [Expr::constant(1), Expr::pi()].into_iter().find_map(|unit| {
            let multiple = |frequency: &Expr| Normal::of(&(frequency.clone() / unit.clone())).ok()?.as_rational();
            let common =
                frequencies.iter().filter_map(multiple).filter(|multiple| *multiple != 0).reduce(|a, b| {
                    Rational::from((a.numer().clone().gcd(b.numer()), a.denom().clone().lcm(b.denom())))
                })?;
            Some(Normal::of(&(Expr::constant(2u32 / common.abs()) * Expr::pi() / unit)).ok()?.to_expr())
        })?;
        self.then_prove(goal, Step::Period(leaf.into(), (&length).into()), effort)
    }
}
