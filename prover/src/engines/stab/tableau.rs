//! The tableau of one layer, built depth first.
//!
//! Every subproof reports which formulas it used. A step whose results were not used is left out,
//! along with its other branches.

use std::rc::Rc;

use stabcert_formats::certificate::Step;
use stabcert_formats::{Connective, Formula, FormulaId, Junction, Map};

use super::companions::Place;
use super::{Item, Open, Stab};
use crate::solving::arithmetic;
use crate::solving::meter::Stop;

/// Branches are followed by recursion, on a stack that is sized for deep formulas.
pub(crate) const DEEPEST: u32 = 20_000;

/// The formulas that each child of a decomposition adds.
type Children = Rc<[Vec<FormulaId>]>;
pub(super) type Expansions = Map<FormulaId, Children>;

/// A closed subproof.
pub(super) struct Subproof {
    /// Its root in [`Branch::tree`].
    pub root: usize,
    /// The positions on the trail of the formulas that it needs, sorted.
    pub used: Vec<usize>,
}

pub(super) type Search<T = Subproof> = Result<T, Open>;

pub(super) struct Branch<'s, 'a, 'p, 'm> {
    pub stab: &'s mut Stab<'a, 'p, 'm>,
    pub place: Place,
    /// The formulas of the current node, in the order in which they came.
    pub trail: Vec<FormulaId>,
    pub positions: Map<FormulaId, usize>,
    /// Whether each has been decomposed.
    pub done: Vec<bool>,
    /// Each formula with the offsets shifted away.
    pub keys: Map<FormulaId, FormulaId>,
    due: Map<FormulaId, i64>,
    /// Only a node without parameters has a limit.
    steps_left: Option<usize>,
    depth: u32,
    tree: Vec<(Item, Vec<usize>)>,
    /// The values that the node's formulas force on entries, as far as this step has looked.
    values: Map<FormulaId, Option<bool>>,
}

/// What the formulas that are not yet decomposed call for.
enum Choice {
    /// At most one child of this formula can stay open.
    Forced(usize),
    /// The formula to branch on, if any, and all that are not yet satisfied.
    Free(Option<usize>, Vec<FormulaId>),
}

impl<'s, 'a, 'p, 'm> Branch<'s, 'a, 'p, 'm> {
    pub fn new(
        stab: &'s mut Stab<'a, 'p, 'm>,
        place: Place,
        due: Map<FormulaId, i64>,
        steps_left: Option<usize>,
    ) -> Self {
        let (trail, positions, done, keys, tree, values) = Default::default();
        Self { stab, place, trail, positions, done, keys, due, steps_left, depth: 0, tree, values }
    }

    /// The steps for a node, in preorder.
    pub fn prove(mut self, node: &[FormulaId]) -> Search<Vec<Item>> {
        let (mut items, mut stack) = (Vec::new(), vec![self.with(node)?.root]);
        while let Some(at) = stack.pop() {
            items.push(self.tree[at].0.clone());
            stack.extend(self.tree[at].1.iter().rev());
        }
        Ok(items)
    }

    /// A subproof that starts with `item`, which needs `premises` and has these children.
    pub fn conclude(
        &mut self,
        item: Item,
        premises: impl IntoIterator<Item = FormulaId>,
        children: Vec<Subproof>,
    ) -> Search {
        if self.tree.len().is_multiple_of(1 << 16) && !self.tree.is_empty() {
            self.stab.proof.pool.budget.reserve(1 << 16, size_of::<Item>())?;
        }
        let mut used = Vec::from_iter(premises.into_iter().map(|formula| self.positions[&formula]));
        used.extend(
            children.iter().flat_map(|child| &child.used).filter(|&&at| at < self.trail.len()),
        );
        self.stab.proof.meter.spend(50 + used.len())?;
        used.sort_unstable();
        used.dedup();
        self.tree.push((item, children.iter().map(|child| child.root).collect()));
        Ok(Subproof { root: self.tree.len() - 1, used })
    }

    /// Applies a step that adds formulas to each child. One child that needs none of them is enough.
    pub fn split(
        &mut self,
        step: Step,
        premises: &[FormulaId],
        children: &[Vec<FormulaId>],
    ) -> Search {
        let mut subproofs = Vec::new();
        for child in children {
            let subproof = self.with(child)?;
            if subproof.used.last().is_none_or(|&last| last < self.trail.len()) {
                return Ok(subproof);
            }
            subproofs.push(subproof);
        }
        self.conclude(Item::Step(step), premises.iter().copied(), subproofs)
    }

    fn push(&mut self, formulas: &[FormulaId]) {
        for &formula in formulas {
            self.positions.entry(formula).or_insert_with(|| {
                self.trail.push(formula);
                self.done.push(false);
                self.trail.len() - 1
            });
        }
    }

    fn truncate(&mut self, length: usize) {
        self.trail.drain(length..).for_each(|formula| _ = self.positions.remove(&formula));
        self.done.truncate(length);
    }

    /// Closes the current node with more formulas. Rules with one child need no recursion.
    fn with(&mut self, formulas: &[FormulaId]) -> Search {
        self.depth += 1;
        if self.depth > DEEPEST.min(self.stab.proof.pool.budget.limits.depth) {
            return Err(Stop::GaveUp("the tableau has grown too deep".into()).into());
        }
        if let Some(left) = &mut self.steps_left {
            *left = left.checked_sub(1).ok_or(Open::Ground)?;
        }
        let (start, mut applied) = (self.trail.len(), Vec::new());
        self.push(formulas);
        let mut at = start;
        let mut subproof = loop {
            let Some(&formula) = self.trail.get(at) else { break self.saturated(start)? };
            if self.positions.contains_key(&!formula) {
                break self.conclude(
                    Item::Step(Step::Clash(formula)),
                    [formula, !formula],
                    Vec::new(),
                )?;
            }
            if let Some([only]) = self.children(formula)?.as_deref() {
                applied.push((formula, self.trail.len()));
                self.done[at] = true;
                self.push(only);
            }
            at += 1;
        };
        for (formula, length) in applied.into_iter().rev() {
            self.truncate(length);
            if subproof.used.last().is_some_and(|&last| last >= length) {
                subproof =
                    self.conclude(Item::Step(Step::Decompose(formula)), [formula], vec![subproof])?;
            }
        }
        self.truncate(start);
        self.depth -= 1;
        Ok(subproof)
    }

    /// The children of a formula's rule, unless it has none or is an iteration that must wait.
    fn children(&mut self, formula: FormulaId) -> Search<Option<Children>> {
        let (proof, mut ranks) = (&mut *self.stab.proof, None);
        match &proof.pool[formula] {
            Formula::Atom(..) | Formula::Comparison(_) => return Ok(None),
            Formula::Iteration(iteration)
                if iteration.lower.monomials() != iteration.upper.monomials() =>
            {
                let Some(&due @ 1..) = self.due.get(&formula) else { return Ok(None) };
                let range = (iteration.lower.clone(), iteration.upper.plus(-1)?);
                ranks =
                    Some((proof.pool.iterate(iteration.junction, range, iteration.body)?, due - 1));
            }
            _ => {}
        }
        if let Some((rest, due)) = ranks {
            self.due.entry(rest.negated_if(formula.is_negated())).or_insert(due);
        }
        if let Some(known) = self.stab.expansions.get(&formula) {
            return Ok(Some(known.clone()));
        }
        let children = proof.children(&[formula], &Step::Decompose(formula))?;
        let expansion = children.iter().map(|child| child.formulas().to_vec()).collect();
        Ok(Some(self.stab.expansions.entry(formula).or_insert(expansion).clone()))
    }

    /// Goes on from a node on which no rule with one child applies. Its new part begins at `start`.
    fn saturated(&mut self, start: usize) -> Search {
        let proof = &*self.stab.proof;
        if !proof.comparisons(&self.trail[start..]).is_empty()
            && let Some(witness) = arithmetic::contradiction(proof.pool, &self.trail)
        {
            let premises = Vec::from_iter(arithmetic::premises(&witness));
            return self.conclude(Item::Step(Step::Arithmetic(witness)), premises, Vec::new());
        }
        match self.choose()? {
            Choice::Forced(at) => self.decompose(at),
            Choice::Free(None, _) if self.steps_left.is_some() => Err(Open::Ground),
            Choice::Free(choice, unsatisfied) => match (self.loop_back()?, choice) {
                (Some(subproof), _) => Ok(subproof),
                (None, Some(at)) => self.branch_on(at),
                (None, None) => self.leaf(&unsatisfied),
            },
        }
    }

    fn decompose(&mut self, at: usize) -> Search {
        let formula = self.trail[at];
        let children = self.stab.expansions[&formula].clone();
        self.done[at] = true;
        let subproof = self.split(Step::Decompose(formula), &[formula], &children);
        self.done[at] = false;
        subproof
    }

    /// The children of a disjunction overlap, so its first open operand is cut on instead: the other
    /// side then has the opposite literal.
    fn branch_on(&mut self, at: usize) -> Search {
        let children = self.stab.expansions[&self.trail[at]].clone();
        if children.iter().any(|child| child.len() > 1) {
            return self.decompose(at);
        }
        match children.iter().map(|child| child[0]).find(|&operand| self.value(operand).is_none()) {
            Some(operand) => self.split(Step::Cut(operand), &[], &[vec![operand], vec![!operand]]),
            None => self.decompose(at),
        }
    }

    fn choose(&mut self) -> Search<Choice> {
        self.stab.proof.meter.spend(self.trail.len() / 4 + 4 * self.values.len())?;
        self.values.clear();
        let (mut best, mut unsatisfied) = (None, Vec::new());
        for at in (0..self.trail.len()).rev() {
            let formula = self.trail[at];
            if self.done[at] {
                continue;
            }
            let Some(children) = self.children(formula)? else {
                unsatisfied.push(formula);
                continue;
            };
            let values = Vec::from_iter(children.iter().map(|child| self.all(child, false)));
            self.stab.proof.meter.spend(5 * children.len())?;
            if values.contains(&Some(true)) {
                continue;
            }
            let (open, pool) =
                (values.iter().filter(|value| value.is_none()).count(), &*self.stab.proof.pool);
            let is_iteration = |id: FormulaId| matches!(pool[id], Formula::Iteration(_));
            if open <= 1 || is_iteration(formula) {
                return Ok(Choice::Forced(at));
            }
            unsatisfied.push(formula);
            // What does not depend on a parameter is the same in every layer, and waits for the last.
            if self.steps_left.is_some() || pool.has_parameter(formula) {
                // Deciding an iteration first lets a branch loop before it looks at anything else.
                // Otherwise the newest formula is the one nearest to what the branch is about.
                best = best.max(Some((children.iter().flatten().any(|&id| is_iteration(id)), at)));
            }
        }
        Ok(Choice::Free(best.map(|rank| rank.1), unsatisfied))
    }

    /// The conjunction of some formulas, or of their negations.
    fn all(&mut self, formulas: &[FormulaId], negate: bool) -> Option<bool> {
        let mut all = Some(true);
        for formula in formulas {
            match self.value(formula.negated_if(negate)) {
                Some(false) => return Some(false),
                value => all = all.and(value),
            }
        }
        all
    }

    /// The value that the node's formulas force on a formula, by its truth table alone.
    fn value(&mut self, formula: FormulaId) -> Option<bool> {
        let entry = formula.positive();
        let value = if self.positions.contains_key(&!formula) {
            return Some(false);
        } else if self.positions.contains_key(&formula) {
            return Some(true);
        } else if let Some(&known) = self.values.get(&entry) {
            known
        } else {
            let value = match *self.stab.proof.pool.get(entry) {
                Formula::Junction(Junction::And, ref operands) => self.all(operands, false),
                Formula::Junction(Junction::Or, ref operands) => {
                    self.all(operands, true).map(|none| !none)
                }
                Formula::Binary(Connective::Implies, [a, b]) => {
                    self.all(&[a, !b], false).map(|no| !no)
                }
                Formula::Binary(connective, [a, b]) => self
                    .value(a)
                    .and_then(|a| Some((a == self.value(b)?) == (connective == Connective::Iff))),
                _ => return None,
            };
            self.values.insert(entry, value);
            value
        };
        value.map(|value| value != formula.is_negated())
    }
}
