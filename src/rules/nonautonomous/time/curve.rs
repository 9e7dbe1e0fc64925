//! Branch and bound over all `t >= t0`, the parameters and the values of the unknown functions.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::f64::consts::TAU;

use super::simplified;
use super::tail::{Atom, Scaled, Tail};
use super::waves::Harmonics;
use crate::expr::{Expr, Function, Leaf};
use crate::model::Case;
use crate::number::{Interval, Rational, Undefined};

/// Cuts in one search, and the nodes of the expression that they may visit between them.
const MOST_CUTS: u32 = 6_000;
const MOST_WORK: u32 = 600_000;
/// The deepest cell. It keeps the search from drilling for ever into one bad point.
const MOST_DEPTH: u32 = 400;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Side {
    Least,
    Greatest,
}

#[derive(Clone, Copy, PartialEq)]
enum Goal {
    /// The extreme value, to about this share of its size.
    Extreme(Side, f64),
    NonNegative,
    Positive,
}

/// Where a search ended: advice, never a fact.
#[derive(Debug, Clone)]
pub(crate) struct Place {
    /// Values of `t - t0`.
    pub(crate) elapsed: Interval,
    /// Each base frequency, with its phase in turns; none if the times are close enough to fix the phases.
    pub(crate) phases: Vec<(f64, f64)>,
    pub(crate) leaves: Vec<(Leaf, Interval)>,
}

/// The sides of a cell: `s = t - t0 + 1`, each phase in turns, then each parameter and unknown function. It stands
/// for the times and values that fit all of them.
type Cell = Vec<Interval>;

/// An expression in `t`, ready to be enclosed on cells.
pub(crate) struct Curve {
    /// As written, which settles the domain; then the normal form.
    forms: Vec<Expr>,
    scaled: Vec<Scaled>,
    atoms: Vec<Atom>,
    /// How many of the atoms come from the written form.
    written_atoms: usize,
    harmonics: Harmonics,
    /// Each base frequency, roughly.
    frequencies: Vec<f64>,
    leaves: Vec<Leaf>,
    whole: Cell,
    shift: Interval,
}

/// A point of a side; off centre, so that it is no symmetry of a wave.
fn inner_point(side: Interval) -> Interval {
    let point = if side.is_finite() { 0.618 * side.lo() + 0.382 * side.hi() } else { 4.0 * side.lo() };
    Interval::point(point).ok().and_then(|point| point.intersect(side)).unwrap_or(side)
}

impl Curve {
    /// `None` if the expression holds a population, or an unknown function that has no numbers for bounds.
    pub(crate) fn new(case: &Case, expr: &Expr) -> Option<Self> {
        let system = &case.system;
        let mut forms = vec![expr.clone(), simplified(expr)];
        forms.dedup();
        let mut tail = Tail::new(case);
        let mut scaled = vec![tail.scaled(expr)];
        let written_atoms = tail.atoms.len();
        scaled.extend(forms.get(1).map(|normal| tail.scaled(normal)));
        let slope = |atom: &Atom| if let Atom::Wave { slope, .. } = atom { Some(slope.clone()) } else { None };
        let harmonics = Harmonics::of(tail.atoms.iter().filter_map(slope));
        let size = |base| system.range_of(base).map_or(1.0, |range| range.mid().to_f64());
        let frequencies: Vec<_> = harmonics.bases.iter().map(size).collect();
        let leaves: Vec<_> = expr.leaves().into_iter().filter(|leaf| *leaf != Leaf::Time).collect();
        let mut whole = vec![Interval::new(1.0, f64::INFINITY).ok()?];
        whole.extend(frequencies.iter().map(|_| Interval::ZERO.hull(Interval::ONE)));
        for leaf in &leaves {
            whole.push(Interval::enclosing(match *leaf {
                Leaf::Param(index) => &system.parameters()[index].range,
                Leaf::Unknown(index) => system.unknowns()[index].bounds.as_ref()?,
                _ => return None,
            }));
        }
        let shift = Interval::around(&(case.start.clone() - 1u32));
        Some(Self { forms, scaled, atoms: tail.atoms, written_atoms, harmonics, frequencies, leaves, whole, shift })
    }

    /// A bound on that side, which also proves the expression defined, and a place that comes near it.
    pub(crate) fn extreme(&self, side: Side, tolerance: f64) -> (Option<Rational>, Place) {
        let (bound, place) = self.search(Goal::Extreme(side, tolerance));
        (Rational::from_f64(if side == Side::Least { bound } else { -bound }), place)
    }

    /// Whether the expression is proved defined and `>= 0` at every time.
    pub(crate) fn is_never_negative(&self) -> bool {
        self.search(Goal::NonNegative).0 >= 0.0
    }

    /// Whether it is proved defined and `> 0` at every time. It may still tend to 0.
    pub(crate) fn is_positive(&self) -> bool {
        self.search(Goal::Positive).0 > 0.0
    }

    fn place(&self, cell: &Cell, short: bool) -> Place {
        let phases = self.frequencies.iter().zip(&cell[1..]).map(|(frequency, phase)| (*frequency, phase.mid()));
        Place {
            elapsed: cell[0] - Interval::ONE,
            phases: phases.filter(|_| !short).collect(),
            leaves: self.leaves.iter().copied().zip(cell[1 + self.frequencies.len()..].iter().copied()).collect(),
        }
    }

    /// Whether the cell spans less than one turn of every wave, so that cutting phases gains nothing.
    fn is_short(&self, cell: &Cell) -> bool {
        cell[0].is_finite() && self.frequencies.iter().all(|frequency| frequency.abs() * cell[0].width() < TAU)
    }

    fn leaf(&self, cell: &Cell, leaf: Leaf) -> Option<Interval> {
        match leaf {
            Leaf::Time => Some(cell[0] + self.shift),
            _ => Some(cell[1 + self.frequencies.len() + self.leaves.binary_search(&leaf).ok()?]),
        }
    }

    /// For each form, its body and the whole of it, enclosed through the atoms.
    fn through_atoms(&self, cell: &Cell) -> Vec<Result<(Interval, Interval), Undefined>> {
        let evaluate = |expr: &Expr, atoms: &[Option<Interval>]| {
            expr.interval(&|leaf| if let Leaf::Var(index) = leaf { atoms[index] } else { self.leaf(cell, leaf) })
        };
        let scaled = |scaled: &Scaled, atoms: &[Option<Interval>]| {
            let body = evaluate(&scaled.body, atoms)?;
            Ok((body, body * scaled.order.over(cell[0])?))
        };
        let atom = |atom: &Atom, atoms: &[Option<Interval>]| {
            let (function, argument) = match atom {
                Atom::Fading(order) => return order.over(cell[0]).ok(),
                Atom::Other { function, argument, .. } => (function, scaled(argument, atoms).ok()?.1),
                Atom::Chord { function, argument } => {
                    let between = scaled(argument, atoms).ok()?.1.hull(Interval::ZERO);
                    let slope = if *function == Function::Sin {
                        Ok(between.cos())
                    } else {
                        Interval::ONE.div(Interval::ONE + between)
                    };
                    return slope.ok();
                }
                Atom::Wave { function, slope, offset } => {
                    evaluate(slope, atoms).ok()?;
                    let (group, multiple) = self.harmonics.place(slope)?;
                    let turns = Interval::around(&Rational::from(multiple)) * cell[1 + group];
                    (function, turns * (Interval::PI + Interval::PI) + evaluate(offset, atoms).ok()?)
                }
            };
            Expr::call(*function, Expr::time()).interval(&|_| Some(argument)).ok()
        };
        let mut atoms = Vec::new();
        for next in &self.atoms {
            atoms.push(atom(next, &atoms));
        }
        let mut forms: Vec<_> = self.scaled.iter().map(|form| scaled(form, &atoms)).collect();
        // A zero factor may have absorbed an atom, whose domain still counts.
        if atoms[..self.written_atoms].contains(&None) {
            forms[0] = Err(Undefined::Unbound);
        }
        forms
    }

    fn directly(&self, cell: &Cell) -> Vec<Result<Interval, Undefined>> {
        self.forms.iter().map(|form| form.interval(&|leaf| self.leaf(cell, leaf))).collect()
    }

    /// For an extreme, a lower bound on the values (negated for the greatest); for a sign, a number that has the
    /// wanted sign only if all values do. Minus infinity unless the expression is proved defined on the cell, and
    /// plus infinity if the cell stands for nothing.
    fn floor(&self, cell: &Cell, goal: Goal) -> f64 {
        let (direct, far) = (self.directly(cell), self.through_atoms(cell));
        if direct[0].is_err() && far[0].is_err() {
            return f64::NEG_INFINITY;
        }
        let enclosures = direct.into_iter().flatten().chain(far.iter().flatten().map(|(_, whole)| *whole));
        let (lo, hi) = enclosures
            .fold((f64::NEG_INFINITY, f64::INFINITY), |(lo, hi), next| (lo.max(next.lo()), hi.min(next.hi())));
        match goal {
            _ if lo > hi => f64::INFINITY,
            Goal::Extreme(Side::Least, _) => lo,
            Goal::Extreme(Side::Greatest, _) => -hi,
            _ => far.iter().flatten().map(|(body, _)| body.lo()).filter(|lo| *lo >= 0.0).fold(lo, f64::max),
        }
    }

    /// The tightest enclosure by the means that suit the cell's length. It only steers the search.
    fn guide(&self, cell: &Cell, short: bool, goal: Goal) -> Option<Interval> {
        let signs = !matches!(goal, Goal::Extreme(..));
        let mut enclosures = Vec::new();
        if !short || self.frequencies.is_empty() {
            let far = self.through_atoms(cell).into_iter().rev().flatten();
            enclosures.extend(far.map(|(body, whole)| if signs { body } else { whole }));
            enclosures.truncate(if signs { 1 } else { 2 });
        }
        if short && (!signs || enclosures.is_empty()) {
            enclosures.extend(self.directly(cell).into_iter().flatten());
        }
        enclosures.into_iter().min_by(|a, b| a.width().total_cmp(&b.width()))
    }

    /// The halves across the side that matters most.
    fn halves(&self, cell: &Cell, depth: u32, goal: Goal) -> Option<[Cell; 2]> {
        let short = self.is_short(cell);
        let steady = self.atoms.iter().all(|atom| matches!(atom, Atom::Wave { .. }))
            && self.scaled.iter().all(|form| form.order == Default::default());
        let cut = |side: Interval| if side.is_finite() { side.mid() } else { 4.0 * side.lo() };
        let useful = |&index: &usize| {
            let idle = if index == 0 { steady } else { short && index <= self.frequencies.len() };
            !idle && cell[index].lo() < cut(cell[index]) && cut(cell[index]) < cell[index].hi()
        };
        let mut sides: Vec<_> = (0..cell.len()).filter(useful).collect();
        let turn = depth as usize % sides.len().max(1);
        sides.rotate_left(turn);
        let left_over = |index: usize| {
            let mut pinned = cell.clone();
            pinned[index] = inner_point(cell[index]);
            self.guide(&pinned, short, goal).map_or(f64::INFINITY, Interval::width).to_bits()
        };
        // Every fourth cut takes the sides in turn, so that none is starved.
        let index = match sides.len() {
            0 | 1 => *sides.first()?,
            count if depth % 4 == 3 => sides[(depth as usize / 4 + count - turn) % count],
            _ => sides.into_iter().min_by_key(|&index| left_over(index))?,
        };
        let (side, mut halves) = (cell[index], [cell.clone(), cell.clone()]);
        halves[0][index] = Interval::new(side.lo(), cut(side)).ok()?;
        halves[1][index] = Interval::new(cut(side), side.hi()).ok()?;
        Some(halves)
    }

    /// The least [`Self::floor`] of cells that cover everything, and a place with a low value or none.
    fn search(&self, goal: Goal) -> (f64, Place) {
        // Keys sort by the floor, then the deepest first.
        let key = |cell: &Cell, depth: u32, serial: u32| {
            let floor = self.floor(cell, goal);
            (Floor(floor), Reverse(depth), serial)
        };
        let mut cells = BTreeMap::from([(key(&self.whole, 0, 0), self.whole.clone())]);
        let mut best = (f64::INFINITY, self.place(&self.whole, false));
        let size: u32 = self.forms.iter().map(|form| form.size().min(MOST_WORK)).sum();
        let most_cuts = (MOST_WORK / size / (self.whole.len() as u32).div_ceil(4)).min(MOST_CUTS);
        let mut cuts = 0;
        while let Some(((Floor(floor), Reverse(depth), _), cell)) = cells.pop_first() {
            let (point, short) = (cell.iter().copied().map(inner_point).collect(), self.is_short(&cell));
            let probe = self.guide(&point, short, goal);
            let greatest = matches!(goal, Goal::Extreme(Side::Greatest, _));
            let value = probe.map_or(f64::INFINITY, |values| if greatest { -values.lo() } else { values.hi() });
            if value <= best.0 || floor == f64::NEG_INFINITY {
                best = (value.min(best.0), self.place(if floor.is_finite() { &point } else { &cell }, short));
            }
            let done = match goal {
                Goal::Extreme(_, tolerance) => {
                    best.0.is_finite() && best.0 - floor <= tolerance * best.0.abs() + 1e-300
                }
                Goal::NonNegative => floor >= 0.0 || best.0 < 0.0,
                Goal::Positive => floor > 0.0 || best.0 <= 0.0,
            };
            let go_on = !done && cuts < most_cuts && depth < MOST_DEPTH;
            let Some(halves) = go_on.then(|| self.halves(&cell, depth, goal)).flatten() else {
                return (floor, best.1);
            };
            cuts += 1;
            cells.extend((0..).zip(halves).map(|(upper, half)| (key(&half, depth + 1, 2 * cuts + upper), half)));
        }
        (f64::NEG_INFINITY, best.1)
    }
}

#[derive(Clone, Copy)]
struct Floor(f64);

impl Ord for Floor {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        self.0.total_cmp(&other.0)
    }
}

impl PartialOrd for Floor {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Floor {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Floor {}
