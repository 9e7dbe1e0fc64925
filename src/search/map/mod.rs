//! The search for a map: halve the cells that resist, largest first, until little is left.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::fate;
use crate::certificate::map::{MOST_CUTS, Map, Outcome, Plane, Proof, UNCUT, Witness, halves};
use crate::model::Case;
use crate::number::Range;
use crate::rejection::Rejection;

/// Cuts along each axis after which a cell is given up if nothing better is proved at its corners and centre.
const PATIENCE: usize = 4;
/// How much a cell counts towards the goal if it is decided, and a smaller one might only say more.
const DECIDED_WEIGHT: f64 = 0.2;

pub(crate) struct Settings {
    /// The search ends once no more than this share of the box is left to improve.
    pub(crate) goal: f64,
    /// It also ends at this many cells.
    pub(crate) most_cells: usize,
}

/// How much an outcome says.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Strength {
    Nothing,
    /// A smaller cell may allow more.
    Partial,
    /// A sink, which on a smaller cell may be proved to attract everything.
    Local,
    Full,
}

struct Cell {
    sides: Vec<Range>,
    /// How often each axis has been halved.
    cuts: [usize; 2],
    outcome: Outcome,
    proof: Option<Proof>,
    /// The axis that was halved, and the place of the lower half; the upper half follows it.
    split: Option<(usize, usize)>,
}

impl Cell {
    fn new(plane: &Plane, sides: Vec<Range>, cuts: [usize; 2]) -> Self {
        let tried = |proof: Proof| Some((plane.outcome(&sides, &proof).ok()?, Some(proof)));
        let found =
            tried(Proof::Signs).or_else(|| tried(Proof::Fate(fate::for_cell(&plane.community(&sides)?)?.into())));
        let (outcome, proof) =
            found.filter(|(outcome, _)| *outcome != Outcome::Undecided).unwrap_or((Outcome::Undecided, None));
        Self { sides, cuts, outcome, proof, split: None }
    }

    fn strength(&self) -> Strength {
        match self.outcome {
            Outcome::Undecided => Strength::Nothing,
            Outcome::NoGlobalLimit | Outcome::Permanent { stable: None, .. } => Strength::Partial,
            Outcome::Permanent { stable: Some(true), .. } => Strength::Local,
            _ => Strength::Full,
        }
    }

    fn depth(&self) -> usize {
        self.cuts.iter().sum()
    }

    /// Whether more is proved at the centre or a corner than on the whole cell.
    fn has_promise(&self, plane: &Plane) -> bool {
        let corner = |signs: usize| {
            let end = |(axis, side): (usize, &Range)| Range::point([side.lo(), side.hi()][signs >> axis & 1]);
            self.sides.iter().enumerate().map(end).collect::<Vec<_>>()
        };
        let centre = self.sides.iter().map(|side| Range::point(side.mid())).collect();
        let mut points = [centre].into_iter().chain((0..1 << self.sides.len()).map(corner));
        points.any(|point| Self::new(plane, point, self.cuts).strength() > self.strength())
    }

    /// The halves across the longer side, unless a cut across the other settles more. `None` if cutting is futile.
    fn refine(&self, plane: &Plane) -> Option<(usize, [Self; 2])> {
        let axes = self.sides.len();
        let patient = self.depth() < PATIENCE * axes;
        if self.depth() == MOST_CUTS || !patient && !self.has_promise(plane) {
            return None;
        }
        let cut = |axis: usize| {
            let mut cuts = self.cuts;
            cuts[axis] += 1;
            (axis, halves(&self.sides, axis).map(|half| Self::new(plane, half, cuts)))
        };
        let gains = |(_, halves): &(usize, [Self; 2])| halves.iter().any(|half| half.strength() > self.strength());
        let longer = usize::from(axes == 2 && self.cuts[1] < self.cuts[0]);
        let first = cut(longer);
        let second = (axes == 2 && !gains(&first)).then(|| cut(1 - longer));
        Some(second.filter(gains).unwrap_or(first))
    }
}

/// Maps the case over the named parameters.
pub(crate) fn draw(
    case: &Case,
    axes: Vec<String>,
    settings: &Settings,
    progress: &dyn Fn(f64),
) -> Result<Map, Rejection> {
    let plane = Plane::new(&case.system, &axes)?;
    let mut tree = vec![Cell::new(&plane, plane.whole(), [0; 2])];
    // Each round cuts the open cells of one depth.
    let mut round = 0..1;
    for depth in 0.. {
        let mut open: Vec<_> = round.filter(|&place| tree[place].strength() < Strength::Full).collect();
        let weight = |&place: &usize| if tree[place].proof.is_none() { 1.0 } else { DECIDED_WEIGHT };
        let share = open.iter().map(weight).sum::<f64>() * 0.5f64.powi(depth);
        open.truncate(settings.most_cells.saturating_sub(tree.len().div_ceil(2)));
        if open.is_empty() || share <= settings.goal {
            break;
        }
        progress((settings.goal / share).max(tree.len() as f64 / 2.0 / settings.most_cells as f64));
        let refined: Vec<_> = open.par_iter().map(|&place| tree[place].refine(&plane)).collect();
        let start = tree.len();
        for (place, (axis, halves)) in open.into_iter().zip(refined).filter_map(|(place, cut)| Some((place, cut?))) {
            tree[place].split = Some((axis, tree.len()));
            tree.extend(halves);
        }
        round = start..tree.len();
    }
    undo_idle_cuts(&mut tree);
    Map::check(case, witness(&tree, axes))
}

/// Joins two halves again if neither says more than the cell that they came from.
fn undo_idle_cuts(tree: &mut [Cell]) {
    for place in (0..tree.len()).rev() {
        let idle = |half: &Cell| half.split.is_none() && half.strength() <= tree[place].strength();
        if tree[place].split.is_some_and(|(_, lower)| tree[lower..=lower + 1].iter().all(idle)) {
            tree[place].split = None;
        }
    }
}

fn witness(tree: &[Cell], axes: Vec<String>) -> Witness {
    let mut witness = Witness { axes, cuts: String::new(), proofs: Vec::new(), cells: Vec::new() };
    let mut known = BTreeMap::new();
    let mut pending = vec![0];
    while let Some(place) = pending.pop() {
        if let Some((axis, lower)) = tree[place].split {
            witness.cuts += &axis.to_string();
            pending.extend([lower + 1, lower]);
            continue;
        }
        witness.cuts.push(UNCUT);
        witness.cells.push(tree[place].proof.as_ref().map(|proof| {
            *known.entry(format!("{proof:?}")).or_insert_with(|| {
                witness.proofs.push(proof.clone());
                witness.proofs.len() - 1
            })
        }));
    }
    witness
}
