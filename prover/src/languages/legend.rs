//! What a language knows about the schema of a goal: which text and which name each part stands for.

use std::collections::BTreeMap;
use std::ops::Range;

use stabcert_formats::{Conjunct, Formula, FormulaId, Map, Pool, Set, Source, Symbol, legible};

/// Stands before and after code in a sentence. No [`legible`] text holds it.
pub(crate) const QUOTE: char = '\u{1f}';

#[derive(Default)]
pub(crate) struct Legend {
    /// `None` if all that is claimed is that the assumptions conflict, or that they do not.
    pub claim: Option<Claimed>,
    pub assumptions: Vec<Assumption>,
    /// What the parameter is, if the author did not write it.
    pub size: Option<String>,
    /// The least value of the parameter that means anything.
    pub least: i64,
    /// What to call the premises that are neither an assumption nor a definition.
    pub background: Option<&'static str>,
    /// What the schema holds beyond the statement, each under a name.
    pub laws: Vec<(String, String)>,
    /// Whether the symbols look along a trace, so that facts about them read best as sentences.
    pub is_temporal: bool,
    /// For a bus, the names of some of its values.
    pub values: Map<String, BTreeMap<u64, String>>,
    /// By the name in the schema, each after its rank. A symbol that has none is the author's own.
    entries: Map<String, (usize, Entry)>,
    widths: Map<String, usize>,
}

pub(crate) struct Claimed {
    /// In the author's text, if it has one.
    pub text: Option<String>,
    /// The formula that a proof refutes, or that a model meets.
    pub formula: FormulaId,
}

pub(crate) struct Assumption {
    pub text: String,
    /// Where it stands, if the text is the author's.
    pub place: Option<usize>,
    /// It is `true` if the schema leaves the assumption out.
    pub formula: FormulaId,
}

#[derive(Default)]
pub(crate) struct Entry {
    /// What a reader knows it as. `bus[3]` is a bit of a bus.
    pub name: String,
    /// What it stands for, unless the author wrote that name.
    pub meaning: Option<String>,
    pub owner: Owner,
    pub saying: Option<Saying>,
}

/// Under which name the definition of a symbol is cited.
#[derive(Default, PartialEq)]
pub(crate) enum Owner {
    #[default]
    Itself,
    /// That of something larger, such as the use of a block.
    Named(String),
    /// None: it is a detail of a definition that is cited anyway.
    Implied,
}

/// What a symbol says about a trace at the current position.
pub(crate) struct Saying {
    /// The index at which it says so, from that position.
    pub offset: i64,
    pub holds: String,
    pub fails: String,
    /// Whether the plainer of the two statements is that it fails.
    pub is_negative: bool,
}

impl Legend {
    pub fn new(claim: Option<Claimed>, assumptions: Vec<Assumption>) -> Self {
        Self { claim, assumptions, ..Self::default() }
    }

    /// Adds a symbol, unless it is there. A bus must be added with all of its bits.
    pub fn add(&mut self, symbol: &str, entry: Entry) {
        if let Some((bus, place)) = bit_of(&entry.name) {
            let width = self.widths.entry(bus.into()).or_default();
            *width = (place as usize + 1).max(*width);
        }
        let rank = self.entries.len();
        self.entries.entry(symbol.into()).or_insert((rank, entry));
    }

    fn find(&self, pool: &Pool, symbol: Symbol) -> Option<&(usize, Entry)> {
        self.entries.get(&*pool.names()[symbol.0 as usize])
    }

    pub fn entry(&self, pool: &Pool, symbol: Symbol) -> Option<&Entry> {
        self.find(pool, symbol).map(|found| &found.1)
    }

    /// The place of a symbol in the order in which they are best read.
    pub fn rank(&self, pool: &Pool, symbol: Symbol) -> (usize, String) {
        let rank = self.find(pool, symbol).map_or(usize::MAX, |found| found.0);
        (rank, self.name(pool, symbol).into())
    }

    pub fn name<'a>(&'a self, pool: &'a Pool, symbol: Symbol) -> &'a str {
        self.entry(pool, symbol).map_or(&pool.names()[symbol.0 as usize], |entry| &entry.name)
    }

    /// The same, but for a bit of a bus, the bus.
    pub fn signal<'a>(&'a self, pool: &'a Pool, symbol: Symbol) -> &'a str {
        let name = self.name(pool, symbol);
        bit_of(name).map_or(name, |bit| bit.0)
    }

    /// The text of a formula, with the names that a reader knows for the translation's symbols.
    pub fn rename(&self, text: &str) -> String {
        let pieces = text.split_inclusive(is_gap).flat_map(|piece| {
            let (word, gap) = piece.split_at(piece.find(is_gap).unwrap_or(piece.len()));
            let entry = self.entries.get(word).filter(|_| word.contains('\''));
            [entry.map_or(word, |found| &found.1.name), gap]
        });
        pieces.collect()
    }

    /// The first symbols of the translation that some texts name, or that the meanings of those do.
    pub fn named_in(&self, pool: &Pool, mut texts: Vec<String>, most: usize) -> Vec<Symbol> {
        let (mut found, mut done) = (Vec::new(), 0);
        while let Some(text) = texts.get(done).filter(|_| found.len() <= most).cloned() {
            for word in text.split(is_gap).filter(|word| word.contains('\'')) {
                if let Some((symbol, (_, entry))) = pool.find_name(word).zip(self.entries.get(word))
                    && !found.contains(&Symbol(symbol))
                {
                    found.push(Symbol(symbol));
                    texts.extend(entry.meaning.clone());
                }
            }
            done += 1;
        }
        found
    }

    pub fn width(&self, bus: &str) -> usize {
        self.widths.get(bus).copied().unwrap_or(0)
    }

    /// The signals that some formulas read, each once and quoted.
    pub fn signals(&self, pool: &Pool, formulas: &[FormulaId]) -> Vec<String> {
        let mut seen = Set::default();
        let names = symbols(pool, formulas).into_iter().map(|symbol| self.signal(pool, symbol));
        names.filter(|&name| seen.insert(name)).map(quoted).collect()
    }
}

impl Claimed {
    pub fn new(text: impl Into<String>, formula: FormulaId) -> Self {
        Self { text: Some(text.into()), formula }
    }
}

impl Assumption {
    pub fn at(source: &Source, span: &Range<usize>, formula: FormulaId) -> Self {
        Self { text: source.quote(span).into(), place: Some(span.start), formula }
    }

    pub fn each(source: &Source, conjuncts: &[Conjunct]) -> Vec<Self> {
        conjuncts.iter().map(|it| Self::at(source, &it.span, it.formula)).collect()
    }
}

impl Entry {
    pub fn named(name: impl Into<String>) -> Self {
        Self { name: name.into(), ..Self::default() }
    }
}

/// Code, for use in a sentence.
pub(crate) fn quoted(code: &str) -> String {
    format!("{QUOTE}{}{QUOTE}", legible(code))
}

/// The bus and the position in `bus[3]` or `bus<3>`.
pub(crate) fn bit_of(name: &str) -> Option<(&str, u32)> {
    let inside = |(open, close)| name.strip_suffix(close)?.rsplit_once(open);
    let (bus, position) = [('[', ']'), ('<', '>')].into_iter().find_map(inside)?;
    Some((bus, position.parse().ok()?)).filter(|_| !bus.is_empty())
}

/// Whether a character cannot be part of a name that a translation makes up.
fn is_gap(c: char) -> bool {
    !c.is_alphanumeric() && c != '\''
}

/// The symbols of some formulas, each once.
pub(crate) fn symbols(pool: &Pool, formulas: &[FormulaId]) -> Vec<Symbol> {
    let (entries, mut seen) = (pool.subformulas(formulas.iter().copied()), Set::default());
    let symbol = |id| if let Formula::Atom(symbol, _) = pool[id] { Some(symbol) } else { None };
    entries.into_iter().filter_map(symbol).filter(|&symbol| seen.insert(symbol)).collect()
}
