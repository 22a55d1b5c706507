//! HTTP messages: as tools save them, as they arrive on a connection, and in HAR files.

mod chunks;
pub(super) mod har;
mod head;
pub(super) mod live;
pub(super) mod saved;

pub(super) use chunks::{Unchunked, unchunk};
pub(super) use head::{Head, Kind, start_line};

use crate::Error;

/// One request or response.
pub(super) struct Message {
    pub(super) head: Head,
    /// With any chunks joined.
    pub(super) body: Vec<u8>,
    pub(super) ending: Ending,
}

/// How a body ends. Mono's server loses line ends between chunks, and at times the last chunk.
pub(super) enum Ending {
    Whole,
    /// Whole, but a line end between its chunks is missing or misplaced.
    Untidy,
    /// It stops between chunks, so only its content can show that it is whole.
    Unmarked(Error),
    Broken(Error),
}

impl Ending {
    pub(super) fn fault(&self) -> Option<&Error> {
        match self {
            Self::Whole | Self::Untidy => None,
            Self::Unmarked(fault) | Self::Broken(fault) => Some(fault),
        }
    }
}
