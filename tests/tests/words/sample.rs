//! Random terms, each with its value at some sizes by plain integer arithmetic.

use quickcheck::{Arbitrary, Gen};
use stabcert_tests::random::{number, pick};

/// The factors of `k`, of `m` and of 1.
type Size = [i64; 3];

const WIDEST: i64 = 12;
const BINARY: [&str; 17] = [
    "bvand", "bvor", "bvxor", "bvnand", "bvnor", "bvxnor", "bvadd", "bvsub", "bvmul", "bvudiv",
    "bvurem", "bvsdiv", "bvsrem", "bvsmod", "bvshl", "bvlshr", "bvashr",
];
const COMPARISONS: [&str; 10] =
    ["=", "distinct", "bvult", "bvule", "bvugt", "bvuge", "bvslt", "bvsle", "bvsgt", "bvsge"];

#[derive(Clone, Debug)]
pub struct Word {
    /// The term with open widths, and in plain SMT-LIB at the sample's sizes.
    pub texts: [String; 2],
    size: Size,
    pub value: i64,
}

#[derive(Clone, Debug)]
pub struct Sample {
    pub sizes: [i64; 2],
    unknowns: Vec<Word>,
    pub term: Word,
}

fn plus(a: Size, factor: i64, b: Size) -> Size {
    [0, 1, 2].map(|at| a[at] + factor * b[at])
}

fn open([k, m, constant]: Size) -> String {
    let integer =
        |value: i64| if value < 0 { format!("(- {})", -value) } else { value.to_string() };
    format!("(+ (* {} k) (* {} m) {})", integer(k), integer(m), integer(constant))
}

fn apply(operator: [&str; 2], operands: &[&Word], size: Size, value: i64) -> Word {
    let text = |form: usize| {
        let operands = Vec::from_iter(operands.iter().map(|word| &*word.texts[form]));
        format!("({} {})", operator[form], operands.join(" "))
    };
    Word { texts: [text(0), text(1)], size, value }
}

fn signed(value: i64, width: i64) -> i64 {
    value - (value >> (width - 1) << width)
}

fn binary(operator: &str, x: i64, y: i64, width: i64) -> i64 {
    let (a, b) = (signed(x, width), signed(y, width));
    match operator {
        "bvand" => x & y,
        "bvor" => x | y,
        "bvxor" => x ^ y,
        "bvnand" => !(x & y),
        "bvnor" => !(x | y),
        "bvxnor" => !(x ^ y),
        "bvadd" => x + y,
        "bvsub" => x - y,
        "bvmul" => x * y,
        "bvudiv" => x.checked_div(y).unwrap_or(-1),
        "bvurem" => x.checked_rem(y).unwrap_or(x),
        "bvsdiv" => a.checked_div(b).unwrap_or(if a < 0 { 1 } else { -1 }),
        "bvsrem" => a.checked_rem(b).unwrap_or(a),
        "bvsmod" => a.checked_rem(b).map_or(a, |rest| (rest + b) % b),
        "bvshl" => x << y.min(width),
        "bvlshr" => x >> y.min(width),
        "bvashr" => a >> y.min(width),
        "=" => (x == y).into(),
        "distinct" => (x != y).into(),
        _ => {
            let (x, y) = if operator.starts_with("bvs") { (a, b) } else { (x, y) };
            let or_equal = operator.ends_with('e') && x == y;
            (or_equal || if &operator[3..4] == "l" { x < y } else { x > y }).into()
        }
    }
}

impl Sample {
    fn at(&self, [k, m, constant]: Size) -> i64 {
        k * self.sizes[0] + m * self.sizes[1] + constant
    }

    fn wrap(&self, word: Word) -> Word {
        Word { value: word.value.rem_euclid(1 << self.at(word.size)), ..word }
    }

    fn constant(&self, value: Size, size: Size) -> Word {
        let (width, text) = (self.at(size), format!("(int_to_pbv {} {})", open(size), open(value)));
        let value = self.at(value).rem_euclid(1 << width);
        Word { texts: [text, format!("(_ bv{value} {width})")], size, value }
    }

    /// A word of this size: the top, the bottom or an extension of `x`.
    fn resize(&self, x: Word, size: Size, random: &mut Gen) -> Word {
        let (more, coin) = (plus(size, -1, x.size), bool::arbitrary(random));
        if x.size == size {
            return x;
        } else if self.at(more) >= 0 {
            let name = if coin { "sign_extend" } else { "zero_extend" };
            let operator =
                [format!("p{name} {}", open(more)), format!("(_ {name} {})", self.at(more))];
            let value = if coin { signed(x.value, self.at(x.size)) } else { x.value };
            return self.wrap(apply([&operator[0], &operator[1]], &[&x], size, value));
        }
        let low = if coin { plus(x.size, -1, size) } else { [0; 3] };
        let high = plus(plus(low, 1, size), -1, [0, 0, 1]);
        let operator = [
            format!("pextract {} {}", open(high), open(low)),
            format!("(_ extract {} {})", self.at(high), self.at(low)),
        ];
        self.wrap(apply([&operator[0], &operator[1]], &[&x], size, x.value >> self.at(low)))
    }

    fn word(&self, size: Size, depth: u32, random: &mut Gen) -> Word {
        let other = pick(random, &self.unknowns);
        let part = |size, random: &mut Gen| self.word(size, depth.saturating_sub(1), random);
        self.wrap(match number(random, 0..=if depth == 0 { 4 } else { 15 }) {
            0 => self.constant([0, 0, number(random, -5..=9)], size),
            1 => self.constant(plus(size, number(random, -3..=1), [0, 0, 1]), size),
            2..=4 => self.resize(other, size, random),
            5 => self.resize(part(other.size, random), size, random),
            6 => {
                let x = part(size, random);
                let (operator, value) = pick(random, &[("bvnot", !x.value), ("bvneg", -x.value)]);
                apply([operator; 2], &[&x], size, value)
            }
            7 if self.at(size) + self.at(other.size) <= WIDEST => {
                let (x, both) = (part(size, random), plus(size, 1, other.size));
                let value = x.value << self.at(other.size) | other.value;
                self.resize(apply(["concat"; 2], &[&x, &other], both, value), size, random)
            }
            8 | 9 => {
                let (x, y) = (part(other.size, random), part(other.size, random));
                let operator = pick(random, &COMPARISONS);
                let holds = binary(operator, x.value, y.value, self.at(x.size));
                let condition = apply([operator; 2], &[&x, &y], size, holds);
                let cases = [part(size, random), part(size, random)];
                apply(
                    ["ite"; 2],
                    &[&condition, &cases[0], &cases[1]],
                    size,
                    cases[1 - holds as usize].value,
                )
            }
            _ => {
                let (x, y, operator) =
                    (part(size, random), part(size, random), pick(random, &BINARY));
                apply(
                    [operator; 2],
                    &[&x, &y],
                    size,
                    binary(operator, x.value, y.value, self.at(size)),
                )
            }
        })
    }

    /// A script that says that the term has a value, in one of the two forms of [`Word::texts`].
    pub fn script(&self, form: usize, value: i64, fixes_unknowns: bool) -> String {
        let mut lines = Vec::new();
        if form == 0 {
            lines.push("(declare-const k Int) (declare-const m Int)".into());
        }
        for word in &self.unknowns {
            let width = [open(word.size), self.at(word.size).to_string()];
            lines.push(format!("(declare-const {} (_ BitVec {}))", word.texts[0], width[form]));
        }
        let fixed = self.unknowns.iter().filter(|_| fixes_unknowns).map(|word| (word, word.value));
        for (word, value) in fixed.chain([(&self.term, value)]) {
            let constant = self.constant([0, 0, value], word.size);
            lines.push(format!("(assert (= {} {}))", word.texts[form], constant.texts[form]));
        }
        for (at, name) in ["k", "m"].into_iter().enumerate() {
            if form == 0 && self.unknowns.iter().any(|word| word.size[at] != 0) {
                // An equation would be solved, and leave a problem of fixed widths.
                lines.push(format!("(assert (not (distinct {name} {})))", self.sizes[at]));
            }
        }
        lines.join("\n")
    }
}

impl Arbitrary for Sample {
    fn arbitrary(random: &mut Gen) -> Self {
        let (k, m, three) = ([1, 0, 0], [0, 1, 0], [0, 0, 3]);
        let sizes = pick(
            random,
            &[
                [k, k, k],
                [k, [1, 0, 1], [0, 0, 1]],
                [k, [2, 0, 0], three],
                [k, m, k],
                [k, m, three],
            ],
        );
        let term = Word { texts: Default::default(), size: k, value: 0 };
        let values = [number(random, 1..=5), number(random, 1..=5)];
        let mut sample = Self { sizes: values, unknowns: Vec::new(), term };
        for (name, size) in ["x", "y", "z"].into_iter().zip(sizes) {
            let value = number(random, 0..=(1 << sample.at(size)) - 1);
            sample.unknowns.push(Word { texts: [name.into(), name.into()], size, value });
        }
        sample.term = sample.word(pick(random, &sizes), 2, random);
        sample
    }
}
