//! Any bytes, as an archive to unpack. Whatever is stored verifies.

#![no_main]

use stabcert_corpus::Corpus;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let folder = tempfile::tempdir().unwrap();
    let corpus = Corpus::deferred(&folder, |_| "any".into()).unwrap().limits(stabcert_fuzz::LIMITS);
    let transfer = corpus.unpack(bytes, "input".as_ref());
    let audit = corpus.verify(&|_, _| {}).unwrap();
    assert!(audit.faults.is_empty(), "{audit:?}");
    assert!(transfer.ok().is_none_or(|transfer| transfer.new == audit.certificates));
});
