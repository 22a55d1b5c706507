//! What the example client and server share: the socket loop, and the messages of the contract
//! `int Add(int a, int b)`.

use std::collections::HashMap;
use std::io::Read;
use std::net::TcpStream;

use wireproof::nbfx::{self, Tag, Word};
use wireproof::nmf::{Event, Incoming, Record};
use wireproof::{Limits, Options, Profile, Result};

const SOAP: &str = "http://www.w3.org/2003/05/soap-envelope";
const ADDRESSING: &str = "http://www.w3.org/2005/08/addressing";
const CONTRACT: &str = "urn:example:adder";

/// A peer is not trusted, so it gets WCF's own quotas.
pub fn options() -> Options {
    Options::new(Profile::Strict, Limits::wcf())
}

/// What the peer did next.
#[derive(Debug)]
pub enum Received {
    /// It sent its preamble, or acknowledged ours.
    Opened,
    /// The text of each element in a message, by its local name.
    Message(HashMap<String, String>),
    End,
    Fault(String),
    Closed,
}

pub fn receive(socket: &mut TcpStream, incoming: &mut Incoming) -> Result<Received> {
    let mut buffer = [0; 4096];
    loop {
        match incoming.next_event()? {
            Event::NeedMore => match socket.read(&mut buffer)? {
                0 => incoming.close(),
                count => incoming.push(&buffer[..count]),
            },
            Event::Record(_, Record::PreambleEnd | Record::PreambleAck) => {
                return Ok(Received::Opened);
            }
            Event::Record(_, Record::End) => return Ok(Received::End),
            Event::Record(_, Record::Fault(uri)) => return Ok(Received::Fault(uri.into())),
            Event::Message(message) => return message.read(fields).map(Received::Message),
            Event::Closed => return Ok(Received::Closed),
            _ => {}
        }
    }
}

fn fields(reader: &mut nbfx::Reader<'_>) -> Result<HashMap<String, String>> {
    let (mut fields, mut element) = (HashMap::<String, String>::new(), "");
    while let Some(event) = reader.next_event()? {
        match event {
            nbfx::Event::Start(name) => element = name.local,
            nbfx::Event::Text(value) => {
                *fields.entry(element.into()).or_default() += &value.to_string()
            }
            _ => {}
        }
    }
    Ok(fields)
}

/// A SOAP 1.2 envelope with these addressing headers, around one element of the contract.
pub fn write_envelope(
    writer: &mut nbfx::Writer<'_>,
    headers: &[(&str, &str)],
    operation: &str,
    values: &[(&str, i64)],
) {
    let tag = |prefix, name, namespace| {
        Tag::new(Word::Dictionary(name)).prefix(prefix).namespace(Word::Dictionary(namespace))
    };
    writer
        .start_element(tag("s", "Envelope", SOAP))
        .declare(Some("a"), Word::Dictionary(ADDRESSING));
    writer.start_element(tag("s", "Header", SOAP));
    writer.start_element(tag("a", "Action", ADDRESSING));
    writer.text(&*format!("{CONTRACT}/IAdder/{operation}")).end_element();
    for &(name, value) in headers {
        writer.start_element(tag("a", name, ADDRESSING)).text(value).end_element();
    }
    writer.end_element().start_element(tag("s", "Body", SOAP));
    writer.start_element(tag("", operation, CONTRACT));
    for &(name, value) in values {
        writer.start_element(tag("", name, CONTRACT)).text(value).end_element();
    }
    writer.end_element().end_element().end_element();
}
