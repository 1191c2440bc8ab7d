//! Decimal numbers, exactly.

use std::fmt;

/// The decimals that a number may have.
const DECIMALS: u32 = 18;

/// A number below 10^19 with up to 18 decimals. There is room for one more decimal, so that some
/// number lies between any two that can be written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Number(pub(super) i128);

impl Number {
    pub(super) const ONE: i128 = 10i128.pow(DECIMALS + 1);

    /// Reads a text such as `12`, `-0.5` or `1.5E3`.
    pub fn parse(text: &str) -> Option<Self> {
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let digits = [whole, fraction].concat().parse::<i128>().ok();
        let digits = digits.filter(|_| fraction.bytes().all(|byte| byte.is_ascii_digit()))?;
        let shift = (DECIMALS.checked_add_signed(exponent.parse().ok()?)?)
            .checked_sub(fraction.len().try_into().ok()?)?;
        let units = digits.checked_mul(10i128.checked_pow(shift.checked_add(1)?)?)?;
        (units.unsigned_abs() < 10u128.pow(38)).then_some(Self(units))
    }

    /// The number in whole billionths: of seconds, the nanoseconds.
    pub fn billionths(self) -> i128 {
        self.0 / (Self::ONE / 1_000_000_000)
    }
}

impl fmt::Display for Number {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let (sign, size) = (if self.0 < 0 { "-" } else { "" }, self.0.abs());
        let digits = format!("{}.{:019}", size / Self::ONE, size % Self::ONE);
        write!(out, "{sign}{}", digits.trim_end_matches('0').trim_end_matches('.'))
    }
}
