//! What the tracks of a temporal statement say, read back from their definitions.

use stabcert_formats::{Connective, Formula, FormulaId, Junction, Map, Pool, Symbol};

use super::legend::{Entry, Legend, Saying, quoted};

/// A track whose formula is longer than this goes by its symbol.
const LONGEST: usize = 64;

/// `hold U goal`, or `hold S goal`.
#[derive(Clone, Copy)]
struct Track {
    is_future: bool,
    hold: FormulaId,
    goal: FormulaId,
}

struct Speller<'a> {
    pool: &'a Pool,
    legend: &'a mut Legend,
    /// The tracks that are spelt out.
    tracks: Map<Symbol, Track>,
    /// For a track that says so, which event has occurred, and how often at least.
    counts: Map<Symbol, (FormulaId, usize)>,
}

/// Adds the tracks that `definitions` has to a legend that knows the other symbols.
pub(super) fn describe(pool: &Pool, definitions: FormulaId, legend: &mut Legend) {
    legend.is_temporal = true;
    legend.background.get_or_insert("the meaning of the operators");
    legend.size = Some("the last position of the trace, which starts at position 0".into());
    let mut speller = Speller { pool, legend, tracks: Map::default(), counts: Map::default() };
    // A track is defined after those that it reads.
    for (symbol, track) in
        pool.subformulas([definitions]).into_iter().filter_map(|id| track(pool, id))
    {
        speller.add(symbol, track);
    }
}

/// The track that `t_i <-> goal \/ hold /\ t_i+1` defines, or the same with `t_i-1`.
fn track(pool: &Pool, definition: FormulaId) -> Option<(Symbol, Track)> {
    let Formula::Binary(Connective::Iff, [here, value]) = pool[definition] else { return None };
    let &[goal, waiting] = pool[value].operands() else { return None };
    let &[hold, beside] = pool[waiting].operands() else { return None };
    match (&pool[here], &pool[beside]) {
        (Formula::Atom(symbol, Some(own)), Formula::Atom(same, Some(index)))
            if symbol == same && own.constant() == 0 && index.constant() != 0 =>
        {
            Some((*symbol, Track { is_future: index.constant() > 0, hold, goal }))
        }
        _ => None,
    }
}

impl Speller<'_> {
    fn add(&mut self, symbol: Symbol, track: Track) {
        let (own, text) = (&*self.pool.names()[symbol.0 as usize], self.until(track, false));
        let count = self.count(track);
        self.counts.extend(count.map(|count| (symbol, count)));
        let saying = count.filter(|count| count.1 > 1).map(|(event, times)| {
            let event = quoted(&self.spell(event, false));
            let [holds, fails] = ["at least", "fewer than"]
                .map(|bound| format!("{event} has occurred {bound} {times} times"));
            Saying { offset: 0, holds, fails, is_negative: false }
        });
        let saying = saying.or_else(|| self.race(track));
        let entry = if text.chars().count() <= LONGEST {
            self.tracks.insert(symbol, track);
            Entry { saying: saying.or_else(|| Some(self.saying(track))), ..Entry::named(text) }
        } else {
            Entry { meaning: Some(quoted(&text)), saying, ..Entry::named(own) }
        };
        self.legend.add(own, entry);
    }

    /// `O a` counts one `a`, and `O (a & Y t)` one more than `t` does.
    fn count(&self, Track { is_future, hold, goal }: Track) -> Option<(FormulaId, usize)> {
        let more = self.pair(goal).and_then(|[event, before]| match &self.pool[before] {
            Formula::Atom(symbol, Some(index))
                if index.constant() == -1 && !before.is_negated() =>
            {
                self.counts.get(symbol).filter(|it| it.0 == event).map(|it| (event, it.1 + 1))
            }
            _ => None,
        });
        (!is_future && hold == FormulaId::TRUE).then(|| more.unwrap_or((goal, 1)))
    }

    /// `!a U (!a & b)` says that a `b` comes before any `a`.
    fn race(&self, Track { is_future, hold, goal }: Track) -> Option<Saying> {
        let [_, winner] = self.pair(goal).filter(|pair| pair[0] == hold && hold.is_negated())?;
        let [winner, loser] = [winner, !hold].map(|event| quoted(&self.spell(event, false)));
        let verbs = match is_future {
            true => ["comes ahead of the next", "does not come ahead of the next"],
            false => ["has come since the last", "has not come since the last"],
        };
        let [holds, fails] = verbs.map(|verb| format!("{winner} {verb} {loser}"));
        Some(Saying { offset: is_future.into(), holds, fails, is_negative: false })
    }

    /// The operands of a conjunction of two.
    fn pair(&self, id: FormulaId) -> Option<[FormulaId; 2]> {
        match &self.pool[id] {
            Formula::Junction(Junction::And, operands) if !id.is_negated() => {
                operands[..].try_into().ok()
            }
            _ => None,
        }
    }

    /// A future track is read just after the current position, and a past one at it.
    fn saying(&self, track @ Track { is_future, hold, goal }: Track) -> Saying {
        let code = |formula| quoted(&self.spell(formula, false));
        let is_event = !goal.is_negated();
        let whole = quoted(&self.until(track, false));
        let (subject, verbs, is_negative) = match (is_future, hold) {
            (true, FormulaId::TRUE) if is_event => {
                (code(goal), ["is still to come", "never comes later"], false)
            }
            (true, FormulaId::TRUE) => {
                (code(!goal), ["fails later", "holds at every later position"], true)
            }
            (false, FormulaId::TRUE) if is_event => {
                (code(goal), ["has occurred", "has not occurred"], false)
            }
            (false, FormulaId::TRUE) => (code(!goal), ["has failed", "has always held"], true),
            (true, FormulaId::FALSE) => (code(goal), ["comes next", "does not come next"], false),
            (false, FormulaId::FALSE) => (code(goal), ["occurs now", "does not occur now"], false),
            (true, _) => (whole, ["holds next", "does not hold next"], false),
            (false, _) => (whole, ["holds now", "does not hold now"], false),
        };
        let [holds, fails] = verbs.map(|verb| format!("{subject} {verb}"));
        Saying { offset: is_future.into(), holds, fails, is_negative }
    }

    fn until(&self, Track { is_future, hold, goal }: Track, negated: bool) -> String {
        let sign = |future, past| if is_future { future } else { past };
        let operand = |formula: FormulaId| self.spell(formula.negated_if(negated), true);
        match (hold, negated) {
            (FormulaId::FALSE, _) => operand(goal),
            (FormulaId::TRUE, false) => format!("{} {}", sign("F", "O"), operand(goal)),
            (FormulaId::TRUE, true) => format!("{} {}", sign("G", "H"), operand(goal)),
            (_, false) => format!("{} {} {}", operand(hold), sign("U", "S"), operand(goal)),
            (_, true) => format!("{} {} {}", operand(hold), sign("R", "T"), operand(goal)),
        }
    }

    /// A formula over the position in LTLf, cut short where it grows long.
    fn spell(&self, id: FormulaId, is_operand: bool) -> String {
        let bracket = |text: String| if is_operand { format!("({text})") } else { text };
        let (sign, operands) = match &self.pool[id] {
            _ if id.entry() == 0 => return (id == FormulaId::TRUE).to_string(),
            Formula::Atom(symbol, index) => {
                let step = index.as_ref().map_or(0, |index| index.constant());
                return self.atom(*symbol, step, id.is_negated(), is_operand);
            }
            _ if self.pool.depth(id) > 5 => return "…".into(),
            _ if id.is_negated() => return format!("!{}", self.spell(!id, true)),
            Formula::Junction(Junction::And, operands) => (" & ", &operands[..]),
            Formula::Junction(Junction::Or, operands) => (" | ", &operands[..]),
            Formula::Binary(Connective::Implies, operands) => (" -> ", &operands[..]),
            Formula::Binary(Connective::Iff, operands) => (" <-> ", &operands[..]),
            Formula::Binary(Connective::Xor, operands) => (" xor ", &operands[..]),
            _ => return "…".into(),
        };
        let mut texts = Vec::from_iter(operands.iter().take(6).map(|&it| self.spell(it, true)));
        texts.extend((operands.len() > texts.len()).then(|| "…".into()));
        bracket(texts.join(sign))
    }

    fn atom(&self, symbol: Symbol, step: i64, negated: bool, is_operand: bool) -> String {
        let text = match self.tracks.get(&symbol) {
            Some(&track) if track.hold.entry() == 0 || !is_operand && step == 0 => {
                self.until(track, negated)
            }
            Some(&track) => format!("({})", self.until(track, negated)),
            None => {
                format!("{}{}", if negated { "!" } else { "" }, self.legend.name(self.pool, symbol))
            }
        };
        match (step, negated) {
            (0, _) => text,
            (1.., false) => once_more("X", &text),
            (1.., true) => once_more("wX", &text),
            (_, false) => once_more("Y", &text),
            (_, true) => once_more("Z", &text),
        }
    }
}

/// Puts an operator before a formula. Three or more in a row are written `X^3`.
fn once_more(operator: &str, text: &str) -> String {
    let power = text.strip_prefix(operator).and_then(|it| it.strip_prefix('^')?.split_once(' '));
    let power = power.and_then(|(count, rest)| Some((count.parse::<u32>().ok()?, rest)));
    match power.or_else(|| Some((2, text.strip_prefix(&format!("{operator} {operator} "))?))) {
        Some((count, rest)) => format!("{operator}^{} {rest}", count + 1),
        None => format!("{operator} {text}"),
    }
}
