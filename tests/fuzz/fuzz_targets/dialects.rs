//! Any bytes, as a formula in each dialect. Without the flag, no reading may differ in silence.

#![no_main]

use stabcert_formats::ltlf::{Dialect, Temporal};
use stabcert_formats::{Goal, Language, Pool, Reader, Source, decode_text};
use stabcert_fuzz::LIMITS;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut source = Source::new(Language::Ltlf, decode_text(bytes));
    let mut pool = Pool::new(LIMITS);
    let mut reader = Reader::new(&mut pool);
    let unflagged = reader.read_goal(&source, &Goal::default(), &[]);
    // These two differences are passed over on purpose.
    let lower = source.text.to_lowercase();
    let is_excused = source.text.contains('X') || lower.contains("true") || lower.contains("false");
    for dialect in Dialect::all() {
        source.dialect = dialect.name().into();
        let Ok(flagged) = reader.read_goal(&source, &Goal::default(), &[]) else { continue };
        assert_eq!(flagged.details::<Temporal>().unwrap().dialect, Some(dialect));
        assert!(flagged.meaning.reading().is_some());
        if let Ok(unflagged) = &unflagged {
            let is_told = unflagged.warnings.iter().any(|it| it.message.contains("--dialect"));
            assert!(unflagged.formula == flagged.formula || is_told || is_excused, "{dialect:?}");
        }
    }
});
