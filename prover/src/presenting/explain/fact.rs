//! Facts. Each is built together with its text, so the two cannot say different things.

use stabcert_formats::{Exceeded, FormulaId, Pool};

use super::prose::listing;

/// A formula, and how to say it.
#[derive(Clone, Debug)]
pub(super) struct Phrase {
    pub formula: FormulaId,
    pub text: String,
    /// The text of its negation.
    pub denial: String,
    pub form: Form,
    /// The same in words, where that helps.
    pub gloss: Option<String>,
}

/// Where a phrase reads best in an implication.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Form {
    /// After the arrow.
    Positive,
    /// After the arrow, and with no plain phrase beside it. It gives a bus one value.
    Value,
    /// Before the arrow, negated.
    Negative,
    /// After the arrow, and alone there. It has a connective of its own.
    Compound,
}

impl Phrase {
    pub fn new(formula: FormulaId, text: String, denial: String) -> Self {
        Self { formula, text, denial, form: Form::Positive, gloss: None }
    }

    pub fn compound(formula: FormulaId, text: String) -> Self {
        let denial = format!("~({text})");
        Self { form: Form::Compound, ..Self::new(formula, text, denial) }
    }

    pub fn glossed(self, gloss: String) -> Self {
        Self { gloss: Some(gloss), ..self }
    }

    /// Not for a compound phrase.
    pub fn negated_if(self, negate: bool) -> Self {
        let form = if self.form == Form::Negative { Form::Positive } else { Form::Negative };
        match negate {
            true => Self { form, ..Self::new(!self.formula, self.denial, self.text) },
            false => self,
        }
    }
}

/// How phrases are joined: by the connectives of schemata, or in words.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Style {
    Signs,
    Prose,
}

impl Style {
    fn pick(self, sign: &'static str, word: &'static str) -> &'static str {
        if self == Self::Signs { sign } else { word }
    }

    pub fn all(self, pool: &mut Pool, phrases: &[Phrase]) -> Result<Phrase, Exceeded> {
        let formula = pool.and(Vec::from_iter(phrases.iter().map(|it| it.formula)))?;
        let texts = Vec::from_iter(phrases.iter().map(|it| it.text.clone()));
        let text = if self == Self::Signs { texts.join(r" /\ ") } else { listing(&texts) };
        Ok(Phrase::compound(formula, text))
    }

    /// That two phrases are both true or both false.
    pub fn same(self, pool: &mut Pool, a: &Phrase, b: &Phrase) -> Result<Phrase, Exceeded> {
        let flip = a.form == Form::Negative;
        let [a, b] = [a, b].map(|it| it.clone().negated_if(flip));
        let text = [a.text, b.text].join(self.pick(" <-> ", " exactly if "));
        Ok(Phrase::compound(pool.iff(a.formula, b.formula)?, text))
    }
}

/// That at least one of some phrases holds. At most one of them is compound.
#[derive(Clone, Debug)]
pub(super) struct Fact {
    pub formula: FormulaId,
    pub options: Vec<Phrase>,
}

impl From<Phrase> for Fact {
    fn from(phrase: Phrase) -> Self {
        Self { formula: phrase.formula, options: vec![phrase] }
    }
}

impl Fact {
    pub fn any(pool: &mut Pool, options: Vec<Phrase>) -> Result<Self, Exceeded> {
        let formula = pool.or(Vec::from_iter(options.iter().map(|it| it.formula)))?;
        Ok(Self { formula, options })
    }

    pub fn is_clause(&self) -> bool {
        self.options.iter().all(|option| option.form != Form::Compound)
    }

    /// About how long it is to read.
    pub fn length(&self) -> usize {
        self.options.iter().map(|option| option.text.len() + 4).sum::<usize>() + 12
    }

    pub fn text(&self, style: Style) -> String {
        let has = |form: &Form| self.options.iter().any(|option| option.form == *form);
        let concludes = [Form::Compound, Form::Value, Form::Positive].into_iter().find(has);
        let (mut then, mut given): (Vec<_>, Vec<_>) =
            self.options.iter().partition(|option| Some(option.form) == concludes);
        // Only negated bits read better under one negation.
        if then.is_empty() {
            let worded = given.iter().rposition(|it| given.len() == 1 || !it.text.starts_with('~'));
            then.extend(worded.map(|at| given.remove(at)));
        }
        let given = Vec::from_iter(given.iter().map(|it| &*it.denial));
        let then = Vec::from_iter(then.iter().map(|it| &*it.text));
        let (given, then) =
            (given.join(style.pick(r" /\ ", " and ")), then.join(style.pick(r" \/ ", " or ")));
        match (style, &*given, &*then) {
            (_, "", "") => "false".into(),
            (_, "", _) => then,
            (_, _, "") => format!("~({given})"),
            (Style::Signs, ..) if then.contains("<->") => format!("{given} -> ({then})"),
            (Style::Signs, ..) => format!("{given} -> {then}"),
            (Style::Prose, ..) => format!("if {given}, then {then}"),
        }
    }
}

/// Joins clauses that differ little: two into an equivalence, and several into one implication.
pub(super) fn merge(pool: &mut Pool, style: Style, facts: &mut Vec<Fact>) -> Result<(), Exceeded> {
    let has = |fact: &Fact, formula| fact.options.iter().any(|it| it.formula == formula);
    let split = |fact: &Fact, other: &Fact| -> (Vec<Phrase>, Vec<Phrase>) {
        fact.options.iter().cloned().partition(|it| has(other, it.formula))
    };
    let is_peer = |a: &Fact, b: &Fact| {
        a.is_clause() && b.is_clause() && a.options.len() == b.options.len() && a.options.len() > 1
    };
    for joins_two in [true, false] {
        for at in (0..facts.len()).rev() {
            let mut best = None::<(Vec<Phrase>, Vec<Phrase>, Vec<usize>)>;
            let peers =
                Vec::from_iter((0..at.min(facts.len())).filter(|&other| {
                    facts.get(at).is_some_and(|fact| is_peer(fact, &facts[other]))
                }));
            for &other in &peers {
                let (shared, own) = split(&facts[at], &facts[other]);
                let fellows = match own.len() {
                    2 if joins_two && own.iter().all(|it| has(&facts[other], !it.formula)) => {
                        vec![other]
                    }
                    1 if !joins_two => Vec::from_iter(
                        peers
                            .iter()
                            .copied()
                            .filter(|&peer| shared.iter().all(|it| has(&facts[peer], it.formula))),
                    ),
                    _ => continue,
                };
                if best.as_ref().is_none_or(|best| best.2.len() < fellows.len()) {
                    best = Some((shared, own, fellows));
                }
            }
            let Some((mut options, own, fellows)) = best else { continue };
            options.push(if joins_two {
                style.same(pool, &own[0], &own[1].clone().negated_if(true))?
            } else {
                let others = fellows.iter().flat_map(|&peer| split(&facts[peer], &facts[at]).1);
                style.all(pool, &Vec::from_iter(others.chain(own)))?
            });
            facts[at] = Fact::any(pool, options)?;
            fellows.iter().rev().for_each(|&peer| _ = facts.remove(peer));
        }
    }
    Ok(())
}
