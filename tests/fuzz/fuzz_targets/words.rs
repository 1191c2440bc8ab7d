//! Any bytes, as a file for both readers of words. After each `@` comes a request.

#![no_main]

use stabcert_formats::certificate::{Claim, Model};
use stabcert_formats::words::Words;
use stabcert_formats::{Budget, Diagnostic, Language, Pool, Reader, Source, decode_text};
use stabcert_fuzz::LIMITS;

/// Whatever is accepted must give closed formulas, and must be judged in a model.
fn read(source: &Source, requests: &[String]) -> Result<(), Diagnostic> {
    for goal in source.list_goals(&mut Budget::new(LIMITS))? {
        let mut pool = Pool::new(LIMITS);
        let problem = Reader::new(&mut pool).read_goal(source, &goal, requests)?;
        assert_eq!([problem.formula, problem.assumption].map(|root| pool.scope(root)), [0, 0]);
        let words = problem.details::<Words>().expect("the goal is about words");
        let parameters = words.parameters.iter().copied().zip(2..).collect();
        let model = Model { parameters, ..Model::default() };
        let verdict = problem.meaning.judge(Claim::Satisfiable, &model, &mut Budget::new(LIMITS));
        assert_ne!(verdict, Ok(None));
    }
    Ok(())
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let parts = Vec::from_iter(decode_text(bytes).split('@').map(String::from));
    for language in [Language::Smtlib, Language::Identities] {
        if let Err(error) = read(&Source::new(language, &parts[0]), &parts[1..]) {
            assert!(error.to_string().contains(&error.message));
        }
    }
});
