//! Exit statuses other than success.

/// A property fails.
pub const FAILS: u8 = 1;
/// Bad input or usage.
pub const REFUSED: u8 = 2;
/// Nothing fails, but a verdict is `unknown`.
pub const UNKNOWN: u8 = 3;
