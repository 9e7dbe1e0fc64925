//! A map of outcomes, as text and as an SVG picture.

use super::markup::escape;
use super::text::inert;
use crate::certificate::map::{Axis, Map, Outcome, Region};
use crate::model::Case;
use crate::number::rational::{decimal, exact, round_down, round_up};
use crate::number::{Range, Rational};
use crate::rules::prose;

/// Longer lists of intervals are cut short; the JSON has them whole.
const MOST_INTERVALS: usize = 4;

/// The plot's left edge, top edge and width, in pixels.
const LEFT: f64 = 84.0;
const TOP: f64 = 48.0;
const WIDTH: f64 = 576.0;
const LEGEND_ROW: f64 = 22.0;

/// Okabe and Ito's colours, which readers with any common colour blindness tell apart.
const COLOURS: [&str; 7] = ["#0072b2", "#009e73", "#e69f00", "#cc79a7", "#56b4e9", "#d55e00", "#f0e442"];
const UNDECIDED_COLOUR: &str = "#222";

/// A proved share is rounded down, and the undecided one up.
fn percent(region: &Region) -> String {
    let round = if region.outcome == Outcome::Undecided { round_up } else { round_down };
    format!("{}%", decimal(&round(&(region.share.0.clone() * 100u32), 3)))
}

/// The cells of a map with one axis, with neighbours joined.
fn intervals(region: &Region) -> Vec<Range> {
    let mut joined: Vec<Range> = Vec::new();
    for side in region.cells.iter().map(|cell| &cell[0]) {
        match joined.last_mut().filter(|last| last.hi() == side.lo()) {
            Some(last) => *last = last.hull(side),
            None => joined.push(side.clone()),
        }
    }
    joined
}

fn span(range: &Range) -> String {
    format!("[{}, {}]", decimal(range.lo()), decimal(range.hi()))
}

/// What is mapped, each region's share, and the undecided share exactly.
pub(crate) fn summary(case: &Case, map: &Map) -> String {
    let axes = map.axes().iter().map(|axis| format!("{} in {}", axis.name, span(&axis.range)));
    let mut lines: Vec<_> = case.title.iter().map(|title| format!("Case: {title}")).collect();
    lines.push(format!("Proved outcomes for {}:", prose::list(axes)));
    for region in map.regions() {
        let mut line = format!("  {:>8}  {}", percent(region), region.summary);
        if let [axis] = map.axes() {
            let all = intervals(region);
            let shown: Vec<_> = all.iter().take(MOST_INTERVALS).map(span).collect();
            let more = if all.len() > MOST_INTERVALS { ", ..." } else { "" };
            line += &format!(", for {} in {}{more}", axis.name, shown.join(", "));
        }
        lines.push(line);
    }
    let is_axis = |name: &&str| map.axes().iter().any(|axis| axis.name == *name);
    let names = case.system.parameters().iter().map(|parameter| parameter.name.as_str());
    let others: Vec<_> = names.filter(|name| !is_axis(name)).collect();
    if !others.is_empty() {
        lines.push(format!("Each outcome holds for every value of {}.", prose::list(others)));
    }
    let cells: usize = map.regions().iter().map(|region| region.cells.len()).sum();
    let plural = if cells == 1 { "" } else { "s" };
    lines.push(format!("The undecided share is exactly {}, in a map of {cells} cell{plural}.", exact(map.undecided())));
    lines.iter().map(|line| inert(line) + "\n").collect()
}

/// Where a value lies along an axis, from 0 to 1.
fn position(axis: &Axis, value: &Rational) -> f64 {
    (Rational::from(value - axis.range.lo()) / axis.range.width()).to_f64()
}

/// The multiples in the range of 1, 2 or 5 times a power of ten: at most nine.
fn ticks(range: &Range) -> Vec<Rational> {
    let least = range.width() / 8u32;
    let leading = round_down(&least, 1);
    let digit = decimal(&leading).chars().find_map(|digit| digit.to_digit(10).filter(|digit| *digit > 0));
    let power = leading / digit.unwrap_or(1);
    let step = [1u32, 2, 5].map(|factor| power.clone() * factor).into_iter().find(|step| *step >= least);
    let step = step.unwrap_or(power * 10u32);
    let first = (range.lo().clone() / &step).ceil() * &step;
    std::iter::successors(Some(first), |tick| Some(tick.clone() + &step))
        .take_while(|tick| tick <= range.hi())
        .collect()
}

fn colour(index: usize, region: &Region) -> String {
    match (&region.outcome, COLOURS.get(index)) {
        (Outcome::Undecided, _) => UNDECIDED_COLOUR.into(),
        (_, Some(colour)) => (*colour).into(),
        (_, None) => format!("hsl({},45%,{}%)", index * 137 % 360, 40 + index % 3 * 18),
    }
}

fn text(x: f64, y: f64, attributes: &str, content: &str) -> String {
    format!("<text x=\"{x:.1}\" y=\"{y:.1}\"{attributes}>{}</text>\n", escape(content))
}

/// Hundredths of a pixel, so that cells which touch are drawn with the same edge.
fn pixels(value: f64) -> f64 {
    (value * 100.0).round() / 100.0
}

/// The picture: the first axis runs to the right, and the second upward.
pub(crate) fn svg(case: &Case, map: &Map) -> String {
    let (across, upward) = (&map.axes()[0], map.axes().get(1));
    let height = if upward.is_some() { 448.0 } else { 64.0 };
    let bottom = TOP + height;
    let x = |value: &Rational| pixels(LEFT + WIDTH * position(across, value));
    let y = |axis: &Axis, value: &Rational| pixels(bottom - height * position(axis, value));
    let title = case.title.as_deref().unwrap_or("Proved outcomes");
    let middle = " text-anchor=\"middle\"";
    let mut body = text(LEFT, 28.0, " font-size=\"16\" font-weight=\"bold\"", title);
    let legend = bottom + 64.0;
    for (index, region) in map.regions().iter().enumerate() {
        let outline = |cell: &Vec<Range>| {
            let (low, high) = upward.map_or((bottom, TOP), |axis| (y(axis, cell[1].lo()), y(axis, cell[1].hi())));
            format!("M{0} {low}H{1}V{high}H{0}z", x(cell[0].lo()), x(cell[0].hi()))
        };
        let (fill, row) = (colour(index, region), legend + LEGEND_ROW * index as f64);
        let outlines: String = region.cells.iter().map(outline).collect();
        body += &format!("<path fill=\"{fill}\" d=\"{outlines}\"><title>{}</title></path>\n", escape(&region.summary));
        body += &format!("<rect x=\"{LEFT}\" y=\"{row}\" width=\"14\" height=\"14\" fill=\"{fill}\"/>\n");
        body += &text(LEFT + 22.0, row + 12.0, "", &format!("{} ({})", region.summary, percent(region)));
    }
    let mut frame = format!("M{LEFT} {TOP}h{WIDTH}v{height}h-{WIDTH}z");
    for tick in ticks(&across.range) {
        frame += &format!("M{} {bottom}v5", x(&tick));
        body += &text(x(&tick), bottom + 20.0, middle, &decimal(&tick));
    }
    body += &text(LEFT + WIDTH / 2.0, bottom + 42.0, middle, &across.name);
    if let Some(axis) = upward {
        for tick in ticks(&axis.range) {
            frame += &format!("M{LEFT} {}h-5", y(axis, &tick));
            body += &text(LEFT - 9.0, y(axis, &tick) + 4.5, " text-anchor=\"end\"", &decimal(&tick));
        }
        body += &text(-TOP - height / 2.0, 22.0, &format!("{middle} transform=\"rotate(-90)\""), &axis.name);
    }
    let (full_width, full_height) = (LEFT + WIDTH + 40.0, legend + LEGEND_ROW * map.regions().len() as f64 + 10.0);
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{full_width}\" height=\"{full_height}\" \
         viewBox=\"0 0 {full_width} {full_height}\" font-family=\"sans-serif\" font-size=\"13\" role=\"img\">\n\
         <title>{}</title>\n<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n\
         {body}<path fill=\"none\" stroke=\"#000\" d=\"{frame}\"/>\n</svg>\n",
        escape(title),
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::q;

    #[test]
    fn ticks_are_round_and_inside_the_range() {
        for (low, high, expected) in [
            ("0", "4", "0 0.5 1 1.5 2 2.5 3 3.5 4"),
            ("-1/3", "9", "0 2 4 6 8"),
            ("1e-9", "7e-8", "1e-8 2e-8 3e-8 4e-8 5e-8 6e-8 7e-8"),
        ] {
            assert_eq!(
                ticks(&Range::between(q(low), q(high))).iter().map(decimal).collect::<Vec<_>>().join(" "),
                expected
            );
        }
    }
}
