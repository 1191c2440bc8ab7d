//! The crate `stabcert`.

use std::collections::BTreeMap;
use std::time::Duration;

use stabcert::export::{Detail, Export, ImportError, import};
use stabcert::{Answer, Claim, Class, Core, CoreConjunct, Engine, Id, Language, Limits, Model};
use stabcert::{Monitor, Options, Problem, ReadError, Seconds, Stats, Unknown, Unsupported};
use stabcert::{check, confirm, minimal_core, prove, rule_name};
use stabcert_formats::certificate::Step;
use stabcert_formats::{Diagnostic, Exceeded, Pool};
use stabcheck::{Rejection, Subject, Verified};

use crate::*;

#[test]
fn problems() {
    exhaustive_enum!(Class { Propositional, Regular, BoundLinear, General });
    variants! { ReadError { Syntax(Diagnostic), Limit(Exceeded) } }
    items! {
        Problem::parse => fn(&str) -> Result<Problem, ReadError>;
        Problem::read => fn(Language, &[u8], Limits) -> Result<Problem, ReadError>;
        Problem::language => fn(&Problem) -> stabcert_formats::Language;
        Problem::warnings => fn(&Problem) -> &[Diagnostic];
        Problem::class => fn(&Problem) -> Class;
        Problem::obstacle => fn(&Problem) -> Option<String>;
        Problem::obstacle_line => fn(&Problem) -> Option<usize>;
        Problem::id => fn(&Problem) -> Result<Id, Exceeded>;
        Problem::subject => fn(&Problem) -> Subject<'_>;
        Problem::regularize => fn(&Problem, bool) -> Result<String, Unsupported>;
        Problem::to_dimacs => fn(&Problem, &[(String, i64)]) -> Result<String, Unsupported>;
        Problem::to_aiger => fn(&Problem) -> Result<Vec<u8>, Unsupported>;
        Problem::to_mona => fn(&Problem) -> Result<String, Unsupported>;
        Class::of => fn(&Verified) -> Class;
    }
    implement!(Problem => Shared + Clone);
    implement!(ReadError, Unsupported => Data + Eq + error::Error);
    implement!(Class => Data + Copy + Ord + Serialize + Display);
    assert_eq!(Problem::parse("P").unwrap().class(), Class::Propositional);
}

#[test]
fn options() {
    variants!(Engine { Auto, Stab, Induction });
    items! {
        Options::engine => fn(Options, Engine) -> Options;
        Options::valid => fn(Options, bool) -> Options;
        Options::least => fn(Options, bool) -> Options;
        Options::timeout => fn(Options, Option<Duration>) -> Options;
        Options::monitor => fn(Options, Monitor) -> Options;
        Options::claims => fn(&Options) -> [Claim; 2];
        Options::UNDECIDABLE_TIMEOUT => Duration;
        Monitor::cancel => fn(&Monitor);
        Monitor::phase => fn(&Monitor) -> &'static str;
        Monitor::ruled_out => fn(&Monitor) -> u64;
    }
    implement!(Engine => Data + Copy + Eq + Default + clap::ValueEnum);
    implement!(Options, Monitor => Shared + Clone + Default);
    assert_eq!(Options::default().claims(), [Claim::Unsatisfiable, Claim::Satisfiable]);
}

#[test]
fn answers() {
    fields!(Answer {
        claim: Claim, certificate: Vec<u8>, id: Id, model: Option<Model>, stats: Stats,
    });
    fields!(Unknown { reason: String, obstacle: Option<String>, ruled_out: u64 });
    fields!(Core { conjuncts: Vec<CoreConjunct>, total: usize, minimal: bool, answer: Answer });
    fields!(CoreConjunct { line: usize, text: String });
    fields!(Stats {
        methods: Vec<&'static str>, steps: u64, rules: BTreeMap<&'static str, u64>,
        closed_leaves: u64, looping_leaves: u64, companions: u64, unfolding_depth: u64,
        lemmas: u64, certificate_bytes: u64, seconds: Seconds,
    });
    fields!(Seconds { read: f64, search: f64, write: f64, check: f64 });
    items! {
        prove => fn(&Problem, &Options) -> Result<Answer, Unknown>;
        confirm => fn(&Problem, Vec<u8>) -> Result<Answer, Rejection>;
        minimal_core => fn(&Problem, &Options, Answer) -> Core;
        check => fn(&[u8], Option<Subject>, Limits) -> Result<Verified, Rejection>;
        rule_name => fn(&Pool, &Step) -> &'static str;
        Unknown::new => fn(Box<dyn Display>, &Monitor) -> Unknown;
        Model::of => fn(&Verified) -> Option<Model>;
        Model::parameter => fn(&Model, &str) -> Option<i64>;
        |model| model.parameters().next() => fn(&Model) -> Option<(&str, i64)>;
        |model| model.plain().next() => fn(&Model) -> Option<(&str, bool)>;
        |model| model.symbols().next() => fn(&Model) -> Option<&str>;
        Model::value => fn(&Model, &str, i64) -> Option<bool>;
        Model::ranges => fn(&Model, &str, bool) -> Vec<RangeInclusive<i64>>;
    }
    implement!(Answer, Core => Shared + Clone);
    implement!(Unknown => Data + Eq + error::Error);
    implement!(CoreConjunct => Data + Eq + Serialize);
    implement!(Stats => Shared + Clone + Default + Serialize + Display);
    implement!(Seconds => Shared + Copy + Default + Serialize);
    implement!(Model => Data + Default + Serialize + Display);
    let answer = prove(&Problem::parse("P_n").unwrap(), &Options::default().least(true)).unwrap();
    assert_eq!(answer.model.unwrap().value("P", 0), Some(true));
}

#[test]
fn exports() {
    variants!(Detail { Folded, Full });
    fields!(ImportError { line: usize, column: usize, cause: String });
    items! {
        Export::new => fn(&[u8], Limits) -> Result<Export, Rejection>;
        Export::text => fn(&Export, Detail) -> Result<String, Exceeded>;
        Export::json => fn(&Export) -> String;
        Export::dot => fn(&Export, Detail) -> Result<String, Exceeded>;
        Export::html => fn(&Export) -> Result<String, Exceeded>;
        Export::obligations => fn(&Export) -> Result<Vec<(String, String)>, Exceeded>;
        import => fn(&[u8]) -> Result<Vec<u8>, ImportError>;
    }
    implement!(Export => Shared);
    implement!(Detail => Data + Copy + Eq + Default);
    implement!(ImportError => Data + Eq + error::Error);
    assert_eq!(import(b"\n?").unwrap_err().line, 2);
}
