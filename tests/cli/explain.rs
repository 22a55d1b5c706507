//! `explain`.

use crate::Folder;

#[test]
fn a_tree_shows_everything_up_to_the_fault() {
    let folder = Folder::with(&[("m", "02 0161  4202 0601 a4 82 a6  03 4201 01 b5 01 01  8d 05")]);
    let tree = folder.run(1, "wireproof explain -f nbfse m 2>/dev/null");
    insta::assert_snapshot!(tree.replace("\n ", "\n.").replacen(' ', ".", 1), @r#"
    .    0  02                       StringTable 2 bytes of new strings
    .    1  01 61                      String "a" [session 1]
    .    3  42 02                    ShortDictionaryElement Envelope [static 2]
    .    5  06 01                      ShortDictionaryAttribute a [session 1]
    .    7  a4                           StartListText
    .    8  82                             OneText 1
    .    9  a6                             EndListText
    .   10  03                         Array
    .   11  42 01                        ShortDictionaryElement a [session 1]
    .   13  01                             EndElement
    .   14  b5 01                        ArrayItems 1 of BoolTextWithEndElement
    .   16  01                             ArrayItem true
    .   18  FAULT nbfx.record.truncated at offset 18 (/Envelope): 4 more bytes needed, 1 left
    "#);
}

#[test]
fn json_goes_back_through_encode_with_an_edit() {
    let folder = Folder::with(&[("m", "4202 8d05000000")]);
    let line = r#"wireproof explain -f nbfs --json m | sed 's/"value":"5"/"value":"6"/' \
                  | wireproof encode -f nbfs --to hex"#;
    assert_eq!(folder.run(0, line), "42028d06000000\n");
}

#[test]
fn the_page_holds_input_only_as_data() {
    let folder = Folder::with(&[]);
    folder.write("<img>", b"\x40\x01v\x99\x16</script><img src=x />");
    let page = folder.run(0, "wireproof explain -f nbfx --html '<img>'");
    assert_eq!(page.matches("</script>").count(), 2);
    assert!(page.contains("img src=x") && !page.contains("<img") && !page.contains("://"));
}
