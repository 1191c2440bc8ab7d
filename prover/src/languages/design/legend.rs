//! The wires of a design, under the names that its author would use.

use std::collections::BTreeMap;

use stabcert_formats::certificate::Claim;
use stabcert_formats::design::Design;
use stabcert_formats::{Budget, Connective, Formula, Map, Set, Term};

use super::constants::value_names;
use crate::deciding::task::Task;
use crate::languages::legend::{
    Assumption, Claimed, Entry, Legend, Owner, bit_of, quoted, symbols,
};

/// A use of a block that is longer than this goes by its number.
const LONGEST_USE: usize = 26;

pub(super) fn legend(task: &Task, claim: Claim) -> Legend {
    let Task { source, pool, statement, .. } = task;
    let claimed = Claimed::new(source.quote(&statement.goal.span), statement.root(claim)[0]);
    let mut assumptions = Assumption::each(source, &statement.conjuncts);
    assumptions.extend(lemmas(task));
    let mut legend = Legend::new(Some(claimed), assumptions);
    let (uses, aliases) = (uses(task), aliases(task));
    let mut instances = Map::<_, Set<_>>::default();
    for (instance, _) in pool.names().iter().filter_map(|name| instance(name)) {
        instances.entry(block_of(instance)).or_default().insert(instance);
    }
    for name in pool.names() {
        let name = &**name;
        let mut entry = match instance(name) {
            Some((instance, wire)) => {
                let is_only = uses.contains_key(instance)
                    && instances.get(block_of(instance)).is_some_and(|all| all.len() == 1);
                wire_of(instance, wire, uses.get(instance), is_only)
            }
            None => Entry::named(name),
        };
        if let Some(&alias) = aliases.get(name) {
            (entry.name, entry.meaning) = (alias.into(), None);
        }
        legend.add(name, entry);
    }
    let read = symbols(pool, &statement.root(claim));
    let buses = read.iter().filter_map(|&symbol| Some(bit_of(legend.name(pool, symbol))?.0));
    let buses = Set::from_iter(buses.map(String::from));
    legend.values = value_names(source, &buses);
    legend
}

/// The claims that a goal builds on, which end its schema in the order of the text.
fn lemmas(Task { source, pool, statement, limits, .. }: &Task) -> Vec<Assumption> {
    let mut goals = source.list_goals(&mut Budget::new(*limits)).unwrap_or_default();
    goals.retain(|goal| statement.goal.needs.contains(&goal.name));
    let parts = match &pool[statement.assumption] {
        Formula::Junction(_, parts) if goals.len() <= parts.len() => &parts[..],
        _ => std::slice::from_ref(&statement.assumption),
    };
    let formulas = &parts[parts.len().saturating_sub(goals.len())..];
    goals.iter().zip(formulas).map(|(goal, &it)| Assumption::at(source, &goal.span, it)).collect()
}

/// `Add.1` and `carry`, in `Add.1.carry`. A wire that the reader adds has no second part.
fn instance(name: &str) -> Option<(&str, &str)> {
    let (block, rest) = name.split_once('.')?;
    let digits = rest.find(|c: char| !c.is_ascii_digit()).unwrap_or(rest.len());
    Some(name.split_at(block.len() + 1 + digits))
}

fn block_of(instance: &str) -> &str {
    instance.split('.').next().unwrap_or_default()
}

/// `written` is the text of the use, if it is at the top level, and `is_only` says that its block
/// has no other use.
fn wire_of(instance: &str, wire: &str, written: Option<&String>, is_only: bool) -> Entry {
    let (block, number) = instance.split_once('.').unwrap_or_default();
    let meaning = match (wire.starts_with('.'), written) {
        (true, Some(text)) if text.len() <= LONGEST_USE => {
            return Entry {
                owner: Owner::Named(text.clone()),
                ..Entry::named(format!("{text}{wire}"))
            };
        }
        (true, Some(text)) => format!("a wire of {}", quoted(text)),
        (true, None) => format!("a wire of use {number} of the block {}", quoted(block)),
        (false, _) if block == "argument" => "an argument of a block that is a formula".into(),
        (false, _) if block == "parity" => "at position p, the parity of the first p ranks".into(),
        // A count is in unary, so its bits must not be shown as a number.
        (false, _) => {
            let bit = wire.trim_matches(['[', ']']);
            let meaning = format!("at position p, more than {bit} of the first p ranks hold");
            let entry = Entry::named(format!("{instance}.above{bit}"));
            return Entry { meaning: Some(meaning), owner: Owner::Implied, ..entry };
        }
    };
    let short = format!("{block}(…)");
    let name = format!("{}{wire}", if is_only { &short } else { instance });
    let owner = if wire.starts_with('.') { Owner::Named(short) } else { Owner::Implied };
    Entry { meaning: Some(meaning), owner, ..Entry::named(name) }
}

/// How each use of a block outside any block was written, if no other use was written so too.
fn uses(Task { pool, statement, .. }: &Task) -> Map<&str, String> {
    let Some(Design { signals, uses, .. }) = statement.details() else { return Map::default() };
    let mut instances = BTreeMap::<String, Set<&str>>::new();
    for signal in uses.iter().chain(signals) {
        let (name, mut depth) = (&signal.name, 0);
        let closes = |c| {
            depth += i32::from(c == '(') - i32::from(c == ')');
            c == ')' && depth == 0
        };
        let instance = instance(&pool.names()[signal.bits[0].0 as usize]);
        if let (Some((instance, _)), Some(end)) = (instance, name.find(closes)) {
            instances.entry(name[..=end].into()).or_default().insert(instance);
        }
    }
    let distinct = instances.into_iter().filter(|(_, all)| all.len() == 1);
    distinct.filter_map(|(text, all)| Some((all.into_iter().next()?, text))).collect()
}

/// For the wire of a block, a wire of the top level that is defined as all of it.
fn aliases(Task { pool, statement, .. }: &Task) -> Map<&str, &str> {
    let row = |id| match &pool[id] {
        Formula::Atom(symbol, Some(index)) if *index == Term::counter(0) => {
            Some(&*pool.names()[symbol.0 as usize]).filter(|_| id == id.positive())
        }
        _ => None,
    };
    let split = |name| bit_of(name).map_or((name, None), |(bus, place)| (bus, Some(place)));
    let mut widths = Map::<&str, usize>::default();
    pool.names().iter().for_each(|name| *widths.entry(split(name).0).or_default() += 1);
    let written = statement.conjuncts.iter().map(|conjunct| conjunct.formula);
    let written = Set::from_iter(pool.conjuncts(written));
    let ranges = pool.conjuncts([statement.assumption]).into_iter();
    let bodies = ranges.filter(|id| !written.contains(id)).filter_map(|id| match &pool[id] {
        Formula::Iteration(iteration) => Some(iteration.body),
        _ => None,
    });
    let (mut copies, mut defined) = (BTreeMap::<_, Vec<_>>::new(), Set::default());
    for definition in pool.conjuncts(bodies) {
        if let Formula::Binary(Connective::Iff, [left, right]) = pool[definition]
            && let (Some(own), Some(inner)) = (row(left), row(right))
            && defined.insert(own)
            && (!own.contains('.') && inner.contains('.') && split(own).1 == split(inner).1)
        {
            copies.entry([split(own).0, split(inner).0]).or_default().push((inner, own));
        }
    }
    copies.retain(|buses, bits| buses.iter().all(|bus| widths[bus] == bits.len()));
    copies.into_values().rev().flatten().collect()
}
