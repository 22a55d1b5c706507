use crate::base::rules;

rules! {
    MAGIC = "gzip.magic.wrong", Wire, [Strict, Spec, Dotnet], "RFC 1952 2.3.1",
        "A member must begin with the bytes 1f 8b.";
    METHOD = "gzip.method.unknown", Wire, [Strict, Spec, Dotnet], "RFC 1952 2.3.1",
        "The compression method must be 8, DEFLATE.";
    FLAGS = "gzip.flags.reserved", Wire, [Strict, Spec, Dotnet], "RFC 1952 2.3.1.2",
        "Flag bits 5 to 7 must be zero.";
    EXTRA = "gzip.extra.malformed", Wire, [Strict, Spec], "RFC 1952 2.3.1.1",
        "The extra field must be a series of whole subfields, in at most 65,535 bytes.";
    NAME_UNTERMINATED = "gzip.name.unterminated", Wire, [Strict, Spec, Dotnet], "RFC 1952 2.3.1",
        "A name must end with a zero byte.";
    NAME_TOO_LONG = "gzip.name.too-long", Wire, [Strict, Spec, Dotnet], "docs/gzip.md#rulings",
        "A name must be at most 65,535 bytes long.";
    COMMENT_UNTERMINATED = "gzip.comment.unterminated", Wire, [Strict, Spec, Dotnet],
        "RFC 1952 2.3.1", "A comment must end with a zero byte.";
    COMMENT_TOO_LONG = "gzip.comment.too-long", Wire, [Strict, Spec, Dotnet],
        "docs/gzip.md#rulings", "A comment must be at most 65,535 bytes long.";
    HEADER_CRC = "gzip.header-crc.mismatch", Wire, [Strict, Spec, Dotnet], "RFC 1952 2.3.1",
        "CRC16 must equal the low half of the CRC-32 of the header before it.";
    DEFLATE = "gzip.deflate.invalid", Wire, [Strict, Spec, Dotnet], "RFC 1951 3.2",
        "The compressed blocks must be valid DEFLATE and refer only to their own member's content.";
    CRC = "gzip.crc.mismatch", Wire, [Strict, Spec, Dotnet], "RFC 1952 2.3.1",
        "CRC32 must equal the CRC-32 of the member's content.";
    SIZE = "gzip.size.mismatch", Wire, [Strict, Spec, Dotnet], "RFC 1952 2.3.1",
        "ISIZE must equal the length of the member's content modulo 2^32.";
    TRUNCATED = "gzip.input.truncated", Wire, [Strict, Spec, Dotnet], "RFC 1952 2.2",
        "The input must hold at least one member and must not end inside one.";
    TRAILING = "gzip.input.trailing", Wire, [Strict, Spec], "RFC 1952 2.2",
        "Nothing may follow the last member.";
    GAP = "gzip.member.gap", Wire, [Strict, Spec, Dotnet], "RFC 1952 2.2",
        "Nothing may stand between two members.";
    ZLIB = "gzip.zlib.invalid", Layer, [Strict, Spec, Dotnet], "RFC 1950 2.2",
        "zlib data must have a header for DEFLATE with no preset dictionary, and the right checksum.";
    NAME_NUL = "gzip.name.nul", Usage, [Strict, Spec, Dotnet], "RFC 1952 2.3.1",
        "A name to be written must not contain a zero byte.";
    NAME_EMPTY = "gzip.name.empty", Usage, [Strict, Spec, Dotnet], "docs/gzip.md#writing",
        "The NamedGZipStream preset needs a name that is not empty.";
    COMMENT_NUL = "gzip.comment.nul", Usage, [Strict, Spec, Dotnet], "RFC 1952 2.3.1",
        "A comment to be written must not contain a zero byte.";
    LEVEL = "gzip.level.unknown", Usage, [Strict, Spec, Dotnet], "docs/gzip.md#writing",
        "The compression level must be 0 to 9.";
}
