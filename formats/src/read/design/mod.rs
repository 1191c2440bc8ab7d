//! Designs: inputs, wires with one definition each, blocks, and named claims.
//!
//! A goal becomes `claim | definitions, assumptions, lemmas`. `netlist` and `horizon` see to it
//! that the definitions give every position that is read one value, and exclude no input.

mod blocks;
mod expressions;
mod files;
mod folds;
mod gates;
mod grammar;
mod horizon;
mod netlist;
mod numbers;
mod scope;
mod statements;
mod syntax;
mod words;

use std::sync::Arc;

use horizon::Horizon;
use netlist::{Netlist, Read, RowId};
use scope::Scope;
pub use syntax::Role;
use syntax::{Claim, Statement};

use super::frontend::{Fault, Frontend, Order, Parsed, Translation};
use super::lexer::is_blank;
use crate::text::is_line_end;
use crate::{
    Budget, Conjunct, FormulaId, Goal, Map, Meaning, Named, Set, Source, Symbol, Term, Wish,
};

pub(super) const FRONTEND: Frontend =
    Frontend { goals, load: Some(files::load), ..Frontend::of_formulas(read) };

/// What the reader knows of a design.
#[derive(Debug)]
#[non_exhaustive]
pub struct Design {
    /// The signals of the top level, and then the outputs of the blocks that the claim uses.
    pub signals: Vec<Signal>,
    /// The outputs of the blocks that the definitions use.
    pub uses: Vec<Signal>,
    /// Upper bounds on the positions that the claim reads, as terms in `n`.
    pub reach: Vec<Term>,
    has_other_library: bool,
}

/// A row, or a bus of rows.
#[derive(Debug)]
#[non_exhaustive]
pub struct Signal {
    /// Its name, or the use of a block as it was written.
    pub name: String,
    /// Whether it is an input.
    pub role: Role,
    /// Its rows, from the least significant up.
    pub bits: Vec<Symbol>,
    /// Whether its first position has a definition of its own, as that of a register has.
    pub has_start: bool,
}

impl Meaning for Design {
    fn reading(&self) -> Option<String> {
        self.has_other_library
            .then(|| "with a `std` that is NOT the library of this release".into())
    }

    fn size(&self) -> Option<String> {
        Some("the parameter".into())
    }
}

/// Whether a text starts with a keyword and a name or a path, which no schema can.
pub(super) fn recognises(mut text: &str) -> bool {
    let mut next_word = || {
        while let Some(comment) = text.trim_start_matches(is_blank).strip_prefix("//") {
            text = comment.trim_start_matches(|c| !is_line_end(c));
        }
        let rest = text.trim_start_matches(is_blank);
        text = rest.trim_start_matches(|c: char| c.is_alphanumeric() || c == '\'');
        (&rest[..rest.len() - text.len()], rest)
    };
    words::OPENERS.contains(&next_word().0)
        && next_word().1.starts_with(|c: char| c.is_alphabetic() || c == '"')
}

fn claims<'a>(statements: &'a [Statement<'a>]) -> impl Iterator<Item = &'a Claim<'a>> {
    statements.iter().filter_map(|statement| match statement {
        Statement::Claim(claim) => Some(claim),
        _ => None,
    })
}

/// A claim needs the lemmas above it, and the claims after its `using`. An example needs none.
fn goals(source: &Source, budget: &mut Budget) -> Parsed<Vec<Goal>> {
    let statements = files::statements(source, budget)?;
    check_settings(source, &statements)?;
    let (mut wishes, mut lemmas, mut goals) = (Map::default(), Vec::<&str>::new(), Vec::new());
    for Claim { keyword, name, uses, span, .. } in claims(&statements) {
        if let Some(other) = uses.iter().find(|used| wishes.get(used.text) != Some(&Wish::Valid)) {
            return Err(Fault(other.at, format!("`{}` is not a claim above this one", other.text)));
        }
        let wish = if *keyword == "example" { Wish::Example } else { Wish::Valid };
        if wishes.insert(name.text, wish).is_some() {
            return Err(Fault(
                name.at,
                format!("two claims are called `{}`; rename one", name.text),
            ));
        }
        let needs = lemmas.iter().copied().chain(uses.iter().map(|used| used.text));
        let needs = Vec::from_iter(needs.filter(|_| wish == Wish::Valid));
        let bytes = needs.iter().map(|name| 64 + name.len()).sum();
        budget.reserve(1, bytes).map_err(|limit| Fault(name.at, limit.to_string()))?;
        let needs = needs.into_iter().map(String::from).collect();
        goals.push(Goal { name: name.text.into(), wish, span: span.clone(), needs });
        lemmas.extend((*keyword == "lemma").then_some(name.text));
    }
    Ok(goals)
}

/// Each setting is for a constant of the top level, and for a different one.
fn check_settings(source: &Source, statements: &[Statement]) -> Parsed<()> {
    let mut unset = Set::from_iter(statements.iter().filter_map(|statement| match statement {
        Statement::Constant(name, _) => Some(name.text),
        _ => None,
    }));
    match source.constants.iter().find(|setting| !unset.remove(&*setting.name)) {
        Some(Named { name, .. }) => {
            let is_repeated = source.constants.iter().filter(|it| it.name == *name).count() > 1;
            let fault = if is_repeated { "is set twice" } else { "is no constant of this file" };
            Err(Fault(0, format!("--set: `{name:.60}` {fault}")))
        }
        None => Ok(()),
    }
}

fn read(Order { pool, source, goal, .. }: Order) -> Parsed<Translation> {
    let statements = files::statements(source, &mut pool.budget)?;
    let limit = |limit: crate::Exceeded| Fault(goal.span.start, limit.to_string());
    let mut scope = Scope::new(pool, Netlist { source, rows: Vec::new() }).map_err(limit)?;
    let declared = scope.body(&statements, "")?;
    let declared = declared.into_iter().map(|(name, role, rows)| (name.text, role, rows));

    let own = claims(&statements).find(|claim| claim.name.text == goal.name);
    let own = own.ok_or_else(|| Fault(0, "there is no such claim".into()))?;
    let uses = scope.calls.drain(..);
    let uses = uses.map(|(text, rows)| signal(&scope.netlist, text, Role::Wire, &rows)).collect();
    let formula = scope.formula(&own.formula)?;
    let calls = scope.calls.drain(..).map(|(text, rows)| (text, Role::Wire, rows));
    let (shown, mut seen) = (Vec::from_iter(declared.chain(calls)), Set::default());
    let shown = shown.into_iter().filter(|(_, _, rows)| seen.insert(rows[0]));
    let signals =
        shown.map(|(name, role, rows)| signal(&scope.netlist, name, role, &rows)).collect();
    let has_other_library = files::has_other_library(source);
    let design = Design { signals, uses, reach: reach(&scope.frame.reads), has_other_library };

    let (conjuncts, lemmas) = premises(&mut scope, &statements, goal)?;
    let assumed = Vec::from_iter(conjuncts.iter().map(|conjunct| conjunct.formula));
    let bounds = scope.pool.conjuncts(assumed.iter().copied()).into_iter();
    let least = bounds.map(|formula| scope.least_size(formula)).fold(0, i64::max);
    let Scope { pool, n, netlist, frame, warnings, .. } = scope;
    netlist.check(&mut pool.budget)?;
    let horizon = Horizon::new(&netlist, (n, least), &frame.reads, pool).map_err(limit)?;
    horizon.check(&frame.reads)?;
    let definitions = horizon.definitions(pool).map_err(limit)?;
    let assumption = pool.and([definitions, assumed, lemmas].concat()).map_err(limit)?;
    Ok(Translation { formula, assumption, conjuncts, warnings, meaning: Arc::new(design) })
}

/// The assumptions, and the claims that a goal needs.
fn premises<'a>(
    scope: &mut Scope<'a>,
    statements: &'a [Statement],
    goal: &Goal,
) -> Parsed<(Vec<Conjunct>, Vec<FormulaId>)> {
    let needs = Set::from_iter(goal.needs.iter().map(String::as_str));
    let (mut assumptions, mut lemmas) = (Vec::new(), Vec::new());
    for statement in statements {
        match statement {
            Statement::Assume { span, waived, formula } => {
                let conjunct = Conjunct { formula: scope.formula(formula)?, span: span.clone() };
                assumptions.extend((!waived).then_some(conjunct));
            }
            Statement::Claim(claim) if needs.contains(claim.name.text) => {
                lemmas.push(scope.formula(&claim.formula)?);
            }
            _ => {}
        }
    }
    Ok((assumptions, lemmas))
}

fn signal(netlist: &Netlist, name: &str, role: Role, rows: &[RowId]) -> Signal {
    let name = Vec::from_iter(name.split_whitespace()).join(" ");
    let bits = rows.iter().map(|&row| netlist.rows[row].symbol).collect();
    Signal { name, role, bits, has_start: !netlist.rows[rows[0]].first.is_empty() }
}

fn reach(reads: &[Read]) -> Vec<Term> {
    let mut reach = Vec::from_iter(reads.iter().map(|read| read.most.clone()));
    reach.sort_unstable();
    reach.dedup();
    reach
}
