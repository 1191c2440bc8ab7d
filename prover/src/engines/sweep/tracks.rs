//! Takes sums of parameters out of indices and bounds: τ5 and τ7 to τ9.
//!
//! The ends of what is read cut a symbol's indices into segments. Ranges are split at the cuts, and
//! each segment becomes a track that starts at 0. Tracks are linked only where they share an end, so
//! the result may have models that the node has not.

use std::collections::{BTreeMap, BTreeSet};

use stabcert_formats::certificate::{Renaming, Rewrite, Step, Track};
use stabcert_formats::{Formula, FormulaId, Iteration, Symbol, Term, Variable};

use super::anchor::{iteration, origin, slope};
use super::prepare::Preparation;
use crate::engines::gaps::GAP;
use crate::engines::reduce::{fresh_symbol, upwards};
use crate::proof::surface;
use crate::solving::arithmetic::implies;
use crate::solving::meter::Outcome;

/// Each split can make new cuts, without end.
const MOST_SPLITS: usize = 64;

/// An atom, and the indices that it has in the first and in the last rank.
struct Reading {
    atom: FormulaId,
    symbol: Symbol,
    /// The coefficient of the counter, which is 0 for a closed atom.
    stride: i64,
    origin: Term,
    ends: [Term; 2],
    range: Option<(FormulaId, Iteration)>,
}

/// Whether a sum of parameters is not 0, and has no negative coefficient.
fn is_length(term: &Term) -> bool {
    term.as_constant().is_none() && term.monomials().iter().all(|monomial| monomial.1 > 0)
}

/// The known cut near an index, or else the index itself.
fn cut_at<T>(cuts: &BTreeMap<Term, T>, index: &Term) -> Outcome<Term> {
    let mut near = cuts.range(index.plus(-GAP)?..).map(|cut| cut.0);
    let is_near = |cut: &&Term| {
        cut.monomials() == index.monomials() && cut.constant() - GAP <= index.constant()
    };
    Ok(near.find(is_near).unwrap_or(index).clone())
}

impl Preparation<'_, '_, '_> {
    /// Leaves a node with nested iterations as it is.
    pub fn lay_tracks(&mut self) -> Outcome<()> {
        let bodies = self.outermost().into_iter().map(|(_, iteration)| iteration.body);
        let pool = &*self.proof.pool;
        if pool.subformulas(bodies).into_iter().any(|id| iteration(pool, id).is_some()) {
            return Ok(());
        }
        upwards(self.proof.pool, &self.node)?.into_iter().try_for_each(|step| self.apply(step))?;
        while let Some((target, rewrite)) = self.turn() {
            self.rewrite(target, rewrite)?;
        }
        for _ in 0..MOST_SPLITS {
            let Some((target, rewrite)) = self.split()? else { break };
            self.rewrite(target, rewrite)?;
        }
        for (id, iteration) in self.outermost() {
            let start = origin(&iteration.lower)?;
            if start.as_constant().is_none() && is_length(&iteration.upper.minus(&start)?) {
                self.rewrite(id, Rewrite::Tau5(start))?;
            }
        }
        let renaming = self.renaming()?;
        if renaming.tracks.is_empty() { Ok(()) } else { self.apply(Step::Tau9(renaming)) }
    }

    /// A rewrite that makes a cut of the place where a comparison with `n` turns.
    fn turn(&self) -> Option<(FormulaId, Rewrite)> {
        let pool = &*self.proof.pool;
        self.outermost().into_iter().find_map(|(outer, iteration)| {
            pool.subformulas([iteration.body]).into_iter().find_map(|id| {
                let Formula::Comparison(term) = &pool[id] else { return None };
                match term.coefficient(Variable::Counter(0)) {
                    factor if factor == 0 || slope(term, self.n) == 0 => None,
                    factor @ (1 | -1) => {
                        Some((outer, Rewrite::Separate(id.negated_if(factor < 0))))
                    }
                    factor => term
                        .clone()
                        .divided(factor.abs())
                        .map(|_| (id, Rewrite::Divide(factor.abs()))),
                }
            })
        })
    }

    fn readings(&self) -> Outcome<Vec<Reading>> {
        let (pool, mut readings) = (&*self.proof.pool, Vec::new());
        let ranges =
            self.outermost().into_iter().map(|it| (pool.subformulas([it.1.body]), Some(it)));
        for (entries, range) in ranges.chain([(surface(pool, &self.node), None)]) {
            for atom in entries {
                let Formula::Atom(symbol, Some(index)) = &pool[atom] else { continue };
                let (stride, origin) = (index.coefficient(Variable::Counter(0)), origin(index)?);
                let at = |bound| origin.plus(index.constant())?.plus_times(stride, bound);
                let range = range.clone().filter(|_| stride != 0);
                let ends = match &range {
                    Some((_, iteration)) => [at(&iteration.lower)?, at(&iteration.upper)?],
                    None => [index.clone(), index.clone()],
                };
                readings.push(Reading { atom, symbol: *symbol, stride, origin, ends, range });
            }
        }
        Ok(readings)
    }

    /// τ7 on a range that passes a cut.
    fn split(&mut self) -> Outcome<Option<(FormulaId, Rewrite)>> {
        let (readings, mut cuts) = (self.readings()?, BTreeMap::<_, BTreeSet<_>>::new());
        self.proof.meter.spend(100 * readings.len())?;
        for Reading { symbol, ends: [first, last], .. } in &readings {
            cuts.entry(*symbol).or_default().extend([origin(first)?, origin(last)?]);
        }
        for reading in &readings {
            let Some((id, Iteration { lower, upper, .. })) = &reading.range else { continue };
            for cut in &cuts[&reading.symbol] {
                let distance = cut.minus(&reading.origin)?.times(reading.stride.signum())?;
                let Some(at) = distance.divided(reading.stride.abs()) else { continue };
                let at = at.plus(upper.constant().min(0).max(lower.constant() - 1))?;
                let (before, after) = (at.minus(&lower.plus(-1)?)?, upper.minus(&at)?);
                if is_length(&before)
                    && is_length(&after)
                    && let Some(above) = implies(self.proof.pool, &self.node, &before)
                    && let Some(below) = implies(self.proof.pool, &self.node, &after)
                {
                    return Ok(Some((*id, Rewrite::Tau7(at, above, below))));
                }
            }
        }
        Ok(None)
    }

    fn renaming(&mut self) -> Outcome<Renaming> {
        let mut readings = self.readings()?;
        readings.sort_by_key(|reading| (reading.symbol, reading.stride == 0));
        let mut renaming = Renaming { tracks: Vec::new(), moves: Vec::new(), links: Vec::new() };
        let is_moved =
            |it: &Reading| it.stride < 0 || it.stride > 0 && it.origin.as_constant().is_none();
        for own in readings.chunk_by(|a, b| a.symbol == b.symbol) {
            if own.iter().any(is_moved) {
                self.rename(own, &mut renaming)?;
            }
        }
        Ok(renaming)
    }

    /// Moves the atoms of one symbol, which come with the closed ones last.
    fn rename(&mut self, readings: &[Reading], renaming: &mut Renaming) -> Outcome<()> {
        let (source, Renaming { tracks, moves, links }) = (readings[0].symbol, renaming);
        // For each cut, the tracks that end there, and the offsets that are read.
        let mut cuts = BTreeMap::<Term, (BTreeSet<u32>, BTreeSet<i64>)>::new();
        let mut numbers = BTreeMap::new();
        for reading in readings {
            let meeting =
                cuts.get(&cut_at(&cuts, &reading.ends[0])?).and_then(|cut| cut.0.first().copied());
            let key = match reading.stride {
                0 => (Term::default(), false),
                stride => (reading.origin.clone(), stride < 0),
            };
            let known = meeting.filter(|_| reading.stride == 0).or(numbers.get(&key).copied());
            let number = known.unwrap_or(tracks.len() as u32);
            if known.is_none() {
                let stem = self.proof.pool.names()[source.0 as usize].clone();
                let symbol = fresh_symbol(self.proof.pool, &stem)?;
                tracks.push(Track { symbol, source, origin: key.0.clone(), mirrored: key.1 });
                numbers.insert(key, number);
            }
            moves.push((reading.atom, number));
            for end in &reading.ends {
                let cut = cuts.entry(cut_at(&cuts, end)?).or_default();
                cut.0.insert(number);
                cut.1.insert(end.constant());
            }
        }
        for (cut, (numbers, offsets)) in cuts.iter().filter(|cut| cut.1.0.len() > 1) {
            let span = offsets.first().copied().unwrap_or(0)..=offsets.last().copied().unwrap_or(0);
            self.proof.pool.budget.reserve(span.size_hint().0, 1000)?;
            for offset in span {
                let on =
                    |&number: &u32| {
                        let Track { origin, mirrored, .. } = &tracks[number as usize];
                        Ok((
                            number,
                            cut.plus(offset - cut.constant())?
                                .minus(origin)?
                                .times(if *mirrored { -1 } else { 1 })?,
                        ))
                    };
                let places = numbers.iter().map(on).collect::<Outcome<Vec<_>>>()?;
                links.extend(places.windows(2).map(|pair| [pair[0].clone(), pair[1].clone()]));
            }
        }
        Ok(())
    }
}
