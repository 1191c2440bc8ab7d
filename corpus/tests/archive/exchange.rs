//! Merging, packing and unpacking.

use quickcheck::{Gen, QuickCheck};

use crate::*;

const PLACE: &str = "pack";

/// Unpacks into a new corpus.
fn unpack(bytes: &[u8]) -> (Scratch, Result<Vec<Error>, Error>) {
    let corpus = Scratch::with(0..0);
    let transfer = corpus.unpack(bytes, Path::new(PLACE));
    (corpus, transfer.map(|transfer| transfer.faults))
}

#[test]
fn every_way_to_combine_shards_gives_the_same_pack() {
    fn property(additions: Vec<(u8, u8, bool)>, reverse: bool) -> bool {
        let [whole, merged, unpacked, copied, mut left, mut right] =
            [(); 6].map(|()| Scratch::with(0..0));
        for (number, label, side) in additions {
            for corpus in [&whole, if side { &left } else { &right }] {
                corpus.add(&certificate(u32::from(number % 4)), &[tag(label.to_string())]).unwrap();
            }
        }
        if reverse {
            std::mem::swap(&mut left, &mut right);
        }
        for shard in [left, right] {
            assert!(merged.merge(&shard, &|_, _| {}).unwrap().faults.is_empty());
            assert!(unpacked.unpack(&*shard.packed(), PLACE.as_ref()).unwrap().faults.is_empty());
            copy(shard.path(), copied.path());
        }
        [merged, unpacked, copied].iter().all(|corpus| {
            corpus.packed() == whole.packed() && files(corpus.path()) == files(whole.path())
        })
    }
    let mut check = QuickCheck::new().rng(Gen::from_size_and_seed(7, 1)).tests(8);
    check.quickcheck(property as fn(_, _) -> _);
}

#[test]
fn a_merge_takes_what_is_good_and_reports_the_rest() {
    let (source, corpus) = (Scratch::with(0..4), Scratch::with(3..4));
    source.label(id(3), &[tag("extra")]).unwrap();
    source.plant(&all_false("P".into()));
    for (shelf, number) in [("certificates", 0), ("labels", 1), ("certificates", 3)] {
        fs::write(source.file(shelf, id(number)), "rot").unwrap();
    }
    let transfer = corpus.merge(&source, &|_, _| {}).unwrap();
    assert_eq!((transfer.new, transfer.known, transfer.faults.len()), (2, 1, 4));
    assert!(transfer.faults.iter().all(|fault| fault.path.starts_with(source.path())));
    assert_eq!(corpus.entry(id(3)).unwrap().labels, ["3", "extra"].map(tag));
    corpus.assert_sound(3);
}

#[test]
fn a_cut_or_altered_pack_is_noticed_and_harms_nothing() {
    let packed = Scratch::with(0..1).packed();
    // Four members, each a block of header and a block of contents.
    let cuts = (0..8 * 512 - 448).step_by(256).map(|length| packed[..length].to_vec());
    let flips = (0..8).map(|block| {
        let mut bytes = packed.clone();
        bytes[512 * block + 3] ^= 1;
        bytes
    });
    let without_label = [&packed[..4 * 512], &packed[6 * 512..]].concat();
    for (case, bytes) in cuts.chain(flips).chain([without_label]).enumerate() {
        let (corpus, faults) = unpack(&bytes);
        assert!(!faults.is_ok_and(|faults| faults.is_empty()), "case {case}");
        assert!(corpus.audit().faults.is_empty(), "case {case}");
    }
}

#[test]
fn unpacking_rechecks_each_certificate() {
    let source = Scratch::with(0..1);
    source.plant(&all_false("P".into()));
    let (corpus, faults) = unpack(&source.packed());
    assert!(matches!(faults.unwrap()[..], [Error { cause: Cause::Rejected(_), .. }]));
    corpus.assert_sound(1);
}

#[test]
fn no_member_is_written_where_its_name_says() {
    let outside = tempfile::tempdir().unwrap();
    let beside = format!("../{}/escaped", outside.path().file_name().unwrap().display());
    let absolute = format!("{}/escaped", outside.path().display());
    let mut archive = tar::Builder::new(Scratch::with(0..0).packed()[..1024].to_vec());
    let (file, link) = (tar::EntryType::Regular, tar::EntryType::Symlink);
    for (name, kind) in [(&*beside, file), (&absolute, file), ("labels", link), ("labels/x", file)]
    {
        let mut header = tar::Header::new_ustar();
        header.as_old_mut().name[..name.len()].copy_from_slice(name.as_bytes());
        header.set_entry_type(kind);
        header.set_link_name(&outside).unwrap();
        header.set_size(0);
        header.set_cksum();
        archive.append(&header, &[][..]).unwrap();
    }
    let (corpus, faults) = unpack(&archive.into_inner().unwrap());
    let is_refused = |fault: &&Error| matches!(fault.cause, Cause::Unexpected);
    assert_eq!(faults.unwrap().iter().filter(is_refused).count(), 4);
    assert!(files(outside.path()).is_empty());
    assert_eq!(files(corpus.path()), files(Scratch::with(0..0).path()));
}

#[cfg(unix)]
#[test]
fn no_write_follows_a_link_out_of_the_corpus() {
    let (corpus, outside) = (Scratch::with(0..0), tempfile::tempdir().unwrap());
    std::os::unix::fs::symlink(&outside, corpus.path().join("labels")).unwrap();
    let unpacked = corpus.unpack(&*Scratch::with(0..1).packed(), PLACE.as_ref());
    assert!(matches!(cause(unpacked), Cause::Unexpected));
    assert_eq!(fs::read_dir(outside).unwrap().count(), 0);
}
