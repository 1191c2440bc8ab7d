//! The TextMate grammar keeps up with the language.

use std::fs;

use serde_json::Value;
use stabcert::Problem;
use stabcert_tests::project;

#[test]
fn the_keywords_of_the_grammar_are_those_of_the_reader() {
    let grammar: Value =
        serde_json::from_slice(&fs::read(project("docs/stab.tmLanguage.json")).unwrap()).unwrap();
    let patterns = grammar["patterns"].as_array().unwrap().iter();
    let words = patterns
        .filter(|it| it["name"].as_str().is_some_and(|name| name.starts_with("keyword.control")));
    let words = Vec::from_iter(words.flat_map(|it| {
        let list = it["match"].as_str().unwrap().split_once("(?:").unwrap().1;
        list.split_once(')').unwrap().0.split('|')
    }));
    assert!(words.len() > 15);
    for word in words.into_iter().filter(|&word| word != "in") {
        assert!(Problem::parse(&format!("input {word}\nclaim c: true")).is_err(), "{word}");
    }
}
