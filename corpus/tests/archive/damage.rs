//! Whatever happens to a stored file is reported or repaired, and never served.

use std::time::{Duration, SystemTime};

use stabcert_corpus::Stored;

use crate::*;

#[test]
fn every_flipped_bit_is_reported_or_repaired() {
    let corpus = Scratch::with(0..1);
    let entries = corpus.all();
    for path in files(corpus.path()).iter().map(|file| corpus.path().join(file)) {
        let good = fs::read(&path).unwrap();
        for bit in 0..8 * good.len() {
            let mut bad = good.clone();
            bad[bit / 8] ^= 1 << (bit % 8);
            fs::write(&path, bad).unwrap();
            let faults = open(corpus.path()).map_or_else(
                |fault| vec![fault],
                |reopened| {
                    assert!(reopened.get(id(0)).into_iter().all(|got| got == certificate(0)));
                    assert!(reopened.entry(id(0)).into_iter().all(|got| got == entries[0]));
                    reopened.verify(&|_, _| {}).unwrap().faults
                },
            );
            let is_reported = faults.iter().any(|fault| fault.path == path);
            assert!(is_reported || fs::read(&path).unwrap() == good, "{path:?}, bit {bit}");
        }
        fs::write(&path, good).unwrap();
    }
    corpus.assert_sound(1);
}

#[test]
fn a_good_copy_repairs_a_certificate_and_its_label() {
    let corpus = Scratch::with(0..2);
    for shelf in ["certificates", "labels"] {
        fs::write(corpus.file(shelf, id(1)), "tag 2").unwrap();
    }
    let faults = corpus.audit().faults;
    assert!(faults.len() == 2 && faults.iter().all(|fault| matches!(fault.cause, Cause::Damaged)));
    assert!(matches!(cause(corpus.pack(Vec::new(), Path::new("pack"))), Cause::Damaged));
    assert_eq!(corpus.add(&certificate(1), &[tag("1")]).unwrap().1, Stored::Repaired);
    corpus.assert_sound(2);
}

#[test]
fn a_deleted_certificate_or_label_is_missed_until_it_is_back() {
    for shelf in ["certificates", "labels"] {
        let corpus = Scratch::with(0..2);
        let path = corpus.file(shelf, id(1));
        fs::remove_file(&path).unwrap();
        for _ in 0..2 {
            let faults = corpus.audit().faults;
            assert!(matches!(&faults[..], [Error { cause: Cause::Missing, .. }]), "{faults:?}");
            assert_eq!(faults[0].path, path);
        }
        assert_eq!(corpus.root().is_ok(), shelf == "labels");
        corpus.merge(&Scratch::with(1..2), &|_, _| {}).unwrap();
        corpus.assert_sound(2);
    }
}

#[test]
fn a_label_cannot_move_to_another_certificate() {
    let corpus = Scratch::with(0..2);
    let from = corpus.file("labels", id(0));
    fs::copy(&from, corpus.file("labels", id(1)).with_extension(from.extension().unwrap()))
        .unwrap();
    assert!(matches!(cause(corpus.entry(id(1))), Cause::Damaged));
}

#[test]
fn a_planted_false_claim_and_a_stray_file_are_faults() {
    let corpus = Scratch::with(0..1);
    corpus.plant(&all_false("P".into()));
    fs::write(corpus.file("certificates", id(0)).with_extension("orig"), "").unwrap();
    fs::write(corpus.path().join("labels/.DS_Store"), "").unwrap();
    let Audit { certificates, faults, .. } = corpus.audit();
    let causes = Vec::from_iter(faults.into_iter().map(|fault| fault.cause));
    assert!(matches!(causes[..], [Cause::Unexpected, Cause::Rejected(_)]), "{causes:?}");
    assert_eq!(certificates, 1);
}

#[test]
fn a_lost_or_false_index_is_rebuilt() {
    let corpus = Scratch::with(0..3);
    let (before, index) = (files(corpus.path()), corpus.path().join("index"));
    for file in files(&index) {
        let lie = file.to_string_lossy().replace("satisfiable", "valid");
        fs::rename(index.join(file), index.join(lie)).unwrap();
    }
    assert_eq!(corpus.audit().mended, 6);
    assert_eq!(files(corpus.path()), before);
    fs::remove_dir_all(index).unwrap();
    assert_eq!(corpus.audit().mended, 9);
    assert_eq!(files(corpus.path()), before);
}

#[test]
fn only_old_temporary_files_are_swept() {
    let corpus = Scratch::with(0..1);
    let incoming = corpus.path().join("incoming");
    for (name, days) in [("part-old", 2), ("part-new", 0), ("other", 2)] {
        let modified = SystemTime::now() - Duration::from_secs(days * 24 * 60 * 60);
        fs::File::create(incoming.join(name)).unwrap().set_modified(modified).unwrap();
    }
    corpus.assert_sound(1);
    assert_eq!(files(&incoming), [".gitignore", "other", "part-new"].map(PathBuf::from));
}
