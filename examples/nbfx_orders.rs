//! Reads a list of orders into structs, and writes it back with typed records.

mod shop;

use wireproof::Options;
use wireproof::nbfx::{Decoder, Encoder, XmlStyle};

fn main() -> wireproof::Result<()> {
    let options = Options::default();
    let received = Encoder::session(options).encode(include_str!("shop/orders.xml"))?;
    let orders = shop::read_orders(&mut Decoder::session(options), &received)?;
    println!("{orders:#?}");

    let sent = shop::write_orders(&mut Encoder::session(options), &orders)?;
    let mut printer = Decoder::session(options).style(XmlStyle::default().with_pretty(true));
    println!("{}", printer.decode_to_string(&sent)?);
    Ok(())
}
