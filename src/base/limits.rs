//! Every ceiling on what input may cost, and the rules for passing one.

use std::io::{self, Write};

use serde::{Deserialize, Serialize};

use super::{Error, Options, Result, Rule, rules};

rules! {
    DEPTH = "limit.depth", Limit, [Strict, Spec, Dotnet], "wireproof limits",
        "Nesting must stay within --max-depth.";
    INPUT = "limit.input", Limit, [Strict, Spec, Dotnet], "wireproof limits",
        "Input held in memory must stay within --max-input.";
    OUTPUT = "limit.output", Limit, [Strict, Spec, Dotnet], "wireproof limits",
        "Decoded output must stay within --max-output.";
    STRING = "limit.string", Limit, [Strict, Spec, Dotnet], "wireproof limits",
        "A run of binary XML text must stay within --max-string.";
    ARRAY = "limit.array", Limit, [Strict, Spec, Dotnet], "wireproof limits",
        "A binary XML array, or a run of binary content, must stay within --max-array.";
    START_TAG = "limit.start-tag", Limit, [Strict, Spec, Dotnet], "wireproof limits",
        "A binary XML element record with its attributes must stay within --max-start-tag.";
    ATTRIBUTES = "limit.attributes", Limit, [Strict, Spec, Dotnet], "wireproof limits",
        "The attributes of one tag, and the namespace declarations in scope, must each stay within --max-attributes.";
    SESSION = "limit.session", Limit, [Strict, Spec, Dotnet], "wireproof limits",
        "The string tables of a session must together stay within --max-session.";
}

const GIB: u64 = 1 << 30;

/// Ceilings on what input may cost. Each has a flag of the same name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Limits {
    /// Levels of nesting. Default 1,024.
    pub max_depth: u64,
    /// Bytes of input held in memory, also once a layer is inflated. Default 1 GiB.
    pub max_input: u64,
    /// Bytes of decoded output, counted before they are produced. Default 1 GiB.
    pub max_output: u64,
    /// UTF-16 units in one run of binary XML text. Unlimited by default.
    pub max_string: u64,
    /// Items in a binary XML array, or bytes in one run of binary content. Unlimited by default.
    pub max_array: u64,
    /// Bytes in a binary XML element record with its attributes. Unlimited by default.
    pub max_start_tag: u64,
    /// Bytes in all the string tables of a session. Default 1 GiB.
    pub max_session: u64,
    /// Attributes on one binary XML tag, its namespace declarations among them, and as many
    /// declarations in scope. Default 262,144.
    pub max_attributes: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            max_depth: 1024,
            max_input: GIB,
            max_output: GIB,
            max_string: u64::MAX,
            max_array: u64::MAX,
            max_start_tag: u64::MAX,
            max_session: GIB,
            max_attributes: 1 << 18,
        }
    }
}

macro_rules! setters {
    ($($method:ident: $field:ident,)*) => {$(
        #[doc = concat!("Sets [`Self::", stringify!($field), "`].")]
        #[must_use]
        pub const fn $method(self, $field: u64) -> Self {
            Self { $field, ..self }
        }
    )*};
}

impl Limits {
    setters! {
        with_max_depth: max_depth,
        with_max_input: max_input,
        with_max_output: max_output,
        with_max_string: max_string,
        with_max_array: max_array,
        with_max_start_tag: max_start_tag,
        with_max_session: max_session,
        with_max_attributes: max_attributes,
    }

    /// WCF's default quotas: MaxDepth, MaxReceivedMessageSize, MaxStringContentLength,
    /// MaxArrayLength, MaxBytesPerRead and MaxSessionSize.
    pub fn wcf() -> Self {
        Self {
            max_depth: 32,
            max_input: 65_536,
            max_string: 8192,
            max_array: 16_384,
            max_start_tag: 4096,
            max_session: 2048,
            ..Self::default()
        }
    }

    /// Checks that an input of `length` bytes may be held in memory.
    ///
    /// # Errors
    /// `limit.input` if it may not.
    pub fn admit_input(&self, length: u64) -> Result<()> {
        if length > self.max_input {
            return Err(exceeded(&INPUT, self.max_input, self.max_input));
        }
        Ok(())
    }

    /// Wraps `sink` so that it never gets more than `max_output` bytes. A write that would pass that
    /// fails with `limit.output`, which [`Error::from`] takes out of the `io::Error`.
    pub fn cap_output<W: Write>(&self, sink: W) -> impl Write + use<W> {
        Capped { sink, budget: Budget::new(self) }
    }

    /// Checks that the thing at `offset` may open nesting level `depth`, counted from 1.
    #[inline]
    pub(crate) fn admit_depth(&self, depth: usize, offset: usize) -> Result<()> {
        if depth as u64 > self.max_depth {
            return Err(exceeded(&DEPTH, self.max_depth, offset));
        }
        Ok(())
    }
}

/// The error for passing the limit behind `rule`. It names the flag.
#[cold]
#[inline(never)]
pub(crate) fn exceeded(rule: &'static Rule, limit: u64, offset: impl TryInto<u64>) -> Error {
    let flag = rule.id().replace("limit.", "--max-");
    rule.at(offset, format!("over the limit of {limit} set by {flag}"))
        .with_hint(format!("raise {flag} if the input is trusted"))
}

/// Runs `expand` on a compressed layer whose content is to be held in memory. That content is both
/// output and input, so `expand` gets the lower limit, and a refusal names the flag behind it.
pub(crate) fn hold_content(
    options: Options,
    budget: &mut Budget,
    expand: impl FnOnce(Options) -> Result<Vec<u8>>,
) -> Result<Vec<u8>> {
    let max_input = options.limits.max_input;
    let mut narrowed = options;
    narrowed.limits.max_output = max_input.min(budget.left);
    match expand(narrowed) {
        Ok(content) => budget.spend(content.len() as u64, 0).map(|()| content),
        Err(error) if error.rule() != &OUTPUT => Err(error),
        Err(_) if budget.left < max_input => Err(exceeded(&OUTPUT, budget.limit, 0)),
        Err(_) => Err(exceeded(&INPUT, max_input, 0).within("once inflated")),
    }
}

/// Room for `length` bytes. Memory that the system refuses is a failure of I/O, not an abort.
pub(crate) fn reserved(length: usize) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(length).map_err(io::Error::from)?;
    Ok(bytes)
}

struct Capped<W> {
    sink: W,
    budget: Budget,
}

impl<W: Write> Write for Capped<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.budget.spend(bytes.len() as u64, 0)?;
        self.sink.write_all(bytes).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.sink.flush()
    }
}

/// Counts decoded output down, so that expansion is refused before it is produced.
#[derive(Clone, Debug)]
pub(crate) struct Budget {
    left: u64,
    limit: u64,
}

impl Budget {
    pub(crate) fn new(limits: &Limits) -> Self {
        Self { left: limits.max_output, limit: limits.max_output }
    }

    pub(crate) fn left(&self) -> u64 {
        self.left
    }

    /// Takes `bytes` for the thing at `offset`.
    #[inline(always)]
    pub(crate) fn spend(&mut self, bytes: u64, offset: impl TryInto<u64>) -> Result<()> {
        let Some(left) = self.left.checked_sub(bytes) else {
            return Err(exceeded(&OUTPUT, self.limit, offset));
        };
        self.left = left;
        Ok(())
    }
}
