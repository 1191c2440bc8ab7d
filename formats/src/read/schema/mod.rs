//! The schema language. A macro is expanded by reading its body again with the call's arguments.

mod spelling;
mod terms;

use std::mem;

use spelling::Spellings;

use super::frontend::{Fault, Frontend, Order, Parsed, Translation};
use super::lexer::{Alphabet, Token};
use super::parser::{Chain, Cursor, Grammar};
use crate::{Conjunct, Exceeded, Formula, FormulaId, Junction, Map, Set, Symbol, Term, Variable};

pub(super) const FRONTEND: Frontend = Frontend::of_formulas(read);

#[rustfmt::skip]
pub(super) const ALPHABET: Alphabet = Alphabet {
    signs: r"(+) ( ) /\ \/ _ <-> -> - + ~ .. := <= >= != < > = , | * { }",
    aliases: &[
        ("¬", "~"), ("∧", r"/\"), ("⋀", r"/\"), ("∨", r"\/"), ("⋁", r"\/"), ("⊕", "(+)"),
        ("→", "->"), ("⇒", "->"), ("↔", "<->"), ("⇔", "<->"), ("⊤", "true"), ("⊥", "false"),
        ("≤", "<="), ("≥", ">="), ("≠", "!="), ("−", "-"),
    ],
    foreign: &[
        ("=>", "`->`"), ("<=>", "`<->`"), ("==", "`<->` between formulas, or `=` between terms"),
        ("||", r"`\/`"), ("^", "`(+)` for exclusive or"), ("[", "an index as `P_1`"),
        ("&", r"`/\`, or give `--format ltlf`"), ("!", "`~`, or give `--format ltlf`"),
        ("/*", "`//` before each line of a comment"), ("%", "`//` before a comment"),
        (";", r"nothing at the end, and `/\` between formulas"),
    ],
    in_word: |c| c.is_alphanumeric() && !BLANK_LETTERS.contains(&c) || c == '\'',
};
/// The Hangul fillers, which are letters that cannot be seen.
const BLANK_LETTERS: [char; 4] = ['\u{115F}', '\u{1160}', '\u{3164}', '\u{FFA0}'];
/// A range that has more ranks than this when its parameters are 0 is meant to shrink.
const FEW: i64 = 100;
const COMPARISONS: [&str; 6] = ["<", "<=", ">", ">=", "=", "!="];

/// What a name stands for.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Meaning<'a> {
    /// A symbol or a parameter, depending on its use.
    Name(&'a str),
    Term(Term),
}

#[derive(Clone)]
struct Binding<'a> {
    meaning: Meaning<'a>,
    /// The number of enclosing iterations when the name was bound.
    level: u32,
    /// Where the meaning was written.
    origin: usize,
}

struct Macro<'a> {
    formals: Vec<&'a str>,
    /// The first token of the body, and the `in` after it.
    body: (usize, usize),
    /// The bytes in the tokens of the definition, which every expansion looks at.
    length: usize,
}

struct Schema<'a> {
    cursor: Cursor<'a>,
    macros: Map<&'a str, Macro<'a>>,
    expansions: Map<(&'a str, Vec<Meaning<'a>>), FormulaId>,
    expanded_tokens: u64,
    /// The macro whose definition is being read. Only its syntax counts, so calls are skipped.
    defining: Option<&'a str>,
    /// A macro's body sees only the macros whose bodies start before its own.
    horizon: usize,
    bindings: Map<&'a str, Binding<'a>>,
    level: u32,
    counters: Set<&'a str>,
    /// The symbols that are used without an index.
    plain: Set<&'a str>,
    /// Each parameter with its first use.
    parameters: Map<&'a str, usize>,
    /// Those of symbols, and those of parameters.
    spellings: [Spellings<'a>; 2],
    /// The place of each atom that was last read before a `<->`.
    defined: Map<FormulaId, usize>,
    equations: Map<FormulaId, usize>,
}

/// What the reader knows of a schema.
#[derive(Debug)]
#[non_exhaustive]
pub struct Plain {
    /// Where each equivalence with an atom on its left is first written.
    pub equations: Map<FormulaId, usize>,
    /// If the formula is an implication, the conjuncts of its premises.
    pub premises: Vec<Conjunct>,
}

impl crate::Meaning for Plain {
    fn size(&self) -> Option<String> {
        Some("the parameter".into())
    }
}

fn read(Order { pool, source, .. }: Order) -> Parsed<Translation> {
    let schema = Schema {
        cursor: Cursor::new(pool, &source.text, &ALPHABET)?,
        macros: Map::default(),
        expansions: Map::default(),
        expanded_tokens: 0,
        defining: None,
        horizon: usize::MAX,
        bindings: Map::default(),
        level: 0,
        counters: Set::default(),
        plain: Set::default(),
        parameters: Map::default(),
        spellings: Default::default(),
        defined: Map::default(),
        equations: Map::default(),
    };
    schema.file()
}

fn is_name(text: &str) -> bool {
    let constant = text.eq_ignore_ascii_case("true") || text.eq_ignore_ascii_case("false");
    text.starts_with(char::is_alphabetic) && !constant && !matches!(text, "let" | "in")
}

impl<'a> Grammar<'a> for Schema<'a> {
    const LEVELS: &'static [(&'static [&'static str], Chain)] = &[
        (&["<->"], Chain::Left),
        (&["->"], Chain::Right),
        (&["(+)"], Chain::Left),
        (&[r"\/"], Chain::Or),
        (&[r"/\"], Chain::And),
    ];

    fn cursor(&mut self) -> &mut Cursor<'a> {
        &mut self.cursor
    }

    fn binary(&mut self, operator: &str, left: FormulaId, right: FormulaId) -> Parsed {
        let formula = self.connective(operator, left, right)?;
        if let ("<->", Some(&at)) = (operator, self.defined.get(&left.positive())) {
            self.equations.entry(formula).or_insert(at);
        }
        Ok(formula)
    }

    fn prefixed(&mut self) -> Parsed {
        let first = self.cursor.peek().text;
        let second = self.cursor.tokens.get(self.cursor.at + 1).map_or("", |token| token.text);
        let arithmetic = COMPARISONS.contains(&second) || matches!(second, "+" | "-" | "*");
        if self.cursor.accept("~") {
            Ok(!self.operand()?)
        } else if self.cursor.accept(r"/\") {
            self.iteration(Junction::And)
        } else if self.cursor.accept(r"\/") {
            self.iteration(Junction::Or)
        } else if first == "-"
            || first.starts_with(|c: char| c.is_ascii_digit())
            || is_name(first) && arithmetic
        {
            self.comparison()
        } else if second == "(" || second != "_" && self.is_macro(first) {
            self.call()
        } else {
            self.atom()
        }
    }
}

impl<'a> Schema<'a> {
    fn file(mut self) -> Parsed<Translation> {
        while self.cursor.accept("let") {
            self.definition()?;
        }
        let (formula, mut assumptions) = (self.formula(0)?, Vec::new());
        let implication = self.cursor.implication.take().filter(|last| last.0 == formula);
        let mut premises = implication.map_or(Vec::new(), |last| last.1);
        premises.pop();
        while self.cursor.accept(if assumptions.is_empty() { "|" } else { "," }) {
            assumptions.push(self.formula(0)?);
        }
        if !self.cursor.peek().text.is_empty() {
            return Err(self.cursor.expected(r"an operator such as `/\`, or the end of the file"));
        }
        if let Some((name, at)) = self.first_parameter_among(&self.counters) {
            let advice =
                "put brackets around the iteration's body, pass it to the macro, or rename it";
            return Err(Fault(at, format!("`{name}` is a counter, but is free here; {advice}")));
        }
        let roots = [formula, self.cursor.within(|pool| pool.and(assumptions))?];
        if let Some((name, at)) = self.first_parameter_among(&self.plain) {
            let advice = "comparisons are for numbers, and `<->` is for formulas";
            self.cursor
                .warn(at, || format!("`{name}` is a parameter here, and also an atom; {advice}"));
        }
        if self.parameters.len() > 1 {
            self.warn_of_underscores(roots);
        }
        for (at, name, other) in self.spellings.iter().flat_map(Spellings::suspects) {
            self.cursor
                .warn(at, || format!("`{name}` occurs only here; is it meant to be `{other}`?"));
        }
        Ok(self.cursor.finish(roots, Plain { equations: self.equations, premises }))
    }

    /// The earliest parameter that has one of these names, and where it is first used.
    fn first_parameter_among(&self, names: &Set<&'a str>) -> Option<(&'a str, usize)> {
        let uses = self.parameters.iter().map(|(&name, &at)| (name, at));
        uses.filter(|(name, _)| names.contains(name)).min_by_key(|&(_, at)| at)
    }

    /// Warns of the parameters that are only ever a whole index, as `ready` is in `is_ready`.
    fn warn_of_underscores(&mut self, roots: [FormulaId; 2]) {
        let pool = &*self.cursor.pool;
        let entries = pool.subformulas(roots);
        let is_whole = |term: &Term| term.constant() == 0 && term.monomials().len() == 1;
        let others = entries.iter().map(|&id| &pool[id]);
        let others =
            others.filter(|f| !matches!(f, Formula::Atom(_, Some(index)) if is_whole(index)));
        let terms = others.flat_map(Formula::terms);
        let used = Set::from_iter(terms.flat_map(Term::monomials).map(|monomial| monomial.0));
        let mut lonely = pool.parameters(roots);
        lonely.retain(|&parameter| !used.contains(&Variable::Parameter(parameter)));
        for parameter in lonely {
            let name = self.cursor.pool.names()[parameter.0 as usize].clone();
            let advice = "`_` starts an index, so it cannot be part of a name";
            let message = || format!("the parameter `{name}` occurs only in indices; {advice}");
            self.cursor.warn(self.parameters[&*name], message);
        }
    }

    fn name(&mut self, what: &str) -> Parsed<Token<'a>> {
        let found = is_name(self.cursor.peek().text);
        if found { Ok(self.cursor.take()) } else { Err(self.cursor.expected(what)) }
    }

    /// Reads `(item, …)`, if it is there.
    fn list<T>(&mut self, item: impl Fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let (opening, mut items) = (self.cursor.peek(), Vec::new());
        if self.cursor.accept("(") && !self.cursor.accept(")") {
            while items.is_empty() || self.cursor.accept(",") {
                items.push(item(self)?);
            }
            self.cursor.close(opening, ")")?;
        }
        Ok(items)
    }

    fn definition(&mut self) -> Parsed<()> {
        let head = self.cursor.at;
        let Token { text: name, start, .. } = self.name("the name of a macro")?;
        if self.macros.contains_key(name) {
            return Err(Fault(start, format!("the macro `{name}` is defined twice; rename one")));
        }
        let formals = self.list(|this| this.name("the name of an argument"))?;
        for &Token { text, start, .. } in &formals {
            let binding = Binding { meaning: Meaning::Name(text), level: 0, origin: start };
            if self.bindings.insert(text, binding).is_some() {
                return Err(Fault(start, format!("two arguments are called `{text}`; rename one")));
            }
        }
        self.cursor.expect(":=", "before the macro's body")?;
        let first = self.cursor.at;
        self.defining = Some(name);
        self.formula(0)?;
        (self.defining, self.bindings) = Default::default();
        self.cursor.forget_conjuncts();
        let formals = formals.iter().map(|formal| formal.text).collect();
        let length = self.cursor.tokens[head..self.cursor.at].iter().map(|t| t.text.len()).sum();
        self.macros.insert(name, Macro { formals, body: (first, self.cursor.at), length });
        self.cursor.expect("in", "after the macro's body")
    }

    fn is_macro(&self, name: &str) -> bool {
        let visible = self.macros.get(name).is_some_and(|known| known.body.0 < self.horizon);
        (visible || self.defining == Some(name)) && !self.bindings.contains_key(name)
    }

    fn call(&mut self) -> Parsed {
        let Token { text: name, start, .. } = self.name("a formula")?;
        if self.defining == Some(name) || !self.is_macro(name) {
            let advice = "a macro is defined by `let` before its use, and cannot call itself";
            return Err(Fault(start, format!("`{name}` is not a macro here; {advice}")));
        }
        let arguments = self.list(Self::argument)?;
        let Macro { ref formals, body: (first, last), length } = self.macros[name];
        if arguments.len() != formals.len() {
            let (wanted, given) = (formals.len(), arguments.len());
            return Err(Fault(start, format!("`{name}` takes {wanted} argument(s), not {given}")));
        }
        let key = (name, Vec::from_iter(arguments.iter().map(|binding| binding.meaning.clone())));
        let skipped = self.defining.map(|_| FormulaId::TRUE);
        if let Some(known) = skipped.or_else(|| self.expansions.get(&key).copied()) {
            return Ok(known);
        }
        self.expanded_tokens += (last - first) as u64;
        let most = self.cursor.pool.budget.limits.expansion;
        if self.expanded_tokens > most {
            return Err(Fault(start, Exceeded::Expansion(most).to_string()));
        }
        let bindings = formals.iter().copied().zip(arguments).collect();
        self.cursor.within(|pool| pool.budget.spend(4 * length))?;
        self.cursor.within(|pool| pool.budget.reserve(1 + key.1.len(), 160))?;
        let caller = mem::replace(&mut self.bindings, bindings);
        let resume =
            (mem::replace(&mut self.cursor.at, first), mem::replace(&mut self.horizon, first));
        let formula = self.formula(0)?;
        (self.bindings, (self.cursor.at, self.horizon)) = (caller, resume);
        self.expansions.insert(key, formula);
        Ok(formula)
    }

    fn argument(&mut self) -> Parsed<Binding<'a>> {
        let first = self.cursor.peek();
        if is_name(first.text) && matches!(self.cursor.tokens[self.cursor.at + 1].text, "," | ")") {
            self.cursor.take();
            return self.resolve(first.text, first.start);
        }
        let term = self.term()?;
        if self.cursor.peek().text == "_" {
            return Err(Fault(
                first.start,
                "an argument is a term or a symbol's name; pass the index apart".into(),
            ));
        }
        self.cursor.within(|pool| pool.budget.reserve(term.monomials().len() / 4, 128))?;
        Ok(Binding { meaning: Meaning::Term(term), level: self.level, origin: first.start })
    }

    /// What `name`, written at byte `at`, means at the current level.
    fn resolve(&mut self, name: &'a str, at: usize) -> Parsed<Binding<'a>> {
        let free = Binding { meaning: Meaning::Name(name), level: 0, origin: at };
        let Binding { mut meaning, level, origin } =
            self.bindings.get(name).cloned().unwrap_or(free);
        if let Meaning::Name(name) = meaning {
            self.cursor.within(|pool| pool.budget.spend(4 * name.len()))?;
        } else if let Meaning::Term(term) = meaning {
            self.cursor.within(|pool| pool.budget.reserve(term.monomials().len() / 4, 64))?;
            meaning = Meaning::Term(self.cursor.within(|_| term.lifted(self.level - level))?);
        }
        Ok(Binding { meaning, level: self.level, origin })
    }

    fn iteration(&mut self, junction: Junction) -> Parsed {
        let Token { text: name, start, .. } = self.name("a counter, as in `/\\i=1..n`")?;
        self.cursor.expect("=", "and a range after the counter")?;
        let lower = self.term()?;
        self.cursor.expect("..", "and an upper bound")?;
        let upper = self.term()?;
        self.warn_if_empty(start, [&lower, &upper]);
        self.counters.insert(name);
        self.level += 1;
        let meaning = Meaning::Term(Term::counter(0));
        let outer =
            self.bindings.insert(name, Binding { meaning, level: self.level, origin: start });
        let body = self.operand()?;
        self.level -= 1;
        self.bindings.remove(name);
        self.bindings.extend(outer.map(|binding| (name, binding)));
        self.cursor.within(|pool| pool.iterate(junction, (lower, upper), body))
    }

    /// Warns of a range that shrinks as the parameters grow, or that ends well before its start.
    #[inline(never)] // Keeps the frames of the recursion small.
    fn warn_if_empty(&mut self, at: usize, [lower, upper]: [&Term; 2]) {
        let Ok(length) = upper.minus(lower) else { return };
        if self.defining.is_some() || length.scope() > 0 {
            return;
        }
        let when = match *length.monomials() {
            [] if length.constant() < -1 => String::new(),
            _ if length.constant() > FEW => return,
            [(Variable::Parameter(n), slope @ ..0)] if length.constant() >= 0 => {
                let name = &self.cursor.pool.names()[n.0 as usize];
                format!(" from {name} = {} on", 1 - length.constant() / slope)
            }
            [_, ..] if length.monomials().iter().all(|monomial| monomial.1 < 0) => {
                if length.constant() < 0 { "" } else { " for all but a few values" }.into()
            }
            _ => return,
        };
        self.cursor.warn(at, || format!("this range is empty{when}; a range counts up"));
    }

    #[inline(never)] // Keeps the frames of the recursion small.
    fn atom(&mut self) -> Parsed {
        let Token { text, start, .. } = self.name("a formula")?;
        let Binding { meaning, origin, .. } = self.resolve(text, start)?;
        let Meaning::Name(name) = meaning else {
            let advice = "give a symbol's name, or use it in an index";
            return Err(Fault(origin, format!("`{text}` is a number, used as a symbol; {advice}")));
        };
        let index = if self.cursor.accept("_") { Some(self.index()?) } else { None };
        if self.cursor.peek().text == "_" {
            return Err(self.cursor.expected("an operator (an atom has only one index)"));
        }
        if index.is_some() && matches!(self.cursor.peek().text, "=" | "!=") {
            return Err(self.cursor.expected("`<->` or `(+)` between formulas"));
        }
        if index.is_none() && self.defining.is_none() {
            self.plain.insert(name);
            if origin != start && self.macros.contains_key(name) {
                let advice = "an argument is never a formula";
                self.cursor
                    .warn(origin, || format!("`{name}` is a symbol here, not the macro; {advice}"));
            }
        }
        let atom = self.cursor.within(|pool| {
            let symbol = Symbol(pool.name(name)?);
            pool.add(Formula::Atom(symbol, index))
        })?;
        if self.defining.is_none() {
            self.spellings[0].note(name, (origin, atom));
            self.defined.extend((self.cursor.peek().text == "<->").then_some((atom, start)));
        }
        Ok(atom)
    }
}
