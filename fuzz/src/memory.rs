//! The memory bound that every check applies.

use wireproof::{Limits, Options, Profile};

/// Small limits, so that a fuzzer reaches them and runs fast.
pub fn options(profile: Profile) -> Options {
    let mut limits = Limits::default();
    limits.max_depth = 64;
    limits.max_output = MAX_OUTPUT;
    Options::new(profile, limits)
}

/// Enough to make the inflater's window slide.
pub const MAX_OUTPUT: u64 = 300 << 10;
/// Covers fixed buffers, such as an inflater's window, and output up to the limit.
const FIXED_ALLOWANCE: u64 = 8 * MAX_OUTPUT;
const BYTES_PER_INPUT_BYTE: u64 = 128;

/// Runs `work`, and panics if its peak heap use is more than `input_length` bytes can justify.
pub fn bounded<T>(input_length: usize, work: impl FnOnce() -> T) -> T {
    let mut result = None;
    let peak = allocation_counter::measure(|| result = Some(work())).bytes_max;
    let allowed = FIXED_ALLOWANCE + BYTES_PER_INPUT_BYTE * input_length as u64;
    assert!(peak <= allowed, "{input_length} bytes of input used {peak} bytes of memory");
    result.expect("measure runs its closure")
}
