use crate::base::rules;

rules! {
    TRUNCATED = "minilzo.input.truncated", Wire, [Strict, Spec, Dotnet], "docs/minilzo.md#container",
        "The input must hold whole instructions, an end marker and a four-byte length.";
    TRAILING = "minilzo.input.trailing", Wire, [Strict, Spec, Dotnet], "docs/minilzo.md#container",
        "Only the four-byte length may follow the end marker.";
    DISTANCE = "minilzo.distance.before-start", Wire, [Strict, Spec, Dotnet],
        "docs/minilzo.md#instructions", "A match must not reach before the start of the content.";
    MARKER = "minilzo.marker.malformed", Wire, [Strict, Spec], "docs/minilzo.md#end-marker",
        "The end marker must be exactly 11 00 00.";
    NEGATIVE = "minilzo.length.negative", Wire, [Strict, Spec, Dotnet], "docs/minilzo.md#container",
        "The stored length must not be negative.";
    LENGTH = "minilzo.length.mismatch", Wire, [Strict, Spec, Dotnet], "docs/minilzo.md#container",
        "The stored length must equal the length of the content.";
    TOO_LONG = "minilzo.content.too-long", Usage, [Strict, Spec, Dotnet], "docs/minilzo.md#writing",
        "Content to be compressed must be shorter than 2 GiB.";
}
