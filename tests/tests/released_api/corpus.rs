//! The crate `stabcert-corpus`.

use stabcert_corpus::{Audit, Cause, Claim, Classifier, Corpus, Entry, Error, Id, Label};
use stabcert_corpus::{LabelKind, Limits, Progress, Stored, Transfer, VERSION};
use stabcheck::{Rejection, Verified};

use crate::*;

type Done<T = ()> = Result<T, Error>;

#[test]
fn corpora() {
    exhaustive_enum!(Stored { New, Known, Repaired });
    fields!(Entry { id: Id, claim: Claim, class: String, problem: Id, labels: Vec<Label> });
    fields!(Transfer { new: usize, known: usize, repaired: usize, faults: Vec<Error> });
    fields!(Audit { certificates: usize, root: Id, faults: Vec<Error>, mended: usize });
    items! {
        Corpus::open => fn(String, fn(&Verified) -> String) -> Done<Corpus>;
        Corpus::create => fn(PathBuf, Classifier) -> Done<Corpus>;
        Corpus::limits => fn(Corpus, Limits) -> Corpus;
        Corpus::add => fn(&Corpus, &[u8], &[Label]) -> Done<(Id, Stored)>;
        Corpus::label => fn(&Corpus, Id, &[Label]) -> Done;
        Corpus::get => fn(&Corpus, Id) -> Done<Vec<u8>>;
        Corpus::resolve => fn(&Corpus, &str) -> Done<Id>;
        Corpus::entry => fn(&Corpus, Id) -> Done<Entry>;
        |corpus| Ok(corpus.entries()?.next()) => fn(&Corpus) -> Done<Option<Done<Entry>>>;
        Corpus::answers => fn(&Corpus, Id) -> Done<Vec<Id>>;
        Corpus::root => fn(&Corpus) -> Done<Id>;
        Corpus::verify => fn(&Corpus, &(dyn Fn(usize, usize) + Sync)) -> Done<Audit>;
        Corpus::merge => fn(&Corpus, &Corpus, Progress) -> Done<Transfer>;
        Corpus::pack => fn(&Corpus, Box<dyn io::Write>, &Path) -> Done;
        Corpus::unpack => fn(&Corpus, Box<dyn io::Read>, &Path) -> Done<Transfer>;
        |entry, kind| entry.texts(kind).next() => fn(&Entry, LabelKind) -> Option<&str>;
        Claim::Valid => stabcert_formats::certificate::Claim;
        Limits::default() => stabcert_formats::Limits;
        blake3::hash(b"") => Id;
        VERSION => u32;
    }
    implement!(Corpus, Audit => Shared);
    implement!(Transfer => Shared + Default);
    implement!(Stored => Data + Copy + Eq);
    implement!(Entry => Data + Eq);
    let folder = tempfile::tempdir().unwrap();
    assert_eq!(
        Corpus::create(&folder, |_| String::new()).unwrap().root().unwrap(),
        blake3::hash(b"")
    );
}

#[test]
fn labels_and_errors() {
    variants!(LabelKind { Name, Tag, Origin });
    fields!(Error { path: PathBuf, cause: Cause });
    variants! { Cause {
        Io(io::Error), NotACorpus, Occupied, BadFormat, LaterVersion(u32), Damaged, Missing,
        Rejected(Box<Rejection>), Unexpected, BadLabel, BadPrefix(String), NotFound(String),
        Ambiguous(Vec<Id>), NotAPack, Incomplete,
    } }
    items! {
        Label::new => fn(LabelKind, char) -> Result<Label, Cause>;
        Label::kind => fn(&Label) -> LabelKind;
        Label::text => fn(&Label) -> &str;
    }
    implement!(LabelKind => Data + Copy + Ord + Hash);
    implement!(Label => Data + Ord + Hash);
    implement!(Error => Shared + error::Error);
    implement!(Cause => Shared + error::Error + From<io::Error> + From<Rejection>);
    assert_eq!(Label::LONGEST, 16_384_usize);
}
