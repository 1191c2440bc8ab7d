//! Any bytes, as a file for the LTLf reader.

#![no_main]

use stabcert_formats::Language;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| stabcert_fuzz::read_and_print(Language::Ltlf, bytes));
