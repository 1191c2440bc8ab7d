//! A strict LRAT checker, since Debian packages none. It shares nothing with `stabcheck`.

use std::collections::{BTreeMap, BTreeSet};

fn numbers(line: &str) -> Vec<i64> {
    line.split(' ').filter_map(|word| word.parse().ok()).collect()
}

/// Accepts only lemmas in rising order, whose hints are unit up to a last one that is false.
pub fn check(dimacs: &str, lrat: &str) -> Result<(), String> {
    let mut lines = dimacs.lines().filter(|line| !line.starts_with('c')).map(numbers);
    let header = lines.next().ok_or("no header")?;
    let clause = |line: Vec<i64>| Vec::from_iter(line.into_iter().take_while(|&l| l != 0));
    let mut clauses = BTreeMap::from_iter((1..).zip(lines.map(clause)));
    if clauses.len() as i64 != header[1] {
        return Err("the header miscounts the clauses".into());
    }
    for line in lrat.lines() {
        let (all, fail) = (numbers(line), |flaw| Err(format!("{flaw}: {line}")));
        let [lemma, hints, []] = Vec::from_iter(all[1..].split(|&n| n == 0))[..] else {
            return fail("malformed");
        };
        let mut falsified = BTreeSet::from_iter(lemma.iter().copied());
        for (position, hint) in hints.iter().enumerate() {
            let Some(clause) = clauses.get(hint) else { return fail("no such clause") };
            let open = Vec::from_iter(clause.iter().filter(|l| !falsified.contains(l)));
            match (&open[..], position + 1 == hints.len()) {
                ([], true) => {}
                ([unit], false) if falsified.insert(-**unit) => {}
                _ => return fail("a hint is out of place"),
            }
        }
        if hints.is_empty() || clauses.range(all[0]..).next().is_some() {
            return fail("no hints, or an old number");
        }
        clauses.insert(all[0], lemma.into());
    }
    if clauses.values().flatten().any(|literal| literal.abs() > header[0]) {
        return Err("the header miscounts the variables".into());
    }
    clauses.values().last().filter(|last| last.is_empty()).map(drop).ok_or("no empty clause".into())
}

#[test]
fn the_checker_is_strict() {
    let dimacs = "p cnf 2 3\n1 0\n-1 2 0\n-2 0\n";
    assert_eq!(check(dimacs, "4 0 1 2 3 0"), Ok(()));
    for flawed in ["4 0 2 3 0", "4 0 1 1 2 3 0", "4 0 1 2 3 1 0", "4 0 1 2 0", "4 2 0 1 2 0"] {
        assert!(check(dimacs, flawed).is_err(), "{flawed}");
    }
}
