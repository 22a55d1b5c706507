//! Writes six objects as binary XML, with and without a session, and reads their names back.
//!
//!     cargo run --example nbfx_characters

mod cartoon;

use wireproof::nbfx::{Decoder, Dictionary, Encoder, Event};
use wireproof::{Options, Result};

fn main() -> Result<()> {
    let options = Options::default();
    let plain = cartoon::write(&mut Encoder::new(Dictionary::empty(), options))?;
    let in_session = cartoon::write(&mut Encoder::session(options))?;
    println!("{} bytes plain, {} with a session", plain.len(), in_session.len());

    Decoder::session(options).read(&in_session, |reader| {
        while let Some(event) = reader.next_event()? {
            if matches!(event, Event::Start(name) if name.local == "Name")
                && let Some(Event::Text(name)) = reader.next_event()?
            {
                println!("{name}");
            }
        }
        Ok(())
    })
}
