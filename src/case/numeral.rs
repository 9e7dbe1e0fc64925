//! Decimal numbers as people type them.

use std::borrow::Cow;

use crate::expr::MINUS_SIGNS;

/// The spelling that TOML accepts for a decimal with a point, such as `−.5` or `+05.`; `None` for anything else.
pub(super) fn tidy_number(word: &str) -> Option<Cow<'_, str>> {
    let (negative, unsigned) = split_sign(word);
    let (whole, rest) = split_digits(unsigned);
    let (fraction, tail) = rest.strip_prefix('.').map_or(("", rest), split_digits);
    let exponent = match tail {
        "" => None,
        _ => Some(split_sign(tail.strip_prefix(['e', 'E'])?)),
    };
    let is_malformed = |digits: &str| digits.is_empty() || !split_digits(digits).1.is_empty();
    if whole.is_empty() && fraction.is_empty() || exponent.is_some_and(|(_, digits)| is_malformed(digits)) {
        return None;
    }
    let has_tidy_whole = whole == "0" || whole.starts_with(|first| first != '0');
    if word.is_ascii() && !word.starts_with('+') && has_tidy_whole && rest.starts_with('.') != fraction.is_empty() {
        return Some(word.into());
    }
    let sign = |negative| if negative { "-" } else { "" };
    let whole = Some(whole.trim_start_matches('0')).filter(|digits| !digits.is_empty()).unwrap_or("0");
    let point = if fraction.is_empty() { "" } else { "." };
    let exponent = exponent.map(|(negative, digits)| format!("e{}{digits}", sign(negative))).unwrap_or_default();
    Some(format!("{}{whole}{point}{fraction}{exponent}", sign(negative)).into())
}

fn split_sign(text: &str) -> (bool, &str) {
    text.strip_prefix(MINUS_SIGNS).map_or((false, text.strip_prefix('+').unwrap_or(text)), |rest| (true, rest))
}

fn split_digits(text: &str) -> (&str, &str) {
    text.split_at(text.bytes().take_while(u8::is_ascii_digit).count())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_keeps_its_digits() {
        for (typed, tidy) in
            [("0.10", "0.10"), ("-5.03E-05", "-5.03E-05"), ("−.5", "-0.5"), ("+007.", "7"), ("1.e−3", "1e-3")]
        {
            assert_eq!(tidy_number(typed).as_deref(), Some(tidy));
        }
        for other in ["", ".", "-", "1e", "e5", "1.2.3", "1,5", "1 000", "--1", "1e5.5", "5-", "１"] {
            assert_eq!(tidy_number(other), None, "{other}");
        }
    }
}
