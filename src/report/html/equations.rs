//! The model, typeset in MathML.

use super::table;
use crate::expr::{Expr, Function, Leaf, Node};
use crate::model::{Case, Form, LotkaVolterra, PredatorPrey, System};
use crate::number::Range;
use crate::number::rational::{decimal, exact};
use crate::report::markup::escape;

/// A larger system is shown as its general form and a table.
const MOST_WRITTEN_OUT: usize = 5;
const MOST_TABULATED: usize = 16;
const MOST_EQUATIONS: usize = 60;
/// A longer equation is given as text, which wraps.
const MOST_TYPESET_NODES: u32 = 70;

pub(super) fn section(case: &Case) -> String {
    let system = &case.system;
    let large = system.dimension() > MOST_WRITTEN_OUT;
    let equations = match system.form() {
        Form::Competitive(model, _) if large => community(system, model, true),
        Form::LotkaVolterra(model) if large => community(system, model, false),
        Form::PredatorPrey(model) if large => food_web(system, model),
        _ => written_out(system),
    };
    let side = |range: &Range| match range.as_point() {
        Some(value) => format!("= {}", decimal(value)),
        None => format!("&isin; [{}, {}]", decimal(range.lo()), decimal(range.hi())),
    };
    let paragraph = |lead: &str, items: Vec<String>| {
        let more = if items.len() > MOST_EQUATIONS { ", &hellip;" } else { "" };
        let shown = items[..items.len().min(MOST_EQUATIONS)].join(", ");
        if items.is_empty() { shown } else { format!("<p>{lead} {shown}{more}.</p>\n") }
    };
    let parameters = system.parameters().iter().map(|own| format!("{} {}", escape(&own.name), side(&own.range)));
    let unknowns = system.unknowns().iter().map(|own| {
        format!("{}(t) {}", escape(&own.name), own.bounds.as_ref().map_or("between positive constants".into(), side))
    });
    let start = case.initial.iter().flat_map(|initial| system.names().iter().zip(&initial.state));
    [
        equations,
        paragraph("For all values", parameters.collect()),
        paragraph("For all continuous functions", unknowns.collect()),
        paragraph(
            &format!("At t = {}:", decimal(&case.start)),
            start.map(|(name, range)| format!("{} {}", escape(name), side(range))).collect(),
        ),
    ]
    .concat()
}

fn equation(variable: &str, right: &str) -> String {
    let differential = "<mi mathvariant=\"normal\">d</mi><mspace width=\"0.12em\"></mspace>";
    let rate = format!("<mfrac><mrow>{differential}{variable}</mrow><mrow>{differential}<mi>t</mi></mrow></mfrac>");
    format!("<div class=\"equation\"><math>{rate}<mo>=</mo>{right}</math></div>\n")
}

fn written_out(system: &System) -> String {
    let line = |(name, right): (&String, &Expr)| match right.size() {
        ..=MOST_TYPESET_NODES => equation(&identifier(name), &typeset(system, right).signed()),
        size if size <= 10_000 => format!("<p><code>{}' = {}</code></p>\n", escape(name), escape(&system.text(right))),
        _ => format!("<p>The equation of {} is too long to show.</p>\n", escape(name)),
    };
    let shown: String = system.names().iter().zip(system.field()).take(MOST_EQUATIONS).map(line).collect();
    match system.dimension().saturating_sub(MOST_EQUATIONS) {
        0 => shown,
        rest => format!("{shown}<p>The certificate has the other {rest} equations.</p>\n"),
    }
}

fn indexed(letter: &str, index: &str) -> String {
    format!("<msub><mi>{letter}</mi><mi>{index}</mi></msub>")
}

fn total(index: &str, term: &str) -> String {
    format!("<munder><mo>&sum;</mo><mi>{index}</mi></munder>{term}")
}

fn bracketed(inner: &str) -> String {
    format!("<mrow><mo>(</mo>{inner}<mo>)</mo></mrow>")
}

const MINUS: &str = "<mo>&minus;</mo>";

fn cell(system: &System, coefficient: &Expr) -> String {
    coefficient.as_rational().map_or_else(|| escape(&system.text(coefficient)), decimal)
}

fn community(system: &System, model: &LotkaVolterra, competitive: bool) -> String {
    let (rate, sign, entry) = if competitive { ("b", MINUS, "c") } else { ("r", "<mo>+</mo>", "A") };
    let effects = total("j", &(indexed(entry, "ij") + &indexed("x", "j")));
    let general = equation(
        &indexed("x", "i"),
        &(indexed("x", "i") + &bracketed(&format!("{}{sign}{effects}", indexed(rate, "i")))),
    );
    let size = system.dimension();
    if size > MOST_TABULATED {
        return format!("{general}<p>There are {size} species. The certificate has their coefficients.</p>\n");
    }
    let columns = (1..=size).map(|j| format!("{entry}<sub>i,{j}</sub>"));
    let headings: Vec<_> =
        ["i".into(), "Species".into(), format!("{rate}<sub>i</sub>")].into_iter().chain(columns).collect();
    let row = |i: usize| {
        let entries =
            model.interaction[i].iter().map(|own| cell(system, &if competitive { -own.clone() } else { own.clone() }));
        [(i + 1).to_string(), escape(&system.names()[i]), cell(system, &model.growth[i])]
            .into_iter()
            .chain(entries)
            .collect()
    };
    format!("{general}<div class=\"wide\">{}</div>\n", table(&headings, (0..size).map(row)))
}

fn food_web(system: &System, model: &PredatorPrey) -> String {
    let (x, y) = (indexed("x", "i"), indexed("y", "j"));
    let prey = bracketed(&format!("{}{MINUS}{}{}", indexed("a", "i"), indexed("b", "i"), total("j", &y)));
    let predator = bracketed(&format!("{}{}{MINUS}{}", indexed("d", "j"), total("i", &x), indexed("c", "j")));
    let member = |index: usize, first: usize, one: &[Expr], other: &[Expr]| match one.get(index) {
        Some(own) => [escape(&system.names()[first + index]), cell(system, own), cell(system, &other[index])],
        None => Default::default(),
    };
    let row = |index: usize| {
        [member(index, 0, &model.a, &model.b), member(index, model.a.len(), &model.c, &model.d)].concat()
    };
    equation(&x, &format!("{x}{prey}"))
        + &equation(&y, &format!("{y}{predator}"))
        + &table(&["Prey", "a", "b", "Predator", "c", "d"], (0..model.a.len().max(model.c.len())).map(row))
}

/// A letter with digits after it gets them as a subscript.
fn identifier(name: &str) -> String {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    if stem.chars().count() == 1 && stem != name {
        return format!("<msub><mi>{}</mi><mn>{}</mn></msub>", escape(stem), &name[stem.len()..]);
    }
    format!("<mi>{}</mi>", escape(name))
}

/// MathML for an expression's size, with its sign kept apart so that a sum can write `a - b`.
struct Term {
    negative: bool,
    body: String,
    is_sum: bool,
}

impl Term {
    fn plain(body: String) -> Self {
        Self { negative: false, body, is_sum: false }
    }

    fn factor(&self) -> String {
        if self.is_sum { bracketed(&self.body) } else { self.body.clone() }
    }

    fn signed(&self) -> String {
        if self.negative {
            format!("<mrow>{MINUS}{}</mrow>", self.factor())
        } else {
            format!("<mrow>{}</mrow>", self.body)
        }
    }
}

fn typeset(system: &System, expr: &Expr) -> Term {
    let inner = |child: &Expr| typeset(system, child);
    match expr.node() {
        Node::Const(value) => {
            let size = value.clone().abs();
            let text = Some(decimal(&size)).filter(|text| text.len() <= 8).unwrap_or_else(|| exact(&size));
            let body = match text.split_once('/') {
                Some((top, bottom)) => format!("<mfrac><mn>{top}</mn><mn>{bottom}</mn></mfrac>"),
                None => format!("<mn>{text}</mn>"),
            };
            Term { negative: *value < 0, ..Term::plain(body) }
        }
        Node::Neg(child) => {
            let term = inner(child);
            Term { negative: !term.negative, ..term }
        }
        Node::Sum(terms) => {
            let later = |term: Term| {
                if term.negative { MINUS.to_owned() + &term.factor() } else { format!("<mo>+</mo>{}", term.body) }
            };
            let body = inner(&terms[0]).signed() + &terms[1..].iter().map(inner).map(later).collect::<String>();
            Term { negative: false, body, is_sum: true }
        }
        Node::Product(factors) => {
            let factors: Vec<_> = factors.iter().map(inner).collect();
            let mut body = String::new();
            for factor in factors.iter().map(Term::factor).filter(|factor| factor != "<mn>1</mn>") {
                let numeric = ["<mn>", "<mfrac><mn>", "<msup><mn>"].iter().any(|tag| factor.starts_with(tag));
                body += match (body.is_empty(), numeric) {
                    (true, _) => "",
                    (false, true) => "<mo>&middot;</mo>",
                    (false, false) => "<mspace width=\"0.15em\"></mspace>",
                };
                body += &factor;
            }
            Term { negative: factors.iter().filter(|factor| factor.negative).count() % 2 == 1, ..Term::plain(body) }
        }
        Node::Div(top, bottom) => {
            Term::plain(format!("<mfrac>{}{}</mfrac>", inner(top).signed(), inner(bottom).signed()))
        }
        Node::Pow(base, power) => {
            let text = inner(base).signed();
            let base = if base.as_leaf().is_some() { text } else { bracketed(&text) };
            Term::plain(format!("<msup>{base}<mn>{power}</mn></msup>"))
        }
        Node::Call(Function::Sqrt, argument) => Term::plain(format!("<msqrt>{}</msqrt>", inner(argument).signed())),
        Node::Call(function, argument) => {
            Term::plain(format!("<mi>{}</mi>{}", function.name(), bracketed(&inner(argument).signed())))
        }
        _ => Term::plain(expr.as_leaf().map_or("<mi>&pi;</mi>".into(), |leaf: Leaf| identifier(&system.name_of(leaf)))),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::expression;

    #[test]
    fn signs_and_brackets_survive_typesetting() {
        let system = System::from_field(vec![expression("x"), expression("y")]);
        for (text, expected) in [
            ("x*(1 - (x - y))", "x1(1-(x1-x2))"),
            ("-2*x*(-y) - 0.5", "-0.5+2x1x2"),
            ("-(x + y)", "-(x1+x2)"),
            ("(-x)^2", "(-x1)2"),
        ] {
            let markup = typeset(&system, &expression(text)).signed().replace("&minus;", "-");
            let shown: String = markup.split('<').filter_map(|piece| Some(piece.split_once('>')?.1)).collect();
            assert_eq!(shown, expected);
        }
    }
}
