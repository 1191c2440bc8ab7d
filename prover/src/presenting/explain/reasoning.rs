//! A proof by an invariant, as a textbook would have it.

use stabcert_formats::{Connective, Formula, FormulaId, Map, Pool, Set, Symbol};

use super::credits::{Credits, Grounds};
use super::duties::{Premise, Uses};
use super::fact::{Fact, Style};
use super::fresh::{UP_TO, is_rewrite, meanings};
use super::induction::{Induction, leaves};
use super::opening::{Diagram, Item, Section};
use super::prose::{counted, listing, runs, shorten, some_of};
use super::simplify::Simplified;
use super::speaker::Speaker;
use crate::languages::legend::{Owner, QUOTE, quoted, symbols};

const LONGEST_FORMULA: usize = 300;
const MOST_ENTRIES: usize = 24;

pub(super) struct Reasoning<'a> {
    pub pool: &'a Pool,
    pub induction: &'a Induction,
    pub speaker: &'a Speaker<'a>,
    pub credits: &'a Credits<'a>,
    pub invariant: &'a Simplified,
    /// `None` if the invariant is as the certificate has it, with no new proof.
    pub uses: Option<&'a Uses>,
}

impl Reasoning<'_> {
    /// `diagram` is that of the part of the invariant that has no short form.
    pub fn sections(&self, diagram: Option<Diagram>) -> Vec<Section> {
        let (n, k) = (self.n(), self.induction.threshold);
        let by = |part: fn(&Uses) -> &Vec<Premise>| match self.grounds(part) {
            Grounds { names, denies_claim: false } if names.is_empty() => String::new(),
            Grounds { mut names, denies_claim } => {
                names.splice(
                    0..0,
                    denies_claim.then(|| "the supposition that the claim fails".into()),
                );
                format!(", by {}", listing(&names))
            }
        };
        let mut sections = Vec::new();
        if self.induction.lead.iter().any(is_rewrite) {
            let sentence = "The statement is first rewritten into one that allows induction. \
                The text export shows each step.";
            sections.push(Section::new("Rewriting", sentence));
        }
        let has_small_cases = k > self.speaker.legend.least;
        if has_small_cases {
            let by = by(|uses| &uses.small_cases);
            let cases = match self.speaker.style {
                Style::Prose => format!("trace of at most {}", counted(k as usize, "position")),
                Style::Signs => format!("{n} < {k}"),
            };
            sections.push(Section::new(
                "Small cases",
                format!("Each {cases} is settled on its own{by}."),
            ));
        }
        let is_descent = self.invariant.formulas() == [FormulaId::FALSE];
        if is_descent {
            let (base, step) = (by(|uses| &uses.base), by(|uses| &uses.step));
            let step = format!("If the opposite held for {n}, it would hold for {n}-1{step}.");
            let base = format!("The opposite of the claim cannot hold for {n} = {k}{base}.");
            sections.extend([Section::new("Base case", base), Section::new("Step", step)]);
        } else if !self.invariant.formulas().is_empty() {
            let (base, step) = (by(|uses| &uses.base), by(|uses| &uses.step));
            let step = format!("If it holds for {n}-1, it holds for {n}{step}.");
            sections.push(self.facts(diagram));
            sections.push(Section::new("Base case", format!("It holds for {n} = {k}{base}.")));
            sections.push(Section::new("Step", step));
        }
        let is_rest = has_small_cases && self.invariant.formulas().is_empty();
        let scope = if is_rest { " That settles all the larger ones." } else { "" };
        let conclusion = match is_descent {
            true => format!("So it holds for no {n} ≥ {k}."),
            false => self.conclusion() + scope,
        };
        sections.push(Section::new("Conclusion", conclusion));
        if let Some(unused) = self.uses.and_then(|uses| self.credits.unused(uses)) {
            sections.push(Section::new("Not used", format!("The proof never uses {unused}.")));
        }
        sections.push(self.legend());
        let checked = match self.uses {
            Some(_) if self.invariant.formulas().is_empty() => {
                "The checker has accepted the certificate, and a second proof with no induction."
            }
            Some(_) => {
                "The checker has accepted the certificate, and a second proof with exactly this invariant."
            }
            None => "This is the certificate's own invariant. No shorter one was found in time.",
        };
        sections.push(Section::new("Checked", checked));
        sections
    }

    /// What the induction is on. What holds of a trace's last position holds of its earlier ones.
    fn n(&self) -> &str {
        match self.speaker.style {
            Style::Prose => "i",
            Style::Signs => &self.pool.names()[self.induction.n.0 as usize],
        }
    }

    fn grounds(&self, part: fn(&Uses) -> &Vec<Premise>) -> Grounds {
        self.credits.grounds(self.pool, self.uses.map_or(&[], |uses| part(uses)))
    }

    fn facts(&self, diagram: Option<Diagram>) -> Section {
        let (n, k, Simplified { facts, rest }) =
            (self.n(), self.induction.threshold, self.invariant);
        let offset = self.speaker.offset;
        let position = if offset == 0 { n.into() } else { format!("{n}{offset:+}") };
        let sentence = match self.speaker.style {
            Style::Prose => format!("Just after each position i ≥ {k} of such a trace:"),
            Style::Signs => format!("For every {n} ≥ {k}, at the position i = {position}:"),
        };
        let mut items = Vec::from_iter(facts.iter().map(|fact| self.fact(fact)));
        let mut diagram = diagram.filter(|_| !rest.is_empty());
        let texts = rest.iter().map(|&formula| self.speaker.formula(self.pool, formula));
        let texts = texts.take(MOST_ENTRIES + 1).collect::<Option<Vec<_>>>();
        match texts.filter(|all| all.len() <= MOST_ENTRIES && all.iter().all(|it| it.len() <= 100))
        {
            Some(texts) => {
                items.extend(texts.iter().map(|text| Item::code("", text)));
                diagram = None;
            }
            None => items.push(Item::prose("", self.relation(diagram.as_ref()))),
        }
        (1..).zip(&mut items).for_each(|(number, item)| item.tag = format!("{number}."));
        Section { diagram, ..Section::new("Invariant", sentence).with(items) }
    }

    fn fact(&self, fact: &Fact) -> Item {
        let (style, text) = (self.speaker.style, fact.text(self.speaker.style));
        let remark = match &fact.options[..] {
            [only] if style == Style::Signs => {
                only.gloss.clone().or_else(|| self.gloss(only.formula))
            }
            _ => None,
        };
        let is_code = style == Style::Signs && !text.starts_with("the claim ");
        Item { remark, ..if is_code { Item::code("", &text) } else { Item::prose("", text) } }
    }

    /// An equivalence between two atoms at one index, in words.
    fn gloss(&self, formula: FormulaId) -> Option<String> {
        let (pool, legend) = (self.pool, self.speaker.legend);
        let Formula::Binary(Connective::Iff, [a, b]) = pool[formula] else { return None };
        let (Formula::Atom(left, here), Formula::Atom(right, there)) = (&pool[a], &pool[b]) else {
            return None;
        };
        let [left, right] = [*left, *right].map(|symbol| {
            let meaning = legend.entry(pool, symbol).and_then(|entry| entry.meaning.as_ref());
            let short = meaning.filter(|meaning| {
                meaning.starts_with("the ") && meaning.ends_with(QUOTE) && meaning.len() <= 48
            });
            short.cloned().unwrap_or_else(|| quoted(legend.name(pool, symbol)))
        });
        let verb = if a.is_negated() == b.is_negated() { "are equal" } else { "differ" };
        (here == there).then(|| format!("{left} and {right} {verb}"))
    }

    /// What stands for the part of the invariant that has no short form.
    fn relation(&self, diagram: Option<&Diagram>) -> String {
        let rest = &self.invariant.rest;
        let names = some_of(&self.speaker.legend.signals(self.pool, rest), 8);
        let form = match diagram {
            Some(diagram) => {
                let size = counted(diagram.nodes.len(), "node");
                format!("a decision diagram of {size}, which the HTML export draws")
            }
            None => {
                let size = self.pool.subformulas(rest.iter().copied()).len();
                format!("a formula of {size} parts, which the hypothesis of the tableau holds")
            }
        };
        format!("a relation between {names} that has no short form: {form}")
    }

    fn conclusion(&self) -> String {
        let Some(uses) = self.uses else {
            return "The invariant leaves no room for the opposite of the claim.".into();
        };
        let places = Map::from_iter(self.invariant.facts.iter().map(|fact| fact.formula).zip(1..));
        let numbers = uses.concluding.iter().map(|formula| places.get(formula).copied());
        let facts = match numbers.collect::<Option<Vec<usize>>>() {
            None => Some(("the invariant".into(), true)),
            Some(numbers) if numbers.is_empty() => None,
            Some(numbers) => {
                let noun = if numbers.len() == 1 { "fact" } else { "facts" };
                Some((format!("{noun} {}", some_of(&runs("", &numbers), 20)), numbers.len() == 1))
            }
        };
        let Grounds { names, denies_claim } = self.grounds(|uses| &uses.conclusion);
        let others = listing(&names);
        match (facts, &*others, denies_claim) {
            (None, "", _) if !self.speaker.legend.laws.is_empty() => {
                "The claim follows from the laws, with no induction.".into()
            }
            (None, "", _) => "The claim holds by logic alone, with no induction.".into(),
            (None, _, true) => format!("The claim follows from {others}, with no induction."),
            (None, ..) => format!("With no induction, there is a contradiction in {others}."),
            (Some((facts, _)), "", true) => format!("The claim follows from {facts}."),
            (Some((facts, _)), _, true) => {
                format!("The claim follows from {facts}, with {others}.")
            }
            (Some((facts, _)), "", _) => format!("There is a contradiction in {facts}."),
            (Some((facts, is_one)), ..) => {
                let (initial, rest) = facts.split_at(1);
                let verb = if is_one { "contradicts" } else { "contradict" };
                format!("{}{rest} {verb} {others}.", initial.to_uppercase())
            }
        }
    }

    /// What the author did not write, of all that the facts and their grounds mention.
    fn legend(&self) -> Section {
        let (pool, legend, formulas) = (self.pool, self.speaker.legend, self.invariant.formulas());
        let entry = |name: &str, meaning: &str| {
            Item::prose(quoted(name), shorten(meaning, LONGEST_FORMULA))
        };
        let mut items = Vec::from_iter(
            legend.size.iter().filter(|_| !legend.is_temporal).map(|size| entry(self.n(), size)),
        );
        let read = Set::from_iter(leaves(pool, &formulas));
        for (_, name, meaning) in self.speaker.ranges.iter().filter(|range| read.contains(&range.0))
        {
            items.push(entry(name, meaning));
        }
        let mut written = leaves(pool, &formulas);
        written.retain(|&leaf| self.speaker.claim_in(leaf).is_none());
        let mut symbols = symbols(pool, &written);
        let uses = self.uses.iter().flat_map(|it| [&it.base, &it.step, &it.conclusion]).flatten();
        let is_cited =
            |&it: &Symbol| legend.entry(pool, it).is_some_and(|it| it.owner == Owner::Itself);
        symbols.extend(uses.filter_map(|it| self.credits.defined(pool, it)).filter(is_cited));
        // A symbol that is said in words needs no entry, unless other words name it.
        symbols.retain(|&it| legend.entry(pool, it).is_none_or(|entry| entry.saying.is_none()));
        let facts = self.invariant.facts.iter().map(|fact| fact.text(self.speaker.style));
        symbols.extend(legend.named_in(pool, facts.collect(), MOST_ENTRIES));
        let (mut seen, mut groups) = (Set::default(), Vec::<(&String, Vec<String>)>::new());
        for &symbol in &symbols {
            let meaning = legend.entry(pool, symbol).and_then(|entry| entry.meaning.as_ref());
            let name = legend.signal(pool, symbol);
            let Some(meaning) = meaning.filter(|_| seen.insert(name)) else { continue };
            match groups.iter_mut().take(MOST_ENTRIES).find(|group| group.0 == meaning) {
                Some(group) => group.1.push(quoted(name)),
                None => groups.push((meaning, vec![quoted(name)])),
            }
        }
        for (meaning, names) in groups {
            items.push(Item::prose(some_of(&names, 4), meaning));
        }
        for (name, meaning) in self.induction.lead.iter().flat_map(|step| meanings(pool, step)) {
            let (code, words) = meaning.split_at(meaning.rfind(UP_TO).unwrap_or(meaning.len()));
            items.push(entry(&name, &(quoted(&shorten(&legend.rename(code), 200)) + words)));
        }
        if items.len() > MOST_ENTRIES {
            let more = items.drain(MOST_ENTRIES..).count();
            items.push(Item::prose("", format!("and {more} more")));
        }
        Section::new("Legend", "").with(items)
    }
}
