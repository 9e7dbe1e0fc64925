//! A map of outcomes over one or two interval parameters. See proofs/map.md.

use std::collections::BTreeSet;
use std::sync::Arc;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::verify::field;
use super::{FORMAT, json};
use crate::expr::{Expr, Leaf};
use crate::model::{Case, Community, LotkaVolterra, System};
use crate::number::{Exact, Range, Rational};
use crate::rejection::{Rejection, require};
use crate::rules::{fate, prose, toxicant};

/// Cuts on the way to one cell.
pub(crate) const MOST_CUTS: usize = 64;
/// In the list of cuts, a cell that is not cut. Otherwise the digit is the axis that is halved.
pub(crate) const UNCUT: char = '.';

/// Why one outcome holds on a whole cell.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub(crate) enum Proof {
    /// Two competitors, with or without a toxicant: the signs of their invasion rates.
    Signs,
    Fate(Box<fate::Proof>),
}

/// What a map is rebuilt from.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Witness {
    /// The names of one or two interval parameters.
    pub(crate) axes: Vec<String>,
    /// The tree of cuts: a box, then its lower half, then its upper half.
    pub(crate) cuts: String,
    pub(crate) proofs: Vec<Proof>,
    /// For each cell in turn, its place in `proofs`; `None` if it is undecided.
    pub(crate) cells: Vec<Option<usize>>,
}

/// What holds for every positive solution and every value in a cell. Species are places among the variables.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Outcome {
    /// One equilibrium, at which just these species are present, attracts every positive solution.
    Survivors(Vec<usize>),
    /// These species stay above a positive constant. `stable` says whether their equilibrium is a sink, if that is proved.
    Permanent {
        species: Vec<usize>,
        stable: Option<bool>,
    },
    /// There are two sinks, at which just these species are present.
    Sinks([Vec<usize>; 2]),
    /// No equilibrium attracts every positive solution.
    NoGlobalLimit,
    Undecided,
}

impl Outcome {
    /// Its id, the species of each limit, and a phrase for a legend.
    fn describe(&self, names: &[String]) -> (&'static str, Vec<Vec<String>>, String) {
        let named = |species: &Vec<usize>| species.iter().map(|&index| names[index].clone()).collect::<Vec<_>>();
        let listed =
            |species: &Vec<usize>| if species.is_empty() { "none".into() } else { prose::list(named(species)) };
        match self {
            Self::Survivors(species) => {
                let absent: Vec<_> = (0..names.len()).filter(|index| !species.contains(index)).collect();
                let summary = match species.len() {
                    0 => "all die out".into(),
                    1 => format!("only {} survives", listed(species)),
                    4.. if absent.is_empty() => "all coexist at an equilibrium".into(),
                    count @ 4.. if absent.len() < count => {
                        format!("all but {} coexist at an equilibrium", listed(&absent))
                    }
                    _ => format!("{} coexist at an equilibrium", listed(species)),
                };
                ("survivors", vec![named(species)], summary)
            }
            Self::Permanent { species, stable } => {
                let (id, equilibrium) = match stable {
                    None => ("permanent", "stability is undecided"),
                    Some(true) => ("permanent-stable", "their equilibrium is locally stable"),
                    Some(false) => ("permanent-unstable", "their equilibrium is unstable"),
                };
                (id, vec![named(species)], format!("{} survive; {equilibrium}", listed(species)))
            }
            Self::Sinks(sinks) => {
                let [first, second] = sinks.each_ref().map(listed);
                let summary = format!("depends on the start: one sink has {first}, another {second}");
                ("two-sinks", sinks.iter().map(named).collect(), summary)
            }
            Self::NoGlobalLimit => ("no-global-limit", Vec::new(), "no equilibrium attracts every solution".into()),
            Self::Undecided => ("undecided", Vec::new(), "undecided".into()),
        }
    }
}

/// A system and the parameters that are mapped. The others keep their whole ranges in every cell.
pub(crate) struct Plane<'a> {
    system: &'a System,
    axes: Vec<usize>,
    pair: Option<toxicant::Pair<'a>>,
    coefficients: Option<&'a LotkaVolterra>,
}

impl<'a> Plane<'a> {
    pub(crate) fn new(system: &'a System, names: &[String]) -> Result<Self, Rejection> {
        require!(matches!(names, [_] | [_, _]), "a map has one or two axes");
        require!(names.first() != names.get(1), "the two axes must be different parameters");
        let place = |name: &String| {
            let place = system.parameters().iter().position(|parameter| parameter.name == *name);
            place.ok_or_else(|| Rejection::new(format!("there is no interval parameter `{name}`")))
        };
        let axes = names.iter().map(place).collect::<Result<_, _>>()?;
        require!(system.is_autonomous(), "a map needs constant coefficients, and these depend on time");
        let (pair, coefficients) = (toxicant::Pair::of(system), system.lotka_volterra().ok());
        require!(
            pair.is_some() || coefficients.is_some(),
            "a map needs a Lotka-Volterra or toxicant model, and these equations are not recognised as one"
        );
        Ok(Self { system, axes, pair, coefficients })
    }

    /// The ranges of the axes.
    pub(crate) fn whole(&self) -> Vec<Range> {
        self.axes.iter().map(|&axis| self.system.parameters()[axis].range.clone()).collect()
    }

    fn parameters(&self, cell: &[Range]) -> Vec<Range> {
        let mut all: Vec<_> = self.system.parameters().iter().map(|parameter| parameter.range.clone()).collect();
        self.axes.iter().zip(cell).for_each(|(&axis, side)| all[axis] = side.clone());
        all
    }

    /// The coefficients on a cell, if this is a Lotka-Volterra system that is defined throughout it.
    pub(crate) fn community(&self, cell: &[Range]) -> Option<Community> {
        let (model, parameters) = (self.coefficients?, self.parameters(cell));
        let leaf = |leaf| if let Leaf::Param(index) = leaf { parameters.get(index).cloned() } else { None };
        let range = |coefficient: &Expr| coefficient.range(&leaf).ok();
        let negated = |row: &Vec<Expr>| row.iter().map(|entry| Some(-&range(entry)?)).collect();
        Some(Community {
            growth: model.growth.iter().map(range).collect::<Option<_>>()?,
            competition: model.interaction.iter().map(negated).collect::<Option<_>>()?,
        })
    }

    /// What a proof shows on a cell. It is rejected unless it fits the model there.
    pub(crate) fn outcome(&self, cell: &[Range], proof: &Proof) -> Result<Outcome, Rejection> {
        let unfit = || Rejection::new("the model does not have the form that the proof needs");
        Ok(match proof {
            Proof::Signs => {
                let model = self.pair.as_ref().and_then(|pair| pair.on(self.parameters(cell))).ok_or_else(unfit)?;
                match model.outcome() {
                    Some(toxicant::Outcome::Survivors(species)) => Outcome::Survivors(species),
                    Some(toxicant::Outcome::Sinks(species)) => Outcome::Sinks(species.map(|alone| vec![alone])),
                    Some(toxicant::Outcome::Permanent { species, stable }) => {
                        Outcome::Permanent { species: species.to_vec(), stable }
                    }
                    None => Outcome::Undecided,
                }
            }
            Proof::Fate(proof) => match fate::outcome(&self.community(cell).ok_or_else(unfit)?, proof)? {
                fate::Outcome::Survivors(mut species) => {
                    species.sort_unstable();
                    Outcome::Survivors(species)
                }
                fate::Outcome::Sinks(mut sinks) => {
                    sinks.sort();
                    Outcome::Sinks(sinks)
                }
                fate::Outcome::NoGlobalLimit => Outcome::NoGlobalLimit,
                fate::Outcome::Open => Outcome::Undecided,
            },
        })
    }
}

/// The lower and the upper half of a box, across one axis.
pub(crate) fn halves(cell: &[Range], axis: usize) -> [Vec<Range>; 2] {
    [cell[axis].lo(), cell[axis].hi()].map(|end| {
        let mut half = cell.to_vec();
        half[axis] = Range::between(end.clone(), cell[axis].mid());
        half
    })
}

/// A cell, and the number of cuts that led to it.
type Tile = (Vec<Range>, usize);

/// The cells that the cuts leave, which tile `whole`.
fn tiles(whole: Vec<Range>, cuts: &str) -> Result<Vec<Tile>, Rejection> {
    let (mut pending, mut cells) = (vec![(whole, 0)], Vec::new());
    for cut in cuts.chars() {
        let (cell, depth) = pending.pop().ok_or_else(|| Rejection::new("the cuts go on after the box is covered"))?;
        if cut == UNCUT {
            cells.push((cell, depth));
            continue;
        }
        let axis = cut.to_digit(10).map(|axis| axis as usize).filter(|axis| *axis < cell.len());
        let axis = axis.ok_or_else(|| Rejection::new("a cut names no axis of the map"))?;
        require!(depth < MOST_CUTS, "a cell may lie behind at most {MOST_CUTS} cuts");
        pending.extend(halves(&cell, axis).into_iter().rev().map(|half| (half, depth + 1)));
    }
    require!(pending.is_empty(), "the cells do not cover the box");
    Ok(cells)
}

#[derive(Debug, Clone, Serialize)]
pub(crate) struct Axis {
    pub(crate) name: String,
    pub(crate) range: Range,
}

/// All the cells with one outcome.
#[derive(Debug, Clone, Serialize)]
pub(crate) struct Region {
    #[serde(skip)]
    pub(crate) outcome: Outcome,
    #[serde(rename = "outcome")]
    id: &'static str,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    species: Vec<Vec<String>>,
    pub(crate) summary: String,
    /// Of the box's area, or length.
    pub(crate) share: Exact,
    /// Closed boxes, with a side for each axis.
    pub(crate) cells: Vec<Vec<Range>>,
}

#[derive(Debug, Clone, Serialize)]
struct Body {
    axes: Vec<Axis>,
    undecided: Exact,
    rules: BTreeSet<&'static str>,
    regions: Vec<Region>,
    witness: Witness,
}

/// The whole document.
#[derive(Debug, Clone, Serialize)]
pub(crate) struct Map {
    format: u32,
    #[serde(serialize_with = "json::shared")]
    case: Arc<Value>,
    digest: String,
    map: Body,
}

impl Map {
    /// Checks a witness, cell by cell.
    pub(crate) fn check(case: &Case, witness: Witness) -> Result<Self, Rejection> {
        let plane = Plane::new(&case.system, &witness.axes)?;
        let count = witness.cells.len();
        require!(witness.cuts.len() + 1 == 2 * count, "the cuts do not make the {count} cells that are listed");
        let cells = tiles(plane.whole(), &witness.cuts)?;
        let decide = |(index, ((cell, _), place)): (usize, (&Tile, &Option<usize>))| {
            let Some(place) = place else { return Ok(Outcome::Undecided) };
            let proof = witness.proofs.get(*place).ok_or_else(|| Rejection::new("its proof is missing"));
            let outcome = proof.and_then(|proof| plane.outcome(cell, proof));
            outcome.map_err(|cause| Rejection::new(format!("cell {}: {cause}", index + 1)))
        };
        let outcomes: Vec<_> = cells.par_iter().zip(&witness.cells).enumerate().map(decide).collect();
        let mut regions: Vec<Region> = Vec::new();
        for ((cell, depth), outcome) in cells.into_iter().zip(outcomes) {
            let outcome = outcome?;
            let place = regions.binary_search_by(|region| region.outcome.cmp(&outcome)).unwrap_or_else(|place| {
                let (id, species, summary) = outcome.describe(case.system.names());
                let (share, cells) = (Exact::default(), Vec::new());
                regions.insert(place, Region { outcome, id, species, summary, share, cells });
                place
            });
            regions[place].share.0 += Rational::from(1) >> depth as u32;
            regions[place].cells.push(cell);
        }
        let open = regions.iter().find(|region| region.outcome == Outcome::Undecided);
        let undecided = open.map_or_else(Exact::default, |region| region.share.clone());
        let rule = |proof: &Proof| if *proof == Proof::Signs { "toxicant-dynamics" } else { "fate" };
        let rules = witness.proofs.iter().map(rule).chain(["map"]).collect();
        let axes =
            (witness.axes.iter().cloned().zip(plane.whole())).map(|(name, range)| Axis { name, range }).collect();
        let map = Body { axes, undecided, rules, regions, witness };
        Ok(Self { format: FORMAT, case: case.data().clone(), digest: json::digest(case.data()), map })
    }

    pub(crate) fn axes(&self) -> &[Axis] {
        &self.map.axes
    }

    /// In the order of their outcomes, so the undecided one is last.
    pub(crate) fn regions(&self) -> &[Region] {
        &self.map.regions
    }

    pub(crate) fn undecided(&self) -> &Rational {
        &self.map.undecided
    }

    pub(crate) fn to_json(&self) -> String {
        json::compact(self)
    }
}

/// Recomputes a map from its case and the witness in `stated`. The caller compares the two.
pub(super) fn rebuild(case: &Case, stated: &Value) -> Result<Map, Rejection> {
    Map::check(case, field("map.witness", &stated["map"]["witness"])?)
}
