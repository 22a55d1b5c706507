//! Names and strings as the writer takes them.

/// A string, and whether it may be written as a dictionary id.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Word<'a> {
    /// Always spelled out. A plain `&str` converts to this.
    Inline(&'a str),
    /// From the dictionary if it is there, else from the session if there is room, else inline.
    Dictionary(&'a str),
    /// Like `Dictionary`, but passing over WCF's static strings, as DataContractSerializer does.
    Session(&'a str),
}

impl<'a> Word<'a> {
    pub(in crate::nbfx) fn text(self) -> &'a str {
        let (Self::Inline(text) | Self::Dictionary(text) | Self::Session(text)) = self;
        text
    }

    /// The same kind of word, with other text.
    pub(super) fn with_text(self, text: &str) -> Word<'_> {
        match self {
            Self::Inline(_) => Word::Inline(text),
            Self::Dictionary(_) => Word::Dictionary(text),
            Self::Session(_) => Word::Session(text),
        }
    }
}

impl<'a> From<&'a str> for Word<'a> {
    fn from(text: &'a str) -> Self {
        Self::Inline(text)
    }
}

/// The name of an element or attribute to write. A `&str` or [`Word`] converts to a bare name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tag<'a> {
    pub(super) prefix: Option<&'a str>,
    pub(super) local: Word<'a>,
    pub(super) namespace: Option<Word<'a>>,
}

impl<'a> Tag<'a> {
    /// A name with no prefix. As an element it takes the default namespace.
    pub fn new(local: impl Into<Word<'a>>) -> Self {
        Self { prefix: None, local: local.into(), namespace: None }
    }

    /// Uses this prefix. Without a namespace, the prefix must be declared.
    #[must_use]
    pub fn prefix(self, prefix: &'a str) -> Self {
        Self { prefix: Some(prefix), ..self }
    }

    /// Puts the name in this namespace, which is declared if need be.
    #[must_use]
    pub fn namespace(self, namespace: impl Into<Word<'a>>) -> Self {
        Self { namespace: Some(namespace.into()), ..self }
    }
}

impl<'a, W: Into<Word<'a>>> From<W> for Tag<'a> {
    fn from(local: W) -> Self {
        Self::new(local)
    }
}
