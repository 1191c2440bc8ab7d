//! Each subcommand of `corpus`.

use crate::*;

/// A corpus `c` with a refutation and a model, and their ids.
fn stocked() -> (Desk, String, String) {
    let desk = Desk::new();
    let (proof, model) = (desk.certify("proof.cert", CHAIN), desk.certify("model.cert", "P"));
    desk.run("corpus --dir c add proof.cert --tag a --tag b").exits(0);
    desk.run("corpus --dir c add model.cert --tag a --name simple").exits(0);
    (desk, proof, model)
}

#[test]
fn add_carries_on_past_what_it_refuses() {
    let (desk, proof, _) = stocked();
    desk.write("junk.cert", "junk");
    let added = desk.run("corpus --dir c add junk.cert absent.cert proof.cert");
    assert!(added.err.starts_with("junk.cert: rejected: not a certificate"), "{added:?}");
    assert!(added.err.contains("\nabsent.cert: "), "{added:?}");
    assert_eq!(added.exits(1), format!("{proof}  known     proof.cert\n"));
    assert_eq!(desk.json("corpus --dir c verify", 0)["certificates"], 2);
}

#[test]
fn list_filters() {
    let (desk, proof, model) = stocked();
    desk.write("same.stab", format!("// laid out otherwise\n{}", CHAIN.replace('i', "k")));
    desk.write("other.stab", "Q");
    desk.run(&format!("corpus --dir c tag {} late", &model[..6])).exits(0);
    for (filter, expected) in [
        ("", vec![&proof, &model]),
        ("--verdict unsat", vec![&proof]),
        ("--verdict valid", vec![]),
        ("--class propositional", vec![&model]),
        ("--tag a", vec![&proof, &model]),
        ("--tag a --tag late", vec![&model]),
        ("--tag b --verdict sat", vec![]),
        ("--problem same.stab", vec![&proof]),
        ("--problem other.stab", vec![]),
    ] {
        let listed = ids(&desk.run(&format!("corpus --dir c list {filter}")).exits(0));
        assert_eq!(listed, expected.into_iter().cloned().collect(), "{filter}");
    }
    let problem = Problem::parse("P").unwrap().id().unwrap().to_string();
    let expected = json!([{
        "id": model, "claim": "satisfiable", "class": "propositional", "problem": problem,
        "names": ["simple"], "tags": ["a", "late"],
    }]);
    assert_eq!(desk.json("corpus --dir c list --verdict sat", 0), expected);
}

#[test]
fn get_and_show_take_a_prefix() {
    let (desk, proof, _) = stocked();
    desk.run(&format!("corpus --dir c get {} -o out.cert", &proof[..6])).exits(0);
    assert_eq!(desk.read("out.cert"), desk.read("proof.cert"));
    let shown = desk.run(&format!("corpus --dir c show {}", &proof[..6])).exits(0);
    assert!(shown.starts_with(&format!("certificate {proof}\nverdict     UNSATISFIABLE\n")));
    assert!(shown.ends_with(&format!("tag         b\n\n{CHAIN}\n")), "{shown}");
    assert_eq!(desk.json(&format!("corpus --dir c show {proof}"), 0)["statement"], CHAIN);
}

#[test]
fn damage_and_loss_are_named_withheld_and_repaired() {
    let (desk, proof, model) = stocked();
    let root = desk.run("corpus --dir c root").exits(0);
    desk.write(stored("c", &proof), desk.read("model.cert"));
    fs::remove_file(desk.path(stored("c", &model))).unwrap();
    let report = desk.run("corpus --dir c verify").exits(1);
    assert!(report.starts_with("FAILED"), "{report}");
    assert!(report.contains(&format!("{proof}.cert: damaged")), "{report}");
    assert!(report.contains(&format!("{model}.cert: missing")), "{report}");
    for command in [format!("get {proof} -o out"), format!("show {proof}"), "pack -o out".into()] {
        assert!(desk.refusal(&format!("corpus --dir c {command}")).contains(".cert: "));
        assert!(!desk.path("out").exists());
    }
    assert!(desk.refusal("corpus --dir c list").contains("missing"));
    assert!(desk.run("corpus --dir c add proof.cert model.cert").exits(0).contains("repaired"));
    let report = desk.run(&format!("corpus --dir c verify --root {root}")).exits(0);
    assert_eq!(report, format!("VERIFIED 2 certificates\nroot {root}"));
}

#[test]
fn the_root_shows_a_removal_that_left_no_trace() {
    let (desk, proof, _) = stocked();
    let root = desk.run("corpus --dir c root").exits(0);
    desk.shell(&format!("find c -name '*{proof}*' -delete")).exits(0);
    desk.run("corpus --dir c verify").exits(0);
    let report = desk.run(&format!("corpus --dir c verify --root {root}")).exits(1);
    assert!(report.contains(&format!(", not {root}")), "{report}");
}

#[test]
fn a_pack_travels_through_a_pipe_unchanged() {
    let (desk, ..) = stocked();
    desk.shell("stabcert corpus --dir c pack -o - | stabcert corpus --dir d unpack -").exits(0);
    desk.run("corpus --dir c pack -o c.tar").exits(0);
    desk.run("corpus --dir d pack -o d.tar").exits(0);
    assert_eq!(desk.read("c.tar"), desk.read("d.tar"));
    desk.write("cut.tar", &desk.read("c.tar")[..2048]);
    assert!(desk.refusal("corpus --dir e unpack cut.tar").contains("cut.tar: incomplete"));
}

#[test]
fn mistakes_are_named() {
    let (desk, ..) = stocked();
    desk.write("later/FORMAT", "stabcert corpus 7\n");
    for (words, message) in [
        ("--dir typo list", "typo: not a corpus"),
        ("--dir . add proof.cert", ".: not a corpus: it has files"),
        ("--dir later verify", "later/FORMAT: corpus version 7 is from a later release"),
        ("--dir c get xyz", "c: \"xyz\" is not an id"),
        ("--dir c get 00000000", "c: no certificate's id starts with 00000000"),
        ("--dir c pack -o c/FORMAT", "c/FORMAT: this is in the corpus"),
        ("--dir c unpack proof.cert", "proof.cert: not an archive"),
        ("--dir typo merge c absent", "absent: not a corpus"),
    ] {
        let said = desk.refusal(&format!("corpus {words}"));
        assert!(said.starts_with(message), "{words}: {said}");
    }
    assert!(!desk.path("typo").exists());
}

#[test]
#[ignore = "needs tar"]
fn tar_extracts_a_pack_to_a_corpus() {
    let (desk, ..) = stocked();
    desk.shell("stabcert corpus --dir c pack -o c.tar; mkdir d; tar -xf c.tar -C d").exits(0);
    assert_eq!(desk.json("corpus --dir d list", 0), desk.json("corpus --dir c list", 0));
    assert_eq!(desk.root("d"), desk.root("c"));
}

#[test]
#[ignore = "needs git"]
fn git_merges_two_copies_although_told_to_convert_line_ends() {
    let (desk, ..) = stocked();
    desk.certify("lines.cert", r"(P \/ Q) /\ abcdefghij");
    assert!(desk.read("lines.cert").contains(&b'\n'));
    let script = "
        git() { command git -c user.name=test -c user.email=test@example.invalid \"$@\"; }
        keep() { git -C $1 add -A; git -C $1 commit -m $2; }
        git -C c init; echo '* text eol=crlf' > c/.gitattributes; keep c first; git clone c d
        stabcert corpus --dir c add lines.cert --tag here; keep c here
        stabcert corpus --dir d add lines.cert proof.cert --tag there; keep d there
        git -C d pull --no-rebase --no-edit; git clone d e
        stabcert corpus --dir e list --tag here --tag there | grep lines.cert";
    desk.shell(script).exits(0);
    assert!(desk.read("e/FORMAT").ends_with(b"\r\n"));
    assert_eq!(desk.root("e"), desk.root("c"));
}

#[test]
fn the_folder_and_the_limits_may_follow_the_command() {
    let (desk, ..) = stocked();
    assert_eq!(desk.json("corpus list --dir c", 0), desk.json("corpus --dir c list", 0));
    assert!(desk.refusal("corpus add proof.cert --dir c --max-work 1").contains("--max-work"));
    let finished = desk.run("corpus list");
    assert!(finished.err.contains("--dir"), "{finished:?}");
    finished.exits(2);
}

#[test]
fn a_failure_leaves_no_empty_corpus() {
    let (desk, ..) = stocked();
    desk.run("corpus --dir c pack -o c.tar").exits(0);
    desk.write("cut.tar", &desk.read("c.tar")[..1100]);
    desk.write("junk", "junk");
    for command in ["unpack junk", "unpack cut.tar", "add junk", "add absent"] {
        desk.refusal(&format!("corpus --dir new/d {command}"));
        assert!(!desk.path("new").exists(), "{command}");
    }
}

#[test]
fn an_empty_folder_is_an_empty_shard() {
    let (desk, ..) = stocked();
    desk.write("seen/Thumbs.db", "");
    fs::create_dir(desk.path("empty")).unwrap();
    desk.run("corpus --dir d merge empty c seen").exits(0);
    assert_eq!(desk.root("d"), desk.root("c"));
    assert_eq!(fs::read_dir(desk.path("empty")).unwrap().count(), 0);
    desk.run("corpus --dir none merge empty").exits(0);
    assert_eq!(desk.json("corpus --dir none verify", 0)["certificates"], 0);
    assert!(desk.refusal("corpus --dir d merge .").starts_with(".: not a corpus"));
}

#[test]
fn what_file_managers_leave_behind_is_no_fault() {
    let (desk, proof, _) = stocked();
    let root = desk.root("c");
    desk.write(format!("c/certificates/{}/Thumbs.db", &proof[..3]), "");
    desk.write("c/labels/Desktop.ini", "");
    assert_eq!(desk.root("c"), root);
}

#[test]
#[ignore = "needs GNU tar and gzip"]
fn unpack_reads_what_tar_and_gzip_write() {
    let (desk, proof, _) = stocked();
    desk.write("c/labels/desktop.ini", "");
    desk.write("c/README", "notes");
    let far = "far".repeat(40);
    for make in [
        "stabcert corpus --dir c pack -o - | gzip",
        "tar -c -C c .",
        "tar -cz --format=pax c",
        "(cd c; find . -type f | sort -r | tar -c -T -)",
        "(cd c; tar -c --mtime=@0 FORMAT labels certificates)",
        &format!("cp -r c {far}; tar -c {far}"),
    ] {
        desk.shell(&format!("rm -rf d; {make} >x; stabcert corpus --dir d unpack x")).exits(0);
        assert_eq!(desk.json("corpus --dir d list", 0), desk.json("corpus --dir c list", 0));
    }
    let whole = desk.read("x");
    let end = whole.iter().rposition(|&byte| byte != 0).unwrap().next_multiple_of(512);
    desk.write("cut", &whole[..end]);
    assert!(desk.refusal("corpus --dir e unpack cut").contains("cut: incomplete"));
    desk.shell(&format!("rm {}; tar -cf x c", stored("c", &proof))).exits(0);
    assert!(desk.refusal("corpus --dir e unpack x").contains(&format!("{proof}.cert): missing")));
}
