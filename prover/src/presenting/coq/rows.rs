//! The schema from which `checker/coq/theories/Integers.v` concludes an identity: a row for each
//! subterm, and for each assumption the tactic that proves it of the subterm's bits.

use stabcert_formats::Map;
use stabcert_formats::words::{NodeId, Op};

use super::identity::Identity;

/// A row of the schema, and the integer whose bits it holds.
#[derive(Clone)]
struct Word {
    row: String,
    integer: String,
}

#[derive(Default)]
pub(super) struct Rows {
    /// What each row stands for in Coq.
    pub values: Map<String, String>,
    /// The assumptions, and their proofs.
    pub assumptions: Vec<(String, String)>,
    /// How many rows carry or compare.
    pub scans: usize,
    claim: String,
    words: Map<NodeId, Word>,
}

impl Rows {
    /// Unless the identity multiplies two unknown words.
    pub fn of(identity: &Identity) -> Option<Self> {
        let graph = identity.graph;
        let is_product = |id: NodeId| {
            let mut factors = graph[id].operands.iter();
            graph[id].op == Op::Multiply && factors.all(|&it| graph.integer(it).is_none())
        };
        if graph.cone([identity.root], |_, all| all).into_iter().any(is_product) {
            return None;
        }
        let mut rows = Self::default();
        if identity.needs_a_bit() {
            rows.assume("n >= 1".into(), "Lia.lia".into());
        }
        rows.claim = rows.claim(identity, identity.root);
        Some(rows)
    }

    /// The schema, which is valid if the identity is.
    pub fn schema(&self) -> String {
        let assumptions = Vec::from_iter(self.assumptions.iter().map(|it| format!("({})", it.0)));
        format!("{} | {}", self.claim, assumptions.join(r" /\ "))
    }

    fn row(&mut self, value: String) -> String {
        let row = format!("r{}", self.values.len());
        self.values.insert(row.clone(), value);
        row
    }

    fn bits(&mut self, integer: String) -> Word {
        Word { row: self.row(format!("(Z.testbit {integer})")), integer }
    }

    fn assume(&mut self, formula: String, proof: String) {
        self.assumptions.push((formula, proof));
    }

    fn at_each_bit(&mut self, formula: String, lemma: &str) {
        self.assume(format!(r"/\i=0..n-1 ({formula})"), format!("Integers.by_lemma {lemma}"));
    }

    fn claim(&mut self, identity: &Identity, id: NodeId) -> String {
        let node = &identity.graph[id];
        if let (Op::Equal | Op::Less, &[a, b]) = (&node.op, &node.operands[..]) {
            let (a, b) = (self.word(identity, a), self.word(identity, b));
            let scan = if node.op == Op::Equal { "equal" } else { "less" };
            return format!("{}_n", self.scan(scan, &a, &b));
        }
        let operands = Vec::from_iter(node.operands.iter().map(|&it| self.claim(identity, it)));
        match node.op {
            Op::Not => format!("~({})", operands[0]),
            _ => format!("({})", operands.join(connective(&node.op).0)),
        }
    }

    /// The row `equal`, `less` or `carry` of two words.
    fn scan(&mut self, name: &str, a: &Word, b: &Word) -> String {
        self.scans += 1;
        let row = self.row(format!("(Integers.{name} {} {})", a.integer, b.integer));
        let (a, b) = (format!("{}_i", a.row), format!("{}_i", b.row));
        let (start, step) = match name {
            "equal" => ("", format!(r"({a} <-> {b}) /\ {row}_i")),
            "less" => ("~", format!(r"~{a} /\ {b} \/ ({a} <-> {b}) /\ {row}_i")),
            _ => ("~", format!(r"{a} /\ {b} \/ ({a} (+) {b}) /\ {row}_i")),
        };
        self.assume(format!("{start}{row}_0"), format!("apply Integers.{name}_start"));
        self.at_each_bit(format!("{row}_i+1 <-> {step}"), &format!("Integers.{name}_step"));
        row
    }

    fn word(&mut self, identity: &Identity, id: NodeId) -> Word {
        if let Some(known) = self.words.get(&id) {
            return known.clone();
        }
        let (graph, word) = (identity.graph, self.bits(identity.word(id).at(0)));
        let (node, r) = (&graph[id], &word.row);
        match (graph.integer(id), &node.op, &node.operands[..]) {
            (_, Op::Unknown(_), _) => {}
            (_, Op::Literal(digits), _) => self.constant(r, digits, false),
            (Some(value), ..) => {
                let length = i64::BITS - value.max(!value).leading_zeros();
                let digits = Vec::from_iter((0..length).map(|at| value >> at & 1 == 1));
                self.constant(r, &digits, value < 0);
            }
            (_, Op::Not, &[a]) => {
                let a = self.word(identity, a).row;
                self.at_each_bit(format!("{r}_i <-> ~{a}_i"), "Z.lnot_spec");
            }
            (_, Op::Multiply, &[a, b]) => {
                let (factor, a) = graph.integer(a).map_or((graph.integer(b), a), |c| (Some(c), b));
                let a = self.word(identity, a);
                let product = self.product(factor.expect("one factor is constant"), &a).row;
                self.at_each_bit(format!("{r}_i <-> {product}_i"), "Integers.same_bit");
            }
            (_, op @ (Op::Left | Op::Right), &[a, by]) => {
                let a = self.word(identity, a).row;
                self.shift(op, r, &a, graph.integer(by).expect("the amount is constant"));
            }
            (_, op, operands) => {
                let [a, b] = [0, 1].map(|at| self.word(identity, operands[at]));
                if let Op::Add | Op::Subtract = op {
                    self.sum(op, r, &a, &b);
                } else {
                    let (sign, lemma) = connective(op);
                    self.at_each_bit(format!("{r}_i <-> ({}_i{sign}{}_i)", a.row, b.row), lemma);
                }
            }
        }
        self.words.insert(id, word.clone());
        word
    }

    fn constant(&mut self, row: &str, digits: &[bool], sign: bool) {
        let literal = |bit: bool, at: &str| format!("{}{row}_{at}", if bit { "" } else { "~" });
        for (at, &digit) in digits.iter().enumerate() {
            self.assume(literal(digit, &at.to_string()), "reflexivity".into());
        }
        let length = digits.len();
        self.assume(
            format!(r"/\i={length}..n {}", literal(sign, "i")),
            format!("Integers.by_lemma (Integers.sign_bit {length} {sign})"),
        );
    }

    fn sum(&mut self, op: &Op, row: &str, a: &Word, b: &Word) {
        let (scan, lemma) = match op {
            Op::Add => ("carry", "Integers.sum_bit"),
            _ => ("less", "Integers.difference_bit"),
        };
        let carry = self.scan(scan, a, b);
        self.at_each_bit(format!("{row}_i <-> ({}_i (+) {}_i) (+) {carry}_i", a.row, b.row), lemma);
    }

    /// By doubling and adding.
    fn product(&mut self, factor: i64, a: &Word) -> Word {
        if factor == 1 {
            return a.clone();
        }
        let product = self.bits(format!("({factor} * {})", a.integer));
        if factor == 0 {
            self.constant(&product.row, &[], false);
            return product;
        }
        let (op, left, right) = match factor {
            ..0 => (Op::Subtract, self.product(0, a), self.product(-factor, a)),
            _ if factor % 2 == 1 => (Op::Add, self.product(factor - 1, a), a.clone()),
            _ => {
                let half = self.product(factor / 2, a);
                (Op::Add, half.clone(), half)
            }
        };
        self.sum(&op, &product.row, &left, &right);
        product
    }

    /// One case for each width at which the amount wraps, and one for all the others.
    fn shift(&mut self, op: &Op, row: &str, a: &str, amount: i64) {
        let length = i64::BITS - amount.leading_zeros();
        for width in 0..=length {
            let (guard, why) =
                if width < length { ("=", "amount_wraps") } else { (">=", "amount_fits") };
            let k = amount % (1 << width);
            let (side, copied, padded) = match op {
                Op::Left => ("left", format!("0..n ({row}_i+{k} <-> {a}_i)"), format!("0..{k}-1")),
                _ => ("right", format!("0..n-{k}-1 ({row}_i <-> {a}_i+{k})"), format!("n-{k}..n")),
            };
            for (lemma, formula) in [("bit", copied), ("padding", format!("{padded} ~{row}_i"))] {
                self.assume(
                    format!(r"n {guard} {width} -> /\i={formula}"),
                    format!(
                        "Integers.by_shift (Integers.{side}_{lemma} {k}) (Integers.{why} {width})"
                    ),
                );
            }
        }
    }
}

/// The sign of a bitwise operator in a schema, and the lemma about its bits.
fn connective(op: &Op) -> (&'static str, &'static str) {
    match op {
        Op::And => (r" /\ ", "Z.land_spec"),
        Op::Or => (r" \/ ", "Z.lor_spec"),
        _ => (" (+) ", "Z.lxor_spec"),
    }
}
