//! Where a message came from.

use std::fmt;
use std::net::SocketAddr;

use serde_json::{Map, Value};

use crate::base::quoted;
use crate::codec::capture::Stamp;

#[derive(Clone, Debug, Default)]
pub(super) struct Origin {
    /// Counted from 0, as Wireshark's `tcp.stream` is.
    pub(super) connection: Option<u64>,
    pub(super) is_from_client: Option<bool>,
    /// The sender and the receiver.
    pub(super) route: Option<(SocketAddr, SocketAddr)>,
    /// Such as `request 1, POST /orders`.
    pub(super) http: Option<String>,
    pub(super) line: Option<usize>,
    /// The number of a net.tcp message in its direction.
    pub(super) message: Option<usize>,
    /// The packet that completed it.
    pub(super) stamp: Option<Stamp>,
    /// In BinaryFormatter data: the class and member that hold a byte array, and where its bytes start.
    pub(super) member: Option<(String, String)>,
    pub(super) array_offset: Option<usize>,
    pub(super) is_salvaged: bool,
}

impl Origin {
    /// Whether the message is from an exchange between two parties.
    pub(super) fn needs_comment(&self) -> bool {
        self.route.is_some() || self.is_from_client.is_some() || self.http.is_some()
    }

    fn sender(&self) -> Option<&'static str> {
        self.is_from_client.map(|is_client| if is_client { "client" } else { "server" })
    }

    pub(super) fn add_to(&self, object: &mut Map<String, Value>) {
        let text = |it: &dyn fmt::Display| Value::from(it.to_string());
        let fields = [
            ("connection", self.connection.map(Value::from)),
            ("sender", self.sender().map(Value::from)),
            ("from", self.route.map(|(from, _)| text(&from))),
            ("to", self.route.map(|(_, to)| text(&to))),
            ("http", self.http.as_deref().map(Value::from)),
            ("line", self.line.map(Value::from)),
            ("message", self.message.map(Value::from)),
            ("packet", self.stamp.map(|stamp| stamp.packet.into())),
            ("time", self.stamp.and_then(Stamp::time).map(|time| text(&time))),
            ("class", self.member.as_ref().map(|(class, _)| text(class))),
            ("member", self.member.as_ref().map(|(_, member)| text(member))),
            ("array_offset", self.array_offset.map(Value::from)),
            ("salvaged", self.is_salvaged.then_some(true.into())),
        ];
        object.extend(fields.into_iter().filter_map(|(key, value)| Some((key.into(), value?))));
    }
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let direction = match (self.sender(), self.route) {
            (Some(sender), Some((from, to))) => Some(format!("{sender} {from} to {to}")),
            (None, Some((from, to))) => Some(format!("{from} to {to}")),
            (sender, None) => sender.map(String::from),
        };
        let parts = [
            self.connection.map(|number| format!("connection {number}")),
            direction,
            self.http.clone(),
            self.line.map(|number| format!("line {number}")),
            self.message.map(|number| format!("message {number}")),
            self.stamp.map(|stamp| format!("packet {}", stamp.packet)),
            self.stamp.and_then(Stamp::time).map(|time| time.to_string()),
            self.member.as_ref().map(|(class, member)| {
                format!("class {}, member {}", quoted(class), quoted(member))
            }),
            self.array_offset.map(|offset| format!("bytes from offset {offset}")),
            self.is_salvaged.then(|| "salvaged".into()),
        ];
        f.write_str(&parts.into_iter().flatten().collect::<Vec<_>>().join(", "))
    }
}
