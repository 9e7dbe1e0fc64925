//! From the bytes that an editor or a spreadsheet saved to clean text. Every input file passes through here.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::limits::{MAX_ENTRIES, MAX_FILE_BYTES};

/// Text whose lines end in `\n` and are numbered as in the file.
pub(crate) struct Decoded {
    pub(crate) text: String,
    /// Set where the encoding had to be assumed.
    pub(crate) warning: Option<String>,
}

const FOREIGN_FORMATS: [(&[u8], &str); 6] = [
    (b"PK\x03\x04", "this is a workbook or a ZIP archive; save the sheet as CSV, and read it with `lvcert import`"),
    (b"\xD0\xCF\x11\xE0", "this is an old Office file; save the sheet as CSV, and read it with `lvcert import`"),
    (b"{\\rtf", "this is rich text; save it as plain text"),
    (b"\x1F\x8B", "this is compressed with gzip; unpack it first"),
    (b"\xFF\xFE\0\0", "this is UTF-32; save it as UTF-8"),
    (b"\0\0\xFE\xFF", "this is UTF-32; save it as UTF-8"),
];

pub(crate) fn decode(bytes: Vec<u8>) -> Result<Decoded, String> {
    check_length(bytes.len())?;
    if let Some((_, advice)) = FOREIGN_FORMATS.iter().find(|(magic, _)| bytes.starts_with(magic)) {
        return Err((*advice).into());
    }
    let (text, warning) = match Encoding::for_bom(&bytes).or_else(|| unmarked_utf16(&bytes)) {
        Some((encoding, mark)) if encoding != UTF_8 => {
            let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]);
            (text.ok_or("this UTF-16 text is damaged or cut off; save it again as UTF-8")?.into_owned(), None)
        }
        _ => match String::from_utf8(bytes) {
            Ok(text) => (text, None),
            Err(error) => western(error.as_bytes())?,
        },
    };
    if let Some(offset) = text.find('\0') {
        return Err(format!("line {} holds a NUL byte, so this is no text file", line_at(text.as_bytes(), offset)));
    }
    Ok(Decoded { text: tidy(text)?, warning })
}

/// Holds text to the limits on size, and removes byte-order marks, other line ends and a Markdown fence.
pub(crate) fn tidy(mut text: String) -> Result<String, String> {
    check_length(text.len())?;
    let entries = || text.bytes().filter(|byte| matches!(byte, b',' | b';' | b'[' | b'{')).count();
    let lines = || text.matches('\n').count().max(text.matches('\r').count());
    if text.len() > MAX_ENTRIES && (entries() > MAX_ENTRIES || lines() > MAX_ENTRIES) {
        return Err(format!("a file may have at most {MAX_ENTRIES} entries or lines"));
    }
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    // Files that were joined end to end keep a mark at the start of each.
    if text.contains('\u{feff}') {
        text = text.trim_start_matches('\u{feff}').replace("\n\u{feff}", "\n");
    }
    text.truncate(text.trim_end_matches('\x1a').len());
    let (start, end) = (text.len() - text.trim_start().len(), text.trim_end().len());
    if let Some(opening) = text[start..].find('\n').filter(|&length| start + length < end)
        && text[start..].starts_with("```")
        && text[..end].ends_with("\n```")
    {
        text.truncate(end - 3);
        text.replace_range(start..start + opening, "");
    }
    Ok(text)
}

fn check_length(length: usize) -> Result<(), String> {
    if length as u64 > MAX_FILE_BYTES {
        return Err(format!("a file may have at most {} MiB", MAX_FILE_BYTES >> 20));
    }
    Ok(())
}

/// UTF-16 with no byte-order mark shows by the zero half of its first two characters.
fn unmarked_utf16(bytes: &[u8]) -> Option<(&'static Encoding, usize)> {
    match bytes {
        [1..=255, 0, 1..=255, 0, ..] => Some((UTF_16LE, 0)),
        [0, 1..=255, 0, 1..=255, ..] => Some((UTF_16BE, 0)),
        _ => None,
    }
}

/// Reads the bytes that are not UTF-8 as Windows-1252. Western text has them in ones and twos, so a longer run
/// belongs to another code page, and nothing tells which.
fn western(bytes: &[u8]) -> Result<(String, Option<String>), String> {
    let (mut text, mut offset, mut first, mut run) = (String::new(), 0, None, 0);
    for chunk in bytes.utf8_chunks() {
        text += chunk.valid();
        offset += chunk.valid().len();
        if chunk.invalid().is_empty() {
            break;
        }
        first.get_or_insert(offset);
        run = chunk.invalid().len() + if chunk.valid().bytes().any(|byte| byte.is_ascii()) { 0 } else { run };
        let letters = WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0;
        if run > 2 || letters.contains(char::is_control) {
            let line = line_at(bytes, offset);
            return Err(format!("line {line} is in neither UTF-8 nor Windows-1252; save the file as UTF-8"));
        }
        text += &letters;
        offset += chunk.invalid().len();
    }
    let line = line_at(bytes, first.unwrap_or(0));
    Ok((text, Some(format!("line {line} is not UTF-8 and was read as Windows-1252; check the accented letters"))))
}

fn line_at(bytes: &[u8], offset: usize) -> usize {
    bytes[..offset].iter().filter(|&&byte| byte == b'\n').count() + 1
}

#[cfg(test)]
mod tests {
    use super::*;

    fn text(bytes: &[u8]) -> Result<String, String> {
        decode(bytes.to_vec()).map(|decoded| decoded.text)
    }

    #[test]
    fn every_common_encoding_gives_the_same_text() {
        let clean = "é = 1 ± 2\n";
        let little: Vec<u8> = clean.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = clean.encode_utf16().flat_map(u16::to_be_bytes).collect();
        for bytes in [
            &[b"\xEF\xBB\xBF", clean.as_bytes()].concat()[..],
            &[b"\xFF\xFE", &little[..]].concat(),
            &[b"\xFE\xFF", &big[..]].concat(),
            &little,
            &big,
            b"\xE9 = 1 \xB1 2\r\n",
            b"\xC3\xA9 = 1 \xB1 2\r\x1a",
        ] {
            assert_eq!(text(bytes).unwrap(), clean, "{bytes:?}");
        }
    }

    #[test]
    fn a_fence_goes_and_the_lines_keep_their_numbers() {
        assert_eq!(text(b"```toml\na = 1\n```\n").unwrap(), "\na = 1\n");
        assert_eq!(text(b"```\n```").unwrap(), "\n");
        assert_eq!(text(b"```").unwrap(), "```");
    }

    #[test]
    fn what_cannot_be_told_is_refused_by_name() {
        for (bytes, cause) in [
            (&b"a\n\xE4\xF3\xE1 = 1"[..], "line 2 is in neither"),
            (b"PK\x03\x04", "workbook"),
            (b"\xFF\xFEa\0b", "cut off"),
            (b"abc\n\0", "line 2 holds a NUL"),
        ] {
            assert!(text(bytes).unwrap_err().contains(cause), "{cause}");
        }
    }
}
