//! Selecting, limiting, resuming and sharding.

use std::process::{Child, Stdio};
use std::thread;
use std::time::Duration;

use crate::*;

/// Ten problems in `specs`. Two are one problem in texts that give different certificates.
fn specs() -> Desk {
    let desk = Desk::new();
    for number in 0..8 {
        let schema = [CHAIN, BROKEN_CHAIN][number % 2].replace('P', &format!("P{number}"));
        desk.write(format!("specs/{}/{number}.stab", number % 3), schema);
    }
    desk.write("specs/twin-a.ltlf", "a & !a");
    desk.write("specs/twin-b.ltlf", "((a) & !a)");
    desk
}

fn wait_for<T>(mut event: impl FnMut() -> Option<T>) -> T {
    let poll = |_| {
        thread::sleep(Duration::from_millis(10));
        event()
    };
    (0..30_000).find_map(poll).expect("it never happened")
}

/// The id of the process that a batch has started for this file.
#[cfg(target_os = "linux")]
fn prover_of(batch: &Child, file: &str) -> String {
    let parent = format!("PPid:\t{}\n", batch.id());
    let is_it = |process: &PathBuf| {
        let has = |name, text: &str| {
            fs::read_to_string(process.join(name)).is_ok_and(|all| all.contains(text))
        };
        has("status", &parent) && has("cmdline", &format!("--\0{file}"))
    };
    let find = || fs::read_dir("/proc").unwrap().flatten().map(|entry| entry.path()).find(is_it);
    wait_for(find).file_name().unwrap().display().to_string()
}

#[test]
fn a_bad_file_or_a_hard_one_costs_only_its_own_row() {
    let desk = Desk::new();
    desk.write("p/a-bad.stab", "P /\\ (");
    desk.write("p/b-hard.stab", ENDLESS);
    desk.write("p/deep/c.ltlf", "F a");
    desk.write("p/d.stab", CHAIN);
    desk.write("p/notes.txt", "not a problem");
    desk.write("p/.hidden/e.stab", "P");
    desk.shell("ln -s .. p/deep/loop; mkfifo p/pipe.stab").exits(0);
    let report = desk.json("batch p p/d.stab z-absent.stab --timeout 3", 1);
    let statuses = json!(["error", "unknown", "unsat", "sat", "error", "error"]);
    assert_eq!(column(&report, "status"), statuses, "{report}");
    let reasons = column(&report, "reason");
    assert!(reasons[0].as_str().unwrap().starts_with("p/a-bad.stab:1:"), "{reasons}");
    assert!(reasons[1].as_str().unwrap().contains("--timeout"), "{reasons}");
}

#[test]
fn the_flags_reach_each_prover() {
    let desk = Desk::new();
    desk.write("a.stab", r"((P \/ ~P))");
    desk.write("hard.stab", ENDLESS);
    let row = |words, code| desk.json(words, code)["results"][0].take();
    assert_eq!(row("batch a.stab --valid --expect unsat", 0)["claim"], "valid");
    assert_eq!(row("batch a.stab --expect unsat", 4)["claim"], "satisfiable");
    assert!(row("batch a.stab --max-depth 1", 1)["reason"].to_string().contains("--max-depth"));
    assert!(row("batch hard.stab --memory 1", 3)["reason"].to_string().contains("--memory"));
    let proved = desk.json("prove a.stab --valid --engine stab", 0);
    assert_eq!(row("batch a.stab --valid --engine stab", 0)["certificate"], proved["certificate"]);
}

#[cfg(target_os = "linux")]
#[test]
fn a_crash_costs_only_its_own_row() {
    let desk = Desk::new();
    desk.write("a.stab", ENDLESS);
    desk.write("b.stab", CHAIN);
    let mut batch = desk.command("batch . --jobs 1 --timeout 300 --json");
    let batch = batch.stdout(Stdio::piped()).spawn().unwrap();
    desk.shell(&format!("kill -KILL {}", prover_of(&batch, "./a.stab"))).exits(0);
    let report = serde_json::from_slice(&batch.wait_with_output().unwrap().stdout).unwrap();
    assert_eq!(column(&report, "status"), json!(["error", "unsat"]));
    assert!(column(&report, "reason")[0].to_string().contains("SIGKILL"), "{report}");
}

#[cfg(target_os = "linux")]
#[test]
fn a_killed_batch_leaves_no_prover_behind_and_resumes() {
    let desk = specs();
    desk.write("specs/hard.stab", ENDLESS);
    let mut batch = desk.command("batch specs --jobs 1 --timeout 900 --corpus c").spawn().unwrap();
    let command_line = format!("/proc/{}/cmdline", prover_of(&batch, "specs/hard.stab"));
    batch.kill().and_then(|()| batch.wait()).unwrap();
    wait_for(|| fs::read(&command_line).unwrap_or_default().is_empty().then_some(()));
    fs::remove_file(desk.path("specs/hard.stab")).unwrap();
    assert_eq!(desk.json("batch specs --corpus c", 0)["summary"]["reused"], 8);
    desk.run("batch specs --corpus single").exits(0);
    assert_eq!(desk.root("c"), desk.root("single"));
}

#[test]
fn a_journal_spares_all_that_is_unchanged() {
    let desk = Desk::new();
    desk.write("p/a.stab", CHAIN);
    desk.write("p/b.stab", "P");
    let batch = "batch p --jobs 1 --journal log";
    let reused = |flags: &str| column(&desk.json(&format!("{batch} {flags}"), 0), "reused");
    assert_eq!(reused(""), json!([false, false]));
    let log = desk.read("log");
    desk.write("log", &log[..log.len() - 9]);
    assert_eq!(reused(""), json!([true, false]));
    desk.write("p/a.stab", BROKEN_CHAIN);
    assert_eq!(reused(""), json!([false, true]));
    desk.write("log", String::from_utf8(desk.read("log")).unwrap().replace("\"sat", "\"unsat"));
    assert_eq!(reused(""), json!([false, false]));
    assert_eq!(reused("--corpus c"), json!([false, false]));
    fs::remove_dir_all(desk.path("c")).unwrap();
    assert_eq!(reused("--corpus c"), json!([false, false]));
}

#[test]
fn a_journal_survives_an_editor() {
    let saves: [fn(String) -> Vec<u8>; 3] = [
        |text| text.into(),
        |text| format!("\u{feff}{text}").into(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
    ];
    for save in saves {
        let desk = Desk::new();
        let reused = || column(&desk.json("batch . --journal log", 0), "reused");
        desk.write("a.stab", "P");
        assert_eq!(reused(), json!([false]));
        desk.write("log", save(String::from_utf8(desk.read("log")).unwrap().replace('\n', "\r\n")));
        desk.write("b.stab", "Q");
        assert_eq!([reused(), reused()], [json!([true, false]), json!([true, true])]);
    }
}

#[test]
fn to_expect_validity_is_to_ask_for_it() {
    let desk = Desk::new();
    desk.write("always.stab", r"P \/ ~P");
    desk.write("never.stab", r"P /\ ~P");
    for command in ["prove", "prove --valid", "batch"] {
        for (words, code) in [
            ("always.stab --expect valid", 0),
            ("always.stab --expect invalid", 4),
            ("never.stab --expect valid", 4),
            ("never.stab --expect invalid", 0),
        ] {
            assert!(desk.run(&format!("{command} {words}")).exits(code).contains("VALID"));
        }
    }
}

#[test]
fn a_journal_remembers_a_timeout_under_the_same_limit() {
    let desk = Desk::new();
    desk.write("hard.stab", ENDLESS);
    let reused = ["0.05", "0.05", "0.06"].map(|limit| {
        desk.json(&format!("batch . --journal log --timeout {limit}"), 3)["summary"]["reused"] == 1
    });
    assert_eq!(reused, [false, true, false]);
}

#[test]
fn shards_merged_in_any_order_give_the_root_of_a_single_run() {
    let desk = specs();
    desk.run("batch specs --corpus single --tag t").exits(0);
    assert_eq!(desk.json("corpus --dir single verify", 0)["certificates"], 10);
    let sizes = [1, 2, 3].map(|k| {
        let report = desk.json(&format!("batch specs --shard {k}/3 --corpus {k} --tag t"), 0);
        report["summary"]["total"].as_u64().unwrap()
    });
    assert!(sizes.iter().sum::<u64>() == 10 && !sizes.contains(&10), "{sizes:?}");
    let single = desk.json("corpus --dir single list --tag t", 0);
    for order in ["1 2 3", "1 3 2", "2 1 3", "2 3 1", "3 1 2", "3 2 1"] {
        let merged = order.replace(' ', "");
        desk.run(&format!("corpus --dir {merged} merge {order}")).exits(0);
        assert_eq!(desk.root(&merged), desk.root("single"));
        assert_eq!(desk.json(&format!("corpus --dir {merged} list"), 0), single);
    }
}

#[test]
fn a_file_keeps_its_shard_when_others_come_and_the_folder_moves() {
    let desk = specs();
    let shard = |folder: &str| {
        let files = column(&desk.json(&format!("batch {folder} --shard 1/2"), 0), "file");
        let names = files.as_array().unwrap().iter().map(|file| file.as_str().unwrap());
        Vec::from_iter(
            names.map(|name| name.replace(folder, "")).filter(|name| !name.contains("new")),
        )
    };
    let before = shard("specs");
    desk.write("specs/0/0-new.stab", "P");
    fs::rename(desk.path("specs"), desk.path("moved")).unwrap();
    assert!(!before.is_empty());
    assert_eq!(shard("moved"), before);
    for wrong in ["0/2", "3/2", "1/0", "1"] {
        desk.run(&format!("batch moved --shard {wrong}")).exits(2);
    }
}

/// The scripts under a heading of the manual.
fn recipes(heading: &str) -> Vec<String> {
    let page = fs::read_to_string(project("docs/batch.md")).unwrap();
    let blocks = page.split_once(heading).unwrap().1.split("```sh\n").skip(1);
    blocks.map(|block| block.split_once("```").unwrap().0.into()).collect()
}

#[test]
#[ignore = "needs GNU parallel"]
fn the_documented_recipe_for_gnu_parallel_prints_the_current_root_or_none() {
    let desk = specs();
    let recipe =
        format!("set +e; export PARALLEL_HOME=\"$PWD\"\n{}", recipes("### GNU parallel")[0]);
    for added in ["specs/first.stab", "specs/second.stab"] {
        desk.write(added, &added[6..11]);
        desk.run("batch specs --corpus single").exits(0);
        let root = desk.run("corpus --dir single root").exits(0);
        assert!(desk.shell(&recipe).exits(0).ends_with(&root));
    }
    desk.write("specs/draft.stab", "(");
    let finished = desk.shell(&recipe);
    assert!(
        finished.code != Some(0)
            && finished.out.lines().all(|line| line.len() != 64 || line.contains(' '))
    );
}

#[cfg(target_os = "linux")]
#[test]
#[ignore = "needs root, Slurm and munge"]
fn the_documented_recipe_for_slurm_gives_the_root_of_a_single_run() {
    let (desk, recipes) = (specs(), recipes("### Slurm"));
    desk.write("prove.sh", &recipes[0]);
    desk.write("submit.sh", &recipes[1]);
    desk.write("slurm.sh", include_str!("slurm.sh"));
    let apart = "unshare --net --uts --pid --kill-child --mount-proc";
    desk.shell(&format!("timeout -s KILL 300 {apart} sh slurm.sh sh -e submit.sh")).exits(0);
    desk.run("batch specs --corpus single").exits(0);
    assert_eq!(desk.root("proofs"), desk.root("single"));
}
