//! The crate `stabcheck`.

use std::collections::BTreeSet;

use stabcert_formats::certificate::{Certificate, Step, Witness};
use stabcert_formats::{DecodeError, Diagnostic, Exceeded, FormulaId, Id, Language, Limits};
use stabcert_formats::{Pool, Problem, Term};
use stabcheck::rules::{Child, Node, apply, defining_clause};
use stabcheck::{Event, LimitFlags, Reason, Rejection, Subject, Verified};
use stabcheck::{check, observe, parse_language};

use crate::*;

#[test]
fn checking() {
    type Checked<T = Verified> = Result<T, Rejection>;
    exhaustive_struct!(Subject { language: Option<Language>, text: &str, core: bool });
    fields!(Verified { id: Id, certificate: Certificate, problem: Problem, pool: Pool });
    fields!(Event {
        pool: &Pool,
        number: usize,
        step: &Step,
        node: &Node,
        children: &[Child],
        witnesses: &[(Term, &Witness)],
    });
    items! {
        check => fn(&[u8], Option<Subject>, Limits) -> Checked;
        observe => fn(&[u8], Option<Subject>, Limits, &mut (dyn FnMut(Event) + Send)) -> Checked;
        Verified::problem_id => fn(&Verified) -> Checked<Id>;
        Verified::statement => fn(&Verified) -> Checked<String>;
        parse_language => fn(&str) -> Result<Language, &'static str>;
    }
    implement!(Subject, Event => Shared + Copy);
    implement!(Verified => Shared + Clone);
    implement!(LimitFlags => Shared + Copy + clap::Args + Into<Limits>);
    assert_eq!(["stab", "ltlf"].map(parse_language), [Language::Schema, Language::Ltlf].map(Ok));
}

#[test]
fn rules() {
    exhaustive_enum! { Child { Extend(Vec<FormulaId>), Replace(Vec<FormulaId>) } }
    items! {
        Node::new() => BTreeSet<FormulaId>;
        Child::formulas => fn(&Child) -> &[FormulaId];
        apply => fn(&mut Pool, &[FormulaId], &Step) -> Result<Vec<Child>, Reason>;
        defining_clause => fn(&Pool, FormulaId, u32, &mut Vec<FormulaId>) -> Option<()>;
    }
    implement!(Child => Data + Eq);
    let step = Step::Decompose(FormulaId::FALSE);
    assert_eq!(apply(&mut Pool::new(Limits::default()), &[FormulaId::FALSE], &step), Ok(vec![]));
}

#[test]
fn rejections() {
    fields!(Rejection { step: Option<usize>, reason: Reason });
    variants! { Reason {
        Decode(DecodeError), Limit(Exceeded), Statement(Diagnostic), Subject(Diagnostic),
        OtherLanguage, OtherProblem, NotACore, WrongEvidence, BadName(usize), BadEntry(usize),
        NoSuchFormula(u32), NoSuchName(u32), OpenBranch, StepAfterEnd, NotInNode(String),
        FreeCounter(String), WrongShape(String, &'static str), DifferentSymbols, NotFresh(String),
        NoSuchTrack(u32), NoCompanion(u32), UnfinishedCompanion(u32), NoDescent, BadShift(i64),
        RepeatedParameter(String), SpareWitness, BadMultiplier(i64), BadDivisor(i64),
        NoSuchSum(u32), NoContradiction(String), NoSuchClause(usize), NotUnit(usize),
        NoConflict(usize), NoEmptyClause, NegativeParameter(String), MissingParameter(String),
        UnsortedRuns, FalseInModel,
    } }
    implement!(Reason => Data + Eq + Display + From<Exceeded>);
    implement!(Rejection => Data + Eq + error::Error + From<Reason> + From<Exceeded>);
    assert!(matches!(check(b"", None, Limits::default()).unwrap_err().reason, Reason::Decode(_)));
}
