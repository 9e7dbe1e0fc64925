//! Putting the user's text into HTML and SVG.

use super::text::inert;

/// Text that stays text, between tags or in a quoted attribute.
pub(crate) fn escape(text: &str) -> String {
    let entities = [("&", "&amp;"), ("<", "&lt;"), (">", "&gt;"), ("\"", "&quot;"), ("'", "&#39;")];
    entities.into_iter().fold(inert(text), |text, (character, entity)| text.replace(character, entity))
}
