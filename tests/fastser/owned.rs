//! Types that own their text, and refuse what they do not know.

use std::fmt;

use wireproof::fastser::{Framing, Op, OwnedData, Reader, Value, Writer};
use wireproof::{Error, Options, Result};

use crate::{rule, stream};

#[derive(Debug, PartialEq)]
struct Branch {
    tags: Vec<String>,
    note: String,
    children: Vec<Self>,
}

#[derive(Debug, PartialEq)]
struct UnknownVersion(u8);

impl fmt::Display for UnknownVersion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "version {} is unknown", self.0)
    }
}

impl std::error::Error for UnknownVersion {}

impl<'a> OwnedData<'a> for Branch {
    const TYPE_NAME: &'static str = "Y";

    fn write(&self, writer: &mut Writer<'a>) -> Result<()> {
        writer.fixed(2u8)?;
        writer.string_list(&self.tags)?;
        writer.borrowing(|writer| writer.optimized_object_array(&[self.note.as_str().into()]))?;
        writer.owned_list_from(&self.children)
    }

    fn read(reader: &mut Reader<'a>) -> Result<Self> {
        match reader.fixed()? {
            2u8 => {}
            other => return Err(reader.error(UnknownVersion(other))),
        }
        let tags = reader.list::<&str>()?.into_iter().map(String::from).collect();
        let [Value::String(note)] = reader.optimized_object_array()?[..] else {
            return Err(reader.error("no note"));
        };
        Ok(Self {
            tags,
            note: note.into(),
            children: reader.owned_list()?.into_iter().flatten().collect(),
        })
    }
}

#[test]
fn owned_text_and_lists_are_written_in_place_and_share_the_tokens() {
    let leaf = Branch { tags: vec![], note: "ab".into(), children: vec![] };
    let root =
        [Branch { tags: vec!["ab".into(), "ab".into()], note: "cd".into(), children: vec![leaf] }];
    let mut writer = Writer::new(Framing::Short);
    writer.op(Op::TokenizedObject, &true.into()).unwrap();
    writer.owned_array_from(&root).unwrap();
    writer.op(Op::TokenizedObject, &true.into()).unwrap();
    let bytes = writer.finish().unwrap();
    assert_eq!(
        bytes,
        stream("0085 d001bc 02 e302c7000002616201 010100026364 d001 02 e300 010000 cd 00")
    );
    let mut reader = Reader::new(&bytes, Options::default()).unwrap();
    reader.op(Op::TokenizedObject).unwrap();
    assert_eq!(reader.owned_array().unwrap(), root.map(Some));
}

#[test]
fn borrowing_refuses_a_tokenized_object_and_remembers_a_failure() {
    let mut writer = Writer::new(Framing::Short);
    let refused = writer.borrowing(|writer| writer.op(Op::TokenizedObject, &true.into()));
    assert_eq!(rule(refused), "fastser.call.invalid");
    writer.borrowing(|writer| writer.optimized_object_array(&['🌲'.into()])).unwrap_err();
    assert_eq!(rule(writer.finish()), "fastser.call.invalid");
}

#[test]
fn an_error_of_the_caller_comes_back_whole_with_its_offset() {
    let bytes = stream("d001 03");
    let error =
        Reader::new(&bytes, Options::default()).unwrap().owned_list::<Branch>().unwrap_err();
    assert_eq!(error.to_string(), "caller.failed at offset 7: version 3 is unknown");
    assert_eq!(error.as_custom(), Some(&UnknownVersion(3)));
    assert!(error.as_io().is_none());
    assert!(!Error::custom(0, "a\u{1b}[2J").to_string().contains('\u{1b}'));
}
