//! Finds the words of a machine by following their carries, whatever gates compute them.
//!
//! Let a step add something to the word `x`. Where bit `i` toggles whichever value it has, that
//! value decides the carry out of it. One of the two carries makes bit `i + 1` toggle, and so on up.
//! A walk keeps a set of states in which the carry gets as far as its last bit. The next bit is the
//! latch whose next value depends on that one in all of them; for the bit after, it does in half.

use super::relation::Word;
use super::simulate::{Lanes, Simulator, all_if};
use crate::engines::induction::machine::Machine;
use crate::solving::meter::{Meter, Outcome};
use crate::solving::sat::Lit;

/// A walk starts from at least this many states, if it can.
const CROWD: u32 = 16;
/// How often new values are drawn, for a start that does not toggle or for latches that tie.
const TRIES: usize = 4;

/// Something for each value of one latch.
type ByValue<T> = [T; 2];

struct Walker<'a, 's, 'm> {
    simulator: &'a mut Simulator<'s>,
    meter: &'a mut Meter<'m>,
    /// The latches whose next value depends on their own.
    registers: Vec<usize>,
}

/// Disjoint words of at least two bits, the widest first.
pub(super) fn find(
    machine: &Machine,
    simulator: &mut Simulator,
    meter: &mut Meter,
) -> Outcome<Vec<Word>> {
    simulator.scramble(meter)?;
    let mut walker = Walker { simulator, meter, registers: Vec::new() };
    let mut starts = Vec::new();
    for &latch in &machine.live {
        let (value, next) = (walker.simulator.current(latch), walker.simulator.next(latch));
        walker.simulator.set(latch, !value, walker.meter)?;
        let depends = next ^ walker.simulator.next(latch);
        walker.registers.extend((depends != 0).then_some(latch));
        starts.extend(Some((latch, depends & (next ^ value))).filter(|start| start.1 != 0));
    }
    // The lowest bit of a counter toggles most often.
    starts.sort_by_key(|start| start.1.count_zeros());
    let (mut words, mut taken) = (Vec::new(), vec![false; machine.current.len()]);
    for (start, _) in starts {
        if !taken[start] {
            let word = walker.walk(start)?;
            word.bits.iter().for_each(|bit| taken[bit.variable()] = true);
            words.push(word);
        }
    }
    // A walk from the middle of a word has found its upper part.
    words.sort_by_key(|word| std::cmp::Reverse(word.bits.len()));
    taken.fill(false);
    words.retain(|word| {
        let is_new = word.bits.len() > 1 && word.bits.iter().all(|bit| !taken[bit.variable()]);
        word.bits.iter().for_each(|bit| taken[bit.variable()] |= is_new);
        is_new
    });
    Ok(words)
}

impl Walker<'_, '_, '_> {
    /// What `look` sees with the latch false, and with it true.
    fn both_ways<T>(
        &mut self,
        latch: usize,
        mut look: impl FnMut(&mut Self) -> Outcome<T>,
    ) -> Outcome<ByValue<T>> {
        let own = self.simulator.current(latch);
        let mut with =
            |lanes| self.simulator.set(latch, lanes, self.meter).and_then(|()| look(self));
        let seen = [with(0)?, with(!0)?];
        self.simulator.set(latch, own, self.meter)?;
        Ok(seen)
    }

    /// The lanes in which a latch toggles whichever value it has.
    fn toggles(&mut self, latch: usize) -> Outcome<Lanes> {
        let [low, high] = self.both_ways(latch, |this| Ok(this.simulator.next(latch)))?;
        Ok(low & !high)
    }

    /// The lanes in which the next value of each register depends on this latch.
    fn influence(&mut self, latch: usize) -> Outcome<Vec<Lanes>> {
        let [low, high] = self.both_ways(latch, |this| {
            this.meter.spend(this.registers.len() / 2)?;
            Ok(Vec::from_iter(this.registers.iter().map(|&other| this.simulator.next(other))))
        })?;
        Ok(low.iter().zip(high).map(|(low, high)| low ^ high).collect())
    }

    fn walk(&mut self, start: usize) -> Outcome<Word> {
        let (mut bits, mut lanes) = (vec![Lit::of(start)], self.toggles(start)?);
        for _ in 0..TRIES {
            if lanes == 0 {
                self.simulator.scramble(self.meter)?;
                lanes = self.toggles(start)?;
            }
        }
        let is_crowded = (1..CROWD).contains(&lanes.count_ones());
        if is_crowded {
            self.simulator.crowd_around(lanes.trailing_zeros(), self.meter)?;
            lanes = self.toggles(start)?;
        }
        while let Some((latch, carried)) = self.successor(&bits, lanes)? {
            let last = bits[bits.len() - 1].variable();
            if let [.., below, bit] = &mut bits[..] {
                let differ = self.signs_differ(below.variable(), last, latch, carried)?;
                *bit = Lit::of(last).negated_if(below.is_negated() != differ);
            }
            let top = self.top_bit(&bits, latch, carried)?;
            let [low, high] = self.both_ways(last, |this| this.toggles(latch))?;
            self.simulator.set(last, high, self.meter)?;
            // A word that must not wrap around can stop its own carry.
            let [still_low, still_high] =
                self.both_ways(latch, |this| Ok(this.simulator.next(last) ^ high))?;
            lanes = carried & (low ^ high) & still_low & still_high;
            bits.push(top);
        }
        // The next walk needs states that lean no way.
        if is_crowded || bits.len() > 1 {
            self.simulator.scramble(self.meter)?;
        }
        Ok(Word { bits })
    }

    /// The latch that the carry out of these bits goes to, and the lanes in which it does.
    fn successor(&mut self, bits: &[Lit], lanes: Lanes) -> Outcome<Option<(usize, Lanes)>> {
        let (last, mut best) = (bits[bits.len() - 1].variable(), Vec::new());
        for _ in 0..TRIES {
            let influence = self.influence(last)?;
            let reached = self.registers.iter().copied().zip(influence.iter().map(|x| x & lanes));
            best = Vec::from_iter(reached.filter(|&(latch, carried)| {
                4 * carried.count_ones() > 3 * lanes.count_ones()
                    && bits.iter().all(|bit| bit.variable() != latch)
            }));
            let most = best.iter().map(|x| x.1.count_ones()).max();
            best.retain(|x| Some(x.1.count_ones()) == most);
            if best.len() < 2 {
                break;
            }
            for &(latch, _) in &best {
                let value = self.simulator.random();
                self.simulator.set(latch, value, self.meter)?;
            }
        }
        Ok(best.first().copied())
    }

    /// Whether just one of two neighbouring bits is stored negated. When a change of the lower
    /// carries through both and into the bit above, their next values are both ones or both zeros.
    fn signs_differ(
        &mut self,
        low: usize,
        high: usize,
        above: usize,
        lanes: Lanes,
    ) -> Outcome<bool> {
        let next = |this: &mut Self| Ok([low, high, above].map(|j| this.simulator.next(j)));
        let mut votes = 0;
        for [with_zero, with_one] in self.both_ways(high, |this| this.both_ways(low, next))? {
            let through = lanes & (with_zero[2] ^ with_one[2]);
            votes += majority(through, with_zero[0] ^ with_zero[1]);
        }
        Ok(votes > 0)
    }

    /// The sign of a bit if it is the last of its word: the one with which the word wraps around
    /// less often than it passes its middle. If it does both alike, that of most other bits.
    fn top_bit(&mut self, bits: &[Lit], top: usize, lanes: Lanes) -> Outcome<Lit> {
        let below = bits[bits.len() - 1];
        let next = |this: &mut Self| Ok(this.simulator.next(top));
        let seen = self.both_ways(below.variable(), |this| this.both_ways(top, next))?;
        let count = |toggled: Lanes| (lanes & toggled).count_ones();
        let alike = count(seen[0][0]) + count(!seen[1][1]);
        let unlike = count(!seen[0][1]) + count(seen[1][0]);
        let negated = if alike == unlike {
            2 * bits.iter().filter(|bit| bit.is_negated()).count() > bits.len()
        } else {
            below.is_negated() != (alike > unlike)
        };
        Ok(Lit::of(top).negated_if(negated))
    }
}

/// By how many of the lanes `value` is more often true than false.
fn majority(lanes: Lanes, value: Lanes) -> i64 {
    let count = |wanted: bool| i64::from((lanes & (value ^ all_if(!wanted))).count_ones());
    count(true) - count(false)
}
