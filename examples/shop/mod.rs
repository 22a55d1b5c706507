//! A data contract, `List<Order>`, read and written a field at a time.

use wireproof::nbfx::{Decoder, Element, Encoder, Tag, Word, Writer};
use wireproof::{DateTime, Decimal, Guid, Result};

const SHOP: &str = "urn:example:shop";

#[derive(Clone, Debug, PartialEq)]
pub struct Order {
    pub customer: String,
    pub id: Guid,
    pub note: Option<String>,
    pub paid: bool,
    pub photo: Vec<u8>,
    pub placed: DateTime,
    pub quantities: Vec<i32>,
    pub total: Decimal,
    pub weight: f64,
}

pub fn read_orders(decoder: &mut Decoder, message: &[u8]) -> Result<Vec<Order>> {
    decoder.read(message, |reader| reader.element().child("ArrayOfOrder", SHOP)?.children(read))
}

fn read(mut order: Element<'_, '_>) -> Result<Order> {
    Ok(Order {
        customer: order.field("Customer")?,
        id: order.field("Id")?,
        note: order.field("Note")?,
        paid: order.field("Paid")?,
        photo: order.field("Photo")?,
        placed: order.field("Placed")?,
        quantities: order.child("Quantities", SHOP)?.children(|item| item.content())?,
        total: order.field("Total")?,
        weight: order.field("Weight")?,
    })
}

pub fn write_orders(encoder: &mut Encoder, orders: &[Order]) -> Result<Vec<u8>> {
    let mut writer = encoder.writer();
    writer.start_element(tag("ArrayOfOrder"));
    orders.iter().for_each(|order| write(&mut writer, order));
    writer.end_element();
    writer.finish()
}

fn write(writer: &mut Writer<'_>, order: &Order) {
    writer.start_element(tag("Order"));
    writer.element(tag("Customer"), order.customer.as_str());
    writer.element(tag("Id"), order.id);
    writer.nillable(tag("Note"), order.note.as_deref());
    writer.element(tag("Paid"), order.paid);
    writer.element(tag("Photo"), order.photo.as_slice());
    writer.element(tag("Placed"), order.placed);
    writer.elements(tag("Quantities"), tag("int"), order.quantities.iter().copied());
    writer.element(tag("Total"), order.total);
    writer.element(tag("Weight"), order.weight);
    writer.end_element();
}

fn tag(name: &str) -> Tag<'_> {
    Tag::new(Word::Session(name)).namespace(Word::Session(SHOP))
}
