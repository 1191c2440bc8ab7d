//! Claims about words: all widths with a certificate, beside z3 at width 64 alone.

use std::collections::HashMap;
use std::path::Path;
use std::process::Command;
use std::time::Duration;
use std::{fs, io};

use stabcert_tests::stabcert;

use crate::measure::measure;

/// Prints a row for each folder. A run of z3 without an answer counts as the limit.
pub fn run(folders: &[String], seconds: u64, scratch: &Path) -> io::Result<()> {
    let (limit, certificate) = (Duration::from_secs(seconds), scratch.join("proof.cert"));
    let prove =
        |file: &Path| measure(stabcert().arg("prove").arg(file).arg("-o").arg(&certificate), limit);
    let (trivial, fixed) = (scratch.join("trivial.bv"), scratch.join("fixed.smt2"));
    fs::write(&trivial, "x = x")?;
    let floor = prove(&trivial)?.ok_or(io::Error::other("`x = x` is not proved"))?.seconds;
    println!("| problems | decided | median ms | over `x = x` | over z3 at width 64 |");
    println!("| --- |{}", " ---: |".repeat(4));
    for folder in folders {
        let files = fs::read_dir(folder)?.map(|entry| Ok(entry?.path()));
        let files = files.collect::<io::Result<Vec<_>>>()?;
        let (mut times, mut logarithms) = (Vec::new(), Vec::new());
        for file in &files {
            let Some(ours) = prove(file)? else { continue };
            times.push(ours.seconds);
            if let Some(script) = at_width_64(&fs::read_to_string(file)?) {
                fs::write(&fixed, script)?;
                let theirs = measure(Command::new("z3").arg(&fixed), limit)?;
                let agree = ours.satisfiable || theirs.as_ref().is_none_or(|it| !it.satisfiable);
                assert!(agree, "the tools disagree on {}", file.display());
                logarithms
                    .push((ours.seconds / theirs.map_or(seconds as f64, |it| it.seconds)).ln());
            }
        }
        times.sort_by(f64::total_cmp);
        let median = times.get(times.len() / 2).copied().unwrap_or(f64::NAN);
        let mean = (logarithms.iter().sum::<f64>() / logarithms.len() as f64).exp();
        let ratio = if logarithms.is_empty() { "n/a".into() } else { format!("{mean:.3}") };
        let (decided, all, milliseconds) = (times.len(), files.len(), 1000.0 * median);
        println!(
            "| {folder} | {decided} of {all} | {milliseconds:.1} | {:.1} | {ratio} |",
            median / floor
        );
    }
    Ok(())
}

/// A script with `Int` constants as widths in plain SMT-LIB, with 64 for the first, 128 for the
/// second, and so on. Other files have no such form.
fn at_width_64(text: &str) -> Option<String> {
    let code = Vec::from_iter(text.lines().filter_map(|line| line.split(';').next())).join(" ");
    let code = code.replace('(', " ( ").replace(')', " ) ");
    let (mut sizes, mut open) = (HashMap::new(), vec![Vec::<String>::new()]);
    for token in code.split_whitespace() {
        let item = match token {
            "(" => {
                open.push(Vec::new());
                continue;
            }
            ")" => list(&open.pop()?, &mut sizes),
            _ => sizes.get(token).map_or(token.into(), i64::to_string),
        };
        open.last_mut()?.push(item);
    }
    (!sizes.is_empty() && !code.contains("PBitVec")).then(|| open.concat().join("\n"))
}

fn list(items: &[String], sizes: &mut HashMap<String, i64>) -> String {
    let items = Vec::from_iter(items.iter().map(String::as_str));
    let numbers = Vec::from_iter(items.iter().skip(1).filter_map(|item| item.parse::<i64>().ok()));
    match (&items[..], &numbers[..]) {
        (["declare-const", name, "Int"] | ["declare-fun", name, "()", "Int"], _) => {
            sizes.insert(name.to_string(), 64 * (1 + sizes.len() as i64));
            String::new()
        }
        (["set-logic", _], _) => "(set-logic QF_BV)".into(),
        (["set-option", ..], _) => String::new(),
        (["+", _, _], [a, b]) => (a + b).to_string(),
        (["-", _, _], [a, b]) => (a - b).to_string(),
        (["*", _, _], [a, b]) => (a * b).to_string(),
        (["<", _, _], [a, b]) | ([">", _, _], [b, a]) => (a < b).to_string(),
        (["<=", _, _], [a, b]) | ([">=", _, _], [b, a]) => (a <= b).to_string(),
        (["int_to_pbv", width, value], _) => format!("(_ bv{value} {width})"),
        (["_", value, width], _)
            if value.strip_prefix("bv").is_some_and(|it| sizes.contains_key(it)) =>
        {
            format!("(_ bv{} {width})", sizes[&value[2..]])
        }
        ([name @ ("pextract" | "pzero_extend" | "psign_extend"), indices @ .., word], _) => {
            format!("((_ {} {}) {word})", &name[1..], indices.join(" "))
        }
        _ => format!("({})", items.join(" ")),
    }
}
