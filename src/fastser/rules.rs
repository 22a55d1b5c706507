//! Why a stream, schema or document is refused.

crate::base::rules! {
    TRUNCATED = "fastser.stream.truncated", Wire, [Strict, Spec, Dotnet],
        "docs/fastser.md#framing",
        "The stream must hold every byte that its ops need.";
    TRAILING = "fastser.stream.trailing", Wire, [Strict, Spec],
        "docs/fastser.md#framing",
        "No bytes may follow the last op, or the tables of version 2.1.";
    HEADER_LENGTH = "fastser.header.length", Wire, [Strict, Spec],
        "docs/fastser.md#framing",
        "A full header must give the length of the stream, itself included.";
    HEADER_COUNT = "fastser.header.count", Wire, [Strict, Spec],
        "docs/fastser.md#framing",
        "A full header must give the numbers of string and object tokens that the body defines.";
    HEADER_NEGATIVE = "fastser.header.negative", Wire, [Strict, Spec, Dotnet],
        "docs/fastser.md#framing",
        "A header's token counts must not be negative.";
    TABLE_OFFSET = "fastser.table.offset", Wire, [Strict, Spec, Dotnet],
        "docs/fastser.md#framing",
        "A version 2.1 header must point past itself and into the stream.";
    VARINT_PADDED = "fastser.varint.padded", Wire, [Strict, Spec],
        "docs/fastser.md#varints",
        "A varint must be in its shortest form.";
    VARINT_OVERFLOW = "fastser.varint.overflow", Wire, [Strict, Spec, Dotnet],
        "docs/fastser.md#varints",
        "A varint must fit the kind that it stands for.";
    VARINT_RANGE = "fastser.varint.range", Wire, [Strict, Spec],
        "docs/fastser.md#varints",
        "An optimized integer must be within the range for which the writer uses a varint.";
    BOOL_RANGE = "fastser.bool.range", Wire, [Strict, Spec],
        "docs/fastser.md#fixed-encodings",
        "A bool must be 0 or 1.";
    CHAR_WIDTH = "fastser.char.width", Wire, [Strict, Spec, Dotnet],
        "docs/fastser.md#fixed-encodings",
        "A char, or the count of a char array, must not split a character of two UTF-16 units.";
    DATETIME_RANGE = "fastser.datetime.range", Wire, [Strict, Spec, Dotnet],
        "docs/fastser.md#dates-and-times",
        "A datetime must be a real date from year 1 to 9999.";
    DATETIME_KIND = "fastser.datetime.kind", Wire, [Strict, Spec, Dotnet],
        "docs/fastser.md#dates-and-times",
        "An optimized datetime's kind must be 0, 1 or 2.";
    DATETIME_AMBIGUOUS = "fastser.datetime.ambiguous", Wire, [Strict, Spec],
        "docs/fastser.md#fixed-encodings",
        "A fixed datetime must not set both kind bits.";
    TIMESPAN_RANGE = "fastser.timespan.range", Wire, [Strict, Spec, Dotnet],
        "docs/fastser.md#dates-and-times",
        "A timespan must fit in 64 bits of ticks.";
    CLOCK_RANGE = "fastser.clock.range", Wire, [Strict, Spec],
        "docs/fastser.md#dates-and-times",
        "A clock word's hours, minutes, seconds and milliseconds must be below 24, 60, 60 and 1,000.";
    CLOCK_FLAGS = "fastser.clock.flags", Wire, [Strict, Spec],
        "docs/fastser.md#dates-and-times",
        "A date or time must flag exactly those of its fields that are not zero.";
    DECIMAL_SCALE = "fastser.decimal.scale", Wire, [Strict, Spec, Dotnet],
        "docs/fastser.md#decimals",
        "A decimal's scale must be at most 28.";
    DECIMAL_RESERVED = "fastser.decimal.reserved", Wire, [Strict, Spec, Dotnet],
        "docs/fastser.md#fixed-encodings",
        "A fixed decimal's unused bits must be zero.";
    DECIMAL_FLAGS = "fastser.decimal.flags", Wire, [Strict, Spec],
        "docs/fastser.md#decimals",
        "An optimized decimal's flags must be those that its scale and words call for.";
    BITS_SPARE = "fastser.bits.spare", Wire, [Strict, Spec],
        "docs/fastser.md#bit-arrays",
        "The spare bits of a bit array must be zero.";
    STRING_UTF8 = "fastser.string.utf8", Wire, [Strict, Spec, Dotnet],
        "docs/fastser.md#strings",
        "Text must be valid UTF-8.";
    STRING_DUPLICATE = "fastser.string.duplicate", Wire, [Strict, Spec],
        "docs/fastser.md#strings",
        "A string must have only one token.";
    STRING_SHORT = "fastser.string.short", Wire, [Strict, Spec],
        "docs/fastser.md#strings",
        "A string of fewer than two UTF-16 units must not have a token.";
    STRING_SPELLING = "fastser.string.spelling", Wire, [Strict, Spec],
        "docs/fastser.md#strings",
        "The strings Y, N and one space must use their own codes.";
    TOKEN_UNDEFINED = "fastser.token.undefined", Wire, [Strict, Spec, Dotnet],
        "docs/fastser.md#object-tokens",
        "A string or object token must be defined already or, in version 2.2, be the next one.";
    TOKEN_CYCLE = "fastser.token.cycle", Wire, [Strict, Spec, Dotnet],
        "docs/fastser.md#object-tokens",
        "A tokenized object must not contain itself.";
    TOKEN_ORDER = "fastser.token.order", Wire, [Strict, Spec],
        "docs/fastser.md#framing",
        "The body of a version 2.1 stream must first use tokens in the order of their numbers.";
    TOKEN_UNUSED = "fastser.token.unused", Wire, [Strict, Spec],
        "docs/fastser.md#framing",
        "The body of a version 2.1 stream must use every entry of both tables.";
    TOKEN_VALUE = "fastser.token.value", Wire, [Strict, Spec],
        "docs/fastser.md#object-tokens",
        "A tokenized object must not be null or a string.";
    INSTANCE_MISPLACED = "fastser.instance.misplaced", Wire, [Strict, Spec],
        "docs/fastser.md#object-tokens",
        "SingleInstance may only be the value of an object token.";
    CODE_RESERVED = "fastser.code.reserved", Wire, [Strict, Spec, Dotnet],
        "docs/fastser.md#type-codes",
        "Codes 232 to 255 must not be used.";
    CODE_MISPLACED = "fastser.code.misplaced", Wire, [Strict, Spec, Dotnet],
        "docs/fastser.md#type-codes",
        "Codes for runs and copies may only be items of an object list or pair that can hold them.";
    CODE_UNEXPECTED = "fastser.code.unexpected", Wire, [Strict, Spec, Dotnet],
        "docs/fastser.md#type-codes",
        "A type code must stand for a value that its op or array can hold.";
    RUN_ZERO = "fastser.run.zero", Wire, [Strict, Spec],
        "docs/fastser.md#object-lists",
        "A run must repeat its value at least once.";
    RUN_OVERRUN = "fastser.run.overrun", Wire, [Strict, Spec, Dotnet],
        "docs/fastser.md#object-lists",
        "A run must end within its array.";
    RUN_NULL_OVERRUN = "fastser.run.null-overrun", Wire, [Strict, Spec],
        "docs/fastser.md#object-lists",
        "A run of nulls must end within its array.";
    RUN_VALUE = "fastser.run.value", Wire, [Strict, Spec],
        "docs/fastser.md#object-lists",
        "Runs of null and DBNull must use their own codes.";
    FRAME_UNEXPECTED = "fastser.frame.unexpected", Wire, [Strict, Spec],
        "docs/fastser.md#typed-arrays",
        "An op's first byte must be one that the writer uses for that op.";
    MASK_SHORT = "fastser.mask.short", Wire, [Strict, Spec, Dotnet],
        "docs/fastser.md#typed-arrays",
        "A partly optimized array's mask must not end before its elements do.";
    MASK_LENGTH = "fastser.mask.length", Wire, [Strict, Spec],
        "docs/fastser.md#typed-arrays",
        "A partly optimized array's mask must not be empty or longer than the array.";
    DICTIONARY_LENGTH = "fastser.dictionary.length", Wire, [Strict, Spec, Dotnet],
        "docs/fastser.md#lists-and-dictionaries",
        "A dictionary must have as many values as keys.";
    DICTIONARY_KEY = "fastser.dictionary.key", Wire, [Strict, Spec, Dotnet],
        "docs/fastser.md#lists-and-dictionaries",
        "A dictionary's keys must be distinct and not null.";
    ENUM_WIDTH = "fastser.enum.width", Wire, [Strict, Spec, Dotnet],
        "docs/fastser.md#user-types",
        "Only enums of 32 and 64 bits may be optimized.";
    TYPE_NULL = "fastser.type.null", Wire, [Strict, Spec, Dotnet],
        "docs/fastser.md#user-types",
        "A type name must not be null.";
    TYPE_UNKNOWN = "fastser.type.unknown", Wire, [Strict, Spec, Dotnet],
        "docs/fastser.md#user-types",
        "The reader must be told an enum's underlying type and a user type's layout.";
    NRBF_HEADER = "fastser.nrbf.header", Wire, [Strict, Spec, Dotnet],
        "docs/fastser.md#embedded-binaryformatter-streams",
        "An embedded stream must open with BinaryFormatter's 17-byte header.";
    NRBF_RECORD = "fastser.nrbf.record", Wire, [Strict, Spec, Dotnet],
        "docs/fastser.md#embedded-binaryformatter-streams",
        "An embedded stream's records must be of types that may stand where they do.";
    NRBF_TYPE = "fastser.nrbf.type", Wire, [Strict, Spec, Dotnet],
        "docs/fastser.md#embedded-binaryformatter-streams",
        "An embedded stream's member, primitive and array types must be defined ones.";
    NRBF_LENGTH = "fastser.nrbf.length", Wire, [Strict, Spec, Dotnet],
        "docs/fastser.md#embedded-binaryformatter-streams",
        "An embedded stream's counts must be in range, and its null runs end within their arrays.";
    NRBF_ID = "fastser.nrbf.id", Wire, [Strict, Spec, Dotnet],
        "docs/fastser.md#embedded-binaryformatter-streams",
        "An embedded stream must define once each object, class and library that it refers to.";
    COUNT_RANGE = "fastser.count.range", Wire, [Strict, Spec, Dotnet],
        "docs/fastser-schema.md#repeated-groups",
        "A field that the schema uses as a count or length must be from 0 to 2,147,483,647.";
    SCHEMA_IDLE = "fastser.schema.idle", Wire, [Strict, Spec, Dotnet],
        "docs/fastser-schema.md#repeated-groups",
        "A schema must not run more than 65,536 ops in a row without reading a byte.";
    JSON_SYNTAX = "fastser.json.syntax", Text, [Strict, Spec, Dotnet],
        "docs/fastser-schema.md#documents",
        "A schema or document must be JSON.";
    SCHEMA_INVALID = "fastser.schema.invalid", Text, [Strict, Spec, Dotnet],
        "docs/fastser-schema.md#documents",
        "A schema may only have known keys, ops and kinds, and refer to earlier fields.";
    VALUE_INVALID = "fastser.value.invalid", Text, [Strict, Spec, Dotnet],
        "docs/fastser-schema.md#values",
        "A value must be of the kind that its op or type calls for.";
    VALUE_RANGE = "fastser.value.range", Text, [Strict, Spec, Dotnet],
        "docs/fastser.md#varints",
        "An optimized write takes only integers within its range and whole milliseconds.";
    LAYOUT_MISMATCH = "fastser.layout.mismatch", Text, [Strict, Spec, Dotnet],
        "docs/fastser-schema.md#encoding",
        "The ops given must be those that the layout, counts and flags call for.";
    LATE_STRING = "fastser.table.late-string", Text, [Strict, Spec, Dotnet],
        "docs/fastser.md#faults-of-the-original",
        "In version 2.1, a string inside a tokenized object must also occur in the body.";
    LATE_OBJECT = "fastser.table.late-object", Text, [Strict, Spec, Dotnet],
        "docs/fastser.md#faults-of-the-original",
        "In version 2.1, a tokenized object inside another must also occur in the body.";
    STREAM_SIZE = "fastser.stream.size", Usage, [Strict, Spec, Dotnet],
        "docs/fastser.md#framing",
        "A stream, and each count in it, must fit in an Int32.";
    CALL_INVALID = "fastser.call.invalid", Usage, [Strict, Spec, Dotnet],
        "docs/fastser-schema.md#ops",
        "A reader or writer must be given ops that exist, and not be used after a failure.";
}
