//! Writing an expression in the syntax that the parser reads.

use super::{Expr, Leaf, Node};
use crate::number::rational::exact;

/// How tightly a piece of text binds, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Sum,
    Product,
    Power,
    Atom,
}

impl Expr {
    /// The expression as text, with leaves spelt by `name`.
    pub(crate) fn text(&self, name: &impl Fn(Leaf) -> String) -> String {
        self.written(name).0
    }

    fn operand(&self, least: Binding, name: &impl Fn(Leaf) -> String) -> String {
        let (text, binding) = self.written(name);
        if binding < least || text.starts_with('-') { format!("({text})") } else { text }
    }

    fn written(&self, name: &impl Fn(Leaf) -> String) -> (String, Binding) {
        match self.node() {
            Node::Const(value) => {
                let text = exact(value);
                let binding = if text.contains(['/', '-']) { Binding::Product } else { Binding::Atom };
                (text, binding)
            }
            Node::Pi => ("pi".into(), Binding::Atom),
            Node::Neg(inner) => (format!("-{}", inner.operand(Binding::Product, name)), Binding::Product),
            Node::Sum(terms) => {
                let mut text = terms[0].text(name);
                for term in terms[1..].iter().map(|term| term.text(name)) {
                    text += &match term.strip_prefix('-') {
                        Some(rest) => format!(" - {rest}"),
                        None => format!(" + {term}"),
                    };
                }
                (text, Binding::Sum)
            }
            Node::Product(factors) => {
                let mut parts: Vec<_> = factors.iter().map(|factor| factor.operand(Binding::Product, name)).collect();
                if let Some(value) = factors[0].as_rational() {
                    parts[0] = exact(value);
                }
                let text = parts.join("*");
                (text.strip_prefix("-1*").map_or(text.clone(), |rest| format!("-{rest}")), Binding::Product)
            }
            Node::Div(top, bottom) => {
                let (top, bottom) = (top.operand(Binding::Product, name), bottom.operand(Binding::Power, name));
                (format!("{top}/{bottom}"), Binding::Product)
            }
            Node::Pow(base, exponent) => (format!("{}^{exponent}", base.operand(Binding::Atom, name)), Binding::Power),
            Node::Call(function, argument) => (format!("{}({})", function.name(), argument.text(name)), Binding::Atom),
            _ => (self.as_leaf().map(name).unwrap_or_default(), Binding::Atom),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::expression;

    #[test]
    fn brackets_stand_where_they_are_needed() {
        let name = |leaf| if leaf == Leaf::Time { "t".to_owned() } else { "x".to_owned() };
        for text in ["1 - (x + t)", "-2/3*x*(1 + t)", "x/(2*t)", "(-x)^2 - x^-1", "x*(-t)", "sin(1/2*t)^2"] {
            assert_eq!(expression(text).text(&name), text);
        }
    }
}
