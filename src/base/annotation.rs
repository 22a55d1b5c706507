use std::ops::Range;

/// What one stretch of input means. Every format's `explain` yields these in byte order.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Annotation {
    /// The bytes described, as offsets into the input.
    pub span: Range<usize>,
    /// Nesting: an annotation belongs to the nearest earlier one of smaller depth.
    pub depth: usize,
    /// The record, field or type code, by its name in the specification.
    pub record: &'static str,
    /// The value in words: one short line, safe to print on a terminal.
    pub meaning: String,
    /// Where a string held elsewhere came from, such as `static 2` or `token 5`.
    pub source: Option<String>,
}

impl Annotation {
    pub(crate) fn new(
        span: Range<usize>,
        depth: usize,
        record: &'static str,
        meaning: impl Into<String>,
    ) -> Self {
        Self { span, depth, record, meaning: meaning.into(), source: None }
    }
}
