//! The DataColumn layout: a bit vector says which optional fields follow each column's name.
//! Writes three columns with the typed API and decodes them with a schema.
//!
//!     cargo run --example fastser_columns

use wireproof::fastser::{self, Framing, Kind, Op, Schema, Value, Writer};
use wireproof::{Options, Result};

#[derive(Default)]
struct Column {
    name: &'static str,
    allows_null: bool,
    read_only: bool,
    data_type: Option<&'static str>,
    expression: Option<&'static str>,
    mapping: Option<i32>,
    /// The seed and the step.
    auto_increment: Option<[i64; 2]>,
    caption: Option<&'static str>,
    namespace: Option<&'static str>,
    prefix: Option<&'static str>,
    default_value: Option<Value<'static>>,
    max_length: Option<i32>,
}

impl Column {
    fn write(&self, writer: &mut Writer<'static>) -> Result<()> {
        let (number, long) = (Op::Optimized(Kind::Int32), Op::Fixed(Kind::Int64));
        // Each optional field with its flag bit, in the order of writing.
        let fields = [
            (9, Op::String, self.data_type.map(Value::from)),
            (10, Op::String, self.expression.map(Value::from)),
            (0, number, self.mapping.map(Value::from)),
            (2, long, self.auto_increment.map(|[seed, _]| seed.into())),
            (2, long, self.auto_increment.map(|[_, step]| step.into())),
            (3, Op::String, self.caption.map(Value::from)),
            (4, Op::String, self.namespace.map(Value::from)),
            (5, Op::String, self.prefix.map(Value::from)),
            (6, Op::Object, self.default_value.clone()),
            (8, number, self.max_length.map(Value::from)),
        ];
        let mut present =
            fields.iter().filter_map(|(bit, op, value)| Some((bit, *op, value.as_ref()?)));
        let switches = u32::from(self.allows_null) << 1 | u32::from(self.read_only) << 7;
        let flags = present.clone().fold(switches, |flags, (bit, ..)| flags | 1 << bit);
        writer.op(Op::Optimized(Kind::BitVector32), &Value::BitVector32(flags))?;
        writer.string(self.name)?;
        present.try_for_each(|(_, op, value)| writer.op(op, value))
    }
}

fn main() -> Result<()> {
    let plain = |name| Column { name, ..Column::default() };
    let columns = [
        Column {
            data_type: Some("System.Int32"),
            auto_increment: Some([1, 1]),
            read_only: true,
            ..plain("Id")
        },
        Column { caption: Some("Tree"), max_length: Some(40), ..plain("Name") },
        Column { allows_null: true, default_value: Some("none".into()), ..plain("Note") },
    ];
    let mut writer = Writer::new(Framing::Full);
    writer.optimized(columns.len() as i32)?;
    columns.iter().try_for_each(|column| column.write(&mut writer))?;
    let stream = writer.finish()?;
    println!("{}", hex::encode(&stream));

    let schema = Schema::from_json(include_str!("schemas/columns.json"))?;
    fastser::decode(&stream, Some(&schema), Options::default(), &mut std::io::stdout())?;
    println!();
    Ok(())
}
