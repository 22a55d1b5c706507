//! The typed writer and reader. Expected bytes are the original's or the specification's.

use wireproof::fastser::surrogates::{Color, Hashtable, Pair, StateBag, Triplet, Unit};
use wireproof::fastser::{
    Framing, Kind, Op, OwnedData, Reader, Schema, Shape, Surrogate, Value, Writer,
};
use wireproof::{Decimal, Options, Result, TimeSpan};

use crate::support::unhex;
use crate::{round_trip, rule, stream};

fn written<'a>(ops: impl FnOnce(&mut Writer<'a>) -> Result<()>) -> Vec<u8> {
    let mut writer = Writer::new(Framing::Short);
    ops(&mut writer).unwrap();
    writer.finish().unwrap()
}

fn read(stream: &[u8]) -> Reader<'_> {
    Reader::new(stream, Options::default()).unwrap()
}

/// Asserts that the write gives `$body`, and that the read gives `$value` and uses every byte.
macro_rules! assert_both_ways {
    ($write:ident($($argument:expr),*), $body:literal, $read:ident => $value:expr) => {
        let bytes = written(|writer| writer.$write($($argument),*));
        assert_eq!(hex::encode(&bytes), hex::encode(stream($body)));
        let (mut reader, value) = (read(&bytes), $value);
        assert_eq!([&value, &reader.$read().unwrap()][1], &value);
        assert_eq!(reader.finish().unwrap(), bytes.len());
    };
}

#[derive(Clone, Debug, PartialEq)]
struct Tree<'a>(Option<&'a str>, Vec<Option<Tree<'a>>>);

impl<'a> OwnedData<'a> for Tree<'a> {
    const TYPE_NAME: &'static str = "T, A";

    fn write(&self, writer: &mut Writer<'a>) -> Result<()> {
        writer.string(self.0)?;
        writer.owned_list(&self.1)
    }

    fn read(reader: &mut Reader<'a>) -> Result<Self> {
        Ok(Self(reader.string()?, reader.owned_list()?))
    }
}

#[test]
fn scalars_and_strings() {
    let price: Decimal = "-12.50".parse().unwrap();
    assert_both_ways!(fixed(-2i16), "feff", fixed => -2i16);
    assert_both_ways!(fixed('€'), "e282ac", fixed => '€');
    assert_both_ways!(optimized(300u64), "ac02", optimized => 300u64);
    assert_both_ways!(optimized(price), "3b02e209", optimized => price);
    assert_both_ways!(string("ab"), "0000026162", string => Some("ab"));
    assert_both_ways!(string(None), "80", string => None);
    assert_both_ways!(string_direct("Y"), "0159", string_direct => "Y");
    assert_both_ways!(object(&Some(5).into()), "b105", nullable => Some(5));
    assert_both_ways!(object(&None::<i32>.into()), "80", nullable => None::<i32>);
    assert_eq!(
        read(&written(|writer| writer.bytes_direct(b"abc"))).bytes_direct(2).unwrap(),
        b"ab"
    );
}

#[test]
fn arrays_and_collections() {
    let row = [Value::Null, Value::Null, Value::Null, 5.into(), 5.into(), Value::DbNull];
    assert_both_ways!(optimized_object_array(&row), "06 8102 c7b10501 82", optimized_object_array => row.to_vec());
    assert_both_ways!(object_array(Some(&row)), "cc 06 8102 c7b10501 82", object_array => Some(row.to_vec()));
    assert_both_ways!(object_array(None), "80", object_array => None);
    assert_both_ways!(object_array_pair(&row[2..], &row[..4]), "04 80 c7b10501 82 c6 8101 b105", object_array_pair => (row[2..].to_vec(), row[..4].to_vec()));
    assert_both_ways!(optimized_array(Some(&[1, -1, 300])), "d1 0305 03 01 ffffffff ac02", array => Some(vec![1, -1, 300]));
    assert_both_ways!(array(Some(&[true, false, true])), "d0 0305", array => Some(vec![true, false, true]));
    assert_both_ways!(array(Some(&['a', '🌲'])), "cf 03 61f09f8cb2", array => Some(vec!['a', '🌲']));
    assert_both_ways!(array(None::<&[u8]>), "80", array => None::<Vec<u8>>);
    assert_both_ways!(list(&[Some("Y"), None]), "e3 02 bc 80", list => vec![Some("Y"), None]);
    assert_both_ways!(dictionary(&["Y", "N"], &[7u8, 8]), "e302bcbd d4020708", dictionary => (vec!["Y", "N"], vec![7u8, 8]));
    assert_eq!(rule(read(&stream("e30180")).list::<&str>()), "fastser.code.unexpected");
    assert_eq!(rule(read(&stream("85")).nullable::<i32>()), "fastser.code.unexpected");
}

#[test]
fn owned_data() {
    let leaf = Tree(Some("N"), vec![]);
    let tree = Tree(Some("Y"), vec![None, Some(leaf.clone())]);
    assert_both_ways!(owned(&tree), "bc d1020102 bdcd", owned => tree.clone());
    assert_both_ways!(owned_object(&leaf), "e4 0000 04542c2041 bdcd", owned_object => Some(leaf.clone()));
    assert_both_ways!(owned_array(&tree.1[1..]), "d001 0000 04542c2041 bdcd", owned_array => tree.1[1..].to_vec());
    assert_both_ways!(owned_array(&tree.1[..0]), "cd 0000 04542c2041", owned_array => Vec::<Option<Tree>>::new());
    assert_eq!(read(&stream("e4 bb54 bdcd")).owned_object().unwrap(), Some(leaf));
    assert_eq!(read(&stream("80")).owned_object::<Tree>().unwrap(), None);
    assert_eq!(rule(read(&stream("e4 bb55 bdcd")).owned_object::<Tree>()), "fastser.type.unknown");
    assert_eq!(
        rule(read(&stream("e7 bb54 bdcd")).owned_object::<Tree>()),
        "fastser.code.unexpected"
    );
    let mut options = Options::default();
    options.limits.max_depth = 2;
    let deep = |body| Reader::new(&stream(body), options).unwrap().owned::<Tree>().map(drop);
    deep("80d002 80cd 80cd").unwrap();
    assert_eq!(rule(deep("80d001 80d001 80cd")), "limit.depth");
}

#[test]
fn declared_types_are_read_as_values() {
    let types = r#"{"types":{"T":{"layout":[{"op":"byte"}]},"E":{"underlying":"sbyte"}},"ops":[]}"#;
    let types = Schema::from_json(types).unwrap();
    let owned = Value::record(Shape::Owned, Some("T"), [(Op::Fixed(Kind::Byte), 7u8.into())]);
    let value = Value::object_array([owned, Value::enumeration("E", (-1i8).into())]);
    let bytes = written(|writer| writer.object(&value));
    assert_eq!(bytes, stream("cc02 e4bb5407 e5bb45ff"));
    assert_eq!(read(&bytes).with_types(&types).object().unwrap(), value);
    assert_eq!(rule(read(&bytes).object()), "fastser.type.unknown");
    assert_eq!(rule(read(&bytes).op(Op::BytesDirect)), "fastser.call.invalid");
    assert_eq!(rule(read(&bytes).op(Op::Fixed(Kind::Class))), "fastser.call.invalid");
}

#[test]
fn equality_is_exact_and_blind_to_how_runs_are_stored() {
    let streams = ["cc03 c78502", "cc03 85 c78501", "cc03 c78501 86", "cb03 c78502", "cc02 c78501"]
        .map(stream);
    let [run, split, others @ ..] = streams.each_ref().map(|bytes| read(bytes).object().unwrap());
    assert_eq!(run, split);
    assert!(!others.contains(&run));
    assert_ne!(Value::Double(0.0), Value::Double(-0.0));
    let tokens = written(|writer| {
        [&run, &split].into_iter().try_for_each(|value| writer.op(Op::TokenizedObject, value))
    });
    assert_eq!(tokens, stream("00 cc03c78502 00"));
}

#[test]
fn sample_surrogates_have_the_original_bytes_and_a_built_in_layout() {
    macro_rules! assert_ops {
        ($type:ty, $value:expr, $ops:literal) => {
            let (value, name) = ($value, <$type>::TYPE_NAME);
            let bytes = written(|writer| writer.surrogate(&value));
            assert_eq!(
                bytes,
                stream(&format!("e7 0000 {:02x}{} {}", name.len(), hex::encode(name), $ops))
            );
            assert_eq!(read(&bytes).surrogate::<$type>().unwrap(), Some(value));
            round_trip(&bytes, None);
        };
    }
    assert_ops!(Pair, Pair(1.into(), "oak".into()), "a6 0100036f616b");
    assert_ops!(Triplet, Triplet(1.into(), Value::Null, true.into()), "a6 80 85");
    assert_ops!(Hashtable, Hashtable(vec![(1.into(), "oak".into())]), "01a6 010100036f616b");
    assert_ops!(Color, Color::Empty, "00");
    assert_ops!(Color, Color::Known(141), "01 8d01");
    assert_ops!(Color, Color::Named(Some("oak")), "02 0100036f616b");
    assert_ops!(Color, Color::Rgba([1, 0, 3, 255]), "6c 0103ff");
    assert_ops!(Color, Color::Rgba([0, 165, 0, 100]), "54 a564");
    let unit = |unit_type, value| Unit { unit_type, value };
    assert_ops!(Unit, unit(0, 0.0), "00");
    assert_ops!(Unit, unit(2, 0.0), "12");
    assert_ops!(Unit, unit(1, 127.0), "41 7f");
    assert_ops!(Unit, unit(1, -5.0), "61 04");
    assert_ops!(Unit, unit(1, 292.0), "01 2401");
    assert_ops!(Unit, unit(8, 40.25), "38 0000000000204440");
    let bag = StateBag {
        ignore_case: true,
        dirty: vec![(Some("new"), "oak".into())],
        clean: vec![(Some("old"), 5.into())],
    };
    assert_ops!(StateBag, bag, "07 01 0100036e6577 0200036f616b 01 0300036f6c64 b105");
    assert_ops!(StateBag, StateBag::default(), "00");
}

#[test]
fn a_stream_can_stand_anywhere_in_a_file() {
    for (framing, expected) in [
        (Framing::Full, "15000000 01000000 00000000 0000026162 ac02 0000"),
        (Framing::Short, "00000000 0000026162 ac02 0000"),
        (Framing::Version21, "0a000000 0000 ac02 0000 01026162 00"),
    ] {
        let (mut writer, mut file) = (Writer::new(framing), b"before".to_vec());
        writer.string("ab").and(writer.optimized(300)).and(writer.string("ab")).unwrap();
        let length = writer.finish_into(&mut file).unwrap();
        assert_eq!(file[6..], unhex(expected));
        assert_eq!(read(&file[6..]).framing(), framing);
        file.extend(b"after");
        let mut reader = Reader::embedded(&file[6..], framing, Options::default()).unwrap();
        let values =
            (reader.string().unwrap(), reader.optimized().unwrap(), reader.string().unwrap());
        assert_eq!(values, (Some("ab"), 300, Some("ab")));
        assert_eq!(reader.finish().unwrap(), length);
    }
    assert_eq!(rule(read(&stream("85")).finish()), "fastser.stream.trailing");
}

#[test]
fn options_can_change_between_ops() {
    let two = Value::Decimal("2.00".parse().unwrap());
    let bytes = written(|writer| {
        writer.object(&two)?;
        writer.set_preserve_decimal_scale(true);
        writer.optimized_object_array(&[two.clone(), 5.into()])?;
        writer.set_optimize_for_size(false);
        writer.object(&5.into())
    });
    assert_eq!(bytes, stream("8a3802 02 8a3a02c801 b105 8e05000000"));
}

#[test]
fn a_refused_op_writes_nothing_or_spoils_the_stream() {
    let mut writer = Writer::new(Framing::Short);
    assert_eq!(rule(writer.optimized(-1)), "fastser.value.range");
    assert_eq!(rule(writer.optimized(TimeSpan::from_ticks(1))), "fastser.value.range");
    assert_eq!(rule(writer.fixed('🌲')), "fastser.value.invalid");
    assert_eq!(rule(writer.op(Op::String, &5.into())), "fastser.value.invalid");
    assert_eq!(rule(writer.dictionary(&[1, 2], &[3])), "fastser.value.invalid");
    assert_eq!(writer.finish().unwrap(), stream(""));

    let mixed = |kind| Value::group(Shape::Array(kind), None, [Value::DbNull]);
    for value in [mixed(Kind::Int32), mixed(Kind::String), Value::object_array(['🌲'.into()])] {
        let mut writer = Writer::new(Framing::Short);
        assert_eq!(rule(writer.object(&value)), "fastser.value.invalid");
        assert_eq!(rule(writer.finish()), "fastser.call.invalid");
    }
}
