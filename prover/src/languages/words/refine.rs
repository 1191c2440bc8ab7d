//! Picks instances of laws by counterexamples.
//!
//! At one size, the SAT solver gives the opaque nodes any values that the lemmas so far allow. The
//! lemmas that these values break are added, until no values are left. Few of them are then needed.

use stabcert_formats::words::{NodeId, Op, Sort};
use stabcert_formats::{Map, Set};

use super::blast::Instance;
use super::goal::{Goal, Sizes, Witness};
use super::spell::for_reader;
use super::triggers::{Lemma, Offer, offers};
use crate::solving::meter::{Meter, Outcome, Stop};
use crate::solving::sat::Lit;

/// Offers of a higher rank are not looked at.
const HIGHEST_RANK: usize = 7;
/// With this many opaque nodes more than the goal has, no lemma may bring in another.
const MOST_NEW_NODES: usize = 40;
/// The lemmas with new opaque nodes that one round adds.
const BOLD_LEMMAS: usize = 3;

/// What became of the abstraction at one size.
pub(super) enum Refined {
    /// With the lemmas that are now kept, it has no model.
    Refuted,
    /// It has a model that is one on the words too.
    Model(Witness),
    /// It has a model that breaks no lemma on offer.
    Stuck,
}

#[derive(Default)]
pub(super) struct Refinement {
    /// The lemmas that some size needs.
    kept: Vec<Lemma>,
    /// Up to this width, opaque nodes are circuits.
    pub spelt_out: i64,
    /// The claim of each lemma that has been looked at.
    claims: Map<Lemma, NodeId>,
    generations: Map<NodeId, usize>,
}

impl Refinement {
    /// What the reader is to be asked for.
    pub fn requests(&self, goal: &Goal) -> Vec<String> {
        let (graph, known) = (&goal.graph, goal.words.statement.graph.size());
        let request = |rule: &str, words: &[NodeId]| {
            let sort = graph[words[0]].sort;
            let anchor = (0..known).position(|id| graph[NodeId(id)].sort == sort).unwrap_or(0);
            let words = Vec::from_iter(words.iter().map(|&id| for_reader(graph, id, known)));
            format!("{rule}; t{anchor}; {}", words.join("; "))
        };
        let cancelled = goal.cancelled().map(|id| request("cancel", &graph[id].operands));
        let lemmas = self.kept.iter().map(|lemma| request(lemma.rule, &lemma.words));
        let spelt = (self.spelt_out > 0).then(|| format!("spell-out; {}", self.spelt_out));
        cancelled.chain(lemmas).chain(spelt).collect()
    }

    /// Keeps the equations between opaque nodes that normal forms give.
    pub fn keep_equations(&mut self, goal: &mut Goal) -> Outcome<()> {
        let nodes = goal.opaque_under(goal.claims.iter().copied());
        self.kept = equations(goal, &nodes, &nodes)?;
        Ok(())
    }

    fn claim(&mut self, goal: &mut Goal, lemma: &Lemma) -> Outcome<NodeId> {
        if let Some(&known) = self.claims.get(lemma) {
            return Ok(known);
        }
        let (sort, mut budget) = (goal.graph[lemma.words[0]].sort, goal.budget());
        let claim = match (lemma.rule, &lemma.words[..]) {
            ("ring", &[x, y]) => {
                // It may fail where a polynomial is too long for a normal form.
                let holds = goal.ring.agreement(&goal.graph, [x, y], &mut budget)? == i64::MAX;
                Some(goal.graph.apply(Op::Equal, [x, if holds { y } else { x }]))
            }
            (law, words) => goal.graph.instance(law, sort, words, &mut budget),
        };
        let claim = claim.ok_or_else(|| Stop::bug(format_args!("no law {}", lemma.rule)))?;
        self.claims.insert(lemma.clone(), claim);
        Ok(claim)
    }

    /// Frees the opaque nodes under some claims, except those that are spelt out.
    fn set_free(
        &mut self,
        goal: &Goal,
        instance: &mut Instance,
        sizes: &Sizes,
        claims: &[NodeId],
        generation: usize,
    ) -> Outcome<()> {
        for id in goal.opaque_under(claims.iter().copied()) {
            let width = Witness::new(sizes.clone()).width(&goal.graph, id)? as i64;
            let is_fixed = goal.graph.width(goal.graph[id].sort).as_constant().is_some();
            if goal.graph[id].operands.is_empty() || (width > self.spelt_out && !is_fixed) {
                self.generations.entry(id).or_insert(generation);
                instance.set_free(goal, id)?;
            }
        }
        Ok(())
    }

    /// The goal at these sizes, and the literals of its claims and of the lemmas that are kept.
    fn abstraction(&mut self, goal: &mut Goal, sizes: &Sizes) -> Outcome<(Instance, Vec<Lit>)> {
        let mut instance = Instance::new(goal, sizes)?;
        self.set_free(goal, &mut instance, sizes, &goal.claims, 0)?;
        let claims = goal.claims.clone().into_iter().map(|claim| instance.literal(goal, claim));
        let mut literals = claims.collect::<Outcome<Vec<_>>>()?;
        for lemma in self.kept.clone() {
            let claim = self.claim(goal, &lemma)?;
            self.set_free(goal, &mut instance, sizes, &[claim], 1)?;
            literals.push(instance.literal(goal, claim)?);
        }
        Ok((instance, literals))
    }

    /// Whether the lemmas that are kept leave no model at these sizes.
    pub fn suffices(&mut self, goal: &mut Goal, sizes: &Sizes, meter: &mut Meter) -> Outcome<bool> {
        let (mut instance, literals) = self.abstraction(goal, sizes)?;
        Ok(instance.solve(goal, &literals, meter)?.is_none())
    }

    pub fn refine(
        &mut self,
        goal: &mut Goal,
        sizes: &Sizes,
        meter: &mut Meter,
    ) -> Outcome<Refined> {
        let (mut instance, mut literals) = self.abstraction(goal, sizes)?;
        let (given, most_nodes) = (literals.len(), instance.free.len() + MOST_NEW_NODES);
        let mut added = Vec::<Lemma>::new();
        while let Some(mut values) = instance.solve(goal, &literals, meter)? {
            if goal.is_model(&values)? {
                return Ok(Refined::Model(values));
            }
            let lemmas = self.kept.iter().chain(&added).map(|lemma| self.claims[lemma]);
            let roots = Vec::from_iter(lemmas.chain(goal.claims.iter().copied()));
            let highest = if instance.free.len() < most_nodes { HIGHEST_RANK } else { 0 };
            let broken = self.broken(goal, &instance.free, &roots, highest, &mut values, meter)?;
            if broken.is_empty() {
                return Ok(Refined::Stuck);
            }
            for Offer { lemma, generation, .. } in broken {
                let claim = self.claims[&lemma];
                self.set_free(goal, &mut instance, sizes, &[claim], generation)?;
                literals.push(instance.literal(goal, claim)?);
                added.push(lemma);
            }
        }
        // The later a lemma came, the further it strays, so the sooner it is left out.
        for at in (0..added.len()).rev() {
            let literal = literals.remove(given + at);
            if instance.is_blamed(literal) && instance.solve(goal, &literals, meter)?.is_some() {
                literals.insert(given + at, literal);
            } else {
                added.remove(at);
            }
        }
        self.kept.extend(added);
        Ok(Refined::Refuted)
    }

    /// The offers of the least rank that the values break. A new node has its true value.
    fn broken(
        &mut self,
        goal: &mut Goal,
        free: &[NodeId],
        roots: &[NodeId],
        highest: usize,
        values: &mut Witness,
        meter: &mut Meter,
    ) -> Outcome<Vec<Offer>> {
        let words = goal.graph.cone(roots.iter().copied(), |_, operands| operands);
        let equations = equations(goal, free, &words)?.into_iter();
        let equations =
            Vec::from_iter(equations.map(|lemma| Offer { lemma, rank: 0, generation: 1 }));
        let mut found = self.among(goal, equations, values, meter)?;
        if found.is_empty() {
            meter.spend(20 * free.len() * free.len())?;
            let mut all = offers(&mut goal.graph, free, &self.generations);
            for rank in 0..=highest {
                let group = all.extract_if(.., |offer| offer.rank == rank).collect();
                found = self.among(goal, group, values, meter)?;
                found.truncate(if rank == 0 { usize::MAX } else { BOLD_LEMMAS });
                if !found.is_empty() {
                    break;
                }
            }
        }
        Ok(found)
    }

    fn among(
        &mut self,
        goal: &mut Goal,
        offers: Vec<Offer>,
        values: &mut Witness,
        meter: &mut Meter,
    ) -> Outcome<Vec<Offer>> {
        let (mut broken, mut seen, mut budget) = (Vec::new(), Set::default(), goal.budget());
        for offer in offers {
            meter.spend(200)?;
            let claim = self.claim(goal, &offer.lemma)?;
            if !goal.as_in_schema(claim, values, &mut budget)? && seen.insert(claim) {
                broken.push(offer);
            }
        }
        Ok(broken)
    }
}

/// For each of `nodes`, an equation with the first other of 0 and `words` that has its normal form.
fn equations(goal: &mut Goal, nodes: &[NodeId], words: &[NodeId]) -> Outcome<Vec<Lemma>> {
    let zeros = Vec::from_iter(nodes.iter().map(|&id| goal.graph.number(0, goal.graph[id].sort)));
    let (mut classes, mut budget) = (Map::<_, Vec<NodeId>>::default(), goal.budget());
    let mut class = |goal: &mut Goal, id: NodeId| {
        Outcome::Ok((goal.graph[id].sort, goal.ring.class(&goal.graph, id, &mut budget)?))
    };
    for &id in zeros.iter().chain(words) {
        if goal.graph[id].sort != Sort::BOOL {
            classes.entry(class(goal, id)?).or_default().push(id);
        }
    }
    let mut lemmas = Vec::new();
    for &id in nodes {
        let equal = classes.get(&class(goal, id)?).into_iter().flatten();
        let others = equal.filter(|&&other| other < id || !goal.graph.is_opaque(other));
        lemmas.extend(others.take(4).map(|&other| Lemma { rule: "ring", words: vec![id, other] }));
    }
    Ok(lemmas)
}
