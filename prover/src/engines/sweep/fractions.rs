//! Comparisons such as `3i <= n`, which turn at a place that no term names.
//!
//! τ3 copies `x > n` onto a track, which is then read at `3i`. A lemma keeps what the sweep can use
//! of the track's axioms: that it turns once, and what it is near its two ends.

use stabcert_formats::certificate::{Prefix, Rewrite, Step, Unfolding};
use stabcert_formats::{Connective, Formula, FormulaId, Junction, Map, Term};

use super::anchor::{Anchor, opposite, origin, slope};
use super::prepare::Preparation;
use crate::engines::classify::counters;
use crate::engines::reduce::{extent_of, fresh_symbol};
use crate::proof::Proof;
use crate::proof::resolution::Guide;
use crate::solving::meter::{Outcome, Stop};

/// Closes a node that is known to have no model.
pub(super) type Refuter<'a> = &'a mut dyn FnMut(&mut Proof, &[FormulaId]) -> Outcome<()>;

impl Preparation<'_, '_, '_> {
    /// Reads each such comparison from a track, which is known up to `margin` from either end.
    pub fn freeze_fractions(&mut self, margin: i64, refute: Refuter) -> Outcome<()> {
        loop {
            let (mut fractions, mut shared) = (Vec::new(), None);
            for id in self.proof.pool.subformulas(self.node.iter().copied()) {
                if let Some((literal, term)) = self.fraction(id)? {
                    let rest = origin(&term)?;
                    if *shared.get_or_insert(rest.clone()) == rest {
                        fractions.push((literal, term.minus(&rest)?));
                    }
                }
            }
            let Some(rest) = shared else { return Ok(()) };
            self.freeze(&fractions, &rest, margin, refute)?;
        }
    }

    /// The entry with the sign that makes it a lower bound on its counter, and its term.
    fn fraction(&self, id: FormulaId) -> Outcome<Option<(FormulaId, Term)>> {
        let Formula::Comparison(term) = &self.proof.pool[id] else { return Ok(None) };
        let is_swept = Anchor::of(&origin(term)?, self.n) == Anchor::Swept;
        Ok(match *counters(term) {
            [(_, factor)] if is_swept && slope(term, self.n) % factor != 0 => {
                Some(if factor > 0 { (id, term.clone()) } else { (!id, opposite(term)?) })
            }
            _ => None,
        })
    }

    /// Each literal says that its place plus `rest` is at least 0.
    fn freeze(
        &mut self,
        fractions: &[(FormulaId, Term)],
        rest: &Term,
        margin: i64,
        refute: Refuter,
    ) -> Outcome<()> {
        let (here, turn) = (Term::counter(0), rest.times(-1)?);
        let is_past = self.proof.pool.at_least(&here, &turn)?;
        self.share(fractions, is_past)?;
        let pool = &mut *self.proof.pool;
        let count = pool.iterate(Junction::Or, (0.into(), here.minus(&turn)?), FormulaId::TRUE)?;
        let prefix = pool.iterate(Junction::Or, (turn.clone(), here.clone()), FormulaId::TRUE)?;
        self.rewrite(is_past, Rewrite::Count)?;
        self.rewrite(count, Rewrite::Tau5(rest.clone()))?;
        let (from, to) = extent_of(self.proof.pool, &self.node, prefix, &here)?;
        let (from, to, symbol) =
            (from.term(self.n)?, to.term(self.n)?, fresh_symbol(self.proof.pool, "Pre")?);
        self.rewrite(prefix, Rewrite::Tau3(Prefix { symbol, from: from.clone(), to: to.clone() }))?;
        let mut axioms = self.node.split_off(self.node.len() - 3);

        let pool = &mut *self.proof.pool;
        let neighbours = [pool.atom(symbol, here.plus(-1)?)?, pool.atom(symbol, here)?];
        let stays = pool.add(Formula::Binary(Connective::Implies, neighbours))?;
        let mut lemma = vec![pool.iterate(Junction::And, (from.plus(1)?, to.clone()), stays)?];
        for place in [from.clone(), from.plus(margin)?, to.plus(-margin)?, to.clone()] {
            let (atom, value) = (pool.atom(symbol, place.clone())?, pool.at_least(&place, &turn)?);
            let cases = [
                !pool.at_least(&place, &from)?,
                !pool.at_least(&to, &place)?,
                pool.iff(atom, value)?,
            ];
            lemma.push(pool.or(cases)?);
        }
        let lemma = pool.and(lemma)?;
        axioms.push(!lemma);
        self.proof.steps.extend([Step::Cut(!lemma), Step::Drop(axioms.clone())]);
        refute(self.proof, &axioms)?;
        self.node.push(lemma);
        self.unroll()
    }

    /// τ3 replaces one entry. So each literal becomes the same one, in a range of one rank at its place.
    fn share(&mut self, fractions: &[(FormulaId, Term)], shared: FormulaId) -> Outcome<()> {
        let (pool, mut images, mut unrollings) =
            (&mut *self.proof.pool, Map::default(), Vec::new());
        for (literal, place) in fractions {
            let rank = pool.iterate(Junction::And, (place.clone(), place.clone()), shared)?;
            images.insert(literal.positive(), rank.negated_if(literal.is_negated()));
            unrollings.push(Step::Rewrite(rank, Rewrite::Tau6(Unfolding::All)));
        }
        let node = pool.replace(&self.node, |_, id, _| Ok(images.get(&id).copied()))?;
        let (old, new) = (pool.and(&*self.node)?, pool.and(&*node)?);
        self.proof.steps.push(Step::Cut(!new));
        self.proof.steps.extend(unrollings);
        if self
            .proof
            .resolve(&[&self.node[..], &[!old]].concat(), Vec::new(), Guide::default())?
            .is_some()
        {
            return Err(Stop::bug("a node does not imply itself"));
        }
        self.proof.steps.extend((node.len() > 1).then_some(Step::Decompose(new)));
        self.node = node;
        Ok(())
    }
}
