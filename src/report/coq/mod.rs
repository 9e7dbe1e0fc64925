//! Exporting certificates to Coq.
