//! Calls a WCF service over net.tcp, several times in one session. It prints a running total.
//!
//!     cargo run --example nettcp_client net.tcp://127.0.0.1:8523/adder 1 2 3
//!
//! The service needs a `NetTcpBinding` with `SecurityMode.None`, as in adapters/wcf/Adder.cs.

mod adder;

use std::error::Error;
use std::io::Write;
use std::net::TcpStream;

use adder::{Received, options, receive, write_envelope};
use wireproof::nmf::{Encoding, Incoming, Mode, Outgoing};

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1);
    let via = arguments.next().ok_or("give the service's address, then some numbers")?;
    let host = via.split('/').nth(2).ok_or("the address must be net.tcp://HOST:PORT/PATH")?;
    let mut socket = TcpStream::connect(host)?;
    let mut outgoing = Outgoing::initiator(&via, Mode::Duplex, Encoding::NBFSE, options());
    let mut incoming = Incoming::from_receiver(Encoding::NBFSE, options());

    socket.write_all(&outgoing.open()?)?;
    match receive(&mut socket, &mut incoming)? {
        Received::Opened => {}
        Received::Fault(uri) => return Err(format!("the service refused: {uri:?}").into()),
        other => return Err(format!("expected an acknowledgement: {other:?}").into()),
    }
    let mut total = 0;
    for (call, number) in (1u64..).zip(arguments) {
        let id = format!("urn:uuid:00000000-0000-4000-8000-{call:012x}");
        let (headers, values) =
            ([("MessageID", &*id), ("To", &*via)], [("a", total), ("b", number.parse()?)]);
        socket.write_all(
            &outgoing.message_with(|it| write_envelope(it, &headers, "Add", &values))?,
        )?;
        total = match receive(&mut socket, &mut incoming)? {
            Received::Message(reply) if reply.contains_key("AddResult") => {
                reply["AddResult"].parse()?
            }
            other => return Err(format!("expected a result: {other:?}").into()),
        };
        println!("{total}");
    }
    // The service's own End is not waited for, since not every stack sends one.
    Ok(socket.write_all(&outgoing.end()?)?)
}
