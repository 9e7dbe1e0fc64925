//! An axis: from values to positions, rounded outward.

use crate::number::Interval;

/// Positions are whole tenths of a pixel.
pub(super) type Span = (i32, i32);

pub(super) struct Axis {
    pub(super) label: String,
    logarithmic: bool,
    /// The ends, as natural logarithms on a logarithmic axis.
    low: f64,
    high: f64,
}

/// The least and the greatest of the finite values.
pub(super) fn extent(values: impl Iterator<Item = f64>) -> Option<(f64, f64)> {
    values.filter(|value| value.abs() < 1e300).map(|value| (value, value)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
}

/// The least of 1, 2 and 5 times a power of ten that is at least `least`.
fn round_step(least: f64) -> f64 {
    let power = 10f64.powf(least.log10().floor());
    [1.0, 2.0, 5.0].into_iter().map(|factor| factor * power).find(|step| *step >= least).unwrap_or(10.0 * power)
}

impl Axis {
    /// An axis from `low` to `high` exactly, unless they are too close to tell apart.
    pub(super) fn between(label: &str, low: f64, high: f64) -> Self {
        let least = (1e-9 * low.abs()).max(1e-290);
        Self { label: label.into(), logarithmic: false, low, high: high.max(low + least) }
    }

    /// A linear axis that holds the values, with a little room; it starts at 0 if they come near that.
    pub(super) fn around(label: &str, values: impl Iterator<Item = Interval>) -> Self {
        let (low, high) = extent(values.flat_map(|value| [value.lo(), value.hi()])).unwrap_or((0.0, 1.0));
        let room = 0.04 * (high - low).max(1e-3 * high.abs());
        let room = if room > 0.0 { room } else { 1.0 };
        Self::between(label, if low >= 0.0 && low < 0.25 * high { 0.0 } else { low - room }, high + room)
    }

    /// A logarithmic axis between two natural logarithms.
    pub(super) fn logarithmic(label: &str, logarithms: impl Iterator<Item = f64>) -> Self {
        let (low, high) = extent(logarithms).unwrap_or((0.0, 0.0));
        let room = 0.03 * (high - low) + 1.5;
        Self { label: label.into(), logarithmic: true, low: low - room, high: high + room }
    }

    /// The positions, on an axis `length` long, of a span that holds `value`, cut to the axis.
    pub(super) fn span(&self, value: Interval, length: i32) -> Span {
        if !self.logarithmic {
            return self.place(value, length);
        }
        let end = |end: f64| Interval::point(end).and_then(Interval::ln).map(|log| self.place(log, length));
        (
            end(value.lo()).map_or(0, |span| span.0),
            end(value.hi()).map_or(if value.hi() > 0.0 { length } else { 0 }, |span| span.1),
        )
    }

    /// As [`Self::span`], for a value that is already a logarithm on a logarithmic axis.
    pub(super) fn place(&self, value: Interval, length: i32) -> Span {
        let scaled = || {
            let (low, high) = (Interval::point(self.low)?, Interval::point(self.high)?);
            ((value - low) * Interval::point(length.into())?).div(high - low)
        };
        let cut = |position: f64| position.clamp(0.0, length.into()) as i32;
        scaled().map_or((0, length), |position| (cut(position.lo().floor()), cut(position.hi().ceil())))
    }

    /// The position of a value, or of a logarithm, to the nearest unit and not cut.
    pub(super) fn approx_position(&self, value: f64, length: i32) -> i32 {
        ((value - self.low) / (self.high - self.low) * f64::from(length)).round().clamp(-1e8, 1e8) as i32
    }

    /// Round values along the axis: their positions, and their labels as SVG text.
    pub(super) fn ticks(&self, length: i32) -> Vec<(i32, String)> {
        let unit = if self.logarithmic { std::f64::consts::LN_10 } else { 1.0 };
        let (low, high) = (self.low / unit, self.high / unit);
        let step = round_step((high - low) / 7.0).max(if self.logarithmic { 1.0 } else { 0.0 });
        let label = |value: f64| {
            let text = if self.logarithmic {
                format!("10<tspan dy=\"-50\" font-size=\"90\">{value}</tspan>")
            } else if value == 0.0 || (1e-4..1e6).contains(&step) && value.abs() < 1e7 {
                format!("{value:.*}", if value == 0.0 { 0 } else { (-step.log10().floor()).max(0.0) as usize })
            } else {
                format!("{value:.*e}", (value.abs().log10().floor() - step.log10().floor()).max(0.0) as usize)
            };
            text.replace(">-", ">\u{2212}")
        };
        let values = (0..12)
            .map(|k| ((low / step).ceil() + f64::from(k)) * step + 0.0)
            .take_while(|value| *value <= high + 1e-9 * step);
        values.map(|value| (self.approx_position(value * unit, length), label(value))).collect()
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::number::Rational;
    use crate::testing::seeded;

    #[test]
    fn a_band_that_reaches_zero_reaches_the_foot_of_a_logarithmic_axis() {
        let axis = Axis::logarithmic("", [-10.0, 10.0].into_iter());
        assert_eq!(axis.span(Interval::new(0.0, 1.0).unwrap(), 1001), (0, 501));
    }

    proptest! {
        #![proptest_config(seeded(256))]

        #[test]
        fn spans_are_rounded_outward(value in 0.1f64..0.7) {
            let exact = |float| Rational::from_f64(float).unwrap();
            let position = (exact(value) - exact(0.1)) / (exact(0.7) - exact(0.1)) * 3000u32;
            let (from, to) = Axis::between("", 0.1, 0.7).span(Interval::point(value).unwrap(), 3000);
            prop_assert!(from <= position && position <= to && to - from <= 2);
        }
    }
}
