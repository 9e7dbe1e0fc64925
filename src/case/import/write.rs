//! Writing an imported model as a case file.

use super::{Convention, Draft, Options, cell};
use crate::case::inert;
use crate::case::numeral::tidy_number;

pub(super) fn case_file(draft: &Draft, options: &Options) -> Result<String, String> {
    let growth = draft.growth.as_ref().ok_or(
        "there are no growth rates; head their column `growth`, name it with --growth-column, or give a second table \
         with --growth FILE",
    )?;
    let (kind, key, equation) = match options.convention {
        Convention::Glv => ("glv", "interaction", "growth_i + sum over j of interaction_ij x_j"),
        Convention::Competitive => ("competitive", "competition", "growth_i - sum over j of competition_ij x_j"),
    };
    let mut text = format!("# x_i' = x_i ({equation})\n");
    text.extend(options.title.iter().map(|title| format!("title = {}\n", quoted(title))));
    text += &format!("\n[model]\nkind = \"{kind}\"\n");
    text.extend(draft.names.iter().map(|names| format!("names = {}\n", list(names, quoted))));
    text += &format!("growth = {}\n{key} = [\n", list(growth, number));
    text.extend(draft.matrix.iter().map(|row| format!("  {},\n", list(row, number))));
    text += "]\n";
    text.extend(draft.initial.iter().map(|state| format!("\n[initial]\nstate = {}\n", list(state, number))));
    if let Some(until) = &options.until {
        if draft.initial.is_none() {
            return Err("--until needs a start; add a column headed `initial`, or give --initial VALUE".into());
        }
        let is_time =
            |time: &String| cell::range(time).is_ok_and(|time| time.as_point().is_some_and(|time| *time >= 0));
        let until = cell::value(until).ok().filter(is_time).ok_or("--until takes a time of 0 or more, such as 20")?;
        text += &format!("\n[enclose]\nuntil = {}\n", number(&until));
    }
    Ok(text + "\n# With no [[claim]], `lvcert check` tries every theorem that fits the model.\n")
}

fn list(items: &[String], spell: fn(&str) -> String) -> String {
    format!("[{}]", items.iter().map(|item| spell(item)).collect::<Vec<_>>().join(", "))
}

/// Bare where every TOML reader takes it for a number.
fn number(value: &str) -> String {
    let is_plain = tidy_number(value).is_some() && value.len() < 19 && value.parse::<f64>().is_ok_and(f64::is_finite);
    if is_plain { value.to_owned() } else { quoted(value) }
}

fn quoted(text: &str) -> String {
    let escape = |c: char| match c.to_string() {
        plain if matches!(c, '"' | '\\') => format!("\\{plain}"),
        plain if inert(&plain) == plain => plain,
        _ => format!("\\u{:04X}", u32::from(c)),
    };
    format!("\"{}\"", text.chars().map(escape).collect::<String>())
}
