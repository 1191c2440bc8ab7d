//! Ties a certificate's source to the user's file.

use stabcert_formats::certificate::Claim;
use stabcert_formats::{Budget, Connective, Formula, FormulaId, Goal, Language, Pool, Problem};
use stabcert_formats::{Reader, Set, Source};

use crate::rejection::{Reason, require};

/// A source that a certificate must be about.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Target<'a> {
    /// The user's file, with its settings.
    pub source: &'a Source,
    /// Whether to accept a refutation of only some of its top-level conjuncts.
    pub core: bool,
    /// Whether the language is a guess. A text that is no schema may then be LTLf.
    pub guessed: bool,
}

impl<'a> Target<'a> {
    /// Exactly this source.
    pub fn new(source: &'a Source) -> Self {
        Self { source, core: false, guessed: false }
    }
}

/// A target that is not letter for letter the certificate's own source.
pub(crate) struct Other {
    pub source: Source,
    pub goals: Vec<Goal>,
    pub core: bool,
}

impl Other {
    /// Confirms that a target has the language and the goals of `own`, if it differs from it.
    pub fn of(
        target: Target,
        own: &Source,
        own_goals: &[Goal],
        budget: &mut Budget,
    ) -> Result<Option<Self>, Reason> {
        let mut source = target.source.clone();
        // `p | ~p` is an unsatisfiable schema and a valid LTLf formula, so a certificate must not
        // get to choose: a text of unknown language is LTLf only if it is no schema. Nor can a
        // certificate make that reading fail by using up the budget: the next one would fail too.
        if target.guessed && (source.language, own.language) == (Language::Schema, Language::Ltlf) {
            let mut pool = Pool::within(budget);
            if Reader::new(&mut pool).read(Language::Schema, &source.text).is_err() {
                source.language = Language::Ltlf;
            }
            *budget = pool.budget;
        }
        require(source.language == own.language, || Reason::OtherLanguage)?;
        let names =
            |source: &Source| Set::from_iter(source.constants.iter().map(|it| it.name.clone()));
        require(names(&source) == names(own), || Reason::OtherConstants)?;
        if source == *own && !target.core {
            return Ok(None);
        }
        let goals = source.list_goals(budget).map_err(Reason::Subject)?;
        let same =
            |(a, b): (&Goal, &Goal)| (&a.name, a.wish, &a.needs) == (&b.name, b.wish, &b.needs);
        let same_goals = goals.len() == own_goals.len() && goals.iter().zip(own_goals).all(same);
        require(same_goals, || Reason::OtherGoals)?;
        Ok(Some(Self { source, goals, core: target.core }))
    }

    /// Confirms that `claim` on `own` says as much about `file`. Both were read into one pool,
    /// where equal ids mean equal formulas, so this trusts neither the printer nor a hash.
    pub fn compare(
        &self,
        pool: &Pool,
        [own, file]: [&Problem; 2],
        claim: Claim,
    ) -> Result<(), Reason> {
        if self.core {
            let refutes = matches!(claim, Claim::Unsatisfiable | Claim::Valid);
            let available = conjuncts(pool, file, claim);
            let is_part = conjuncts(pool, own, claim).is_subset(&available);
            require(refutes && is_part && file.meaning.carries(claim), || Reason::NotACore)
        } else {
            let same = own.root(claim) == file.root(claim)
                && own.meaning.remainder() == file.meaning.remainder();
            require(same && file.meaning.carries(claim), || Reason::OtherProblem)
        }
    }
}

/// The conjuncts of a root. Those of `~(A -> B)` are those of `A` and of `~B`.
fn conjuncts(pool: &Pool, problem: &Problem, claim: Claim) -> Set<FormulaId> {
    let [mut formula, assumption] = problem.root(claim);
    let mut parts = Vec::from_iter((!problem.meaning.assumes_nothing()).then_some(assumption));
    while let Formula::Binary(Connective::Implies, [premise, conclusion]) = pool[formula]
        && formula.is_negated()
    {
        parts.push(premise);
        formula = !conclusion;
    }
    parts.push(formula);
    pool.conjuncts(parts).into_iter().collect()
}
