//! Time as a whole number of ticks, so that steps add up exactly.
//!
//! A step is named by its rung on a ladder of lengths with 24 rungs to a factor of ten. Rung 0 is
//! the whole horizon, and higher rungs are shorter.

/// Ticks from the start of a problem to its final time.
pub(crate) const HORIZON: u128 = 10u128.pow(24);
pub(crate) const RUNGS_PER_DECADE: u16 = 24;
/// The rung of 1e-18 of the horizon.
pub(crate) const SHORTEST: u16 = 18 * RUNGS_PER_DECADE;

const LENGTHS: [u8; RUNGS_PER_DECADE as usize] =
    [100, 91, 82, 75, 68, 62, 56, 51, 47, 43, 39, 36, 33, 30, 27, 24, 22, 20, 18, 16, 15, 13, 12, 11];

/// The ticks in a step from `elapsed`, cut short at the horizon; 0 for a rung off the ladder.
pub(crate) fn length(rung: u16, elapsed: u128) -> u128 {
    if rung > SHORTEST {
        return 0;
    }
    let unit = 10u128.pow(u32::from(22 - rung / RUNGS_PER_DECADE));
    (unit * u128::from(LENGTHS[usize::from(rung % RUNGS_PER_DECADE)])).min(HORIZON - elapsed)
}

/// The tick that these steps reach.
pub(super) fn total(rungs: &[u16]) -> u128 {
    rungs.iter().fold(0, |elapsed, &rung| elapsed + length(rung, elapsed))
}
