//! The typed writer and reader, with calls that the fuzzer chooses.

use arbitrary::{Result as Choice, Unstructured};
use wireproof::fastser::surrogates::{Color, Pair};
use wireproof::fastser::{Framing, Kind, Op, OwnedData, Reader, Schema, Value, Writer};
use wireproof::{Profile, Result};

use super::super::agreement::assert_clear;
use super::super::memory;

const FRAMINGS: [Framing; 3] = [Framing::Full, Framing::Short, Framing::Version21];
const WORDS: [&str; 5] = ["", "Y", "é", "oak", "pine"];

/// One call with its arguments, which are also what reading it must give.
#[derive(Clone, Debug, PartialEq)]
enum Call<'a> {
    Fixed(i64),
    Optimized(u32),
    String(Option<&'a str>),
    Direct(&'a str, &'a [u8]),
    Nullable(Option<i16>),
    Array(Option<Vec<i32>>),
    Objects(Option<Vec<Value<'a>>>),
    Row(Vec<Value<'a>>),
    Pair((Vec<Value<'a>>, Vec<Value<'a>>)),
    List(Vec<Option<&'a str>>),
    Dictionary((Vec<u8>, Vec<Value<'a>>)),
    Owned(Option<Chain>),
    OwnedArray(Vec<Option<Chain>>),
    OwnedList(Vec<Option<Chain>>),
    Color(Option<Color<'a>>),
    Surrogate(Option<Pair<'a>>),
}

/// A user type that holds itself, so that reading it nests.
#[derive(Clone, Debug, PartialEq)]
struct Chain(Option<Box<Chain>>);

impl<'a> OwnedData<'a> for Chain {
    const TYPE_NAME: &'static str = "Chain, Samples";

    fn write(&self, writer: &mut Writer<'a>) -> Result<()> {
        writer.fixed(self.0.is_some())?;
        self.0.iter().try_for_each(|next| writer.owned(&**next))
    }

    fn read(reader: &mut Reader<'a>) -> Result<Self> {
        Ok(Self(if reader.fixed()? { Some(Box::new(reader.owned()?)) } else { None }))
    }
}

/// What the calls write reads back, also inside other data; damaged, it is read or clearly refused.
pub fn assert_calls_read_back(u: &mut Unstructured<'_>) -> Choice<()> {
    let (framing, optimize) = (*u.choose(&FRAMINGS)?, u.arbitrary()?);
    let damage: [(u16, u8); 2] = u.arbitrary()?;
    let calls = (0..u.int_in_range(1..=6)?).map(|_| call(u)).collect::<Choice<Vec<_>>>()?;
    let mut writer = Writer::new(framing);
    writer.set_optimize_for_size(optimize);
    calls.iter().for_each(|call| write(call, &mut writer).expect("the arguments are valid"));
    let mut stream = writer.finish().expect("the arguments are valid");

    let (length, options) = (stream.len(), memory::options(Profile::Strict));
    let followed = [&stream[..], b"more"].concat();
    for reader in [Reader::new(&stream, options), Reader::embedded(&followed, framing, options)] {
        let reader = reader.expect("our own header");
        assert_eq!(reader.framing(), framing);
        assert_eq!(read_all(&calls, reader).expect("our own stream"), (calls.clone(), length));
    }

    damage.into_iter().for_each(|(at, byte)| stream[usize::from(at) % length] = byte);
    let no_types = Schema::default();
    let outcome = memory::bounded(length, || {
        read_all(&calls, Reader::new(&stream, options)?.with_types(&no_types)).map(drop)
    });
    outcome.unwrap_or_else(|error| assert_clear(&error, &stream));
    Ok(())
}

fn call(u: &mut Unstructured<'_>) -> Choice<Call<'static>> {
    let count = u.int_in_range(0..=5)?;
    let values = |u: &mut Unstructured<'_>| many(u, count, value);
    let maybe_word = |u: &mut Unstructured<'_>| Ok(WORDS.get(u.int_in_range(0..=5)?).copied());
    Ok(match u.int_in_range(0..=15)? {
        0 => Call::Fixed(u.arbitrary()?),
        1 => Call::Optimized(u.arbitrary::<u32>()? >> 4),
        2 => Call::String(maybe_word(u)?),
        3 => Call::Direct(u.choose(&WORDS)?, &b"\x00\x80\xff\x01\x02"[..count]),
        4 => Call::Nullable(u.arbitrary()?),
        5 => Call::Array(Some(many(u, count, |u| u.arbitrary())?).filter(|_| count != 1)),
        6 => Call::Objects(Some(values(u)?).filter(|_| count != 1)),
        7 => Call::Row(values(u)?),
        8 => Call::Pair((values(u)?, values(u)?)),
        9 => Call::List(many(u, count, maybe_word)?),
        10 => Call::Dictionary(((0..count as u8).collect(), values(u)?)),
        11 => Call::Owned(chain(u)?),
        12 => Call::OwnedArray(many(u, count, chain)?),
        13 => Call::OwnedList(many(u, count, chain)?),
        14 => Call::Color(Some(Color::Rgba(u.arbitrary()?))),
        _ => Call::Surrogate(Some(Pair(value(u)?, value(u)?))),
    })
}

fn many<T>(
    u: &mut Unstructured<'_>,
    count: usize,
    one: impl Fn(&mut Unstructured<'_>) -> Choice<T>,
) -> Choice<Vec<T>> {
    (0..count).map(|_| one(u)).collect()
}

/// Few enough that neighbours are often equal, and none that the format would alter.
fn value(u: &mut Unstructured<'_>) -> Choice<Value<'static>> {
    let nested = Value::object_array([Value::Null, 2.5.into()]);
    let values = [Value::Null, Value::DbNull, "oak".into(), 300.into(), (-1i64).into(), nested];
    u.choose(&values).cloned()
}

fn chain(u: &mut Unstructured<'_>) -> Choice<Option<Chain>> {
    Ok((0..u.int_in_range(0..=3)?).fold(None, |next, _| Some(Chain(next.map(Box::new)))))
}

fn write<'a>(call: &Call<'a>, writer: &mut Writer<'a>) -> Result<()> {
    match call {
        Call::Fixed(number) => writer.fixed(*number),
        Call::Optimized(number) => writer.optimized(*number),
        Call::String(text) => writer.string(*text),
        Call::Direct(text, bytes) => writer.string_direct(text).and(writer.bytes_direct(bytes)),
        Call::Nullable(number) => writer.op(Op::Nullable, &(*number).into()),
        Call::Array(items) => writer.optimized_array(items.as_deref()),
        Call::Objects(items) => writer.object_array(items.as_deref()),
        Call::Row(items) => writer.optimized_object_array(items),
        Call::Pair((first, second)) => writer.object_array_pair(first, second),
        Call::List(items) => writer.list(items),
        Call::Dictionary((keys, values)) => writer.dictionary(keys, values),
        Call::Owned(Some(chain)) => writer.owned_object(chain),
        Call::OwnedArray(items) => writer.owned_array(items),
        Call::OwnedList(items) => writer.owned_list(items),
        Call::Color(Some(color)) => writer.surrogate(color),
        Call::Surrogate(Some(pair)) => writer.surrogate(pair),
        Call::Owned(None) | Call::Color(None) | Call::Surrogate(None) => {
            writer.object(&Value::Null)
        }
    }
}

/// Makes the same kinds of call, and returns what they gave and the stream's length.
fn read_all<'a>(calls: &[Call<'_>], mut reader: Reader<'a>) -> Result<(Vec<Call<'a>>, usize)> {
    for impossible in [Op::Optimized(Kind::Guid), Op::BytesDirect] {
        assert!(reader.op(impossible).is_err(), "{reader:?} made the call {impossible}");
    }
    let read = calls.iter().map(|call| read(call, &mut reader)).collect::<Result<_>>()?;
    Ok((read, reader.finish()?))
}

fn read<'a>(like: &Call<'_>, reader: &mut Reader<'a>) -> Result<Call<'a>> {
    Ok(match like {
        Call::Fixed(_) => Call::Fixed(reader.fixed()?),
        Call::Optimized(_) => Call::Optimized(reader.optimized()?),
        Call::String(_) => Call::String(reader.string()?),
        Call::Direct(_, bytes) => {
            Call::Direct(reader.string_direct()?, reader.bytes_direct(bytes.len())?)
        }
        Call::Nullable(_) => Call::Nullable(reader.nullable()?),
        Call::Array(_) => Call::Array(reader.array()?),
        Call::Objects(_) => Call::Objects(reader.object_array()?),
        Call::Row(_) => Call::Row(reader.optimized_object_array()?),
        Call::Pair(_) => Call::Pair(reader.object_array_pair()?),
        Call::List(_) => Call::List(reader.list()?),
        Call::Dictionary(_) => Call::Dictionary(reader.dictionary()?),
        Call::Owned(_) => Call::Owned(reader.owned_object()?),
        Call::OwnedArray(_) => Call::OwnedArray(reader.owned_array()?),
        Call::OwnedList(_) => Call::OwnedList(reader.owned_list()?),
        Call::Color(_) => Call::Color(reader.surrogate()?),
        Call::Surrogate(_) => Call::Surrogate(reader.surrogate()?),
    })
}
