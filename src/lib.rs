//! Proofs about Lotka-Volterra population models, with certificates that anyone can re-check.
//!
//! Read a [`Case`], check it, and keep the [`Certificate`]. [`verify`] accepts that later, with no search.
//!
//! ```
//! use lvcert::{Case, Options, Verdict};
//!
//! let case = Case::from_toml(
//!     r#"
//!     [model]
//!     kind = "competitive"
//!     growth = [2, 1]
//!     competition = [[1, 1], [1, 1]]
//!
//!     [[claim]]
//!     theorem = "zeeman-2.1"
//!     "#,
//! )?;
//! let json = case.check(&Options::default()).to_json();
//!
//! let certificate = lvcert::verify(&json)?;
//! let claim = certificate.claims().next().unwrap();
//! assert_eq!((claim.id(), claim.verdict()), ("zeeman-2.1", Verdict::Proved));
//! assert_eq!(claim.extinct().collect::<Vec<_>>(), ["x2"]);
//! # Ok::<(), lvcert::Error>(())
//! ```

mod api;
mod case;
mod certificate;
#[doc(hidden)]
pub mod cli;
mod expr;
mod flow;
mod limits;
mod model;
mod number;
mod rejection;
mod report;
mod rules;
mod search;
mod taylor;
#[cfg(test)]
mod testing;

pub use api::{Case, Certificate, Claim, Enclosure, Error, ErrorKind, Options, verify};
pub use model::Verdict;
