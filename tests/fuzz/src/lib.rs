//! What the fuzz targets share: small limits, and the oracles.

pub mod oracle;

use stabcert_formats::{Language, Limits, Pool, Problem, Reader, decode_text};

/// Limits under which one input takes milliseconds.
pub const LIMITS: Limits =
    Limits { file_mib: 1, depth: 200, expansion: 20_000, memory_mib: 8, work: 300_000 };

/// Reads a file. Whatever is accepted must print as a text with the same formulas and id, and
/// whatever is not must get a message.
pub fn read_and_print(language: Language, bytes: &[u8]) {
    let mut pool = Pool::new(LIMITS);
    let problem = match Reader::new(&mut pool).read(language, &decode_text(bytes)) {
        Ok(problem) => problem,
        Err(error) => return assert!(error.to_string().contains(&error.message)),
    };
    let roots = |problem: &Problem| [problem.formula, problem.assumption];
    assert_eq!(roots(&problem).map(|root| pool.scope(root)), [0, 0]);
    if problem.meaning.reading().is_some() {
        // A foreign text is stated in brackets, which are for people.
        return;
    }
    let (Ok(text), Ok(id)) = (problem.statement(&pool), problem.id(&pool)) else { return };
    let roomy = Limits { depth: 2_000, ..Limits::default() };
    let mut other = Pool::new(roomy);
    match Reader::new(&mut other).read(language, &text) {
        Ok(again) => assert_eq!(again.id(&other), Ok(id), "{text}"),
        // The printer may move a constant of the largest size across a comparison.
        Err(error) => return assert!(error.message.contains("overflow"), "{text}\n{error}"),
    }
    pool.budget.limits = roomy;
    if let Ok(again) = Reader::new(&mut pool).read(language, &text) {
        assert_eq!(roots(&again), roots(&problem), "{text}");
    }
}
