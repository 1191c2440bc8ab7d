//! The user's names as Coq's identifiers, and the variables that a theorem binds.

use std::collections::BTreeSet;

use stabcert_formats::{Formula, Set};
use stabcheck::Settled;

/// Coq's keywords, and what a statement refers to.
const RESERVED: &str = "_ Axiom CoFixpoint Definition Fixpoint Hypothesis IF Parameter Prop SProp \
    Set Theorem Type Variable as at by cofix else end exists exists2 fix for forall fun if in let \
    match mod return then using where with λ Π Z nat bool true false True False negb xorb implb eqb";

/// Hands out distinct identifiers.
#[derive(Clone, Default)]
pub(super) struct Identifiers(Set<String>);

impl Identifiers {
    /// The name itself if Coq can read it and it is new, and otherwise something like it.
    pub fn fresh(&mut self, name: &str) -> String {
        let is_letter = |c| matches!(c, 'A'..='Z' | 'a'..='z' | 'Α'..='Ρ' | 'Σ'..='Ω' | 'α'..='ω');
        let is_legal = |c: char| is_letter(c) || c.is_ascii_digit() || c == '\'';
        let mut identifier = name.replace(|c| !is_legal(c), "_");
        if !identifier.starts_with(is_letter) {
            identifier.insert(0, 'x');
        }
        while RESERVED.split(' ').any(|word| word == identifier) || self.0.contains(&identifier) {
            identifier.push('\'');
        }
        self.0.insert(identifier.clone());
        identifier
    }
}

/// The uses of a name, which are unrelated.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Kind {
    Parameter,
    Plain,
    Indexed,
}

impl Kind {
    pub fn coq_type(self) -> &'static str {
        match self {
            Self::Parameter => "nat",
            Self::Plain => "bool",
            Self::Indexed => "Z -> bool",
        }
    }
}

pub(super) struct Binder {
    pub kind: Kind,
    /// Its number in the pool.
    pub name: u32,
    pub identifier: String,
}

/// The parameters and symbols of a goal, by kind and then by name.
pub(super) struct Binders {
    all: Vec<Binder>,
    pub taken: Identifiers,
}

impl Binders {
    pub fn of(Settled { problem, pool, .. }: Settled) -> Self {
        let roots = [problem.formula, problem.assumption];
        let symbols = pool.subformulas(roots).into_iter().filter_map(|id| match &pool[id] {
            Formula::Atom(symbol, None) => Some((Kind::Plain, symbol.0)),
            Formula::Atom(symbol, Some(_)) => Some((Kind::Indexed, symbol.0)),
            _ => None,
        });
        let parameters = pool.parameters(roots).into_iter().map(|n| (Kind::Parameter, n.0));
        let spelt = |(kind, name): (Kind, u32)| (kind, &pool.names()[name as usize], name);
        let (sorted, mut taken) =
            (BTreeSet::from_iter(parameters.chain(symbols).map(spelt)), Identifiers::default());
        let all = sorted.into_iter().map(|(kind, text, name)| Binder {
            kind,
            name,
            identifier: taken.fresh(text),
        });
        Self { all: all.collect(), taken }
    }

    pub fn all(&self) -> &[Binder] {
        &self.all
    }

    /// The three functions from the numbers of names that make up an interpretation.
    pub fn tables(&self, value: impl Fn(&Binder) -> String) -> String {
        let table = |(kind, default)| {
            let binders = self.all.iter().filter(|binder| binder.kind == kind);
            let case = |it: &Binder| format!("{}%positive => {} | ", it.name + 1, value(it));
            let cases = String::from_iter(binders.map(case));
            format!("(fun p : name => match p with {cases}_ => {default} end)")
        };
        [(Kind::Parameter, "O"), (Kind::Plain, "false"), (Kind::Indexed, "fun _ : Z => false")]
            .map(table)
            .join("\n  ")
    }
}
