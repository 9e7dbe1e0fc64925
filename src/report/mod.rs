//! Text, HTML, plots and Coq. Untrusted: these only present what a certificate states.

pub(crate) mod coq;
pub(crate) mod csv;
pub(crate) mod explain;
pub(crate) mod html;
pub(crate) mod map;
pub(crate) mod markup;
pub(crate) mod text;
mod tube;
