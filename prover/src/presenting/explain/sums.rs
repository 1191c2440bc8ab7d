//! Guesses about buses as numbers: bounds, orders, and sums such as `fill = head - tail`.

use stabcert_formats::{Connective, Exceeded, Formula, FormulaId, Pool};

use super::fact::{Fact, Phrase};
use super::guesses::{Guesser, MOST_WORDS};
use super::state::Word;
use crate::proof::Proof;
use crate::solving::meter::Outcome;

const WIDEST: usize = 64;
/// So many flags are tried, alone and in pairs, as the condition of a sum.
const MOST_FLAGS: usize = 6;
const TRUE: FormulaId = FormulaId::TRUE;
const FALSE: FormulaId = FormulaId::FALSE;

/// The bits of a number, from the least significant up.
type Number = Vec<FormulaId>;
/// Words with their signs. The first is alone on the left, and the others are on the right.
type Sum<'a> = Vec<(i128, &'a Word)>;

/// A condition, and the samples that meet it.
struct Case {
    condition: Option<Phrase>,
    samples: Vec<usize>,
}

impl Guesser<'_> {
    pub fn numbers(&self, proof: &mut Proof) -> Outcome<Vec<Fact>> {
        let mut buses = self.buses();
        buses.retain(|bus| bus.bits.len() <= WIDEST);
        buses.truncate(MOST_WORDS);
        buses.sort_by_key(|bus| bus.bits.len());
        let (cases, mut facts) = (self.cases(proof.pool)?, Vec::new());
        for (at, &last) in buses.iter().enumerate() {
            facts.extend(self.bound(proof.pool, last)?);
            for (at, &middle) in buses[..at].iter().enumerate() {
                facts.extend(self.order(proof.pool, [middle, last])?);
                facts.extend(self.order(proof.pool, [last, middle])?);
                let mut sums = vec![vec![(1, middle)], vec![(-1, middle)]];
                for &first in &buses[..at] {
                    sums.push(vec![(1, first), (1, middle)]);
                    sums.push(vec![(1, first), (-1, middle)]);
                    sums.push(vec![(1, middle), (-1, first)]);
                }
                for right in sums {
                    facts.extend(self.sum(proof, &[vec![(-1, last)], right].concat(), &cases)?);
                }
            }
        }
        Ok(facts)
    }

    /// No condition, then each flag, and then the equality of two, each with both signs.
    fn cases(&self, pool: &mut Pool) -> Result<Vec<Case>, Exceeded> {
        let (mut flags, all) = (self.flags(pool), 0..self.samples.len());
        flags.truncate(MOST_FLAGS);
        let mut cases = vec![Case { condition: None, samples: all.clone().collect() }];
        let mut add = |phrase: Phrase, holds: &dyn Fn(&[bool]) -> bool| {
            for value in [true, false] {
                let samples = all.clone().filter(|&at| holds(&self.samples[at]) == value).collect();
                cases.push(Case { condition: Some(phrase.clone().negated_if(!value)), samples });
            }
        };
        for (at, &b) in flags.iter().enumerate() {
            add(self.state.bits[b].clone(), &|sample| sample[b]);
            for &a in &flags[..at] {
                let [left, right] = [a, b].map(|bit| &self.state.bits[bit]);
                let [text, denial] =
                    ["=", "!="].map(|sign| format!("{} {sign} {}", left.text, right.text));
                let formula = pool.iff(left.formula, right.formula)?;
                add(Phrase::new(formula, text, denial), &|sample| sample[a] == sample[b]);
            }
        }
        cases.retain(|case| !case.samples.is_empty());
        Ok(cases)
    }

    fn bound(&self, pool: &mut Pool, word: &Word) -> Result<Option<Fact>, Exceeded> {
        let values = self.samples.iter().map(|sample| word.value(sample));
        let (least, most) = (values.clone().min().unwrap_or(0), values.max().unwrap_or(0));
        let (formula, sign) = if least == most {
            (self.state.equals(pool, word, most)?, "=")
        } else if most.count_ones() as usize != word.bits.len() {
            (at_most(pool, &self.state.formulas(word), &constant(most.into()))?, "<=")
        } else {
            return Ok(None);
        };
        let text = format!("{} {sign} {}", word.text, word.spell(most));
        Ok(Some(Phrase::compound(formula, text).into()))
    }

    fn order(&self, pool: &mut Pool, [a, b]: [&Word; 2]) -> Result<Option<Fact>, Exceeded> {
        if self.samples.iter().any(|sample| a.value(sample) > b.value(sample)) {
            return Ok(None);
        }
        let formula = at_most(pool, &self.state.formulas(a), &self.state.formulas(b))?;
        Ok(Some(Phrase::compound(formula, format!("{} <= {}", a.text, b.text)).into()))
    }

    /// The equations that make the sum a constant: always, or else under some conditions.
    fn sum(&self, proof: &mut Proof, sum: &Sum, cases: &[Case]) -> Outcome<Vec<Fact>> {
        let value = |at: usize| -> i128 {
            sum.iter().map(|(sign, word)| -sign * i128::from(word.value(&self.samples[at]))).sum()
        };
        proof.meter.spend(2 * self.samples.len())?;
        let (values, mut facts) = (Vec::from_iter((0..self.samples.len()).map(value)), Vec::new());
        let narrowest = sum.iter().map(|term| term.1.bits.len()).min();
        for Case { condition, samples } in cases {
            let first = values[samples[0]];
            let width =
                if samples.iter().all(|&at| values[at] == first) { None } else { narrowest };
            let reduce = |value: i128| width.map_or(value, |width| value.rem_euclid(1 << width));
            if samples.iter().any(|&at| reduce(values[at] - first) != 0)
                || width.is_some() && condition.is_some()
            {
                continue;
            }
            proof.meter.spend(300 * sum[0].1.bits.len())?;
            let equation = self.equation(proof.pool, sum, reduce(first), width)?;
            let options = condition.iter().map(|it| it.clone().negated_if(true)).chain([equation]);
            facts.push(Fact::any(proof.pool, options.collect())?);
            if condition.is_none() && width.is_none() {
                break;
            }
        }
        Ok(facts)
    }

    /// That the left word is the sum of the others and a constant, on the lowest `width` bits or
    /// between whole numbers.
    fn equation(
        &self,
        pool: &mut Pool,
        sum: &Sum,
        excess: i128,
        width: Option<usize>,
    ) -> Result<Phrase, Exceeded> {
        let mut sides = [constant((-excess).max(0)), constant(excess.max(0))];
        let mut terms = Vec::new();
        for &(sign, word) in sum {
            let side = &mut sides[usize::from(sign > 0)];
            *side = add(pool, side, &self.state.formulas(word))?;
            terms.push((sign < 0, word.text.clone()));
        }
        let left = terms.remove(0).1;
        terms.extend((excess != 0).then(|| (excess < 0, excess.abs().to_string())));
        if terms[0].0 {
            terms.sort_by_key(|term| term.0);
        }
        let signed =
            terms.iter().map(|(minus, text)| format!(" {} {text}", ['+', '-'][*minus as usize]));
        let right = String::from_iter(signed);
        let mut text = format!("{left} ={}", right.strip_prefix(" +").unwrap_or(&right));
        text.extend(width.map(|width| format!(" (mod {})", 1_i128 << width)));
        let mut places = Vec::new();
        for at in 0..width.unwrap_or(sides[0].len().max(sides[1].len())) {
            places.push(!xor(pool, bit(&sides[0], at), bit(&sides[1], at))?);
        }
        Ok(Phrase::compound(pool.and(places)?, text))
    }
}

fn constant(value: i128) -> Number {
    (0..i128::BITS - value.leading_zeros())
        .map(|at| TRUE.negated_if(value >> at & 1 == 0))
        .collect()
}

fn bit(number: &[FormulaId], at: usize) -> FormulaId {
    number.get(at).copied().unwrap_or(FALSE)
}

fn xor(pool: &mut Pool, a: FormulaId, b: FormulaId) -> Result<FormulaId, Exceeded> {
    match (a.min(b), a.max(b)) {
        (low @ (TRUE | FALSE), high) => Ok(high.negated_if(low == TRUE)),
        (low, high) => pool.add(Formula::Binary(Connective::Xor, [low, high])),
    }
}

fn majority(pool: &mut Pool, mut bits: [FormulaId; 3]) -> Result<FormulaId, Exceeded> {
    bits.sort_unstable();
    match bits {
        [TRUE, TRUE, _] => Ok(TRUE),
        [FALSE, FALSE, _] => Ok(FALSE),
        [TRUE, a, b] => pool.or([a, b]),
        [FALSE, a, b] => pool.and([a, b]),
        [a, b, c] => {
            let pairs = [pool.and([a, b])?, pool.and([a, c])?, pool.and([b, c])?];
            pool.or(pairs)
        }
    }
}

fn add(pool: &mut Pool, a: &[FormulaId], b: &[FormulaId]) -> Result<Number, Exceeded> {
    let (mut sum, mut carry) = (Vec::new(), FALSE);
    for at in 0..a.len().max(b.len()) {
        let half = xor(pool, bit(a, at), bit(b, at))?;
        sum.push(xor(pool, half, carry)?);
        carry = majority(pool, [bit(a, at), bit(b, at), carry])?;
    }
    sum.push(carry);
    Ok(sum)
}

fn at_most(pool: &mut Pool, a: &[FormulaId], b: &[FormulaId]) -> Result<FormulaId, Exceeded> {
    (0..a.len().max(b.len()))
        .try_fold(TRUE, |below, at| majority(pool, [!bit(a, at), bit(b, at), below]))
}
