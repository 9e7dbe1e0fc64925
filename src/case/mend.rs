//! One pass over a case file before the TOML parser. It holds the file to the limits, finds decimal commas, and
//! rewrites what people type and TOML forbids (`.5`, `1/3`, `−1`, curly quotes). Valid TOML keeps its meaning.

use std::ops::Range as Span;

use super::diagnostic::Fault;
use super::numeral::tidy_number;
use crate::limits::{MAX_KEYS, MAX_LABEL_BYTES, MAX_LIST_NESTING, MAX_SPECIES};

pub(super) const DECIMAL_COMMA: &str =
    "write decimals with a point and no separators, as in 1234.5; between two entries put a space after the comma";

#[derive(Default)]
pub(super) struct Mended {
    pub(super) text: String,
    /// After each rewrite, the offsets reached in this text and in the original.
    anchors: Vec<(usize, usize)>,
    /// The first comma that stands between two whole numbers with no space.
    pub(super) tight_comma: Option<usize>,
    /// The lists that are one such pair and nothing else, as `[0,5]` is, without their brackets.
    pub(super) lone_pairs: Vec<Span<usize>>,
}

impl Mended {
    /// The bytes of the original from which these bytes came.
    pub(super) fn origin(&self, span: Span<usize>) -> Span<usize> {
        let back = |offset: usize| {
            let passed = self.anchors.partition_point(|&(mended, _)| mended <= offset);
            let (mended, original) = passed.checked_sub(1).map_or((0, 0), |last| self.anchors[last]);
            let next = self.anchors.get(passed).map_or(usize::MAX, |&(_, original)| original);
            (original + (offset - mended)).min(next)
        };
        back(span.start)..back(span.end)
    }
}

/// An open `[` or `{`.
#[derive(Default)]
struct Bracket {
    start: usize,
    is_table: bool,
    entries: usize,
    /// Commas after the 1st, 3rd, ... entry that join two whole numbers, and all other commas that do.
    pairing_commas: usize,
    other_tight_commas: usize,
    /// Whether the last entry has had no comma after it.
    needs_comma: bool,
    /// Where the last entry ends, if it is a whole number.
    whole_number_end: Option<usize>,
}

struct Scanner<'a> {
    source: &'a str,
    at: usize,
    /// The source up to here is in `mended.text`.
    copied: usize,
    mended: Mended,
    open: Vec<Bracket>,
    in_value: bool,
    /// Words, signs and values outside lists: three for a line `key = value`.
    key_parts: usize,
}

pub(super) fn mend(source: &str) -> Result<Mended, Fault> {
    let mut scanner = Scanner {
        source,
        at: 0,
        copied: 0,
        mended: Mended::default(),
        open: Vec::new(),
        in_value: false,
        key_parts: 0,
    };
    while let Some(next) = scanner.rest().chars().next() {
        scanner.step(next)?;
    }
    scanner.mended.text += &source[scanner.copied..];
    Ok(scanner.mended)
}

const OPENING_QUOTES: [char; 6] = ['“', '”', '„', '‘', '’', '«'];
const CLOSING_QUOTES: [char; 4] = ['”', '“', '"', '»'];

fn is_blank(c: char) -> bool {
    c != '\n' && c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}')
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Dates and `0x1F` are left to TOML, or they would pass for arithmetic.
fn is_toml_literal(word: &str) -> bool {
    let mut parts = word.splitn(3, '-');
    let is_date = parts.next().is_some_and(|year| year.len() == 4 && is_digits(year))
        && parts.next().is_some_and(|month| month.len() == 2 && is_digits(month))
        && parts.next().is_some();
    let is_grouped = word.contains('_') && !word.contains(|c: char| !c.is_ascii_digit() && !"+-._eE".contains(c));
    is_date || is_grouped || ["0x", "0o", "0b"].iter().any(|radix| word.starts_with(radix))
}

impl<'a> Scanner<'a> {
    fn rest(&self) -> &'a str {
        &self.source[self.at..]
    }

    fn line(&self) -> &'a str {
        self.rest().split('\n').next().unwrap_or_default()
    }

    fn fault(&self, length: usize, message: impl Into<String>) -> Fault {
        Fault::new(self.at..self.at + length, message)
    }

    /// Passes `length` bytes, and writes `replacement` for them.
    fn rewrite(&mut self, length: usize, replacement: &str) {
        self.mended.text += &self.source[self.copied..self.at];
        self.mended.text += replacement;
        self.at += length;
        self.copied = self.at;
        self.mended.anchors.push((self.mended.text.len(), self.at));
    }

    fn step(&mut self, next: char) -> Result<(), Fault> {
        match next {
            ' ' | '\t' => self.at += 1,
            '\n' => {
                self.in_value &= !self.open.is_empty();
                self.at += 1;
            }
            '#' => self.at += self.line().len(),
            '"' | '\'' => self.string(next)?,
            _ if is_blank(next) => {
                self.rewrite(self.rest().len() - self.rest().trim_start_matches(is_blank).len(), " ")
            }
            '}' | ']' if !self.open.is_empty() => self.close()?,
            ',' if !self.open.is_empty() => {
                if let Some(bracket) = self.open.last_mut() {
                    (self.in_value, bracket.needs_comma) = (!bracket.is_table, false);
                }
                self.at += 1;
            }
            _ if !self.in_value => self.key_character(next)?,
            '[' | '{' => self.open_bracket(next == '{')?,
            _ if OPENING_QUOTES.contains(&next) => self.curly_string(next)?,
            _ => self.bare_value()?,
        }
        match self.open.last() {
            Some(list) if !list.is_table && list.entries > MAX_SPECIES => Err(Fault::new(
                list.start..self.at,
                format!("this list is too long: the limit is {MAX_SPECIES} entries, and as many species"),
            )),
            _ => Ok(()),
        }
    }

    fn key_character(&mut self, next: char) -> Result<(), Fault> {
        self.in_value = next == '=';
        self.count_key_part()?;
        let is_key_letter = |c: &char| c.is_alphanumeric() || "_-".contains(*c);
        let length = self.rest().chars().take_while(is_key_letter).take(MAX_LABEL_BYTES + 1).map(char::len_utf8).sum();
        if length > MAX_LABEL_BYTES {
            return Err(self.fault(length, format!("a name may be at most {MAX_LABEL_BYTES} bytes long")));
        }
        // TOML wants quotes around a key such as α.
        match &self.rest()[..length] {
            key if key.is_ascii() => self.at += length.max(next.len_utf8()),
            key => self.rewrite(length, &format!("\"{key}\"")),
        }
        Ok(())
    }

    fn count_key_part(&mut self) -> Result<(), Fault> {
        self.key_parts += 1;
        if self.key_parts > 3 * MAX_KEYS {
            return Err(self.fault(1, format!("a case file may have at most {MAX_KEYS} keys and headings")));
        }
        Ok(())
    }

    /// Counts a value, and returns where the one before it in its list ended if that was a whole number.
    fn count_entry(&mut self) -> Result<Option<usize>, Fault> {
        let Some(list) = self.open.last_mut().filter(|bracket| !bracket.is_table) else {
            return self.count_key_part().map(|()| None);
        };
        if std::mem::replace(&mut list.needs_comma, true) {
            return Err(self.fault(1, "a comma is missing before this, or a `]` to close the list"));
        }
        list.entries += 1;
        Ok(list.whole_number_end.take())
    }

    fn open_bracket(&mut self, is_table: bool) -> Result<(), Fault> {
        if self.open.len() == MAX_LIST_NESTING {
            return Err(self.fault(1, format!("lists and tables may be nested at most {MAX_LIST_NESTING} levels deep")));
        }
        self.count_entry()?;
        self.open.push(Bracket { start: self.at, is_table, ..Bracket::default() });
        self.in_value = !is_table;
        self.at += 1;
        Ok(())
    }

    fn close(&mut self) -> Result<(), Fault> {
        let list = self.open.pop().unwrap_or_default();
        if list.entries > 0 && list.entries == 2 * list.pairing_commas && list.other_tight_commas == 0 {
            let inside = list.start + 1..self.at;
            if list.entries > 2 && !self.source[inside.clone()].trim().contains('\n') {
                return Err(Fault::new(inside, format!("these look like decimal commas; {DECIMAL_COMMA}")));
            }
            if list.entries == 2 && self.open.is_empty() {
                self.mended.lone_pairs.push(inside);
            }
        }
        self.in_value = true;
        self.at += 1;
        Ok(())
    }

    /// Passes a TOML string.
    fn string(&mut self, quote: char) -> Result<(), Fault> {
        self.count_entry()?;
        let (rest, quote) = (self.rest().as_bytes(), quote as u8);
        let opening = if rest.starts_with(&[quote; 3]) { 3 } else { 1 };
        let mut length = opening;
        while length < rest.len() && !rest[length..].starts_with(&rest[..opening]) {
            if rest[length] == b'\n' && opening == 1 {
                return Err(self.fault(length, "this text is not closed; end it with the same quote on the same line"));
            }
            length += if rest[length] == b'\\' && quote == b'"' { 2 } else { 1 };
        }
        let quotes = rest.iter().skip(length).take(2 * opening - 1).take_while(|&&byte| byte == quote).count();
        self.at += (length + quotes).min(rest.len());
        Ok(())
    }

    fn curly_string(&mut self, quote: char) -> Result<(), Fault> {
        self.count_entry()?;
        let inside = &self.rest()[quote.len_utf8()..];
        let closes = |c: char| if "‘’".contains(quote) { "’'".contains(c) } else { CLOSING_QUOTES.contains(&c) };
        match inside.char_indices().find(|&(_, c)| closes(c) || c == '\n') {
            Some((length, closing)) if closing != '\n' && !inside[..length].contains(['"', '\\']) => {
                self.rewrite(quote.len_utf8() + length + closing.len_utf8(), &format!("\"{}\"", &inside[..length]));
                Ok(())
            }
            _ => Err(self.fault(self.line().len(), "put this text in straight quotes, as in \"oak\"")),
        }
    }

    fn bare_value(&mut self) -> Result<(), Fault> {
        let (rest, in_list) = (self.rest(), !self.open.is_empty());
        let ends = |byte: u8| matches!(byte, b'\n' | b'#') || in_list && matches!(byte, b',' | b']' | b'}');
        let word = rest[..rest.bytes().position(ends).unwrap_or(rest.len())].trim_end_matches(is_blank);
        self.look_for_decimal_comma(word)?;
        match tidy_number(word) {
            Some(number) if number == word => self.at += word.len(),
            Some(number) => self.rewrite(word.len(), &number),
            None if in_list && word.contains(';') => {
                let message =
                    "separate entries with commas, give each row its own brackets, and write decimals with a point";
                return Err(self.fault(word.len(), message));
            }
            None if in_list && word.split_whitespace().all(|part| tidy_number(part).is_some()) => {
                return Err(self.fault(word.len(), "put commas between the entries, and no space inside a number"));
            }
            None if is_toml_literal(word) || word.contains(['"', '\'', '\\', '[']) => self.at += word.len(),
            None => self.rewrite(word.len(), &format!("\"{word}\"")),
        }
        Ok(())
    }

    fn look_for_decimal_comma(&mut self, word: &str) -> Result<(), Fault> {
        let follows_tightly = self.count_entry()?.is_some_and(|end| end + 1 == self.at);
        let Some(list) = self.open.last_mut() else { return Ok(()) };
        list.whole_number_end = is_digits(word.trim_start_matches(['-', '−'])).then_some(self.at + word.len());
        if !follows_tightly || !is_digits(word) {
            return Ok(());
        }
        *(if list.entries % 2 == 0 { &mut list.pairing_commas } else { &mut list.other_tight_commas }) += 1;
        self.mended.tight_comma.get_or_insert(self.at - 1);
        if word.len() > 1 && word.starts_with('0') {
            let message = format!("this comma seems to stand inside a number; {DECIMAL_COMMA}");
            return Err(Fault::new(self.at - 1..self.at + word.len(), message));
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn valid_toml_is_left_as_it_is() {
        for text in [
            "a = [1,2,3, 4]\nb = [-1.5e-3, 1_000, 0x1F] # [1,05 “\n",
            "t = \"it's \\\" [1,05]\"\nu = '\\'\nv = \"\"\"a\n.5 \"\"\"\"\nw = 2024-01-02\n",
            "[[claim]]\nm = { a = 1, b = [\"x\", 'y'] }\n",
        ] {
            assert_eq!(mend(text).unwrap().text, text);
        }
    }

    #[test]
    fn typed_values_become_toml() {
        for (typed, toml) in [
            ("a = [.5, −1, 5., 1/3, 1 +- 0.1]", r#"a = [0.5, -1, 5, "1/3", "1 +- 0.1"]"#),
            ("kind\u{a0}= glv # why", r#"kind = "glv" # why"#),
            ("α = [“oak”, ‘ash’]", r#""α" = ["oak", "ash"]"#),
        ] {
            assert_eq!(mend(typed).unwrap().text, toml);
        }
    }

    #[test]
    fn places_lead_back_to_the_original() {
        let typed = "a = [−.5, 1/0, oops]";
        let mended = mend(typed).unwrap();
        let start = mended.text.find("\"oops\"").unwrap();
        assert_eq!(&typed[mended.origin(start..start + 6)], "oops");
    }
}
