//! The crate `stabcert-formats`.

use std::collections::{HashMap, HashSet};
use std::hash::{BuildHasher, Hasher};
use std::sync::Arc;

use stabcert_formats::certificate::{Certificate, Claim, Evidence, Hint, Lemma, Link, Model};
use stabcert_formats::certificate::{Prefix, Premise, Renaming, Rewrite, Shift, Step, Sum};
use stabcert_formats::certificate::{Track, Unfolding, Witness};
use stabcert_formats::{Budget, Conjunct, Connective, DecodeError, Diagnostic, Exceeded};
use stabcert_formats::{FoldHasher, FoldState, Formula, FormulaId, Id, Iteration, Junction};
use stabcert_formats::{Language, Limits, MAGIC, Map, Parameter, Pool, Problem, Reader, Set};
use stabcert_formats::{Symbol, Term, VERSION, Variable, decode_text};

use crate::*;

type Built<T = FormulaId> = Result<T, Exceeded>;

#[test]
fn certificates() {
    exhaustive_struct!(Certificate {
        language: Language, statement: String, claim: Claim, names: Vec<String>,
        formulas: Vec<Formula>, evidence: Evidence,
    });
    exhaustive_enum!(Claim { Unsatisfiable, Satisfiable, Valid, Invalid });
    exhaustive_enum! { Evidence { Proof(Vec<Step>), Model(Model) } }
    exhaustive_struct!(Model {
        parameters: Vec<(Parameter, i64)>, plain: Vec<Symbol>, runs: Vec<(Symbol, i64, i64)>,
    });
    exhaustive_enum! { Step {
        Decompose(FormulaId), Clash(FormulaId), Closure(FormulaId, FormulaId), Arithmetic(Witness),
        Drop(Vec<FormulaId>), Loop(Link, Vec<Shift>), Reuse(Link), Cut(FormulaId),
        Unfold(FormulaId, Unfolding), Instantiate(Parameter, i64, Witness, Witness),
        Normalize(Parameter), Resolution(Vec<Lemma>), Rewrite(FormulaId, Rewrite), Tau9(Renaming),
    } }
    exhaustive_struct!(Link { companion: u32, implied: Vec<Witness> });
    exhaustive_struct!(Shift { parameter: Parameter, amount: i64, witness: Witness });
    exhaustive_enum! { Unfolding { Last(Witness), Empty(Witness), All } }
    exhaustive_enum! { Rewrite {
        Tau1(FormulaId), Tau2(Symbol), Tau3(Prefix), Tau4(Prefix), Tau5(Term), Tau6(Unfolding),
        Tau7(Term, Witness, Witness), Tau8(Term), Tau10(Term, Term, Witness), Count,
        Separate(FormulaId), Divide(i64), Simplify,
    } }
    exhaustive_struct!(Prefix { symbol: Symbol, from: Term, to: Term });
    exhaustive_struct!(Renaming {
        tracks: Vec<Track>, moves: Vec<(FormulaId, u32)>, links: Vec<[(u32, Term); 2]>,
    });
    exhaustive_struct!(Track { symbol: Symbol, source: Symbol, origin: Term, mirrored: bool });
    exhaustive_struct!(Sum { parts: Vec<(i64, Premise)>, divisor: i64 });
    exhaustive_enum! { Premise { Comparison(FormulaId), Parameter(Parameter), NegatedGoal, Sum(u32) } }
    exhaustive_struct!(Lemma { clause: Vec<FormulaId>, hints: Vec<Hint> });
    exhaustive_enum! { Hint { Lemma(u32), Definition(FormulaId, u32) } }
    items! {
        Witness => fn(Vec<Sum>) -> Witness;
        Certificate::encode => fn(&Certificate) -> Vec<u8>;
        Certificate::decode => fn(&[u8], &mut Budget) -> Result<Certificate, DecodeError>;
        blake3::hash(MAGIC) => Id;
        MAGIC => &[u8; 8];
        VERSION => u32;
    }
    implement!(Certificate, Evidence, Step, Link, Shift, Unfolding, Rewrite, Prefix => Stored);
    implement!(Renaming, Track, Sum, Lemma => Stored);
    implement!(Model, Witness => Stored + Default);
    implement!(Claim => Stored + Copy + Eq + Hash + Display);
    implement!(Premise => Stored + Copy + Eq);
    implement!(Hint => Stored + Copy + Eq + Hash);
    implement!(DecodeError => Data + Eq + error::Error);
    assert_eq!(MAGIC, b"STABCERT");
}

#[test]
fn formulas() {
    exhaustive_enum!(Junction { And, Or });
    exhaustive_enum!(Connective { Xor, Iff, Implies });
    exhaustive_struct!(Iteration { junction: Junction, lower: Term, upper: Term, body: FormulaId });
    exhaustive_enum! { Formula {
        Atom(Symbol, Option<Term>), Comparison(Term), Junction(Junction, Vec<FormulaId>),
        Binary(Connective, [FormulaId; 2]), Iteration(Iteration),
    } }
    items! {
        Symbol => fn(u32) -> Symbol;
        FormulaId => fn(u32) -> FormulaId;
        FormulaId::entry => fn(FormulaId) -> usize;
        FormulaId::is_negated => fn(FormulaId) -> bool;
        FormulaId::positive => fn(FormulaId) -> FormulaId;
        FormulaId::negated_if => fn(FormulaId, bool) -> FormulaId;
        Junction::unit => fn(Junction) -> FormulaId;
        Formula::operands => fn(&Formula) -> &[FormulaId];
        |formula| formula.terms().next() => fn(&Formula) -> Option<&Term>;
    }
    implement!(Symbol, FormulaId, Parameter, Variable => Stored + Copy + Ord + Hash);
    implement!(FormulaId => Not<Output = FormulaId>);
    implement!(Junction, Connective => Stored + Copy + Eq + Hash);
    implement!(Iteration, Formula => Stored + Eq + Hash);
    assert_eq!([FormulaId::TRUE, FormulaId::FALSE], [FormulaId(0), FormulaId(1)]);
}

#[test]
fn terms() {
    exhaustive_enum! { Variable { Parameter(Parameter), Counter(u32) } }
    items! {
        Parameter => fn(u32) -> Parameter;
        Term::counter => fn(u32) -> Term;
        Term::constant => fn(&Term) -> i64;
        Term::monomials => fn(&Term) -> &[(Variable, i64)];
        Term::as_constant => fn(&Term) -> Option<i64>;
        Term::coefficient => fn(&Term, Variable) -> i64;
        Term::scope => fn(&Term) -> u32;
        Term::plus => fn(&Term, i64) -> Built<Term>;
        Term::minus => fn(&Term, &Term) -> Built<Term>;
        Term::times => fn(&Term, i64) -> Built<Term>;
        Term::plus_times => fn(Term, i64, &Term) -> Built<Term>;
        Term::divided => fn(Term, i64) -> Option<Term>;
        Term::map => fn(&Term, Box<dyn Fn(Variable) -> Built<Term>>) -> Built<Term>;
        Term::lifted => fn(Term, u32) -> Built<Term>;
        Term::evaluate => fn(&Term, Box<dyn Fn(Variable) -> i64>) -> Built<i64>;
    }
    implement!(Term => Stored + Default + Ord + Hash + From<i64> + From<Variable> + From<Parameter>);
    assert_eq!((Term::LARGEST, Term::MOST_VARIABLES), (1_i64 << 62, 256_usize));
}

#[test]
fn pools() {
    type Roots = Box<dyn Iterator<Item = FormulaId>>;
    type Image = Box<dyn FnMut(&mut Pool, FormulaId, u32) -> Built<Option<FormulaId>>>;
    fields!(Pool { budget: Budget });
    items! {
        Pool::new => fn(Limits) -> Pool;
        Pool::size => fn(&Pool) -> usize;
        Pool::names => fn(&Pool) -> &[Arc<str>];
        Pool::name => fn(&mut Pool, &str) -> Built<u32>;
        Pool::get => fn(&Pool, FormulaId) -> Arc<Formula>;
        Pool::depth => fn(&Pool, FormulaId) -> u32;
        Pool::scope => fn(&Pool, FormulaId) -> u32;
        Pool::has_parameter => fn(&Pool, FormulaId) -> bool;
        Pool::add => fn(&mut Pool, Formula) -> Built;
        Pool::atom => fn(&mut Pool, Symbol, Term) -> Built;
        Pool::and => fn(&mut Pool, [FormulaId; 2]) -> Built;
        Pool::or => fn(&mut Pool, Box<[FormulaId]>) -> Built;
        Pool::iff => fn(&mut Pool, FormulaId, FormulaId) -> Built;
        Pool::at_least => fn(&mut Pool, &Term, &Term) -> Built;
        Pool::equal => fn(&mut Pool, &Term, &Term) -> Built;
        Pool::iterate => fn(&mut Pool, Junction, (Term, Term), FormulaId) -> Built;
        Pool::inequality => fn(&Pool, FormulaId) -> Built<Option<Term>>;
        Pool::subformulas => fn(&Pool, Roots) -> Vec<FormulaId>;
        Pool::parameters => fn(&Pool, Roots) -> Vec<Parameter>;
        Pool::conjuncts => fn(&Pool, Roots) -> Vec<FormulaId>;
        Pool::set_parameters =>
            fn(&mut Pool, &[FormulaId], &Map<Parameter, Term>) -> Built<Vec<FormulaId>>;
        Pool::set_counters => fn(&mut Pool, FormulaId, Box<dyn Fn(u32) -> Term>) -> Built;
        Pool::rank => fn(&mut Pool, FormulaId, &Term) -> Built;
        Pool::replace => fn(&mut Pool, &[FormulaId], Image) -> Built<Vec<FormulaId>>;
        Pool::show => fn(&Pool, FormulaId) -> String;
        Pool::show_statement => fn(&Pool, FormulaId, FormulaId) -> Built<String>;
        Pool::show_up_to => fn(&Pool, [FormulaId; 2], usize) -> String;
        Pool::show_term => fn(&Pool, &Term) -> String;
        Map::<u8, u8>::default() => HashMap<u8, u8, FoldState>;
        Set::<u8>::default() => HashSet<u8, FoldState>;
    }
    implement!(Pool => Shared + Clone + Index<FormulaId, Output = Formula>);
    implement!(FoldState => Shared + Clone + Default + BuildHasher<Hasher = FoldHasher>);
    implement!(FoldHasher => Shared + Hasher);
    assert_eq!(Pool::new(Limits::default()).size(), 1);
}

#[test]
fn limits() {
    exhaustive_struct!(Limits {
        file_mib: u64,
        depth: u32,
        expansion: u64,
        memory_mib: u64,
        work: u64
    });
    variants! { Exceeded {
        File(u64), Depth(u32), Expansion(u64), Memory(u64), Work(u64), Integer, Variables, Stack,
    } }
    fields!(Budget { limits: Limits });
    items! {
        Limits::with_stack => fn(&Limits, Box<dyn FnOnce() -> u8 + Send>) -> Built<u8>;
        Limits::trusting_stack => fn(&Limits, Box<dyn FnOnce() -> u8>) -> u8;
        Limits::stack_bytes => fn(u32) -> usize;
        Limits::read_all => fn(&Limits, Box<dyn io::Read>) -> io::Result<Vec<u8>>;
        Budget::new => fn(Limits) -> Budget;
        Budget::spend => fn(&mut Budget, usize) -> Built<()>;
        Budget::reserve => fn(&mut Budget, usize, usize) -> Built<()>;
    }
    implement!(Limits => Data + Copy + Eq + Default);
    implement!(Exceeded => Data + Copy + Eq + error::Error);
    implement!(Budget => Shared + Clone);
    let mut budget = Budget::new(Limits { work: 1, ..Limits::default() });
    assert_eq!(budget.spend(2), Err(Exceeded::Work(1)));
}

#[test]
fn reading() {
    variants!(Language { Schema, Ltlf });
    fields!(Problem {
        language: Language, formula: FormulaId, assumption: FormulaId, conjuncts: Vec<Conjunct>,
        warnings: Vec<Diagnostic>,
    });
    exhaustive_struct!(Conjunct { formula: FormulaId, span: Range<usize> });
    fields!(Diagnostic { line: usize, column: usize, message: String });
    items! {
        decode_text => fn(&[u8]) -> String;
        Language::of_path => fn(&Path) -> Option<Language>;
        Problem::statement => fn(&Problem, &Pool) -> Built<String>;
        Problem::id => fn(&Problem, &Pool) -> Built<Id>;
        Problem::root => fn(&Problem, Claim) -> [FormulaId; 2];
        Reader::new => fn(&'static mut Pool) -> Reader<'static>;
        Reader::read => fn(&mut Reader<'static>, Language, &str) -> Result<Problem, Diagnostic>;
    }
    implement!(Language => Stored + Copy + Eq);
    implement!(Problem, Conjunct => Shared + Clone);
    implement!(Diagnostic => Data + Eq + error::Error);
    implement!(Reader => Shared);
    assert_eq!(Language::of_path("a.pltl".as_ref()), Some(Language::Ltlf));
}
