crate::base::rules! {
    TRUNCATED = "nbfx.record.truncated", Wire, [Strict, Spec, Dotnet], "MC-NBFX 2.1.1",
        "The input must not end inside a record.";
    RESERVED = "nbfx.record.reserved", Wire, [Strict, Spec, Dotnet], "MC-NBFX 2.1.1",
        "A record type must not be a reserved value.";
    VARINT_OVERFLOW = "nbfx.varint.overflow", Wire, [Strict, Spec, Dotnet], "MC-NBFX 2.1.2",
        "A MultiByteInt31 must fit in 31 bits.";
    VARINT_PADDED = "nbfx.varint.padded", Wire, [Strict, Spec], "MC-NBFX 2.1.2",
        "A MultiByteInt31 must use the fewest bytes that hold its value.";
    UTF8 = "nbfx.string.utf8", Wire, [Strict, Spec, Dotnet], "MC-NBFX 2.1.3",
        "Each string must be whole, valid UTF-8.";
    UTF16 = "nbfx.string.utf16", Wire, [Strict, Spec, Dotnet], "MC-NBFX 2.2.3.27",
        "UnicodeChars text must be whole UTF-16 units with every surrogate paired.";
    LENGTH_NEGATIVE = "nbfx.length.negative", Wire, [Strict, Spec, Dotnet], "MC-NBFX 2.2.3.15",
        "A four-byte length must not be negative.";
    LENGTH_ZERO = "nbfx.length.zero", Wire, [Strict, Spec], "MC-NBFX 2.2.3.15",
        "The length of Chars32Text or Bytes32Text must not be zero.";
    UNKNOWN_ID = "nbfx.dictionary.unknown-id", Wire, [Strict, Spec, Dotnet], "MC-NBFX 2.1.4",
        "A DictionaryString must name a string in the agreed dictionary.";
    NAME_EMPTY = "nbfx.name.empty", Wire, [Strict, Spec], "MC-NBFX 2.2.1",
        "A name or prefix must not be empty.";
    NAME_XMLNS = "nbfx.name.xmlns", Wire, [Strict, Spec], "MC-NBFX 2.2.1",
        "A name must not be xmlns.";
    PREFIX_XMLNS = "nbfx.prefix.xmlns", Wire, [Strict, Spec, Dotnet], "MC-NBFX 2.2.2.2",
        "An element or attribute must not have the prefix xmlns.";
    ATTRIBUTE_MISPLACED = "nbfx.attribute.misplaced", Wire, [Strict, Spec, Dotnet], "MC-NBFX 2.2.2",
        "An attribute must follow an element record or another attribute.";
    ATTRIBUTE_VALUE = "nbfx.attribute.value", Wire, [Strict, Spec, Dotnet], "MC-NBFX 2.2.3.31",
        "An attribute's value must be one text record that does not end the element.";
    END_UNMATCHED = "nbfx.end.unmatched", Wire, [Strict, Spec, Dotnet], "MC-NBFX 2.3.1",
        "An EndElement must have an open element to close.";
    BOOL = "nbfx.bool.value", Wire, [Strict, Spec], "MC-NBFX 2.2.3.26",
        "A BoolText value must be 0 or 1.";
    DECIMAL_SCALE = "nbfx.decimal.scale", Wire, [Strict, Spec], "MC-NBFX 2.2.3.11",
        "A decimal's scale must be 28 or less.";
    DECIMAL_SIGN = "nbfx.decimal.sign", Wire, [Strict, Spec], "MC-NBFX 2.2.3.11",
        "A decimal's sign byte must be 0x00 or 0x80.";
    DATETIME_RANGE = "nbfx.datetime.range", Wire, [Strict, Spec, Dotnet], "MC-NBFX 2.2.3.12",
        "A DateTime must not be later than the year 9999.";
    DATETIME_WRAPPED = "nbfx.datetime.wrapped", Wire, [Strict, Spec], "MC-NBFX 2.2.3.12",
        "A local DateTime must not use the top tick values for an instant before the year 1.";
    DATETIME_KIND = "nbfx.datetime.kind", Wire, [Strict, Spec], "MC-NBFX 2.2.3.12",
        "A DateTime's TZ bits must be 0, 1 or 2.";
    QNAME_PREFIX = "nbfx.qname.prefix", Wire, [Strict, Spec, Dotnet], "MC-NBFX 2.2.3.30",
        "The prefix of a QNameDictionaryText must be 0 to 25.";
    LIST_ITEM = "nbfx.list.item", Wire, [Strict, Spec, Dotnet], "MC-NBFX 2.2.3.19",
        "A list must hold only text records that neither start a list nor end the element.";
    LIST_QNAME = "nbfx.list.qname", Wire, [Strict, Dotnet], "MC-NBFX 2.2.3.19",
        "A list must not hold a QNameDictionaryText, which .NET cannot read there.";
    LIST_UNMATCHED = "nbfx.list.unmatched", Wire, [Strict, Spec, Dotnet], "MC-NBFX 2.2.3.19",
        "An EndListText must have a StartListText.";
    ARRAY_ELEMENT = "nbfx.array.element", Wire, [Strict, Spec, Dotnet], "MC-NBFX 2.3.3",
        "An Array must begin with an element record, its attributes and an EndElement.";
    ARRAY_TYPE = "nbfx.array.type", Wire, [Strict, Spec, Dotnet], "MC-NBFX 2.3.3",
        "An Array's item type must be one of the ten fixed-size types.";
    ARRAY_EMPTY = "nbfx.array.empty", Wire, [Strict, Spec, Dotnet], "MC-NBFX 2.3.3",
        "An Array must have at least one item.";

    STATIC_ID = "nbfs.dictionary.unknown-id", Wire, [Strict, Spec, Dotnet], "MC-NBFS 2.1",
        "An even id must be in the static dictionary, which ends at 0x3CC.";
    ODD_ID = "nbfs.dictionary.odd-id", Wire, [Strict, Spec, Dotnet], "MC-NBFS 2.1",
        "Without a session, an id must be even.";
    SESSION_ID = "nbfse.session.unknown-id", Wire, [Strict, Spec, Dotnet], "MC-NBFSE 2.2",
        "An odd id must name a string from this or an earlier string table.";
    TABLE_TRUNCATED = "nbfse.table.truncated", Wire, [Strict, Spec, Dotnet], "MC-NBFSE 2.1",
        "A message must begin with a whole string table.";
    TABLE_OVERRUN = "nbfse.table.overrun", Wire, [Strict, Spec, Dotnet], "MC-NBFSE 2.1",
        "The strings of a table must fit its size exactly.";
    TABLE_DUPLICATE = "nbfse.table.duplicate", Wire, [Strict, Spec], "MC-NBFSE 2.1",
        "A string must not appear twice in the tables of a session.";

    NAME_CHARACTERS = "nbfx.name.characters", Xml, [Strict], "Namespaces in XML 1.0, 3",
        "A name or prefix must be an XML name without a colon.";
    COMMENT = "nbfx.comment.characters", Xml, [Strict], "XML 1.0, 2.5",
        "A comment must not hold two hyphens in a row, end in a hyphen or hold a character that XML forbids.";
    UNCLOSED = "nbfx.element.unclosed", Xml, [Strict, Dotnet], "XML 1.0, 3",
        "Every element must be closed.";
    DUPLICATE = "nbfx.attribute.duplicate", Xml, [Strict, Dotnet], "Namespaces in XML 1.0, 6.3",
        "An element must not have two attributes of one name and namespace, or declare a prefix twice.";
    UNDECLARED = "nbfx.prefix.undeclared", Xml, [Strict, Dotnet], "Namespaces in XML 1.0, 5",
        "The prefix of an element or attribute must be declared.";
    NAMESPACE_EMPTY = "nbfx.namespace.empty", Xml, [Strict, Dotnet], "Namespaces in XML 1.0, 5",
        "A prefix must not be bound to the empty string.";
    NAMESPACE_REBOUND = "nbfx.namespace.rebound", Xml, [Strict, Dotnet], "Namespaces in XML 1.0, 3",
        "The prefixes xml and xmlns must not be bound to other namespaces.";
    NAMESPACE_RESERVED = "nbfx.namespace.reserved", Xml, [Strict], "Namespaces in XML 1.0, 3",
        "The namespaces of xml and xmlns must not be bound to other prefixes.";
    DOCUMENT_EMPTY = "nbfx.document.empty", Xml, [Strict], "XML 1.0, 2.1",
        "A document must hold more than white space.";
    SECOND_ROOT = "nbfx.document.second-root", Xml, [Strict, Dotnet], "XML 1.0, 2.1",
        "Only one element or Array record may stand at the top level.";
    TEXT_OUTSIDE = "nbfx.document.text-outside-root", Xml, [Strict, Dotnet], "XML 1.0, 2.1",
        "Characters or bytes outside the root element must be white space.";
    VALUE_OUTSIDE = "nbfx.document.value-outside-root", Xml, [Strict], "XML 1.0, 2.1",
        "A typed value, list or dictionary string must not stand outside the root element.";

    XML_SYNTAX = "nbfx.xml.syntax", Text, [Strict, Spec, Dotnet], "XML 1.0, 2.1",
        "XML text to encode must be well formed.";
    XML_DOCTYPE = "nbfx.xml.doctype", Text, [Strict, Spec, Dotnet], "MC-NBFX 1.3",
        "XML text to encode must not have a DTD, which binary XML cannot hold.";
    XML_INSTRUCTION = "nbfx.xml.processing-instruction", Text, [Strict, Spec, Dotnet], "MC-NBFX 1.3",
        "XML text to encode must not have a processing instruction, which binary XML cannot hold.";
    JSON = "nbfx.json.record", Text, [Strict, Spec, Dotnet], "docs/binary-xml.md#edit-and-resend",
        "JSON to encode must list records as explain --json prints them.";
    DICTIONARY_FILE = "nbfx.dictionary.file", Usage, [Strict, Spec, Dotnet], "docs/binary-xml.md#dictionaries",
        "A dictionary file must map ids to strings, or list the strings in order.";
    WRITER_CALL = "nbfx.writer.call", Usage, [Strict, Spec, Dotnet], "docs/binary-xml.md#writing",
        "A call to the writer must be one that records can express.";
    ELEMENT_MISSING = "nbfx.element.missing", Usage, [Strict, Spec, Dotnet], "docs/binary-xml.md#reading-by-name",
        "An element that a program asks for by name must follow.";
    CONTENT_TYPE = "nbfx.content.type", Usage, [Strict, Spec, Dotnet], "docs/binary-xml.md#reading-by-name",
        "Content must be of the type that a program reads it as.";
    NOT_WRAPPED = "nbfx.body.not-wrapped", Usage, [Strict, Spec, Dotnet], "docs/binary-xml.md#service-bus-bodies",
        "A body to unwrap must be one string or base64Binary element around text.";
}
