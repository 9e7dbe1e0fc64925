//! End-to-end tests, through the binary.

mod ackleh;
mod cli;
mod competition;
mod coq;
mod course;
mod enclose;
mod fate;
mod files;
mod html;
mod import;
mod limits;
mod map;
mod nonautonomous;
mod orbit;
mod parameters;
mod project;
mod refute;
mod shipped;
mod sign;
mod support;
mod toxicant;
mod verify;
