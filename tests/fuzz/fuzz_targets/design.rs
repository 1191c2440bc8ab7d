//! The reader of designs.

#![no_main]

use stabcert_formats::{Budget, Language, Pool, Reader, Source};
use stabcert_fuzz::LIMITS;

// Whatever is accepted must give closed formulas, and whatever is not must get a message.
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let read = || {
        let mut source = Source::decode(Language::Design, bytes, LIMITS)?;
        source.load(None, LIMITS)?;
        for goal in source.list_goals(&mut Budget::new(LIMITS))? {
            let mut pool = Pool::new(LIMITS);
            let problem = Reader::new(&mut pool).read_goal(&source, &goal, &[])?;
            assert_eq!([problem.formula, problem.assumption].map(|root| pool.scope(root)), [0, 0]);
        }
        Ok::<_, stabcert_formats::Diagnostic>(())
    };
    if let Err(error) = read() {
        assert!(error.to_string().contains(&error.message));
    }
});
