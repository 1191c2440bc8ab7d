//! The numbers and lines of an AIGER file.

use crate::read::frontend::{Fault, Parsed};

pub(super) struct Scanner<'a> {
    bytes: &'a [u8],
    /// The next byte.
    pub at: usize,
}

impl<'a> Scanner<'a> {
    pub fn new(bytes: &'a [u8], at: usize) -> Self {
        Self { bytes, at }
    }

    pub fn rest(&self) -> &'a [u8] {
        &self.bytes[self.at..]
    }

    /// Passes over blanks, and shows the byte after them.
    pub fn peek(&mut self) -> Option<u8> {
        while let Some(b' ' | b'\t' | b'\r') = self.rest().first() {
            self.at += 1;
        }
        self.rest().first().copied()
    }

    pub fn has_number(&mut self) -> bool {
        self.peek().is_some_and(|byte| byte.is_ascii_digit())
    }

    /// A decimal number, and its place.
    pub fn number(&mut self, what: &str) -> Parsed<(u32, usize)> {
        if !self.has_number() {
            return Err(self.expected(what));
        }
        let (start, mut value) = (self.at, 0_u32);
        while let Some(digit @ b'0'..=b'9') = self.rest().first() {
            let longer = value.checked_mul(10).and_then(|it| it.checked_add((digit - b'0').into()));
            value = longer.ok_or_else(|| Fault(start, "a number must be below 2^32".into()))?;
            self.at += 1;
        }
        Ok((value, start))
    }

    /// A number of the binary form: seven bits in each byte, from the least significant up.
    pub fn delta(&mut self) -> Option<u64> {
        let mut value = 0;
        for shift in [0, 7, 14, 21, 28] {
            let byte = *self.rest().first()?;
            self.at += 1;
            value |= u64::from(byte & 0x7F) << shift;
            if byte < 0x80 {
                return Some(value);
            }
        }
        Some(u64::MAX)
    }

    pub fn end_line(&mut self) -> Parsed<()> {
        match self.peek() {
            Some(b'\n') => self.at += 1,
            Some(_) => return Err(self.expected("the end of the line")),
            None => {}
        }
        Ok(())
    }

    /// What is left of the line, without the blanks around it.
    pub fn line(&mut self) -> &'a [u8] {
        let line = self.rest().split_inclusive(|&byte| byte == b'\n').next().unwrap_or_default();
        self.at += line.len();
        line.trim_ascii()
    }

    pub fn expected(&self, what: &str) -> Fault {
        let message = match self.rest() {
            [] => format!("the file ends before {what}; it is cut short, or its header is wrong"),
            _ => format!("expected {what}"),
        };
        Fault(self.at, message)
    }
}
