//! The hash-consed store of formulas: two formulas are equal exactly when their ids are.

use std::{hash::BuildHasher, ops::Index, sync::Arc};

use crate::{Budget, Connective, Exceeded, Formula, FormulaId, Iteration, Junction, Limits};
use crate::{Map, Parameter, Set, Symbol, Term, Variable};

/// An upper bound on the bytes of one entry or name, with the slack of the growing tables.
const ENTRY_BYTES: usize = 240;

#[derive(Clone, Debug)]
struct Entry {
    formula: Arc<Formula>,
    depth: u32,
    scope: u32,
    has_parameter: bool,
}

/// Formulas and names. Operands always have smaller ids than the formulas that use them.
///
/// Methods panic on an id or a name that is not from this pool.
#[derive(Clone, Debug)]
pub struct Pool {
    entries: Vec<Entry>,
    /// Each entry under its hash or, if that is taken, under the next number that is not.
    ids: Map<u64, FormulaId>,
    names: Vec<Arc<str>>,
    numbers: Map<Arc<str>, u32>,
    /// What the pool, and the work done on it, may still use.
    pub budget: Budget,
}

impl Index<FormulaId> for Pool {
    type Output = Formula;

    /// The entry behind an id, whatever its sign.
    #[inline]
    fn index(&self, id: FormulaId) -> &Formula {
        &self.entries[id.entry()].formula
    }
}

impl Pool {
    /// A pool that holds only [`FormulaId::TRUE`].
    pub fn new(limits: Limits) -> Self {
        let formula = Arc::new(Formula::Junction(Junction::And, Vec::new()));
        let entries = vec![Entry { formula, depth: 0, scope: 0, has_parameter: false }];
        let (ids, names, numbers) = Default::default();
        Self { entries, ids, names, numbers, budget: Budget::new(limits) }
    }

    /// An empty pool that goes on from a copy of `budget`.
    pub fn within(budget: &Budget) -> Self {
        Self { budget: budget.clone(), ..Self::new(budget.limits) }
    }

    /// The number of entries.
    pub fn size(&self) -> usize {
        self.entries.len()
    }

    /// The names of symbols and parameters, by number.
    pub fn names(&self) -> &[Arc<str>] {
        &self.names
    }

    /// The number of a name, which is added if it is new.
    pub fn name(&mut self, name: &str) -> Result<u32, Exceeded> {
        if let Some(number) = self.find_name(name) {
            return Ok(number);
        }
        self.budget.reserve(1, ENTRY_BYTES + name.len())?;
        let number = u32::try_from(self.names.len()).map_err(|_| Exceeded::Integer)?;
        self.names.push(name.into());
        self.numbers.insert(self.names[number as usize].clone(), number);
        Ok(number)
    }

    /// The number of a name, if it has one.
    pub fn find_name(&self, name: &str) -> Option<u32> {
        self.numbers.get(name).copied()
    }

    /// Like indexing, but leaves the pool free to grow.
    pub fn get(&self, id: FormulaId) -> Arc<Formula> {
        self.entries[id.entry()].formula.clone()
    }

    /// The length of the longest chain of operands.
    pub fn depth(&self, id: FormulaId) -> u32 {
        self.entries[id.entry()].depth
    }

    /// How many iterations must enclose the formula. A formula of scope 0 is *closed*.
    pub fn scope(&self, id: FormulaId) -> u32 {
        self.entries[id.entry()].scope
    }

    /// Whether any parameter occurs in the formula.
    pub fn has_parameter(&self, id: FormulaId) -> bool {
        self.entries[id.entry()].has_parameter
    }

    /// Adds a formula. Only two things are normalised: a junction of fewer than two operands,
    /// and a comparison that is constant or starts with a negative coefficient.
    pub fn add(&mut self, formula: Formula) -> Result<FormulaId, Exceeded> {
        match &formula {
            Formula::Junction(junction, operands) if operands.len() < 2 => {
                Ok(operands.first().copied().unwrap_or(junction.unit()))
            }
            Formula::Comparison(term) => match term.monomials().first() {
                None => Ok(FormulaId::TRUE.negated_if(term.constant() < 0)),
                Some((_, 1..)) => self.intern(formula),
                Some(_) => Ok(!self.intern(Formula::Comparison(Term::from(-1).minus(term)?))?),
            },
            _ => self.intern(formula),
        }
    }

    fn intern(&mut self, formula: Formula) -> Result<FormulaId, Exceeded> {
        let monomials = || formula.terms().flat_map(Term::monomials);
        let words = formula.operands().len() + 8 * monomials().count();
        self.budget.spend(60 + words)?;
        let binders = u32::from(matches!(formula, Formula::Iteration(_)));
        let mut has_parameter = monomials().any(|m| matches!(m.0, Variable::Parameter(_)));
        let (mut depth, mut scope) = (0, formula.terms().map(Term::scope).max().unwrap_or(0));
        for operand in formula.operands().iter().map(|id| &self.entries[id.entry()]) {
            depth = depth.max(operand.depth + 1);
            scope = scope.max(operand.scope.saturating_sub(binders));
            has_parameter |= operand.has_parameter;
        }
        if depth.max(scope) > self.budget.limits.depth {
            return Err(Exceeded::Depth(self.budget.limits.depth));
        }
        let mut key = self.ids.hasher().hash_one(&formula);
        while let Some(&known) = self.ids.get(&key) {
            if self[known] == formula {
                return Ok(known);
            }
            key = key.wrapping_add(1);
        }
        self.budget.reserve(1, ENTRY_BYTES + 8 * words)?;
        let id = FormulaId(u32::try_from(2 * self.entries.len()).map_err(|_| Exceeded::Integer)?);
        self.entries.push(Entry { formula: Arc::new(formula), depth, scope, has_parameter });
        self.ids.insert(key, id);
        Ok(id)
    }

    /// `symbol_index`.
    pub fn atom(&mut self, symbol: Symbol, index: Term) -> Result<FormulaId, Exceeded> {
        self.add(Formula::Atom(symbol, Some(index)))
    }

    /// The conjunction of the operands.
    pub fn and(&mut self, operands: impl Into<Vec<FormulaId>>) -> Result<FormulaId, Exceeded> {
        self.add(Formula::Junction(Junction::And, operands.into()))
    }

    /// The disjunction of the operands.
    pub fn or(&mut self, operands: impl Into<Vec<FormulaId>>) -> Result<FormulaId, Exceeded> {
        self.add(Formula::Junction(Junction::Or, operands.into()))
    }

    /// `left <-> right`.
    pub fn iff(&mut self, left: FormulaId, right: FormulaId) -> Result<FormulaId, Exceeded> {
        self.add(Formula::Binary(Connective::Iff, [left, right]))
    }

    /// `left >= right`.
    pub fn at_least(&mut self, left: &Term, right: &Term) -> Result<FormulaId, Exceeded> {
        self.add(Formula::Comparison(left.minus(right)?))
    }

    /// `left = right`, as two comparisons.
    pub fn equal(&mut self, left: &Term, right: &Term) -> Result<FormulaId, Exceeded> {
        let sides = [self.at_least(left, right)?, self.at_least(right, left)?];
        self.and(sides)
    }

    /// The iteration of `body` over `lower..upper`.
    pub fn iterate(
        &mut self,
        junction: Junction,
        (lower, upper): (Term, Term),
        body: FormulaId,
    ) -> Result<FormulaId, Exceeded> {
        self.add(Formula::Iteration(Iteration { junction, lower, upper, body }))
    }

    /// The term `t` such that the formula says `t >= 0`, if it is a comparison of either sign.
    pub fn inequality(&self, id: FormulaId) -> Result<Option<Term>, Exceeded> {
        match &self[id] {
            Formula::Comparison(term) if id.is_negated() => Term::from(-1).minus(term).map(Some),
            Formula::Comparison(term) => Ok(Some(term.clone())),
            _ => Ok(None),
        }
    }

    /// Every entry under the roots, once, with operands first and from left to right.
    pub fn subformulas(&self, roots: impl IntoIterator<Item = FormulaId>) -> Vec<FormulaId> {
        let mut seen = Set::with_capacity_and_hasher(56, Default::default());
        let (mut order, mut stack) = (Vec::with_capacity(56), Vec::with_capacity(16));
        for root in roots {
            let visit = |id: FormulaId| (id.positive(), self[id].operands().iter());
            stack.extend(seen.insert(root.positive()).then(|| visit(root)));
            while let Some((id, operands)) = stack.last_mut() {
                match operands.find(|operand| seen.insert(operand.positive())) {
                    Some(&operand) => stack.push(visit(operand)),
                    None => {
                        order.push(*id);
                        stack.pop();
                    }
                }
            }
        }
        order
    }

    /// The parameters that occur under the roots, sorted by name.
    pub fn parameters(&self, roots: impl IntoIterator<Item = FormulaId>) -> Vec<Parameter> {
        let entries = self.subformulas(roots);
        let monomials = entries.iter().flat_map(|&id| self[id].terms()).flat_map(Term::monomials);
        let found = monomials.filter_map(|m| match m.0 {
            Variable::Parameter(parameter) => Some(parameter),
            Variable::Counter(_) => None,
        });
        let mut parameters = Vec::from_iter(Set::from_iter(found));
        parameters.sort_by_key(|parameter| &self.names[parameter.0 as usize]);
        parameters
    }

    /// The operands of the conjunctions at the top of the roots, each once.
    pub fn conjuncts(&self, roots: impl IntoIterator<Item = FormulaId>) -> Vec<FormulaId> {
        let (mut seen, mut found) = (Set::default(), Vec::new());
        let mut stack = Vec::from_iter(roots);
        stack.reverse();
        while let Some(id) = stack.pop() {
            match &self[id] {
                _ if !seen.insert(id) => {}
                Formula::Junction(Junction::And, operands) if !id.is_negated() => {
                    stack.extend(operands.iter().rev());
                }
                _ => found.push(id),
            }
        }
        found
    }
}
