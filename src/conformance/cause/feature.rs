//! What a case can have in common with others, and how that is put into words.

use std::{cmp::Reverse, fmt};

/// A record family, a condition, or a record of the family that meets the condition.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::conformance) struct Feature {
    pub record: Option<&'static str>,
    pub condition: Option<Condition>,
}

/// Something true of a record or of a whole input. Of two that explain as much, the earlier wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::conformance) enum Condition {
    /// The input, or what an encoder wrote, breaks this rule.
    Breaks(&'static str),
    /// Every input meets this.
    Always,
    /// An encoder chose to write this record.
    Written,
    Negative,
    NegativeZero,
    NotFinite,
    Fraction,
    Zoned,
    /// The record is of this one type of its family.
    Type(&'static str),
    /// The record is an element, an attribute or the like, whatever its family.
    Any(&'static str),
    Empty,
    NonAscii,
    Astral,
    Holds(char),
    HoldsForbidden,
    OuterSpace,
    Numeric,
    Prefixed,
    /// The record's string is from this table.
    From(&'static str),
    /// The highest bound that fits is the most telling.
    AtLeast(Measure, Reverse<usize>),
    /// The record lies across a multiple of this offset.
    Across(Reverse<usize>),
    /// So does one of its characters.
    CharacterAcross(Reverse<usize>),
    Overlaps,
    /// The record stands here: "in a list".
    Stands(&'static str),
    Closes,
    Id(usize),
    Value(u8),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::conformance) enum Measure {
    Id,
    Bits,
    Items,
    Distance,
    Length,
    Depth,
    Input,
    Content,
    Messages,
    Records,
}

/// Buffers are at least this large; below it, a length matters only for how it is written.
pub(super) const SMALLEST_BUFFER: usize = 512;
pub(super) const IN_AN_ARRAY: &str = "in an Array";
pub(super) const IN_A_LIST: &str = "in a list";
pub(super) const IN_MIXED_CONTENT: &str = "in mixed content";
const SIZE: &str = "size";

/// The powers of two from `lowest` to `value`.
pub(super) fn powers(lowest: usize, value: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(lowest), |it| it.checked_mul(2)).take_while(move |&it| it <= value)
}

impl Measure {
    /// A condition for each bound that `value` reaches.
    pub(super) fn reached(self, value: usize) -> impl Iterator<Item = Condition> {
        let lowest = match self {
            Self::Messages => 2,
            Self::Bits | Self::Depth => 8,
            Self::Items | Self::Id | Self::Length => 128,
            Self::Distance | Self::Input | Self::Content | Self::Records => SMALLEST_BUFFER,
        };
        powers(lowest, value).map(move |bound| Condition::AtLeast(self, Reverse(bound)))
    }
}

impl Condition {
    /// The one part of a decoder that handles this for all records, if it usually has one.
    pub(super) fn concern(self) -> Option<&'static str> {
        Some(match self {
            Self::Breaks(rule) => rule,
            Self::NonAscii | Self::Astral => "character encoding",
            Self::Holds(_) | Self::HoldsForbidden => "escaping",
            Self::OuterSpace => "trimming",
            Self::Stands(IN_AN_ARRAY) => "Array",
            Self::Stands(IN_MIXED_CONTENT) => "mixed content",
            Self::Stands(IN_A_LIST) => "StartListText",
            Self::Numeric => "guessing types",
            Self::From(_) | Self::Id(_) | Self::AtLeast(Measure::Id, _) => "string tables",
            Self::AtLeast(Measure::Messages, _) => "string tables",
            Self::AtLeast(Measure::Bits | Measure::Depth, _) => return None,
            Self::AtLeast(_, Reverse(..SMALLEST_BUFFER)) => "lengths",
            Self::AtLeast(..) | Self::Across(_) | Self::CharacterAcross(_) => SIZE,
            _ => return None,
        })
    }

    /// Whether all that meets `narrower`, which is another condition, meets this too.
    pub(super) fn includes(self, narrower: Self) -> bool {
        match (self, narrower) {
            (Self::AtLeast(measure, Reverse(low)), Self::AtLeast(other, Reverse(high))) => {
                measure == other && low < high
            }
            pair => pair == (Self::NonAscii, Self::Astral),
        }
    }

    pub(super) fn is_about_size(self) -> bool {
        self.concern() == Some(SIZE)
    }
}

impl Feature {
    pub(super) fn of(condition: Condition) -> Self {
        Self { record: None, condition: Some(condition) }
    }

    /// Features with the same subject are taken for one bug.
    pub(in crate::conformance) fn subject(self) -> String {
        match (self.condition.and_then(Condition::concern).or(self.record), self.condition) {
            (Some(name), _) => name.to_owned(),
            (None, Some(Condition::AtLeast(measure, _))) => format!("{measure:?}"),
            (None, condition) => format!("{condition:?}"),
        }
    }
}

impl fmt::Display for Condition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Breaks(words) | Self::Type(words) | Self::Stands(words) => f.write_str(words),
            Self::Always => f.write_str("any input"),
            Self::Written => f.write_str("as written"),
            Self::Negative => f.write_str("negative"),
            Self::NegativeZero => f.write_str("negative zero"),
            Self::NotFinite => f.write_str("infinite or NaN"),
            Self::Fraction => f.write_str("with a fraction"),
            Self::Zoned => f.write_str("UTC or local"),
            Self::Any(kind) => write!(f, "any {kind}"),
            Self::Empty => f.write_str("empty"),
            Self::NonAscii => f.write_str("beyond ASCII"),
            Self::Astral => f.write_str("beyond U+FFFF"),
            Self::Holds('"') => f.write_str("holding '\"'"),
            Self::Holds(character) => write!(f, "holding {character:?}"),
            Self::HoldsForbidden => f.write_str("holding a character that XML forbids"),
            Self::OuterSpace => f.write_str("with white space at an end"),
            Self::Numeric => f.write_str("looking like a number"),
            Self::Prefixed => f.write_str("with a prefix"),
            Self::From(table) => write!(f, "from the {table} table"),
            Self::AtLeast(measure, Reverse(bound)) => {
                let (before, after) = match measure {
                    Measure::Id => ("with an id of ", ""),
                    Measure::Bits => ("of ", " bits"),
                    Measure::Items => ("with ", " items"),
                    Measure::Distance => ("at a distance of ", ""),
                    Measure::Length => ("of ", " bytes"),
                    Measure::Depth => ("at a depth of ", ""),
                    Measure::Input => ("input of ", " bytes"),
                    Measure::Content => ("content of ", " bytes"),
                    Measure::Messages => ("a session of ", " messages"),
                    Measure::Records => ("input of ", " records"),
                };
                write!(f, "{before}{bound}{after} or more")
            }
            Self::Across(Reverse(size)) => write!(f, "across a {size}-byte boundary"),
            Self::CharacterAcross(Reverse(size)) => {
                write!(f, "with a character across a {size}-byte boundary")
            }
            Self::Overlaps => f.write_str("overlapping its own output"),
            Self::Closes => f.write_str("WithEndElement"),
            Self::Id(id) => write!(f, "with id {id}"),
            Self::Value(value) => write!(f, "of value {value}"),
        }
    }
}
