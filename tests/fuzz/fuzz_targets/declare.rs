//! Any bytes, as a DECLARE model. Its two readings differ only if a condition is not decided.

#![no_main]

use stabcert_formats::declare::{Declared, STRENGTHEN};
use stabcert_formats::{Goal, Language, Pool, Reader, Source, decode_text};
use stabcert_fuzz::LIMITS;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let source = Source::new(Language::Declare, decode_text(bytes));
    let mut pool = Pool::new(LIMITS);
    let mut reader = Reader::new(&mut pool);
    let lenient = match reader.read_goal(&source, &Goal::default(), &[]) {
        Ok(lenient) => lenient,
        Err(error) => return assert!(error.to_string().contains(&error.message)),
    };
    let Ok(strict) = reader.read_goal(&source, &Goal::default(), &[STRENGTHEN.into()]) else {
        return;
    };
    let Declared { process, symbols, undecided, .. } = lenient.details().unwrap();
    assert!(if undecided.is_empty() {
        lenient.formula == strict.formula
    } else {
        !lenient.warnings.is_empty()
    });
    assert_eq!([lenient.formula, lenient.assumption].map(|root| pool.scope(root)), [0, 0]);
    for (attribute, ladder) in &symbols.thresholds {
        ladder
            .keys()
            .for_each(|&it| assert!(process.domains[attribute].value(Some(it), None).len() < 8192));
    }
});
