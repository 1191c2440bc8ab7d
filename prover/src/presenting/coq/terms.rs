//! A goal's formulas and evidence, as values of the types in `checker/coq/theories/Steps.v`.

use std::fmt::Write;

use stabcert_formats::certificate::{Evidence, Hint, Lemma, Link, Model, Prefix, Premise};
use stabcert_formats::certificate::{Renaming, Rewrite, Shift, Step, Sum, Track};
use stabcert_formats::certificate::{Unfolding, Witness};
use stabcert_formats::{Formula, FormulaId, Iteration, Parameter, Symbol, Term, Variable};
use stabcheck::Settled;

use super::names::{Binder, Kind};

/// Coq's parser recurses over a list, so a longer one is written in pieces.
const LONGEST_LIST: usize = 200;

/// A value that can be written as an argument.
trait Coq {
    fn coq(&self) -> String;
}

/// A constructor with its arguments.
macro_rules! apply {
    ($constructor:expr $(, $argument:expr)*) => {
        format!("({})", [$constructor.to_string() $(, $argument.coq())*].join(" "))
    };
}

/// Defines `F`, `A` and, for a proof, `steps`.
pub(super) fn definitions(Settled { problem, pool, evidence, .. }: Settled) -> String {
    let mut text = String::from("Definition f0 := truth.\n");
    for entry in 1..pool.size() {
        let formula = pool[FormulaId(2 * entry as u32)].coq();
        _ = writeln!(text, "Definition f{entry} := {formula}.");
    }
    _ = writeln!(text, "Definition F := {}.", problem.formula.coq());
    _ = writeln!(text, "Definition A := {}.", problem.assumption.coq());
    if let Evidence::Proof(steps) = evidence {
        _ = writeln!(text, "Definition steps : list step := {}.", steps.coq());
    }
    text
}

/// What a model gives to a variable of the theorem.
pub(super) fn value(model: &Model, &Binder { kind, name, .. }: &Binder) -> String {
    match kind {
        Kind::Parameter => {
            format!("Z.to_nat {}", model.parameter(Parameter(name)).unwrap_or_default())
        }
        Kind::Plain => model.plain.contains(&Symbol(name)).to_string(),
        Kind::Indexed => {
            let runs = model.runs.iter().filter(|run| run.0 == Symbol(name));
            format!("within {}", Vec::from_iter(runs.map(|run| (run.1, run.2))).coq())
        }
    }
}

/// Names, steps and lemmas are numbered from 1.
fn positive(number: u32) -> String {
    format!("{}%positive", u64::from(number) + 1)
}

impl Coq for String {
    fn coq(&self) -> String {
        self.clone()
    }
}

impl Coq for i64 {
    fn coq(&self) -> String {
        if *self < 0 { format!("({self})") } else { self.to_string() }
    }
}

impl Coq for u32 {
    fn coq(&self) -> String {
        format!("{self}%nat")
    }
}

impl Coq for Parameter {
    fn coq(&self) -> String {
        positive(self.0)
    }
}

impl Coq for Symbol {
    fn coq(&self) -> String {
        positive(self.0)
    }
}

impl<A: Coq, B: Coq> Coq for (A, B) {
    fn coq(&self) -> String {
        format!("({}, {})", self.0.coq(), self.1.coq())
    }
}

impl<T: Coq> Coq for [T; 2] {
    fn coq(&self) -> String {
        (self[0].coq(), self[1].coq()).coq()
    }
}

impl<T: Coq> Coq for [T] {
    fn coq(&self) -> String {
        if self.len() > LONGEST_LIST {
            return apply!("concat", Vec::from_iter(self.chunks(LONGEST_LIST).map(Coq::coq)));
        }
        let items = Vec::from_iter(self.iter().map(Coq::coq));
        let is_long = items.iter().any(|item| item.len() > 60);
        format!("[{}]", items.join(if is_long { ";\n  " } else { "; " }))
    }
}

impl Coq for FormulaId {
    fn coq(&self) -> String {
        let entry = format!("f{}", self.entry());
        if self.is_negated() { apply!("Not", entry) } else { entry }
    }
}

impl Coq for Variable {
    fn coq(&self) -> String {
        match self {
            Self::Parameter(parameter) => apply!("Param", parameter),
            Self::Counter(index) => apply!("Counter", index),
        }
    }
}

impl Coq for Term {
    fn coq(&self) -> String {
        apply!("Term", self.constant(), self.monomials())
    }
}

impl Coq for Formula {
    fn coq(&self) -> String {
        match self {
            Self::Atom(symbol, index) => {
                apply!("Atom", symbol, index.as_ref().map_or("None".into(), |t| apply!("Some", t)))
            }
            Self::Comparison(term) => apply!("Comparison", term),
            Self::Junction(junction, all) => apply!("Junction", format!("{junction:?}"), all),
            Self::Binary(connective, [a, b]) => apply!("Binary", format!("{connective:?}"), a, b),
            Self::Iteration(Iteration { junction, lower, upper, body }) => {
                apply!("Iteration", format!("{junction:?}"), lower, upper, body)
            }
        }
    }
}

impl Coq for Premise {
    fn coq(&self) -> String {
        match self {
            Self::Comparison(formula) => apply!("Known", formula),
            Self::Parameter(parameter) => apply!("Natural", parameter),
            Self::NegatedGoal => "NegatedGoal".into(),
            Self::Sum(number) => apply!("Earlier", number),
        }
    }
}

impl Coq for Witness {
    fn coq(&self) -> String {
        let sum = |Sum { parts, divisor }: &Sum| apply!("Sum", parts, divisor);
        Vec::from_iter(self.0.iter().map(sum)).coq()
    }
}

impl Coq for Unfolding {
    fn coq(&self) -> String {
        match self {
            Self::Last(witness) => apply!("Last", witness),
            Self::Empty(witness) => apply!("Empty", witness),
            Self::All => "All".into(),
        }
    }
}

impl Coq for Link {
    fn coq(&self) -> String {
        apply!("Link", positive(self.companion), self.implied)
    }
}

impl Coq for Shift {
    fn coq(&self) -> String {
        apply!("Shift", self.parameter, self.amount, self.witness)
    }
}

impl Coq for Lemma {
    fn coq(&self) -> String {
        let hint = |hint: &Hint| match *hint {
            Hint::Lemma(number) => apply!("ByLemma", positive(number)),
            Hint::Definition(gate, clause) => apply!("ByDefinition", gate, clause),
        };
        apply!("Derive", self.clause, Vec::from_iter(self.hints.iter().map(hint)))
    }
}

impl Coq for Track {
    fn coq(&self) -> String {
        apply!("Track", self.symbol, self.source, self.origin, self.mirrored.to_string())
    }
}

impl Coq for Rewrite {
    fn coq(&self) -> String {
        match self {
            Self::Tau1(pivot) => apply!("Tau1", pivot),
            Self::Tau2(symbol) => apply!("Tau2", symbol),
            Self::Tau3(Prefix { symbol, from, to }) | Self::Tau4(Prefix { symbol, from, to }) => {
                apply!("Tau3", symbol, from, to)
            }
            Self::Tau5(offset) => apply!("Tau5", offset),
            Self::Tau6(how) => apply!("Tau6", how),
            Self::Tau7(at, above, below) => apply!("Tau7", at, above, below),
            Self::Tau8(axis) => apply!("Tau8", axis),
            Self::Tau10(from, to, witness) => apply!("Tau10", from, to, witness),
            Self::Count => "Count".into(),
            Self::Separate(bound) => apply!("Separate", bound),
            Self::Divide(divisor) => apply!("Divide", divisor),
            Self::Simplify => "Simplify".into(),
        }
    }
}

impl Coq for Step {
    fn coq(&self) -> String {
        match self {
            Self::Decompose(formula) => apply!("Decompose", formula),
            Self::Clash(formula) => apply!("Clash", formula),
            Self::Closure(positive, negative) => apply!("Closure", positive, negative),
            Self::Arithmetic(witness) => apply!("Arithmetic", witness),
            Self::Drop(kept) => apply!("Drop", kept),
            Self::Loop(link, shifts) => apply!("Loop", link, shifts),
            Self::Reuse(link) => apply!("Reuse", link),
            Self::Cut(formula) => apply!("Cut", formula),
            Self::Unfold(iteration, how) => apply!("Unfold", iteration, how),
            Self::Instantiate(n, k, above, below) => apply!("Instantiate", n, k, above, below),
            Self::Normalize(n) => apply!("Normalize", n),
            Self::Resolution(lemmas) => apply!("Resolution", lemmas),
            Self::Rewrite(target, how) => apply!("Rewrite", target, how),
            Self::Tau9(Renaming { tracks, moves, links }) => apply!("Tau9", tracks, moves, links),
        }
    }
}
