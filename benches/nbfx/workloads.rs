//! Three invented messages, shaped as WCF and DataContractSerializer write theirs.

use fastrand::Rng;
use wireproof::nbfx::{Dictionary, Encoder, Tag, Value, Word, Writer};
use wireproof::{DateTime, DateTimeKind, Decimal, Format, Guid, Options};

const ENVELOPE: &str = "http://www.w3.org/2003/05/soap-envelope";
const ADDRESSING: &str = "http://www.w3.org/2005/08/addressing";
const INSTANCE: &str = "http://www.w3.org/2001/XMLSchema-instance";
const WORDS: &str = "alder birch copper delta eagle flint granite heron island jasper kestrel \
                     larch marble north otter pine quartz river slate tundra upland vale";
const RARE_WORDS: [&str; 6] = ["naïve", "Straße", "東京", "море", "Q&A", "x<y"];

pub struct Workload {
    pub name: &'static str,
    pub format: Format,
    pub bytes: Vec<u8>,
}

/// About 1 kB, 11 MB and 10 MB.
pub fn all() -> [Workload; 3] {
    [
        build("SOAP message", Format::Nbfs, soap),
        build("order list", Format::Nbfse, |writer, dice| orders(writer, dice, 45_000)),
        build("text and bytes", Format::Nbfx, archive),
    ]
}

pub fn encoder(format: Format) -> Encoder {
    match format {
        Format::Nbfse => Encoder::session(Options::default()),
        Format::Nbfs => Encoder::new(Dictionary::soap(), Options::default()),
        _ => Encoder::new(Dictionary::empty(), Options::default()),
    }
}

fn build(name: &'static str, format: Format, write: fn(&mut Writer<'_>, &mut Dice)) -> Workload {
    let mut encoder = encoder(format);
    let mut writer = encoder.writer();
    write(&mut writer, &mut Dice { random: Rng::with_seed(7), words: WORDS.split(' ').collect() });
    Workload { name, format, bytes: writer.finish().expect("the workload is valid") }
}

struct Dice {
    random: Rng,
    words: Vec<&'static str>,
}

impl Dice {
    fn below(&mut self, limit: u32) -> u32 {
        self.random.u32(..limit)
    }

    fn text(&mut self, words: u32) -> String {
        let word = |_| {
            let pool = if self.below(40) == 0 { &RARE_WORDS[..] } else { &self.words };
            pool[self.random.usize(..pool.len())]
        };
        (0..words).map(word).collect::<Vec<_>>().join(" ")
    }

    fn guid(&mut self) -> Guid {
        Guid::from_wire(self.random.u128(..).to_le_bytes())
    }
}

fn soap(writer: &mut Writer<'_>, dice: &mut Dice) {
    let tag = |prefix, local, uri| {
        Tag::new(Word::Dictionary(local)).prefix(prefix).namespace(Word::Dictionary(uri))
    };
    let header = |local| tag("a", local, ADDRESSING);
    let must_understand = tag("s", "mustUnderstand", ENVELOPE);
    writer.start_element(tag("s", "Envelope", ENVELOPE));
    writer.declare(Some("a"), Word::Dictionary(ADDRESSING));
    writer.start_element(tag("s", "Header", ENVELOPE));
    writer.start_element(header("Action")).attribute(must_understand, "1");
    writer.text("urn:example:warehouse/Orders/Submit").end_element();
    writer.start_element(header("MessageID")).text(Value::UniqueId(dice.guid())).end_element();
    writer.start_element(header("ReplyTo")).start_element(header("Address"));
    writer.word(Word::Dictionary(&format!("{ADDRESSING}/anonymous"))).end_element().end_element();
    writer.start_element(header("To")).attribute(must_understand, "1");
    writer.text("net.tcp://warehouse.example:808/orders").end_element().end_element();
    writer.start_element(tag("s", "Body", ENVELOPE));
    orders(writer, dice, 2);
    writer.end_element().end_element();
}

fn member<'a>(writer: &mut Writer<'_>, name: &str, value: Option<impl Into<Value<'a>>>) {
    writer.start_element(Word::Session(name));
    match value {
        Some(value) => writer.text(value),
        None => writer.attribute(Tag::new(Word::Session("nil")).prefix("i"), "true"),
    };
    writer.end_element();
}

fn orders(writer: &mut Writer<'_>, dice: &mut Dice, count: u32) {
    let root =
        Tag::new(Word::Session("ArrayOfOrder")).namespace(Word::Session("urn:example:warehouse"));
    writer.start_element(root).declare(Some("i"), Word::Session(INSTANCE));
    for order in 0..count {
        writer.start_element(Word::Session("Order"));
        member(writer, "Customer", Some(&*dice.text(2)));
        member(writer, "Key", Some(&*dice.guid().to_string()));
        writer.start_element(Word::Session("Lines"));
        (0..=(order + 2) % 4).for_each(|_| line(writer, dice));
        writer.end_element();
        member(writer, "Number", Some(i64::from(dice.below(1 << 30)) * 7));
        member(writer, "Paid", Some(dice.random.bool()));
        let ticks = 637_450_560_000_000_000 + dice.random.u64(..129_600_000_000) * 10_000;
        member(writer, "Placed", DateTime::new(ticks, DateTimeKind::Utc));
        member(writer, "Priority", Some(dice.below(5)).filter(|_| dice.random.bool()));
        member(writer, "Remark", Some(&*dice.text(6)).filter(|_| dice.below(3) > 0));
        member(writer, "Stage", dice.random.choice(["Open", "Packed", "Shipped"]));
        writer.end_element();
    }
    writer.end_element();
}

fn line(writer: &mut Writer<'_>, dice: &mut Dice) {
    writer.start_element(Word::Session("Line"));
    member(writer, "Price", Decimal::new(dice.below(90_000).into(), 2, false));
    member(writer, "Quantity", Some(dice.below(300)));
    member(writer, "Sku", Some(&*format!("K-{}", dice.below(100_000))));
    member(writer, "Weight", Some(f64::from(1001 + dice.below(9000) * 10) / 1000.0));
    writer.end_element();
}

fn archive(writer: &mut Writer<'_>, dice: &mut Dice) {
    writer.start_element(Tag::new("archive").namespace("urn:example:archive"));
    for _ in 0..660 {
        writer.start_element("entry").attribute("title", &*dice.text(3));
        let words = 200 + dice.below(2000);
        writer.start_element("text").text(&*dice.text(words)).end_element();
        let mut scan = vec![0; 1000 + dice.random.usize(..14_000)];
        dice.random.fill(&mut scan);
        writer.start_element("scan").text(&scan[..]).end_element().end_element();
    }
    writer.end_element();
}
