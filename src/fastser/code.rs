//! The type codes, by the original's names. Codes below 128 start a string token.
#![allow(non_upper_case_globals)]

macro_rules! codes {
    ($($name:ident = $code:literal,)*) => {
        // The zeros and ones are mostly reached by arithmetic, not by name.
        $(#[allow(dead_code)] pub(super) const $name: u8 = $code;)*
        /// The names of the codes from 128 up.
        pub(super) const NAMES: &[&str] = &[$(stringify!($name)),*];
    };
}

codes! {
    Null = 128, NullSequence = 129, DBNull = 130, DBNullSequence = 131, Other = 132,
    BooleanTrue = 133, BooleanFalse = 134, Byte = 135, SByte = 136, Char = 137, Decimal = 138,
    Double = 139, Single = 140, Int16 = 141, Int32 = 142, Int64 = 143, UInt16 = 144, UInt32 = 145,
    UInt64 = 146, ZeroByte = 147, ZeroSByte = 148, ZeroChar = 149, ZeroDecimal = 150,
    ZeroDouble = 151, ZeroSingle = 152, ZeroInt16 = 153, ZeroInt32 = 154, ZeroInt64 = 155,
    ZeroUInt16 = 156, ZeroUInt32 = 157, ZeroUInt64 = 158, OneByte = 159, OneSByte = 160,
    OneChar = 161, OneDecimal = 162, OneDouble = 163, OneSingle = 164, OneInt16 = 165,
    OneInt32 = 166, OneInt64 = 167, OneUInt16 = 168, OneUInt32 = 169, OneUInt64 = 170,
    MinusOneInt16 = 171, MinusOneInt32 = 172, MinusOneInt64 = 173, OptimizedInt16 = 174,
    OptimizedInt16Negative = 175, OptimizedUInt16 = 176, OptimizedInt32 = 177,
    OptimizedInt32Negative = 178, OptimizedUInt32 = 179, OptimizedInt64 = 180,
    OptimizedInt64Negative = 181, OptimizedUInt64 = 182, OptimizedDateTime = 183,
    OptimizedTimeSpan = 184, EmptyString = 185, SingleSpace = 186, SingleCharString = 187,
    YString = 188, NString = 189, DateTime = 190, MinDateTime = 191, MaxDateTime = 192,
    TimeSpan = 193, ZeroTimeSpan = 194, Guid = 195, EmptyGuid = 196, BitVector32 = 197,
    DuplicateValue = 198, DuplicateValueSequence = 199, BitArray = 200, Type = 201,
    SingleInstance = 202, ArrayList = 203, ObjectArray = 204, EmptyTypedArray = 205,
    EmptyObjectArray = 206, NonOptimizedTypedArray = 207, FullyOptimizedTypedArray = 208,
    PartiallyOptimizedTypedArray = 209, OtherTypedArray = 210, BooleanArray = 211, ByteArray = 212,
    CharArray = 213, DateTimeArray = 214, DecimalArray = 215, DoubleArray = 216, SingleArray = 217,
    GuidArray = 218, Int16Array = 219, Int32Array = 220, Int64Array = 221, SByteArray = 222,
    TimeSpanArray = 223, UInt16Array = 224, UInt32Array = 225, UInt64Array = 226, StringArray = 227,
    OwnedDataSerializableAndRecreatable = 228, Enum = 229, OptimizedEnum = 230,
    SurrogateHandled = 231,
}

/// From a number's general code to its code for zero, and from there to its code for one.
pub(super) const NUMBER_STRIDE: u8 = ZeroByte - Byte;

pub(super) fn name(code: u8) -> &'static str {
    match code.checked_sub(Null) {
        None => "StringToken",
        Some(index) => NAMES.get(usize::from(index)).unwrap_or(&"reserved"),
    }
}

/// A code as messages show it.
pub(super) fn describe(code: u8) -> String {
    format!("code {code} ({})", name(code))
}

/// Whether the code stands for null or a string.
#[inline]
pub(super) fn is_string(code: u8) -> bool {
    matches!(code, 0..=Null | EmptyString..=NString)
}

/// Whether the code stands for null, a string or a value of bounded size.
#[inline]
pub(super) fn is_scalar(code: u8) -> bool {
    // A list asks this of every item, and a table answers in a third of the instructions.
    static ANSWERS: [bool; 256] = {
        let (mut answers, mut code) = ([false; _], 0);
        while code <= BitVector32 {
            answers[code as usize] = !matches!(code, NullSequence | DBNullSequence | Other);
            code += 1;
        }
        answers
    };
    ANSWERS[usize::from(code)]
}
