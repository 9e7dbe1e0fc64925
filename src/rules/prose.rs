//! Sentences that several rules share.

use crate::number::Range;
use crate::number::rational::glossed;

const MOST_NAMED: usize = 6;

/// "a", "a and b", "a, b and c"; a long list is cut short and counted.
pub(crate) fn list<S: AsRef<str>>(items: impl IntoIterator<Item = S>) -> String {
    let mut items: Vec<_> = items.into_iter().map(|item| item.as_ref().to_owned()).collect();
    if items.len() > MOST_NAMED {
        let others = items.drain(MOST_NAMED - 2..).count();
        items.push(format!("{others} others"));
    }
    match items.split_last() {
        Some((last, [])) => last.clone(),
        Some((last, rest)) => format!("{} and {last}", rest.join(", ")),
        None => String::new(),
    }
}

/// "x2 and x3 die out"; `None` if no species is given.
pub(crate) fn dying(names: &[String], species: impl IntoIterator<Item = usize>) -> Option<String> {
    let mut species: Vec<_> = species.into_iter().collect();
    species.sort_unstable();
    let verb = if species.len() == 1 { "dies" } else { "die" };
    (!species.is_empty()).then(|| format!("{} {verb} out", list(species.iter().map(|&index| &names[index]))))
}

/// "x2 and x3 die out; x1 tends to 6", from ranges that hold the limit's coordinates.
pub(crate) fn outcome(names: &[String], limit: &[Range]) -> String {
    let (gone, staying): (Vec<_>, Vec<_>) = (0..limit.len()).partition(|&index| limit[index] == Range::point(0));
    let value = |index: usize| match limit[index].as_point() {
        Some(value) => glossed(value),
        None => format!("a value in {}", limit[index]),
    };
    let settling = match staying[..] {
        [] => None,
        _ if staying.len() > MOST_NAMED => Some(format!("{} species coexist at an equilibrium", staying.len())),
        [first, ref rest @ ..] => {
            let first = format!("{} tends to {}", names[first], value(first));
            Some(list(
                [first].into_iter().chain(rest.iter().map(|&index| format!("{} to {}", names[index], value(index)))),
            ))
        }
    };
    dying(names, gone).into_iter().chain(settling).collect::<Vec<_>>().join("; ")
}
