//! One SVG chart, on which sets are drawn so that they cover what they stand for.

use std::fmt::Write;

use super::axis::{Axis, Span};
use crate::number::Interval;
use crate::report::markup::escape;

/// The plotting area and its margins, in tenths of a pixel.
const WIDTH: i32 = 5_300;
const HEIGHT: i32 = 3_000;
const LEFT: i32 = 750;
const TOP: i32 = 150;
const LEGEND: i32 = 1_450;
const FOOT: i32 = 500;
/// Neighbouring boxes are merged until one side has grown by this much.
const GRAIN: i32 = 6;
const MOST_LABELS: usize = 14;
/// Okabe and Ito's colours, which stay apart for colour-blind readers.
const COLOURS: [&str; 7] = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#333333"];

pub(super) struct Chart {
    x: Axis,
    y: Axis,
    drawing: String,
    legend: Vec<(&'static str, String)>,
}

fn hull(a: Span, b: Span) -> Span {
    (a.0.min(b.0), a.1.max(b.1))
}

impl Chart {
    pub(super) fn new(x: Axis, y: Axis) -> Self {
        Self { x, y, drawing: String::new(), legend: Vec::new() }
    }

    fn next_colour(&mut self, label: &str) -> &'static str {
        let colour = COLOURS[self.legend.len() % COLOURS.len()];
        self.legend.push((colour, label.to_owned()));
        colour
    }

    fn shape(&mut self, label: &str, outline: &str, opacity: f64) {
        let colour = self.next_colour(label);
        let _ = write!(
            self.drawing,
            "<path d=\"{outline}\" fill=\"{colour}\" stroke=\"{colour}\" stroke-width=\"7\" stroke-linejoin=\"round\" opacity=\"{opacity}\"/>"
        );
    }

    /// Covers consecutive `(time, value)` boxes with one outline of steps.
    pub(super) fn band(&mut self, label: &str, boxes: impl Iterator<Item = (Interval, Interval)>) {
        let mut columns: Vec<(Span, Span)> = Vec::new();
        for (time, value) in boxes {
            let (x, y) = (self.x.span(time, WIDTH), self.y.span(value, HEIGHT));
            match columns.last_mut() {
                Some(last) if x.1 - last.0.0 <= GRAIN || last.1 == y => *last = (hull(last.0, x), hull(last.1, y)),
                _ => columns.push((x, y)),
            }
        }
        let (Some(first), Some(last)) = (columns.first(), columns.last()) else { return };
        // Columns overlap by a rounding. There the outline follows the farther of the two.
        let mut outline = format!("M{} {}", first.0.0, HEIGHT - first.1.1);
        for pair in columns.windows(2) {
            let at = if pair[1].1.1 > pair[0].1.1 { pair[1].0.0 } else { pair[0].0.1 };
            let _ = write!(outline, "H{at}V{}", HEIGHT - pair[1].1.1);
        }
        let _ = write!(outline, "H{}V{}", last.0.1, HEIGHT - last.1.0);
        for pair in columns.windows(2).rev() {
            let at = if pair[0].1.0 < pair[1].1.0 { pair[0].0.1 } else { pair[1].0.0 };
            let _ = write!(outline, "H{at}V{}", HEIGHT - pair[0].1.0);
        }
        let _ = write!(outline, "H{}Z", first.0.0);
        self.shape(label, &outline, 0.8);
    }

    /// Covers a chain of `(x, y)` boxes with rectangles.
    pub(super) fn trail(&mut self, label: &str, boxes: impl Iterator<Item = (Interval, Interval)>) {
        let area = |(x, y): (Span, Span)| (x.1 - x.0, y.1 - y.0);
        let (mut rectangles, mut allowed): (Vec<(Span, Span)>, _) = (Vec::new(), (0, 0));
        for (x, y) in boxes {
            let next = (self.x.span(x, WIDTH), self.y.span(y, HEIGHT));
            let merged = rectangles.last().map(|last| (hull(last.0, next.0), hull(last.1, next.1)));
            match merged.filter(|&merged| area(merged).0 <= allowed.0 && area(merged).1 <= allowed.1) {
                Some(merged) => drop(rectangles.splice(rectangles.len() - 1.., [merged])),
                None => {
                    allowed = (area(next).0 + GRAIN, area(next).1 + GRAIN);
                    rectangles.push(next);
                }
            }
        }
        let rectangle =
            |&(x, y): &(Span, Span)| format!("M{} {}h{}v{}h{}z", x.0, HEIGHT - y.1, x.1 - x.0, y.1 - y.0, x.0 - x.1);
        self.shape(label, &rectangles.iter().map(rectangle).collect::<String>(), 0.75);
    }

    /// A dashed line in the last colour, on or above the line through two `(time, logarithm)` points.
    pub(super) fn ceiling(&mut self, ends: [(f64, f64); 2]) {
        let [from, to] = ends.map(|(x, y)| {
            format!("{} {}", self.x.approx_position(x, WIDTH), HEIGHT - 1 - self.y.approx_position(y, HEIGHT))
        });
        let colour = self.legend.last().map_or(COLOURS[0], |(colour, _)| colour);
        let _ = write!(
            self.drawing,
            "<path d=\"M{from}L{to}\" stroke=\"{colour}\" stroke-width=\"12\" stroke-dasharray=\"60 40\"/>"
        );
    }

    /// A small ring around a point.
    pub(super) fn mark(&mut self, label: &str, x: f64, y: f64) {
        let (colour, x, y) =
            (self.next_colour(label), self.x.approx_position(x, WIDTH), HEIGHT - self.y.approx_position(y, HEIGHT));
        let _ = write!(
            self.drawing,
            "<circle cx=\"{x}\" cy=\"{y}\" r=\"40\" fill=\"none\" stroke=\"{colour}\" stroke-width=\"15\"/>"
        );
    }

    fn frame(&self) -> String {
        let (mut grid, mut labels) = (String::new(), String::new());
        for (x, label) in self.x.ticks(WIDTH) {
            let _ = write!(grid, "M{x} 0V{HEIGHT}");
            let _ = write!(labels, "<text x=\"{x}\" y=\"{}\" text-anchor=\"middle\">{label}</text>", HEIGHT + 180);
        }
        for (y, label) in self.y.ticks(HEIGHT) {
            let _ = write!(grid, "M0 {}H{WIDTH}", HEIGHT - y);
            let _ = write!(labels, "<text x=\"-60\" y=\"{}\" text-anchor=\"end\">{label}</text>", HEIGHT - y + 40);
        }
        format!(
            "<path d=\"{grid}\" stroke=\"#e6e9ec\" stroke-width=\"10\"/><path d=\"M0 0V{HEIGHT}H{WIDTH}\" fill=\"none\" stroke=\"#555\" stroke-width=\"10\"/>{labels}\
             <text x=\"{}\" y=\"{}\" text-anchor=\"middle\">{}</text><text transform=\"translate({} {}) rotate(-90)\" text-anchor=\"middle\">{}</text>",
            WIDTH / 2,
            HEIGHT + 400,
            shortened(&self.x.label, 60),
            130 - LEFT,
            HEIGHT / 2,
            shortened(&self.y.label, 40),
        )
    }

    fn key(&self) -> String {
        let place = |row: usize| (WIDTH + 120, 60 + 200 * row);
        let entry = |(row, (colour, label)): (usize, &(&str, String))| {
            let (x, y) = place(row);
            format!(
                "<path d=\"M{x} {y}h160\" stroke=\"{colour}\" stroke-width=\"50\"/><text x=\"{}\" y=\"{}\">{}</text>",
                x + 220,
                y + 40,
                shortened(label, 16)
            )
        };
        let (x, y) = place(MOST_LABELS);
        let more = (self.legend.len() > MOST_LABELS)
            .then(|| format!("<text x=\"{x}\" y=\"{y}\">and {} more</text>", self.legend.len() - MOST_LABELS));
        self.legend.iter().take(MOST_LABELS).enumerate().map(entry).chain(more).collect()
    }

    /// The chart with its caption, which is plain text. The SVG stands on a line of its own.
    pub(super) fn figure(&self, id: &str, caption: &str) -> String {
        let (caption, width, height) = (escape(caption), LEFT + WIDTH + LEGEND, TOP + HEIGHT + FOOT);
        format!(
            "<figure id=\"{id}\">\n<svg viewBox=\"-{LEFT} -{TOP} {width} {height}\" role=\"img\" aria-label=\"{caption}\" font-family=\"sans-serif\" font-size=\"120\">\
             <rect x=\"-{LEFT}\" y=\"-{TOP}\" width=\"{width}\" height=\"{height}\" fill=\"#fff\"/>{}{}{}</svg>\n<figcaption>{caption}</figcaption>\n</figure>\n",
            self.frame(),
            self.drawing,
            self.key(),
        )
    }
}

fn shortened(label: &str, most: usize) -> String {
    match label.char_indices().nth(most) {
        Some((cut, _)) => escape(&label[..cut]) + "\u{2026}",
        None => escape(label),
    }
}
