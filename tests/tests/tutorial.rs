//! Runs the commands of the docs, and compares what they print.

#![cfg(unix)]

use std::process::Command;
use std::{env, fs};

use stabcert_tests::{Finished, Run, binary, project};

/// The commands of a page's `console` blocks, each with the lines below it. `> ` continues a command.
fn transcript(page: &str) -> Vec<(String, Vec<&str>)> {
    let mut commands = Vec::<(String, Vec<&str>)>::new();
    for line in page
        .split("```console\n")
        .skip(1)
        .flat_map(|block| block.lines().take_while(|line| *line != "```"))
    {
        match (line.strip_prefix("$ "), line.strip_prefix(">"), commands.last_mut()) {
            (Some(command), ..) => commands.push((command.into(), Vec::new())),
            (_, Some(more), Some((command, _))) => {
                *command += &format!("\n{}", more.strip_prefix(' ').unwrap_or(more))
            }
            (.., last) => last.expect("output follows a command").1.push(line),
        }
    }
    commands
}

/// Whether the text is the pattern, in which `…` stands for anything.
fn matches(pattern: &str, text: &str) -> bool {
    match pattern.split_once('…') {
        None => pattern == text,
        Some((head, tail)) => text.strip_prefix(head).is_some_and(|rest| {
            (0..=rest.len())
                .any(|skipped| rest.get(skipped..).is_some_and(|rest| matches(tail, rest)))
        }),
    }
}

fn follows(page: &str) {
    let (scratch, text) =
        (tempfile::tempdir().unwrap(), fs::read_to_string(project(page)).unwrap());
    Command::new("cp").arg("-R").arg(project("examples")).arg(scratch.path()).run().exits(0);
    let folder = binary("stabcert").parent().unwrap().to_path_buf();
    let path = env::join_paths(
        [folder].into_iter().chain(env::split_paths(&env::var_os("PATH").unwrap())),
    )
    .unwrap();
    let commands = transcript(&text);
    assert!(!commands.is_empty());
    for (command, expected) in commands {
        let mut shell = Command::new("sh");
        shell
            .args(["-c", &format!("exec 2>&1\n{command}")])
            .current_dir(&scratch)
            .env("PATH", &path);
        let Finished { code, out, .. } = shell.run();
        assert!(
            matches(&expected.join("\n"), out.trim_end()),
            "{page}: `{command}` printed\n{out}"
        );
        assert!(code == Some(0) || !expected.is_empty(), "{page}: `{command}` failed");
    }
}

#[test]
fn the_tutorial() {
    follows("docs/tutorial.md");
}

#[test]
fn the_readme() {
    follows("README.md");
}

#[test]
fn the_page_on_exports() {
    follows("docs/exports.md");
}

#[test]
fn the_page_on_ltlf() {
    follows("docs/ltlf.md");
}

#[test]
fn the_page_on_declare() {
    follows("docs/declare.md");
}

#[test]
fn the_page_on_rewrites() {
    follows("docs/rewrites.md");
    follows("docs/classes.md");
}

#[test]
fn the_modelling_guide() {
    follows("docs/modelling.md");
}

#[test]
fn the_page_on_words() {
    follows("docs/words.md");
}

#[test]
fn the_page_on_sizes() {
    follows("docs/sizes.md");
}
