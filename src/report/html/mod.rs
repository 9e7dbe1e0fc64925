//! The report as one self-contained page.

use crate::certificate::Certificate;
use crate::model::Case;

pub(crate) fn page(_case: &Case, _certificate: &Certificate) -> String {
    String::new()
}

/// The enclosure over time, as a table that R and pandas read directly.
pub(crate) fn csv(_case: &Case, _certificate: &Certificate) -> String {
    String::new()
}
