//! Removes `n` and `-i` from the indices inside iterations: τ8 and τ9.
//!
//! The multiples of `n` cut a symbol's indices into *segments*, and an atom in a body runs through
//! one of them, upwards or downwards. Each segment becomes a track with one direction, so all
//! iterations that read it must agree on that; τ8 turns an iteration round. Two tracks can meet
//! only near the multiple of `n` between them, which is where the linking axioms go.

use std::collections::{BTreeMap, BTreeSet};

use stabcert_formats::certificate::{Renaming, Rewrite, Step, Track};
use stabcert_formats::{Formula, FormulaId, Pool, Symbol, Term, Variable};

use super::Reduction;
use super::ranges::UnitRange;
use crate::proof::surface;
use crate::solving::ground::Line;
use crate::solving::meter::Outcome;

/// The indices of a symbol from `number * n` to `(number + 1) * n`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Segment {
    symbol: Symbol,
    number: i64,
}

/// An atom that moves with the counter of an iteration.
struct Reading {
    iteration: FormulaId,
    atom: FormulaId,
    segment: Segment,
    downwards: bool,
    /// The least index read, as an offset from the segment's lower end, and the greatest, from its upper.
    reach: (i64, i64),
}

/// Classes of items, each item with or against the direction of its class.
struct Directions(Vec<(usize, bool)>);

impl Directions {
    fn find(&self, mut item: usize) -> (usize, bool) {
        let mut against = false;
        while self.0[item].0 != item {
            (item, against) = (self.0[item].0, against != self.0[item].1);
        }
        (item, against)
    }

    /// Makes two items agree or be opposite, unless the contrary is already settled.
    fn relate(&mut self, a: usize, b: usize, opposite: bool) -> bool {
        let ((a, a_against), (b, b_against)) = (self.find(a), self.find(b));
        let against = opposite ^ a_against ^ b_against;
        if a != b {
            self.0[a.max(b)] = (a.min(b), against);
        }
        a != b || !against
    }
}

impl Reduction<'_, '_, '_> {
    /// Returns false, with nothing changed, if the iterations cannot agree on directions.
    pub(super) fn fold(&mut self) -> Outcome<bool> {
        let readings = self.readings();
        if readings.iter().all(Reading::is_regular) {
            return Ok(true);
        }
        let Some(turned) = to_turn(&readings) else { return Ok(false) };
        for iteration in turned {
            self.rewrite(iteration, Rewrite::Tau8(self.n.into()))?;
        }
        let moved = |reading: &Reading| (!reading.is_regular()).then_some(reading.segment.symbol);
        let symbols = BTreeSet::from_iter(self.readings().iter().filter_map(moved));
        // A track may reach a constant index only by way of `n`, which must stay out of the bodies.
        let bodies = Vec::from_iter(self.iterations().iter().map(|(_, iteration)| iteration.body));
        for id in self.proof.pool.subformulas(bodies) {
            if matches!(&self.proof.pool[id], Formula::Atom(p, Some(index)) if symbols.contains(p) && index.scope() == 0)
            {
                let name = self.fresh("Def")?;
                self.rewrite(id, Rewrite::Tau2(name))?;
            }
        }
        if !symbols.is_empty() {
            let renaming = self.renaming(&symbols)?;
            self.apply(Step::Tau9(renaming))?;
        }
        Ok(true)
    }

    fn readings(&self) -> Vec<Reading> {
        let (pool, mut readings) = (&*self.proof.pool, Vec::new());
        for (id, iteration) in self.iterations() {
            let UnitRange { first, last } = UnitRange::of(&iteration);
            for atom in pool.subformulas([iteration.body]) {
                if let Formula::Atom(symbol, Some(index)) = &pool[atom]
                    && index.scope() > 0
                {
                    let (base, downwards) =
                        (Line::of(index), index.coefficient(Variable::Counter(0)) < 0);
                    let segment =
                        Segment { symbol: *symbol, number: base.slope - i64::from(downwards) };
                    let ends = if downwards { [-last, -first] } else { [first, last] };
                    let [low, high] = ends.map(|end| base.offset.saturating_add(end));
                    readings.push(Reading {
                        iteration: id,
                        atom,
                        segment,
                        downwards,
                        reach: (low, high),
                    });
                }
            }
        }
        readings
    }

    /// A track for each segment of these symbols that is read, and the links between neighbours.
    fn renaming(&mut self, symbols: &BTreeSet<Symbol>) -> Outcome<Renaming> {
        let (mut tracks, mut moves, mut links) = (Vec::<Track>::new(), BTreeMap::new(), Vec::new());
        let mut segments = BTreeMap::<Segment, (u32, (i64, i64))>::new();
        let mut offsets = Vec::new();
        for Reading { atom, segment, downwards, reach, .. } in self.readings() {
            if !symbols.contains(&segment.symbol) {
                continue;
            }
            let (number, known) = segments.entry(segment).or_insert((tracks.len() as u32, reach));
            *known = (known.0.min(reach.0), known.1.max(reach.1));
            if *number as usize == tracks.len() {
                let stem = self.proof.pool.names()[segment.symbol.0 as usize].clone();
                let origin = Term::from(self.n).times(segment.number + i64::from(downwards))?;
                tracks.push(Track {
                    symbol: self.fresh(&stem)?,
                    source: segment.symbol,
                    origin,
                    mirrored: downwards,
                });
            }
            moves.insert(atom, *number);
            offsets.extend([reach.0, reach.1]);
        }
        for atom in surface(self.proof.pool, &self.branch.node) {
            if let Formula::Atom(symbol, Some(index)) = &self.proof.pool[atom]
                && symbols.contains(symbol)
            {
                let Line { slope, offset } = Line::of(index);
                let find = |number| segments.get(&Segment { symbol: *symbol, number });
                let above = find(slope).filter(|(_, reach)| offset >= reach.0);
                let track = above.or(find(slope - 1).filter(|(_, reach)| offset <= reach.1));
                moves.extend(track.map(|(number, _)| (atom, *number)));
                offsets.push(offset);
            }
        }
        for (segment, &(upper, (from, _))) in &segments {
            if let Some(&(lower, (_, to))) =
                segments.get(&Segment { number: segment.number - 1, ..*segment })
            {
                self.proof.pool.budget.reserve((from..=to).size_hint().0, 1000)?;
                for offset in from..=to {
                    let index = Line { slope: segment.number, offset }.term(self.n)?;
                    let on = |number: u32| {
                        let Track { origin, mirrored, .. } = &tracks[number as usize];
                        index
                            .minus(origin)?
                            .times(if *mirrored { -1 } else { 1 })
                            .map(|own| (number, own))
                    };
                    links.push([on(lower)?, on(upper)?]);
                }
            }
        }
        // From here on, the surroundings of two multiples of `n` do not overlap.
        if let (Some(least), Some(greatest)) = (offsets.iter().min(), offsets.iter().max()) {
            self.require(Line::N.plus(least.saturating_sub(*greatest).saturating_sub(1)))?;
        }
        Ok(Renaming { tracks, moves: moves.into_iter().collect(), links })
    }
}

impl Reading {
    fn is_regular(&self) -> bool {
        self.segment.number == 0 && !self.downwards
    }
}

/// The iterations to turn round, so that each segment is read in one direction.
fn to_turn(readings: &[Reading]) -> Option<Vec<FormulaId>> {
    let mut items = BTreeMap::new();
    let mut item = |key: Result<Segment, FormulaId>| {
        let next = items.len();
        *items.entry(key).or_insert(next)
    };
    // The first item of a class keeps its direction: let it be an iteration that needs no track.
    let (regular, others): (Vec<_>, Vec<_>) =
        readings.iter().partition(|reading| reading.is_regular());
    let pairs = Vec::from_iter(
        regular
            .into_iter()
            .chain(others)
            .map(|r| (item(Err(r.iteration)), item(Ok(r.segment)), r.downwards)),
    );
    let mut directions = Directions((0..items.len()).map(|item| (item, false)).collect());
    if !pairs
        .into_iter()
        .all(|(iteration, segment, downwards)| directions.relate(iteration, segment, downwards))
    {
        return None;
    }
    // Neighbours that run towards each other meet at one end of a run. Otherwise their link must be
    // remembered from the first step to the last, which makes for much harder invariants.
    for (key, &item) in &items {
        if let Some(&next) =
            key.ok().and_then(|s| items.get(&Ok(Segment { number: s.number + 1, ..s })))
        {
            directions.relate(item, next, true);
        }
    }
    Some(
        items
            .iter()
            .filter(|(_, item)| directions.find(**item).1)
            .filter_map(|(key, _)| key.err())
            .collect(),
    )
}

/// The τ8 steps after which every iteration reads upwards, or none if one reads both ways.
pub(crate) fn upwards(pool: &Pool, node: &[FormulaId]) -> Outcome<Vec<Step>> {
    let (mut steps, counter) = (Vec::new(), Variable::Counter(0));
    for id in surface(pool, node) {
        let Formula::Iteration(iteration) = &pool[id] else { continue };
        let parts = surface(pool, &[iteration.body]).into_iter().map(|part| &pool[part]);
        let indices =
            parts.filter(|part| matches!(part, Formula::Atom(..))).flat_map(Formula::terms);
        let moving = indices.filter(|index| index.scope() > 0);
        let (down, up): (Vec<_>, Vec<_>) =
            moving.partition(|index| index.coefficient(counter) == -1);
        match down.first() {
            None => {}
            Some(_) if !up.is_empty() => return Ok(Vec::new()),
            Some(&index) => {
                let axis = index.clone().plus_times(1, &counter.into())?;
                steps.push(Step::Rewrite(id, Rewrite::Tau8(axis)));
            }
        }
    }
    Ok(steps)
}
