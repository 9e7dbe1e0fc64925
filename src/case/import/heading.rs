//! What the words in headings and labels mean.

use std::collections::BTreeMap;

/// Letters and digits only, in lower case, so that `Red clover` meets R's `Red.clover`.
fn folded(text: &str) -> String {
    text.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// What a column or a row may hold beside the matrix.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Label,
    Growth,
    Initial,
    Capacity,
    Total,
    Value,
    Deviation,
}

impl Role {
    /// The roles that a heading may name. A unit in brackets is passed over.
    pub(super) fn is_named_by(self, heading: &str) -> bool {
        let word = folded(heading.split(['(', '[', '（']).next().unwrap_or_default());
        let among = |words: &str| words.split(' ').any(|own| own == word);
        let is_spread = || ["sd", "std", "se", "error", "deviation", "dev"].iter().any(|end| word.ends_with(end));
        match self {
            Self::Label => among("species name names id index label taxon taxa genus strain no nr"),
            Self::Growth => among("r ri r0 rmax mu μ µ rate") || word.contains("growth") && !is_spread(),
            Self::Initial => among("start state x0 n0 u0 init") || word.starts_with("initial") && !is_spread(),
            Self::Capacity => among("k ki") || word.contains("capacity"),
            Self::Total => among("total totals sum"),
            Self::Value => among("value values mean estimate coefficient coef val"),
            Self::Deviation => among("sd std stdev stddev standarddeviation se stderr stderror standarderror sigma"),
        }
    }
}

/// Whether the corner of a matrix, such as `from \ to`, says that a row is the species that acts.
pub(super) fn says_rows_act(corner: &str) -> bool {
    let word = folded(corner);
    ["from", "source", "donor", "actor", "acting", "effectof", "effector", "sender"]
        .iter()
        .any(|own| word.starts_with(own))
}

/// Text on one line, with single plain spaces.
pub(super) fn label(cell: &str) -> String {
    cell.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// Finds species by name: as written, or else in another letter case or punctuation if only one fits.
#[derive(Default)]
pub(super) struct Names {
    exact: BTreeMap<String, usize>,
    alike: BTreeMap<String, Option<usize>>,
}

impl Names {
    pub(super) fn new<'a>(names: impl IntoIterator<Item = &'a str>) -> Self {
        let mut found = Self::default();
        for (index, name) in names.into_iter().enumerate().filter(|(_, name)| !name.is_empty()) {
            found.exact.entry(label(name)).or_insert(index);
            found.alike.entry(folded(name)).and_modify(|taken| *taken = None).or_insert(Some(index));
        }
        found.alike.remove("");
        found
    }

    pub(super) fn find_exactly(&self, name: &str) -> Option<usize> {
        self.exact.get(&label(name)).copied()
    }

    pub(super) fn find(&self, name: &str) -> Option<usize> {
        self.find_exactly(name).or_else(|| *self.alike.get(&folded(name))?)
    }

    /// The species that ends a heading such as `effect of oak` or `a_oak`.
    pub(super) fn find_at_end(&self, heading: &str) -> Option<usize> {
        let breaks = heading.match_indices([' ', '_', '.', ':']).take(3);
        breaks.into_iter().find_map(|(at, _)| self.find(&heading[at + 1..]))
    }
}

/// `V2` as `("v", 2)`.
pub(super) fn numbered(heading: &str) -> Option<(String, usize)> {
    let word = folded(heading);
    let stem = word.trim_end_matches(|c: char| c.is_ascii_digit());
    Some((stem.to_owned(), word[stem.len()..].parse().ok()?))
}

/// Whether the cells count up from 0 or 1, as the row numbers of R and pandas do.
pub(super) fn counts_up<'a>(cells: impl Iterator<Item = &'a str>) -> bool {
    let numbers: Option<Vec<usize>> = cells.map(|cell| cell.parse().ok()).collect();
    numbers.is_some_and(|numbers| {
        numbers.len() > 1 && numbers[0] <= 1 && numbers.iter().enumerate().all(|(at, &own)| own == numbers[0] + at)
    })
}
