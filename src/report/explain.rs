//! `explain`: the pages of proofs/, by rule or by theorem.

use crate::model::{Theorem, suggestion};

/// Each rule's id and page.
const PAGES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/pages.rs"));

pub(crate) fn title(rule: &str) -> Option<&'static str> {
    let (_, page) = PAGES.iter().find(|(id, _)| *id == rule)?;
    page.lines().next()?.strip_prefix("# ")
}

/// The rules whose pages name `theorem` on their "Decides" line.
fn deciding(theorem: &str) -> impl Iterator<Item = &'static (&'static str, &'static str)> {
    let quoted = format!("`{theorem}`");
    PAGES
        .iter()
        .filter(move |(_, page)| page.lines().any(|line| line.starts_with("- Decides:") && line.contains(&quoted)))
}

/// Every theorem and rule, a line each.
pub(crate) fn index() -> String {
    let mut text = String::from("Theorems, for `theorem = \"...\"` in a claim:\n");
    for (theorem, _) in Theorem::ALL {
        let rules: Vec<_> = deciding(theorem).map(|(id, _)| *id).collect();
        text += &format!("  {theorem:28} by {}\n", rules.join(", "));
    }
    text += "\nRules:\n";
    for (rule, _) in PAGES {
        text += &format!("  {rule:28} {}\n", title(rule).unwrap_or_default());
    }
    text + "\n`lvcert explain ID` states one and proves it.\n"
}

/// The page of a rule, or the pages that decide a theorem.
pub(crate) fn pages(id: &str) -> Result<String, String> {
    let id = id.trim().to_lowercase();
    let own = PAGES.iter().filter(|(rule, _)| *rule == id);
    let found: Vec<_> = own.chain(deciding(&id).filter(|(rule, _)| *rule != id)).map(|(_, page)| *page).collect();
    if found.is_empty() {
        let known = Theorem::ALL.iter().map(|(id, _)| *id).chain(PAGES.iter().map(|(id, _)| *id));
        return Err(format!("there is no theorem or rule `{id}`; {}", suggestion(&id, known)));
    }
    Ok(found.join("\n"))
}
