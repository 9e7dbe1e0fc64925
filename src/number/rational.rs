//! Reading, writing and rounding exact rationals.

use std::fmt;
use std::ops::Deref;

use rug::ops::Pow;
use rug::{Integer, Rational};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::limits::{MAX_DIGITS, MAX_EXPONENT};

/// A rational that is stored in certificates as a string which is exact as written.
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Exact(pub(crate) Rational);

impl Deref for Exact {
    type Target = Rational;
    fn deref(&self) -> &Rational {
        &self.0
    }
}

impl From<Rational> for Exact {
    fn from(value: Rational) -> Self {
        Self(value)
    }
}

impl fmt::Display for Exact {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&exact(&self.0))
    }
}

impl Serialize for Exact {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&exact(&self.0))
    }
}

impl<'de> Deserialize<'de> for Exact {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        parse(&String::deserialize(deserializer)?).map(Self).map_err(serde::de::Error::custom)
    }
}

/// Reads a decimal (`-1.5e-3`, `.5`) or a quotient of two, from its digits alone.
pub(crate) fn parse(text: &str) -> Result<Rational, String> {
    let Some((numerator, denominator)) = text.split_once('/') else {
        return parse_decimal(text);
    };
    let denominator = parse_decimal(denominator)?;
    if denominator == 0 {
        return Err("division by zero".into());
    }
    Ok(parse_decimal(numerator)? / denominator)
}

fn parse_decimal(text: &str) -> Result<Rational, String> {
    let malformed = || "this is not a number".to_owned();
    let all_digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    let (negative, unsigned) = split_sign(text);
    let (mantissa, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let (exponent_negative, exponent) = split_sign(exponent);
    let length = whole.len() + fraction.len();
    if length == 0 || exponent.is_empty() || ![whole, fraction, exponent].into_iter().all(all_digits) {
        return Err(malformed());
    }
    if length > MAX_DIGITS {
        return Err(format!("a number may have at most {MAX_DIGITS} digits"));
    }
    let exponent = (exponent.parse::<u32>().ok())
        .filter(|&size| size <= MAX_EXPONENT)
        .ok_or_else(|| format!("the exponent of a number may be at most {MAX_EXPONENT} in size"))?;
    let exponent = i64::from(exponent) * if exponent_negative { -1 } else { 1 };
    let digits: Integer = [whole, fraction].concat().parse().map_err(|_| malformed())?;
    let value = match exponent - fraction.len() as i64 {
        scale @ -19..=0 => Rational::from((digits, 10u64.pow(scale.unsigned_abs() as u32))),
        scale => power_of_ten(scale) * digits,
    };
    Ok(if negative { -value } else { value })
}

fn split_sign(text: &str) -> (bool, &str) {
    match text.strip_prefix('-') {
        Some(rest) => (true, rest),
        None => (false, text.strip_prefix('+').unwrap_or(text)),
    }
}

fn power_of_ten(exponent: i64) -> Rational {
    let power = Rational::from(Integer::from(10).pow(exponent.unsigned_abs() as u32));
    if exponent < 0 { power.recip() } else { power }
}

/// The shorter of the fraction and the terminating decimal; exact as written.
pub(crate) fn exact(value: &Rational) -> String {
    let fraction = value.to_string();
    match terminating(value) {
        Some(decimal) if decimal.len() < fraction.len() => decimal,
        _ => fraction,
    }
}

/// The terminating decimal if there is one, else the fraction; exact as written.
pub(crate) fn decimal(value: &Rational) -> String {
    terminating(value).unwrap_or_else(|| value.to_string())
}

fn terminating(value: &Rational) -> Option<String> {
    if *value == 0 {
        return Some("0".into());
    }
    let (rest, twos) = value.denom().clone().remove_factor(&Integer::from(2));
    let (rest, fives) = rest.remove_factor(&Integer::from(5));
    if rest != 1 {
        return None;
    }
    let places = i64::from(twos.max(fives));
    let scaled = (power_of_ten(places) * value).abs().to_string();
    let digits = scaled.trim_end_matches('0');
    let point = scaled.len() as i64 - places;
    let body = if !(-4..=15).contains(&point) {
        let (first, rest) = digits.split_at(1);
        let dot = if rest.is_empty() { "" } else { "." };
        format!("{first}{dot}{rest}e{}", point - 1)
    } else if point <= 0 {
        format!("0.{}{digits}", "0".repeat(-point as usize))
    } else if places == 0 {
        scaled.clone()
    } else {
        let (whole, fraction) = digits.split_at(point as usize);
        format!("{whole}.{fraction}")
    };
    Some(if *value < 0 { format!("-{body}") } else { body })
}

/// For prose: the exact value if that is short, else `~` and six significant digits.
pub(crate) fn brief(value: &Rational) -> String {
    let text = exact(value);
    if text.len() <= 12 {
        return text;
    }
    about(value, 6)
}

/// As [`brief`], with its size beside a fraction that is hard to read: `3908/4339 (~0.901)`.
pub(crate) fn glossed(value: &Rational) -> String {
    let text = brief(value);
    if text.contains('/') && *value.denom() > 99 { format!("{text} ({})", about(value, 3)) } else { text }
}

fn about(value: &Rational, digits: u32) -> String {
    let unit = unit_in_last_place(value, digits);
    format!("~{}", decimal(&(Rational::from(value / &unit).round() * unit)))
}

/// The greatest decimal of `digits` significant digits that is at most `value`.
pub(crate) fn round_down(value: &Rational, digits: u32) -> Rational {
    let unit = unit_in_last_place(value, digits);
    Rational::from(value / &unit).floor() * unit
}

/// The least decimal of `digits` significant digits that is at least `value`.
pub(crate) fn round_up(value: &Rational, digits: u32) -> Rational {
    -round_down(&Rational::from(-value), digits)
}

fn unit_in_last_place(value: &Rational, digits: u32) -> Rational {
    if *value == 0 {
        return Rational::from(1);
    }
    let size = value.clone().abs();
    let binary = i64::from(size.numer().significant_bits()) - i64::from(size.denom().significant_bits());
    let mut leading = binary * 30_103 / 100_000;
    while power_of_ten(leading) > size {
        leading -= 1;
    }
    while power_of_ten(leading + 1) <= size {
        leading += 1;
    }
    power_of_ten(leading + 1 - i64::from(digits))
}

/// Bits in the numerator and the denominator together.
pub(crate) fn bits(value: &Rational) -> u64 {
    u64::from(value.numer().significant_bits()) + u64::from(value.denom().significant_bits())
}

/// The rational of least denominator between `low` and `high`, both included.
pub(crate) fn simplest_between(low: &Rational, high: &Rational) -> Rational {
    let (mut low, mut high) = (low.min(high).clone(), low.max(high).clone());
    if low <= 0 && high >= 0 {
        return Rational::new();
    }
    if high < 0 {
        return -simplest_between(&-high, &-low);
    }
    let mut quotients = Vec::new();
    while low.clone().ceil() > high {
        let whole = low.clone().floor();
        (low, high) = ((high - &whole).recip(), (low - &whole).recip());
        quotients.push(whole);
    }
    (quotients.into_iter().rev()).fold(low.ceil(), |tail, whole| whole + tail.recip())
}

/// The simplest rational within `tolerance` of `value`; `None` unless both are finite.
pub(crate) fn approx_rational(value: f64, tolerance: f64) -> Option<Rational> {
    let low = Rational::from_f64(value - tolerance)?;
    Some(simplest_between(&low, &Rational::from_f64(value + tolerance)?))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{q, rationals, seeded};

    #[test]
    fn decimals_are_read_from_their_digits() {
        for (text, numerator, denominator) in
            [("0.1", 1, 10), ("-.5", -1, 2), ("5.", 5, 1), ("+2.5E-2", 1, 40), ("2.1/0.7", 3, 1), ("1e3", 1000, 1)]
        {
            assert_eq!(parse(text), Ok(Rational::from((numerator, denominator))));
        }
        assert!(q("0.99999999999999999999999") < 1);
    }

    #[test]
    fn malformed_and_oversized_numbers_are_errors() {
        let long = "1".repeat(MAX_DIGITS + 1);
        for text in ["", ".", "1e", "--1", "1/0", "1/2/3", "nan", "1e999999999999", "1 ", &long] {
            assert!(parse(text).is_err(), "{text}");
        }
    }

    #[test]
    fn the_shorter_spelling_is_written() {
        for text in ["1/25", "0.4638", "6.8e-196", "5/3", "-12", "1200", "1e30", "0", "-12.37"] {
            assert_eq!(exact(&q(text)), text);
        }
        assert_eq!(brief(&q("1000003/3000001")), "~0.333334");
        assert_eq!(["3908/4339", "5/3", "17/22"].map(|text| glossed(&q(text))), ["3908/4339 (~0.901)", "5/3", "17/22"]);
    }

    #[test]
    fn simplest_rationals() {
        assert_eq!(simplest_between(&q("3.14"), &q("3.15")), q("22/7"));
        assert_eq!(simplest_between(&q("-0.34"), &q("-0.33")), q("-1/3"));
        assert_eq!(simplest_between(&q("5/7"), &q("5/7")), q("5/7"));
    }

    proptest! {
        #![proptest_config(seeded(256))]

        #[test]
        fn writing_loses_nothing_and_rounding_is_outward(x in rationals(), digits in 1u32..20) {
            let (down, up) = (round_down(&x, digits), round_up(&x, digits));
            prop_assert!(down <= x && x <= up);
            prop_assert!(Rational::from(&up - &down) <= x.clone().abs() * power_of_ten(1 - i64::from(digits)));
            prop_assert_eq!(parse(&decimal(&down)), Ok(down));
            prop_assert_eq!(parse(&exact(&x)), Ok(x));
        }
    }
}
