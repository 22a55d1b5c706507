//! Numbers by value, whatever their spelling.

/// Whether two texts are the same decimal number, exactly: `1E+2` is `100`, and `-0` is `0`.
pub(super) fn same_decimal(left: &str, right: &str) -> bool {
    normalize(left).is_some_and(|left| Some(left) == normalize(right))
}

/// The sign, the digits without outer zeros, and the power of ten that they are multiplied by.
fn normalize(text: &str) -> Option<(bool, String, i64)> {
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
    let (mantissa, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = [whole, fraction].concat();
    if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let trailing_zeros = digits.len() - digits.trim_end_matches('0').len();
    let power = i64::from(exponent.parse::<i32>().ok()?) + trailing_zeros as i64;
    Some(match digits.trim_matches('0') {
        "" => (false, String::new(), 0),
        digits => (text.starts_with('-'), digits.to_owned(), power - fraction.len() as i64),
    })
}

/// Whether `text` reads back as `value`. Any NaN will do for a NaN; zero keeps its sign.
pub(super) fn is_double(text: &str, value: f64) -> bool {
    text.parse().is_ok_and(|read| same_bits(read, value))
}

/// As [`is_double`], at single width.
pub(super) fn is_float(text: &str, value: f32) -> bool {
    text.parse::<f32>().is_ok_and(|read| same_bits(read.into(), value.into()))
}

fn same_bits(left: f64, right: f64) -> bool {
    left.to_bits() == right.to_bits() || left.is_nan() && right.is_nan()
}
