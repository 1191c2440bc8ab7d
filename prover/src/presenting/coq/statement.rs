//! A claim as a proposition of Coq. It follows `means` in `checker/coq/theories/Statements.v`
//! case by case, and Coq refuses the theorem if it does not.

use stabcert_formats::certificate::Claim;
use stabcert_formats::{Connective, Formula, FormulaId, Iteration, Junction, Map, Pool};
use stabcert_formats::{Term, Variable};
use stabcheck::Settled;

use super::names::{Binders, Kind};

/// The most subformulas in a statement, each counted as often as it is written.
const MOST_SUBFORMULAS: u64 = 200_000;
/// The deepest statement.
const MOST_LEVELS: u32 = 2000;

/// Some text, and the level of its outermost operator in Coq's grammar.
pub(super) struct Phrase(pub String, pub u8);

impl Phrase {
    /// The text, for a place that takes operators up to `level`.
    pub fn at(self, level: u8) -> String {
        if self.1 <= level { self.0 } else { format!("({})", self.0) }
    }
}

struct Writer<'a> {
    pool: &'a Pool,
    binders: &'a Binders,
    identifiers: Map<(u8, u32), &'a str>,
    /// The entries that have no iteration in them.
    flat: Map<FormulaId, bool>,
    /// Those of the enclosing iterations, outermost first.
    counters: Vec<String>,
}

/// The statement of a goal's theorem, unless it is too large.
pub(super) fn of(goal: Settled, binders: &Binders) -> Option<String> {
    let Settled { problem, pool, claim, .. } = goal;
    let roots = [problem.formula, problem.assumption];
    let (mut sizes, mut flat) = (Map::<FormulaId, u64>::default(), Map::default());
    for id in pool.subformulas(roots) {
        let operands = || pool[id].operands().iter().map(|operand| operand.positive());
        let size = 1 + operands().map(|operand| sizes[&operand]).sum::<u64>();
        if size > MOST_SUBFORMULAS || pool.depth(id) > MOST_LEVELS {
            return None;
        }
        let is_flat = !matches!(pool[id], Formula::Iteration(_)) && operands().all(|it| flat[&it]);
        sizes.insert(id, size);
        flat.insert(id, is_flat);
    }
    let identifiers = binders.all().iter().map(|it| ((it.kind as u8, it.name), &*it.identifier));
    let identifiers = identifiers.collect();
    let mut writer = Writer { pool, binders, identifiers, flat, counters: Vec::new() };
    Some(writer.theorem(claim, roots))
}

impl Writer<'_> {
    fn theorem(&mut self, claim: Claim, [formula, assumption]: [FormulaId; 2]) -> String {
        let (quantifier, sign, [left, right]) = match claim {
            Claim::Unsatisfiable | Claim::Valid => ("forall", " ->", [98, 200]),
            Claim::Satisfiable | Claim::Invalid => ("exists", r" /\", [79, 80]),
        };
        let groups = self.binders.all().chunk_by(|a, b| a.kind == b.kind).map(|group| {
            let names = Vec::from_iter(group.iter().map(|binder| &*binder.identifier));
            format!(" ({} : {})", names.join(" "), group[0].kind.coq_type())
        });
        let groups = String::from_iter(groups);
        let mut lines =
            Vec::from_iter((!groups.is_empty()).then(|| format!("{quantifier}{groups},")));
        let premises = match &self.pool[assumption] {
            Formula::Junction(Junction::And, all) if !assumption.is_negated() => all.clone(),
            _ => vec![assumption],
        };
        lines.extend(premises.into_iter().map(|premise| self.means(premise).at(left) + sign));
        let conclusion = self.means(formula);
        lines.push(match claim {
            Claim::Valid | Claim::Satisfiable => conclusion.at(right),
            Claim::Unsatisfiable | Claim::Invalid => format!("~ {}", conclusion.at(0)),
        });
        format!("  {}", lines.join("\n  "))
    }

    /// A formula as a proposition.
    fn means(&mut self, id: FormulaId) -> Phrase {
        let negated = id.is_negated();
        match &self.pool[id] {
            Formula::Atom(..) => {
                Phrase(format!("{} = {}", self.test(id.positive()).0, !negated), 70)
            }
            Formula::Comparison(term) => {
                let sign = if negated { "<" } else { ">=" };
                Phrase(format!("{} {sign} {}", self.total(1, term), self.total(-1, term)), 70)
            }
            _ if negated => Phrase(format!("~ {}", self.means(!id).at(0)), 75),
            Formula::Junction(_, operands) if operands.is_empty() => Phrase("True".into(), 0),
            Formula::Junction(junction, operands) => {
                let is_long = !self.flat[&id];
                let gap = if is_long {
                    format!("\n{}", "  ".repeat(self.counters.len() + 2))
                } else {
                    " ".into()
                };
                let (sign, level) =
                    if *junction == Junction::And { (r"/\", 80) } else { (r"\/", 85) };
                let operands = Vec::from_iter(operands.iter().map(|&it| self.means(it).at(79)));
                Phrase(operands.join(&format!(" {sign}{gap}")), level)
            }
            &Formula::Binary(connective, operands) => {
                self.binary(connective, operands, self.flat[&id])
            }
            Formula::Iteration(iteration) => self.quantified(iteration),
        }
    }

    fn binary(
        &mut self,
        connective: Connective,
        operands: [FormulaId; 2],
        is_flat: bool,
    ) -> Phrase {
        if is_flat && connective != Connective::Implies {
            let [a, b] = operands.map(|operand| self.test(operand).at(69));
            let sign = if connective == Connective::Iff { "=" } else { "<>" };
            return Phrase(format!("{a} {sign} {b}"), 70);
        }
        let [a, b] = operands.map(|operand| self.means(operand).at(94));
        match connective {
            Connective::Implies => Phrase(format!("{a} -> {b}"), 99),
            Connective::Iff => Phrase(format!("{a} <-> {b}"), 99),
            Connective::Xor => Phrase(format!("~ ({a} <-> {b})"), 75),
        }
    }

    fn quantified(&mut self, Iteration { junction, lower, upper, body }: &Iteration) -> Phrase {
        let depth = self.counters.len();
        let wanted = ["i", "j", "k"].get(depth).map_or(format!("i{depth}"), |&name| name.into());
        let i = self.binders.taken.clone().fresh(&wanted);
        let range = format!("{} <= {i} <= {}", self.spell(lower).0, self.spell(upper).0);
        self.counters.push(i.clone());
        let body = self.means(*body);
        self.counters.pop();
        Phrase(
            match junction {
                Junction::And => format!("forall {i} : Z, {range} -> {}", body.at(200)),
                Junction::Or => format!(r"exists {i} : Z, {range} /\ {}", body.at(80)),
            },
            200,
        )
    }

    /// A formula without iterations as a Boolean expression.
    fn test(&self, id: FormulaId) -> Phrase {
        match &self.pool[id] {
            _ if id.positive() == FormulaId::TRUE => Phrase((!id.is_negated()).to_string(), 0),
            _ if id.is_negated() => Phrase(format!("negb {}", self.test(!id).at(0)), 10),
            Formula::Atom(symbol, None) => Phrase(self.identifier(Kind::Plain, symbol.0).into(), 0),
            Formula::Atom(symbol, Some(index)) => {
                let symbol = self.identifier(Kind::Indexed, symbol.0);
                Phrase(format!("{symbol} {}", self.spell(index).at(0)), 10)
            }
            Formula::Comparison(term) => {
                Phrase(format!("{} <=? {}", self.total(-1, term), self.total(1, term)), 70)
            }
            Formula::Junction(junction, operands) => {
                let (sign, level) =
                    if *junction == Junction::And { (" && ", 40) } else { (" || ", 50) };
                let operands = operands.iter().map(|&operand| self.test(operand).at(level - 1));
                Phrase(Vec::from_iter(operands).join(sign), level)
            }
            Formula::Binary(connective, operands) => {
                let [a, b] = operands.map(|operand| self.test(operand).at(0));
                let function = match connective {
                    Connective::Xor => "xorb",
                    Connective::Iff => "eqb",
                    Connective::Implies => "implb",
                };
                Phrase(format!("{function} {a} {b}"), 10)
            }
            Formula::Iteration(_) => unreachable!("only flat formulas are tests"),
        }
    }

    fn identifier(&self, kind: Kind, name: u32) -> &str {
        self.identifiers[&(kind as u8, name)]
    }

    /// The parts of a term that have this sign, without it.
    fn side(&self, sign: i64, term: &Term) -> Vec<String> {
        let monomials = term.monomials().iter().filter(|monomial| monomial.1.signum() == sign);
        let products = monomials.map(|&(variable, coefficient)| {
            let variable = match variable {
                Variable::Parameter(n) => {
                    format!("Z.of_nat {}", self.identifier(Kind::Parameter, n.0))
                }
                Variable::Counter(k) => self.counters[self.counters.len() - 1 - k as usize].clone(),
            };
            match coefficient.unsigned_abs() {
                1 => variable,
                factor => format!("{factor} * {variable}"),
            }
        });
        let constant = Some(term.constant()).filter(|constant| constant.signum() == sign);
        products.chain(constant.map(|constant| constant.unsigned_abs().to_string())).collect()
    }

    fn total(&self, sign: i64, term: &Term) -> String {
        let parts = self.side(sign, term);
        if parts.is_empty() { "0".into() } else { parts.join(" + ") }
    }

    fn spell(&self, term: &Term) -> Phrase {
        let mut parts = self.side(-1, term);
        match parts.first_mut().filter(|_| self.side(1, term).is_empty()) {
            Some(first) if first.contains('*') => *first = format!("- ({first})"),
            Some(first) => *first = format!("- {first}"),
            None => parts.insert(0, self.total(1, term)),
        }
        let text = parts.join(" - ");
        let level = if text.contains(' ') { 50 } else { 0 };
        Phrase(text, level)
    }
}
