//! Any bytes, as a circuit in either form. Whatever is accepted must print as the same problem.

#![no_main]

use stabcert_formats::{Diagnostic, Id, Language, Limits, Pool, Reader, Source};
use stabcert_fuzz::LIMITS;

/// The id and the statement of the last property.
fn read(bytes: &[u8], limits: Limits) -> Result<Option<(Id, String)>, Diagnostic> {
    let (source, mut pool) = (Source::decode(Language::Aiger, bytes, limits)?, Pool::new(limits));
    let goal = source.list_goals(&mut pool.budget)?.pop().expect("a source has a goal");
    let problem = Reader::new(&mut pool).read_goal(&source, &goal, &[])?;
    assert_eq!(pool.scope(problem.formula), 0);
    Ok(problem.id(&pool).ok().zip(problem.statement(&pool).ok()))
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| match read(bytes, LIMITS) {
    Ok(Some((id, text))) => {
        let again = read(text.as_bytes(), Limits::default());
        assert_eq!(again, Ok(Some((id, text))));
    }
    Ok(None) => {}
    Err(error) => assert!(error.to_string().contains(&error.message)),
});
