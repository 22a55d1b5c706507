use crate::base::rules;

rules! {
    TRUNCATED = "nmf.input.truncated", Wire, [Strict, Spec, Dotnet], "MC-NMF 3.1.1.2",
        "The input must not be empty, or end inside a record, a preamble or a message.";
    UNFINISHED = "nmf.stream.unfinished", Wire, [Strict, Spec], "MC-NMF 3.1.1.2",
        "A stream must run to its End or Fault record.";
    UNKNOWN_RECORD = "nmf.record.unknown", Wire, [Strict, Spec, Dotnet], "MC-NMF 2.2.1",
        "A record type must be 0x00 to 0x0C.";
    UNEXPECTED_RECORD = "nmf.record.unexpected", Wire, [Strict, Spec, Dotnet], "MC-NMF 3.1.1.2",
        "Records must come in the order that the direction and the mode allow.";
    SIZE_ZERO = "nmf.size.zero", Wire, [Strict, Spec, Dotnet], "MC-NMF 3.1.4.1",
        "A string, an envelope or a chunk must not be empty.";
    SIZE_PADDED = "nmf.size.padded", Wire, [Strict, Spec], "MC-NMF 2.2.2",
        "A size must be written in as few bytes as it needs.";
    SIZE_OVERFLOW = "nmf.size.overflow", Wire, [Strict, Spec, Dotnet], "MC-NMF 3.1.1.2",
        "A size must be below 2^31.";
    MAJOR = "nmf.version.major", Wire, [Strict, Spec, Dotnet], "MC-NMF 2.2.3.1",
        "The major version must be 1.";
    MINOR = "nmf.version.minor", Wire, [Strict, Spec], "MC-NMF 2.2.3.1",
        "The minor version must be 0.";
    MODE = "nmf.mode.unknown", Wire, [Strict, Spec, Dotnet], "MC-NMF 2.2.3.2",
        "The mode must be 1 to 4.";
    ENCODING_RESERVED = "nmf.encoding.reserved", Wire, [Strict, Spec, Dotnet], "MC-NMF 2.2.3.4.1",
        "Known encodings 9 to 12 are reserved: CoreWCF reads them as compressed types, and WCF refuses them.";
    ENCODING_UNKNOWN = "nmf.encoding.unknown", Wire, [Strict, Spec, Dotnet], "MC-NMF 2.2.3.4.1",
        "A known encoding must be 0 to 8.";
    STRING_UTF8 = "nmf.string.utf8", Wire, [Strict, Spec, Dotnet], "MC-NMF 3.1.1.2",
        "A via, content type, upgrade protocol or fault must be UTF-8.";
    STRING_TOO_LONG = "nmf.string.too-long", Wire, [Strict, Dotnet], "MC-NMF 6",
        "A via must be at most 2,048 bytes long, and any other string 256.";
    VIA = "nmf.via.not-uri", Wire, [Strict, Spec, Dotnet], "MC-NMF 2.2.3.3",
        "A via must be an absolute URI, with a valid host and port.";
    FAULT = "nmf.fault.not-uri", Wire, [Strict, Spec], "MC-NMF 2.2.5",
        "A fault must be an absolute URI.";
    FAULT_AFTER_UNSIZED = "nmf.fault.after-unsized", Wire, [Strict, Dotnet], "docs/nmf.md#rulings",
        "A Fault must not follow an unsized envelope, after which WCF reads only End.";
    HANDSHAKE = "nmf.upgrade.not-handshake", Wire, [Strict], "docs/nmf.md#rulings",
        "An agreed upgrade must go on with a TLS or Negotiate handshake.";
    CONTENT_TYPE = "nmf.content-type.malformed", Wire, [Strict, Spec, Dotnet], "MC-NMF 2.2.3.4.2",
        "An extensible encoding must be a MIME content type.";
    TEXT_ENCODING = "nmf.text.misencoded", Wire, [Strict, Spec, Dotnet], "MC-NMF 2.2.3.4.1",
        "A text message must be valid in its character encoding.";
    TEXT_XML = "nmf.text.not-xml", Xml, [Strict, Spec, Dotnet], "MC-NMF 2.2.3.4.1",
        "A text message must be well-formed XML with no DTD or processing instruction.";
    JSON = "nmf.json.record", Text, [Strict, Spec, Dotnet], "docs/nmf.md#edit-and-resend",
        "JSON to encode must list records as explain --json prints them.";
    UNSUPPORTED = "nmf.encoding.unsupported", Usage, [Strict, Spec, Dotnet], "docs/nmf.md#messages",
        "Only binary XML and text messages can be printed, and only binary XML written.";
}
