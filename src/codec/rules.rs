crate::base::rules! {
    EMPTY = "input.empty", Usage, [Strict, Spec, Dotnet], "docs/input.md#detection",
        "Input whose format is to be detected must not be empty.";
    TEXT_XML = "input.text-xml", Usage, [Strict, Spec, Dotnet], "docs/input.md#detection",
        "Input to decode must be bytes, not XML text.";
    HTTP = "input.http-message", Usage, [Strict, Spec, Dotnet], "docs/input.md#detection",
        "Bytes that are read as one format must be a body, without HTTP headers before it.";
    BINARY_FORMATTER = "input.binary-formatter", Usage, [Strict, Spec, Dotnet], "docs/input.md#detection",
        "BinaryFormatter data must be whole, and hold a FastSerializer stream as a byte array.";
    CAPTURE = "input.packet-capture", Usage, [Strict, Spec, Dotnet], "docs/input.md#detection",
        "Bytes that are read as one format must not be a packet capture.";
    UNRECOGNIZED = "input.unrecognized", Usage, [Strict, Spec, Dotnet], "docs/input.md#detection",
        "Input whose format is to be detected must resemble one of the formats.";
    AMBIGUOUS = "input.ambiguous", Usage, [Strict, Spec, Dotnet], "docs/input.md#detection",
        "Input that is valid in two ways with different results needs -f or --from.";
    HEX = "input.hex", Usage, [Strict, Spec, Dotnet], "docs/input.md#bytes-as-text",
        "Hex text must be whole bytes in one of the known spellings.";
    BASE64 = "input.base64", Usage, [Strict, Spec, Dotnet], "docs/input.md#bytes-as-text",
        "Base64 text must be whole and in the standard or URL-safe alphabet.";
    LITERAL = "input.literal", Usage, [Strict, Spec, Dotnet], "docs/input.md#bytes-as-text",
        "An array or string must be whole, and hold only bytes.";
    ENCODING = "input.encoding", Usage, [Strict, Spec, Dotnet], "docs/input.md#saved-text",
        "Text must be valid in the encoding that it marks or declares, or else in UTF-8.";
    NO_MESSAGE = "input.no-message", Usage, [Strict, Spec, Dotnet], "docs/input.md#captures-and-http",
        "A capture, an HTTP exchange or a HAR file must hold something in one of the formats.";
    CAPTURE_FILE = "input.capture.file", Layer, [Strict, Spec, Dotnet], "docs/input.md#captures-and-http",
        "A capture must be a series of whole pcap records or pcapng blocks.";
    CAPTURE_GAP = "input.capture.gap", Layer, [Strict, Spec, Dotnet], "docs/input.md#captures-and-http",
        "Every byte of a direction must have been captured.";
    CAPTURE_LATE = "input.capture.late-start", Layer, [Strict, Spec, Dotnet], "docs/input.md#captures-and-http",
        "A captured direction must not start inside a message.";
    HTTP_SYNTAX = "input.http.syntax", Layer, [Strict, Spec, Dotnet], "RFC 9112 2.1",
        "An HTTP message must have a first line, headers and chunks that are well formed.";
    HTTP_CUT = "input.http.truncated", Layer, [Strict, Spec, Dotnet], "RFC 9112 8",
        "The input must not end inside an HTTP message.";
    HTTP_CODING = "input.http.coding", Usage, [Strict, Spec, Dotnet], "docs/input.md#captures-and-http",
        "A body's coding must be gzip or deflate.";
    HAR = "input.har", Usage, [Strict, Spec, Dotnet], "HTTP Archive 1.2",
        "A HAR file must be JSON with a log of entries.";
    MANGLED = "input.mangled", Layer, [Strict, Spec, Dotnet], "docs/input.md#damage",
        "Binary XML must not have been converted to a string.";
    TRAILING = "input.trailing", Layer, [Strict, Spec, Dotnet], "docs/input.md#damage",
        "Nothing may follow a whole document.";
    PREFIX = "input.prefix", Layer, [Strict, Spec, Dotnet], "docs/input.md#damage",
        "Nothing may precede a document.";
}
