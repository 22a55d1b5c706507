//! Serves `int Add(int a, int b)` to WCF clients over net.tcp, buffered or streamed, on a free port
//! of the loopback interface. It prints its address.
//!
//!     cargo run --example nettcp_server

mod adder;

use std::collections::HashMap;
use std::error::Error;
use std::io::Write;
use std::net::{TcpListener, TcpStream};

use adder::{Received, options, receive, write_envelope};
use wireproof::nmf::{Encoding, Incoming, Mode, Outgoing};

const CONTENT_TYPE_INVALID: &str =
    "http://schemas.microsoft.com/ws/2006/05/framing/faults/ContentTypeInvalid";

fn main() -> std::io::Result<()> {
    let listener = TcpListener::bind("127.0.0.1:0")?;
    println!("net.tcp://{}/adder", listener.local_addr()?);
    loop {
        let (socket, peer) = listener.accept()?;
        std::thread::spawn(move || {
            serve(socket).unwrap_or_else(|error| eprintln!("{peer}: {error}"))
        });
    }
}

fn serve(mut socket: TcpStream) -> Result<(), Box<dyn Error>> {
    let mut incoming = Incoming::from_initiator(options());
    let mut outgoing = Outgoing::receiver(Mode::Duplex, Encoding::NBFSE, options());
    loop {
        let reply = match receive(&mut socket, &mut incoming)? {
            Received::Opened => match incoming.mode().zip(incoming.encoding()) {
                Some((mode, encoding)) => {
                    outgoing = Outgoing::receiver(mode, encoding, options());
                    outgoing.open().or_else(|_| outgoing.fault(CONTENT_TYPE_INVALID))?
                }
                None => outgoing.fault(CONTENT_TYPE_INVALID)?,
            },
            Received::Message(request) => add(&request, &mut outgoing)?,
            Received::End => outgoing.end()?,
            Received::Fault(uri) => return Err(uri.into()),
            Received::Closed => return Ok(()),
        };
        socket.write_all(&reply)?;
    }
}

fn add(
    request: &HashMap<String, String>,
    outgoing: &mut Outgoing,
) -> Result<Vec<u8>, Box<dyn Error>> {
    let field = |name| request.get(name).ok_or(format!("the request has no {name}"));
    let sum = field("a")?.parse::<i32>()?.wrapping_add(field("b")?.parse()?);
    let (headers, values) = ([("RelatesTo", &**field("MessageID")?)], [("AddResult", sum.into())]);
    Ok(outgoing.message_with(|it| write_envelope(it, &headers, "AddResponse", &values))?)
}
