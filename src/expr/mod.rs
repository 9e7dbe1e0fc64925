//! Expressions: parsing, exact normal form, derivatives and evaluation. Trusted.

mod calculus;
mod cost;
mod evaluate;
mod lex;
pub(crate) mod normal;
mod parse;
mod print;
mod tree;

pub(crate) use lex::{MINUS_SIGNS, Relation, SyntaxError, is_identifier, names_in};
pub(crate) use parse::{Quantity, Scope, is_reserved, parse, parse_comparison, parse_quantity};
pub(crate) use tree::{Expr, Function, Leaf, Node};
