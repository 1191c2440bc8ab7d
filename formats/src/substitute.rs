//! Substitution for parameters, counters and subformulas.

use crate::{Exceeded, Formula, FormulaId, Iteration, Map, Parameter, Pool, Term, Variable};

type Outcome<T = FormulaId> = Result<T, Exceeded>;
/// The result for an entry, or `None` to rebuild the entry from its parts.
type Image = Outcome<Option<FormulaId>>;

/// One pass over a graph. Both functions also get the number of iterations entered so far.
struct Pass<'a> {
    entry: &'a mut dyn FnMut(&mut Pool, FormulaId, u32) -> Image,
    term: &'a dyn Fn(&Term, u32) -> Outcome<Term>,
    done: Map<(FormulaId, u32), FormulaId>,
}

impl Pass<'_> {
    fn run(&mut self, pool: &mut Pool, id: FormulaId, level: u32) -> Outcome {
        let key = (id.positive(), level);
        pool.budget.spend(8)?;
        let known = (self.entry)(pool, key.0, level)?.or_else(|| self.done.get(&key).copied());
        if let Some(result) = known {
            return Ok(result.negated_if(id.is_negated()));
        }
        pool.budget.spend(pool[id].terms().map(|term| 8 * term.monomials().len()).sum())?;
        let formula = match &*pool.get(id) {
            Formula::Atom(symbol, index) => {
                Formula::Atom(*symbol, index.as_ref().map(|t| (self.term)(t, level)).transpose()?)
            }
            Formula::Comparison(term) => Formula::Comparison((self.term)(term, level)?),
            Formula::Junction(junction, operands) => {
                let mut operands = operands.clone();
                for operand in &mut operands {
                    *operand = self.run(pool, *operand, level)?;
                }
                Formula::Junction(*junction, operands)
            }
            Formula::Binary(connective, [left, right]) => {
                let operands = [self.run(pool, *left, level)?, self.run(pool, *right, level)?];
                Formula::Binary(*connective, operands)
            }
            Formula::Iteration(old) => Formula::Iteration(Iteration {
                junction: old.junction,
                lower: (self.term)(&old.lower, level)?,
                upper: (self.term)(&old.upper, level)?,
                body: self.run(pool, old.body, level + 1)?,
            }),
        };
        let result = if formula == pool[id] { key.0 } else { pool.add(formula)? };
        // An entry met at several levels is remembered once for each, which the pool never paid.
        pool.budget.reserve(usize::from(self.done.len() > pool.size()), 64)?;
        self.done.insert(key, result);
        Ok(result.negated_if(id.is_negated()))
    }

    fn run_all(mut self, pool: &mut Pool, roots: &[FormulaId]) -> Outcome<Vec<FormulaId>> {
        roots.iter().map(|&root| self.run(pool, root, 0)).collect()
    }
}

impl Pool {
    /// Replaces parameters by terms without counters, all at once, in each root.
    pub fn set_parameters(
        &mut self,
        roots: &[FormulaId],
        images: &Map<Parameter, Term>,
    ) -> Outcome<Vec<FormulaId>> {
        let image = |variable| match variable {
            Variable::Parameter(p) if images.contains_key(&p) => Ok(images[&p].clone()),
            _ => Ok(variable.into()),
        };
        let entry = &mut |pool: &mut Pool, id, _| Ok((!pool.has_parameter(id)).then_some(id));
        Pass { entry, term: &|term, _| term.map(image), done: Map::default() }.run_all(self, roots)
    }

    /// Replaces each free counter by its image, all at once.
    pub fn set_counters(&mut self, root: FormulaId, image: impl Fn(u32) -> Term) -> Outcome {
        let term = &|term: &Term, level| {
            term.map(|variable| match variable {
                Variable::Counter(index) if index >= level => image(index - level).lifted(level),
                _ => Ok(variable.into()),
            })
        };
        let entry = &mut |pool: &mut Pool, id, level| Ok((pool.scope(id) <= level).then_some(id));
        Pass { entry, term, done: Map::default() }.run(self, root, 0)
    }

    /// The body of an iteration at one value of its counter, as seen from outside the iteration.
    pub fn rank(&mut self, body: FormulaId, value: &Term) -> Outcome {
        self.set_counters(body, |index| index.checked_sub(1).map_or(value.clone(), Term::counter))
    }

    /// Replaces, from the top down, each entry for which `image` has a result. It is given the
    /// entry and the number of iterations between it and the root.
    pub fn replace(
        &mut self,
        roots: &[FormulaId],
        mut image: impl FnMut(&mut Pool, FormulaId, u32) -> Image,
    ) -> Outcome<Vec<FormulaId>> {
        let term = &|term: &Term, _| Ok(term.clone());
        Pass { entry: &mut image, term, done: Map::default() }.run_all(self, roots)
    }
}
