//! Six `Character` objects, written with the calls that DataContractSerializer makes.

use wireproof::nbfx::{Encoder, Tag, Value, Word};
use wireproof::{DateTime, Result};

const CONTRACT: &str = "https://my.namespace.com/cartoonCharacters";
const SCHEMA_INSTANCE: &str = "http://www.w3.org/2001/XMLSchema-instance";

/// Each one's age, date of birth, name and type.
const CHARACTERS: [(i32, &str, &str, &str); 6] = [
    (4, "2020-01-03T09:30:00", "Wobble", "Robot"),
    (9, "2015-02-04T09:30:00", "Pickle", "Cat"),
    (14, "2010-03-05T09:30:00", "Barnaby", "Owl"),
    (19, "2005-04-06T09:30:00", "Juno", "Human"),
    (24, "2000-05-07T09:30:00", "Tansy", "Human"),
    (29, "1995-06-08T09:30:00", "Marlow", "Robot"),
];

/// Session words go into the string table if the encoder has a session, and inline if not.
pub fn write(encoder: &mut Encoder) -> Result<Vec<u8>> {
    let mut writer = encoder.writer();
    let root = Tag::new(Word::Session("ArrayOfCharacter")).namespace(Word::Session(CONTRACT));
    writer.start_element(root).declare(Some("i"), Word::Session(SCHEMA_INSTANCE));
    for (age, born, name, kind) in CHARACTERS {
        let born: DateTime = born.parse().expect("the dates above are valid");
        let members: [(&str, Value<'_>); 4] = [
            ("Age", age.into()),
            ("DateOfBirth", born.into()),
            ("Name", name.into()),
            ("Type", kind.into()),
        ];
        writer.start_element(Word::Session("Character"));
        for (member, value) in members {
            writer.start_element(Word::Session(member)).text(value).end_element();
        }
        writer.end_element();
    }
    writer.end_element();
    writer.finish()
}
