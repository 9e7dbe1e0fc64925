//! The witness of an enclosure: how the box was cut, and the steps that each piece took.

use std::fmt::Display;

use serde::{Deserialize, Serialize};

use crate::rejection::{Rejection, require};

/// Coefficients in time for every term outside the centre.
pub(crate) const TERMS: usize = 12;
/// Halvings that lead to one piece.
pub(crate) const MOST_DEPTH: usize = 200;
const MOST_ORDER: usize = 400;
const LEAST_BITS: u32 = 53;
const MOST_BITS: u32 = 1024;

/// Any plan is safe to replay. The default one takes no step.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Plan {
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) scheme: Option<Scheme>,
    pub(super) pieces: Vec<Piece>,
}

impl Plan {
    pub(crate) fn pieces(&self) -> usize {
        self.pieces.len()
    }

    /// The steps of all pieces together.
    pub(crate) fn steps(&self) -> usize {
        self.pieces.iter().map(|piece| piece.steps.0.len()).sum()
    }
}

/// The choices that all pieces share.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Scheme {
    /// The centre's degree in time.
    pub(crate) order: usize,
    /// Bits of the centre, in MPFR; pairs of doubles if absent.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) precision: Option<u32>,
    /// Whether a coordinate that must stay positive is replaced by its logarithm.
    pub(crate) logarithmic: bool,
    /// Whether the set is wrapped in a box after every step.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) boxed: bool,
}

impl Scheme {
    pub(super) fn check(&self) -> Result<(), Rejection> {
        require!((TERMS..=MOST_ORDER).contains(&self.order), "the order must be from {TERMS} to {MOST_ORDER}");
        require!(
            self.precision.is_none_or(|bits| (LEAST_BITS..=MOST_BITS).contains(&bits)),
            "the precision must be from {LEAST_BITS} to {MOST_BITS} bits"
        );
        Ok(())
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Piece {
    #[serde(default, skip_serializing_if = "Cell::is_whole")]
    pub(super) cell: Cell,
    /// The degree in the deviations.
    pub(super) degree: usize,
    pub(super) steps: Steps,
}

/// The rung of each step, written with spaces between them.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub(super) struct Steps(pub(super) Vec<u16>);

impl From<Steps> for String {
    fn from(steps: Steps) -> Self {
        spaced(steps.0.iter())
    }
}

impl TryFrom<String> for Steps {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        let rungs = text.split_whitespace().map(str::parse).collect::<Result<_, _>>();
        rungs.map(Self).map_err(|_| "steps must be small whole numbers with spaces between them")
    }
}

/// A part of the initial box, as the halvings that lead to it: `0- 2+` is the lower half in
/// variable 0, and of that the upper half in variable 2.
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub(crate) struct Cell(pub(super) Vec<(usize, bool)>);

impl Cell {
    pub(crate) fn depth(&self) -> usize {
        self.0.len()
    }

    pub(crate) fn is_whole(&self) -> bool {
        self.0.is_empty()
    }

    /// The lower and the upper half.
    pub(crate) fn halves(&self, variable: usize) -> [Self; 2] {
        [false, true].map(|upper| Self([&self.0[..], &[(variable, upper)]].concat()))
    }

    /// Whether `cells`, which agree up to `depth`, are in order the leaves of one tree of halvings.
    pub(super) fn cover(cells: &[&Self], depth: usize) -> bool {
        let Some(first) = cells.first() else { return false };
        let Some(&(variable, _)) = first.0.get(depth) else { return cells.len() == 1 };
        let in_half = |cell: &Self, upper| cell.0.get(depth) == Some(&(variable, upper));
        let (lower, upper) = cells.split_at(cells.iter().take_while(|cell| in_half(cell, false)).count());
        depth < MOST_DEPTH
            && upper.iter().all(|cell| in_half(cell, true))
            && Self::cover(lower, depth + 1)
            && Self::cover(upper, depth + 1)
    }
}

impl From<Cell> for String {
    fn from(cell: Cell) -> Self {
        spaced(cell.0.iter().map(|&(variable, upper)| format!("{variable}{}", if upper { '+' } else { '-' })))
    }
}

impl TryFrom<String> for Cell {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        let halving = |word: &str| Some((word.strip_suffix(['-', '+'])?.parse().ok()?, word.ends_with('+')));
        let halvings = text.split_whitespace().map(halving).collect::<Option<_>>();
        halvings.map(Self).ok_or("a cell must be a list of halvings, such as `0- 2+`")
    }
}

fn spaced(words: impl Iterator<Item = impl Display>) -> String {
    words.map(|word| word.to_string()).collect::<Vec<_>>().join(" ")
}
