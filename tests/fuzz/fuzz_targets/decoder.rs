//! Any bytes, as a certificate for the decoder. What it accepts has one encoding.

#![no_main]

use stabcert_formats::{Budget, certificate::Certificate};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    match Certificate::decode(bytes, &mut Budget::new(stabcert_fuzz::LIMITS)) {
        Ok(certificate) => assert_eq!(certificate.encode(), bytes),
        Err(error) => assert!(!error.to_string().is_empty()),
    }
});
