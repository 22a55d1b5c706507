crate::base::rules! {
    EMPTY = "input.empty", Usage, [Strict, Spec, Dotnet], "docs/input.md#detection",
        "Input whose format is to be detected must not be empty.";
    TEXT_XML = "input.text-xml", Usage, [Strict, Spec, Dotnet], "docs/input.md#detection",
        "Input to decode must be bytes, not XML text.";
    HTTP = "input.http-message", Usage, [Strict, Spec, Dotnet], "docs/input.md#detection",
        "Input to decode must be a body, without the HTTP headers before it.";
    BINARY_FORMATTER = "input.binary-formatter", Usage, [Strict, Spec, Dotnet], "docs/input.md#detection",
        "Input must not be BinaryFormatter data, which is another format.";
    CAPTURE = "input.packet-capture", Usage, [Strict, Spec, Dotnet], "docs/input.md#detection",
        "Input must be one direction of a stream, not a packet capture.";
    UNRECOGNIZED = "input.unrecognized", Usage, [Strict, Spec, Dotnet], "docs/input.md#detection",
        "Input whose format is to be detected must resemble one of the formats.";
    AMBIGUOUS = "input.ambiguous", Usage, [Strict, Spec, Dotnet], "docs/input.md#detection",
        "Input that is valid in two formats with different results needs -f.";
    HEX = "input.hex", Usage, [Strict, Spec, Dotnet], "docs/input.md#bytes-as-text",
        "Hex text must be whole bytes in one of the known spellings.";
    BASE64 = "input.base64", Usage, [Strict, Spec, Dotnet], "docs/input.md#bytes-as-text",
        "Base64 text must be whole and in the standard or URL-safe alphabet.";
    ENCODING = "input.encoding", Usage, [Strict, Spec, Dotnet], "docs/input.md#saved-text",
        "Text must be valid in the encoding that it marks or declares, or else in UTF-8.";
}
