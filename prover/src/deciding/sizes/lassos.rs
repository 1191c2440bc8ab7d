//! Models of the shape `u v v … v w`, found by solving one large instance with its atoms tied.
//!
//! The atoms in a [zone](super::footprint) are free. Those in a gap repeat with the stride, except
//! for a *head* at its lower end and a *tail* at its upper end.

use std::collections::BTreeMap;
use std::iter;

use stabcert_formats::certificate::Model;
use stabcert_formats::sizes::{Census, Index, Lasso, Piece};
use stabcert_formats::{Budget, Exceeded, FormulaId, Pool, Symbol};

use super::footprint::Footprint;
use crate::solving::circuit::Circuit;
use crate::solving::encode::Encoding;
use crate::solving::ground::{Grounder, Leaf, Line};
use crate::solving::meter::{Meter, Outcome};
use crate::solving::sat::{Lit, Solver};

pub(super) struct Search<'a> {
    pub pool: &'a Pool,
    pub root: [FormulaId; 2],
    pub footprint: &'a Footprint,
    /// How many instances have been solved. No head or tail is longer, and no lasso starts sooner.
    pub known: u32,
}

#[derive(Clone, Copy)]
struct Shape {
    head: i64,
    stride: i64,
    tail: i64,
}

/// What a lasso has one value for.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Slot {
    Plain(Symbol),
    /// The atoms on a range whose indices leave one remainder.
    Atoms(Symbol, [Index; 2], u32),
}

/// The root at one size, as gates.
struct Instance {
    size: i64,
    circuit: Circuit,
    root: Lit,
    atoms: Vec<(Leaf, Lit)>,
}

impl Search<'_> {
    /// Gives a census its threshold, stride and lassos, if some stride up to `longest` has them.
    pub fn cover(&self, census: &mut Census, longest: u32, meter: &mut Meter) -> Outcome<bool> {
        let (period, margin) = (census.sizes.period, self.known.into());
        if census.sizes.residues.is_empty() {
            return Ok(true);
        }
        'strides: for stride in (period..=longest.max(period)).step_by(period as usize) {
            let widest = Shape { head: margin, stride: stride.into(), tail: margin };
            let (start, mut found) = (self.room(widest)?, BTreeMap::new());
            let mut threshold = self.known;
            for size in (start..start + stride).filter(|&size| census.sizes.contains(size.into())) {
                let instance = self.instance(census, size.into(), meter)?;
                let Some((shape, lasso)) = self.tightest(&instance, widest, meter)? else {
                    continue 'strides;
                };
                threshold = threshold.max(self.room(shape)?);
                found.insert(size % stride, lasso);
            }
            let in_order = (threshold..threshold + stride).map(|size| size % stride);
            census.lassos = in_order.filter_map(|remainder| found.remove(&remainder)).collect();
            (census.threshold, census.stride) = (threshold, stride);
            return Ok(true);
        }
        Ok(false)
    }

    /// A size from which the ranks that see nothing but repetition span a whole stride.
    fn room(&self, Shape { head, stride, tail }: Shape) -> Outcome<u32> {
        super::size(
            self.footprint.extent.saturating_mul(2).saturating_add(head + stride + tail + 2),
        )
    }

    fn instance(&self, census: &Census, size: i64, meter: &mut Meter) -> Outcome<Instance> {
        let (mut circuit, n) = (Circuit::default(), (census.parameter, Line::constant(size)));
        let mut grounder = Grounder::new(self.pool, [n], &mut circuit, meter);
        let (root, atoms) = (grounder.all(&self.root)?, grounder.leaves.order);
        Ok(Instance { size, circuit, root, atoms })
    }

    /// A lasso with a short tail and then a short head, since both lengthen its proof.
    fn tightest(
        &self,
        instance: &Instance,
        mut shape: Shape,
        meter: &mut Meter,
    ) -> Outcome<Option<(Shape, Lasso)>> {
        let Some(mut lasso) = self.solve(instance, shape, meter)? else { return Ok(None) };
        let margins: [fn(Shape, i64) -> Shape; 2] =
            [|shape, tail| Shape { tail, ..shape }, |shape, head| Shape { head, ..shape }];
        for with_margin in margins {
            let lengths = iter::successors(Some(0), |&length: &i64| Some((2 * length).max(1)));
            for length in lengths.take_while(|&length| length < self.known.into()) {
                if let Some(tighter) = self.solve(instance, with_margin(shape, length), meter)? {
                    (shape, lasso) = (with_margin(shape, length), tighter);
                    break;
                }
            }
        }
        Ok(Some((shape, lasso)))
    }

    fn solve(
        &self,
        instance: &Instance,
        shape: Shape,
        meter: &mut Meter,
    ) -> Outcome<Option<Lasso>> {
        let Instance { size, circuit: source, root, atoms } = instance;
        meter.spend(12 * source.size())?;
        let (mut circuit, mut slots) = (Circuit::default(), BTreeMap::new());
        // An atom with no slot is one that larger instances do not have.
        let mut images = vec![Lit::FALSE; source.size()];
        for &(atom, input) in atoms {
            if let Some(slot) = self.slot(atom, *size, shape) {
                images[input.variable()] = *slots.entry(slot).or_insert_with(|| circuit.input());
            }
        }
        for gate in (0..source.size()).filter(|&gate| !source.is_input(Lit::of(gate))) {
            images[gate] = circuit.copy(source.gate(gate), &images);
        }
        let (mut solver, mut encoding) = (Solver::default(), Encoding::new(&circuit));
        encoding.assert(&mut solver, root.under(&images));
        let has_model = solver.solve(&[], meter)?;
        let values =
            slots.into_iter().map(|(slot, input)| (slot, encoding.is_true(&solver, input)));
        Ok(has_model.then(|| lasso(values)))
    }

    fn slot(&self, atom: Leaf, size: i64, shape: Shape) -> Option<Slot> {
        let (symbol, index) = match atom {
            Leaf::Atom(symbol, Some(index)) => (symbol, index.offset),
            Leaf::Atom(symbol, None) => return Some(Slot::Plain(symbol)),
            Leaf::Opaque(_) => return None,
        };
        let mut gap_start = None;
        for (&slope, zone) in self.footprint.zones.get(&symbol)? {
            let offset = index.saturating_sub(slope.saturating_mul(size));
            let first = zone.offsets.0 - gap_start.map_or(0, |_| shape.tail);
            let last = zone.offsets.1 + if zone.is_bridged { shape.head } else { 0 };
            if offset < first {
                let remainder = index.rem_euclid(shape.stride) as u32;
                return Some(Slot::Atoms(symbol, [gap_start?, (slope, first - 1)], remainder));
            } else if offset <= last {
                return Some(Slot::Atoms(symbol, [(slope, offset); 2], 0));
            }
            gap_start = zone.is_bridged.then_some((slope, last + 1));
        }
        None
    }
}

/// The lasso with these values, which come in the order of their slots.
fn lasso(values: impl Iterator<Item = (Slot, bool)>) -> Lasso {
    let (mut lasso, mut ranges) = (Lasso::default(), BTreeMap::<_, [Vec<u32>; 2]>::new());
    for (slot, value) in values {
        match slot {
            Slot::Plain(symbol) => lasso.plain.extend(value.then_some(symbol)),
            Slot::Atoms(symbol, range, remainder) => {
                ranges.entry((symbol, range)).or_default()[usize::from(value)].push(remainder);
            }
        }
    }
    lasso.reach = [(0, 1), (1, 0)];
    for ((symbol, range), [unset, set]) in ranges {
        let mut piece = Piece::new(symbol, range, set.len() > unset.len());
        piece.exceptions = if piece.value { unset } else { set };
        if !piece.exceptions.is_empty() {
            lasso.reach = [lasso.reach[0].min(range[0]), lasso.reach[1].max(range[1])];
        }
        lasso.pieces.push(piece);
    }
    lasso
}

/// The size at which each lasso of a census starts.
pub(crate) fn starts(census: &Census) -> Vec<u32> {
    let sizes = census.threshold..census.threshold + census.stride;
    sizes.filter(|&size| census.sizes.contains(size.into())).collect()
}

/// The model that a checked census has for a size, if that is a member.
pub(crate) fn model_at(
    census: &Census,
    size: i64,
    budget: &mut Budget,
) -> Result<Option<Model>, Exceeded> {
    let (n, stride) = (census.parameter, i64::from(census.stride));
    if size < census.threshold.into() {
        return Ok(census.models.iter().find(|model| model.parameter(n) == Some(size)).cloned());
    }
    let covers = |&start: &u32| (size - i64::from(start)) % stride == 0;
    let Some(number) = starts(census).iter().position(covers) else { return Ok(None) };
    let Lasso { plain, pieces, .. } = &census.lassos[number];
    let mut runs = Vec::<(Symbol, i64, i64)>::new();
    for Piece { symbol, range, value, exceptions, .. } in pieces {
        let mut set = |first: i64, last| match runs.last_mut() {
            Some(run) if (run.0, run.2 + 1) == (*symbol, first) => run.2 = last,
            _ => runs.push((*symbol, first, last)),
        };
        let at = |(slope, offset)| Line { slope, offset }.term(n)?.evaluate(|_| size);
        let (first, last) = (at(range[0])?, at(range[1])?);
        if !exceptions.is_empty() {
            budget.reserve((first..=last).size_hint().0, size_of::<(Symbol, i64, i64)>())?;
            let remainder = |index: i64| index.rem_euclid(stride) as u32;
            let is_true = |&index: &i64| *value != exceptions.contains(&remainder(index));
            (first..=last).filter(is_true).for_each(|index| set(index, index));
        } else if *value {
            set(first, last);
        }
    }
    Ok(Some(Model { parameters: vec![(n, size)], plain: plain.clone(), runs }))
}
