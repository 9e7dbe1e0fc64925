//! Showing a mistake in its line. A diagnostic stays short and inert whatever the file holds.

use std::ops::Range as Span;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

/// Characters shown on each side of a mistake, and of the mistake itself.
const CONTEXT: usize = 48;
/// Characters kept at each end of an overlong message.
const MESSAGE_END: usize = 300;

/// A mistake at some bytes of a text.
#[derive(Debug)]
pub(super) struct Fault {
    pub(super) span: Span<usize>,
    pub(super) message: String,
    pub(super) help: Option<String>,
}

impl Fault {
    pub(super) fn new(span: Span<usize>, message: impl Into<String>) -> Self {
        Self { span, message: message.into(), help: None }
    }

    /// The diagnostic for a file called `name`, with styles that the output stream strips where they are unwanted.
    pub(super) fn render(&self, name: &str, text: &str) -> String {
        let start = text.floor_char_boundary(self.span.start);
        let line_start = text[..start].rfind('\n').map_or(0, |newline| newline + 1);
        let line_end = text[start..].find('\n').map_or(text.len(), |length| start + length);
        let end = text.ceil_char_boundary(self.span.end).clamp(start, line_end);
        let (before, marked, after) = (&text[line_start..start], &text[start..end], &text[end..line_end]);
        let line = text[..line_start].matches('\n').count() + 1;
        let place = format!("{}:{line}:{}", shown(name), before.chars().count() + 1);

        let printable = |part: String| inert(&part.replace('\t', " "));
        let (before, marked) = (printable(tail(before, CONTEXT)), printable(middle_cut(marked, CONTEXT / 2)));
        let excerpt = format!("{before}{marked}{} ", printable(head(after, CONTEXT)));
        let mark = AnnotationKind::Primary.span(before.len()..before.len() + marked.len());
        let group = Group::with_title(Level::ERROR.primary_title(shown(&self.message)))
            .element(Snippet::source(excerpt).line_start(line).annotation(mark))
            .elements(self.help.iter().map(|help| Level::HELP.message(shown(help))));
        // The renderer would count the column within the excerpt, so the place is put in afterwards.
        let margin = " ".repeat(line.to_string().len());
        let rendered = Renderer::styled().term_width(4 * CONTEXT).render(&[group]);
        rendered.replacen('\n', &format!("\n{margin}--> {place}\n"), 1)
    }
}

/// The user's text with every character that a terminal would act on written as an escape.
pub(crate) fn inert(text: &str) -> String {
    let steers = |c: char| c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    text.chars().map(|c| if steers(c) { c.escape_default().to_string() } else { c.to_string() }).collect()
}

/// A message that may quote the user's text, made short and inert.
pub(crate) fn shown(message: &str) -> String {
    inert(&middle_cut(message, MESSAGE_END))
}

fn head(text: &str, most: usize) -> String {
    text.char_indices().nth(most).map_or_else(|| text.to_owned(), |(end, _)| format!("{}...", &text[..end]))
}

fn tail(text: &str, most: usize) -> String {
    match text.char_indices().nth_back(most) {
        Some((start, first)) => format!("...{}", &text[start + first.len_utf8()..]),
        None => text.to_owned(),
    }
}

/// At most `each_end` characters from each end of `text`.
fn middle_cut(text: &str, each_end: usize) -> String {
    match text.chars().nth(2 * each_end + 3) {
        Some(_) => head(text, each_end) + &tail(text, each_end)[3..],
        None => text.to_owned(),
    }
}
