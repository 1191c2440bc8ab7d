//! Every later release must read the corpus in `tests/v1`. Never rewrite it.

use crate::*;

const ROOT: &str = "62686540ffbfed299571b90c8f8147a4920ed07a2adbb042220fbec80b1af016";
const PACK: &str = "b8433eb28671824179adc130522e2503d24b829a68be678a1409cc43d2fa021b";

fn version_1() -> Scratch {
    let corpus = Scratch::with(0..0);
    copy(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/v1"), corpus.path());
    Scratch(open(corpus.path()).unwrap(), corpus.1)
}

#[test]
fn a_version_1_corpus_opens_whole() {
    let corpus = version_1();
    let Audit { certificates, root, faults, mended, .. } = corpus.audit();
    assert_eq!((certificates, &*root.to_string(), faults.len(), mended), (5, ROOT, 0, 0));
    let entry = corpus.entry(corpus.resolve("a98c").unwrap()).unwrap();
    assert_eq!((entry.claim, &*entry.class), (Claim::Unsatisfiable, "regular"));
    assert!(entry.texts(LabelKind::Name).eq(["Induktion über n", "chain.stab", "loop.cert"]));
    assert!(entry.texts(LabelKind::Tag).eq(["release-1"]));
    assert_eq!(corpus.answers(entry.problem).unwrap(), [entry.id]);
}

#[test]
fn its_pack_keeps_its_bytes() {
    assert_eq!(blake3::hash(&version_1().packed()).to_string(), PACK);
}

#[test]
fn a_converted_line_end_does_no_harm() {
    let corpus = version_1();
    fs::write(corpus.path().join("FORMAT"), "stabcert corpus 1\r\n").unwrap();
    assert_eq!(open(corpus.path()).unwrap().root().unwrap().to_string(), ROOT);
}

#[test]
fn a_later_version_asks_for_an_upgrade() {
    let corpus = version_1();
    let mut packed = corpus.packed();
    packed[512 + "stabcert corpus ".len()] = b'2';
    assert!(matches!(cause(corpus.unpack(&*packed, "pack".as_ref())), Cause::LaterVersion(2)));
    fs::write(corpus.path().join("FORMAT"), "stabcert corpus 2\nand more\n").unwrap();
    let message = cause(Corpus::create(corpus.path(), |_| String::new())).to_string();
    assert_eq!(message, "corpus version 2 is from a later release: upgrade to read it");
}
