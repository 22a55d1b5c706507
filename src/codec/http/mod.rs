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
    /// Why the body is not whole.
    pub(super) fault: Option<Error>,
}
