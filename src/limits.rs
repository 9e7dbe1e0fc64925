//! Limits on input, well above real use. They hold for case files and certificates alike.

/// Bytes in one input file.
pub(crate) const MAX_FILE_BYTES: u64 = 64 << 20;
/// Entries in one input file, counted by their separators and brackets; also its lines.
pub(crate) const MAX_ENTRIES: usize = 5_000_000;
/// Certificates in one file.
pub(crate) const MAX_CERTIFICATES: usize = 100_000;
/// Variables in one model.
pub(crate) const MAX_SPECIES: usize = 2_000;
/// Claims in one case.
pub(crate) const MAX_CLAIMS: usize = 1_000;
/// Digits in one written number.
pub(crate) const MAX_DIGITS: usize = 20_000;
/// Size of the decimal exponent in one written number.
pub(crate) const MAX_EXPONENT: u32 = 10_000;
/// Bits in the numerator and denominator of a computed constant.
pub(crate) const MAX_CONSTANT_BITS: u64 = 1 << 18;
/// Size of a whole-number power in an expression.
pub(crate) const MAX_POWER: u32 = 10_000;
/// Levels of nesting in an expression, with its definitions written out.
pub(crate) const MAX_NESTING: u32 = 100;
/// Operations in an expression, with its definitions written out.
pub(crate) const MAX_OPERATIONS: u32 = 1_000_000;
/// Bytes in the text of one expression.
pub(crate) const MAX_EXPRESSION_BYTES: usize = 1_000_000;
/// Operations in all the expressions of a case, where a long constant or a high power counts as many.
pub(crate) const MAX_CASE_OPERATIONS: u64 = 2_500_000;
/// Keys and table headings in one case file.
pub(crate) const MAX_KEYS: usize = 100_000;
/// Levels of lists and tables within one another in a case file.
pub(crate) const MAX_LIST_NESTING: usize = 16;
/// Bytes in a title, a name or an id.
pub(crate) const MAX_LABEL_BYTES: usize = 2_000;
/// Names in `[parameters]`, `[functions]` or `[define]`.
pub(crate) const MAX_NAMES: usize = 20_000;
