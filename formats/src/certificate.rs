//! What a certificate holds. `docs/calculus.md` gives each step its meaning.
//!
//! The order of fields and variants is the file format: only ever add variants at the end.

use serde::{Deserialize, Serialize};

use crate::metered::{list, text, texts};
use crate::{Formula, FormulaId, Language, Parameter, Symbol, Term};

/// A claim about a statement, with its evidence.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Certificate {
    /// The language of the statement.
    pub language: Language,
    /// The problem, as text.
    #[serde(deserialize_with = "text")]
    pub statement: String,
    /// What is claimed.
    pub claim: Claim,
    /// The distinct names that symbols and parameters refer to.
    #[serde(deserialize_with = "texts")]
    pub names: Vec<String>,
    /// Entries 1, 2, … of the formula graph. Each refers only to earlier ones.
    #[serde(deserialize_with = "list")]
    pub formulas: Vec<Formula>,
    /// Why the claim holds.
    pub evidence: Evidence,
}

/// A verdict on `formula | assumption`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Claim {
    /// No model satisfies the assumption and the formula.
    Unsatisfiable,
    /// Some model does.
    Satisfiable,
    /// No model satisfies the assumption and falsifies the formula.
    Valid,
    /// Some model does.
    Invalid,
}

impl std::fmt::Display for Claim {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.pad(&format!("{self:?}").to_uppercase())
    }
}

/// The evidence for a claim.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Evidence {
    /// A cyclic tableau, in preorder: each step applies to the leftmost open node.
    Proof(#[serde(deserialize_with = "list")] Vec<Step>),
    /// An interpretation that makes the statement true.
    Model(Model),
}

/// An interpretation. Atoms that are not listed are false.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Model {
    /// The value of each parameter.
    #[serde(deserialize_with = "list")]
    pub parameters: Vec<(Parameter, i64)>,
    /// The true atoms without an index.
    #[serde(deserialize_with = "list")]
    pub plain: Vec<Symbol>,
    /// `(P, a, b)` makes `P_a` to `P_b` true. The runs are sorted and disjoint.
    #[serde(deserialize_with = "list")]
    pub runs: Vec<(Symbol, i64, i64)>,
}

impl Model {
    /// The value of a parameter, if it is listed.
    pub fn parameter(&self, parameter: Parameter) -> Option<i64> {
        self.parameters.iter().find(|listed| listed.0 == parameter).map(|listed| listed.1)
    }

    /// The runs of one symbol.
    pub fn runs_of(&self, symbol: Symbol) -> &[(Symbol, i64, i64)] {
        let rest = &self.runs[self.runs.partition_point(|run| run.0 < symbol)..];
        &rest[..rest.partition_point(|run| run.0 == symbol)]
    }

    /// The value of `symbol_index`.
    pub fn holds(&self, symbol: Symbol, index: i64) -> bool {
        let later = self.runs.partition_point(|run| (run.0, run.2) < (symbol, index));
        self.runs.get(later).is_some_and(|run| run.0 == symbol && run.1 <= index)
    }
}

/// One application of a rule.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Step {
    /// The tableau rule of a formula's connective or iteration, on either polarity.
    Decompose(FormulaId),
    /// Closes a node that holds a formula and its negation.
    Clash(FormulaId),
    /// From `P_a` and `~P_b`, in this order, adds `a != b`.
    Closure(FormulaId, FormulaId),
    /// Closes a node whose comparisons have no solution.
    Arithmetic(Witness),
    /// Forgets all formulas but these. What remains can serve as a companion.
    Drop(#[serde(deserialize_with = "list")] Vec<FormulaId>),
    /// Closes a node that implies a companion at smaller parameters.
    Loop(Link, #[serde(deserialize_with = "list")] Vec<Shift>),
    /// Closes a node that implies a companion whose subproof is finished.
    Reuse(Link),
    /// Branches on a formula, and then on its negation.
    Cut(FormulaId),
    /// Adds the equivalence between an iteration and its unfolding.
    Unfold(FormulaId, Unfolding),
    /// Replaces a parameter by a value, given witnesses that it is at least and at most that.
    Instantiate(Parameter, i64, Witness, Witness),
    /// Branches on `n` ↦ `2n` and `n` ↦ `2n + 1`.
    Normalize(Parameter),
    /// Closes a node by hinted unit propagation. The last lemma is the empty clause.
    Resolution(#[serde(deserialize_with = "list")] Vec<Lemma>),
    /// Replaces a subformula, wherever it occurs in the node.
    Rewrite(FormulaId, Rewrite),
    /// τ9: moves atoms to fresh tracks.
    Tau9(Renaming),
}

/// The way from a leaf to its companion.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Link {
    /// The number of a [`Step::Drop`]. Steps are numbered from 0.
    pub companion: u32,
    /// A witness for each of the companion's comparisons that the leaf lacks, in order.
    #[serde(deserialize_with = "list")]
    pub implied: Vec<Witness>,
}

/// How far one parameter descends in a loop.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Shift {
    /// The parameter.
    pub parameter: Parameter,
    /// A positive amount.
    pub amount: i64,
    /// Shows `parameter >= amount`.
    pub witness: Witness,
}

/// A way to unfold an iteration over `a..b`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Unfolding {
    /// To the ranks `a..b-1` and the rank `b`, given `b >= a`.
    Last(Witness),
    /// To the unit of its connective, given `b < a`.
    Empty(Witness),
    /// To all of its ranks, when `b - a` is a constant.
    All,
}

/// The rewrites that lead to a regular schema.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Rewrite {
    /// Splits on the value of this atom or comparison.
    Tau1(FormulaId),
    /// Names a closed formula by this fresh symbol.
    Tau2(Symbol),
    /// τ3 and τ3′: reads a range that grows with a counter from a track of prefixes.
    Tau3(Prefix),
    /// τ4 and τ4′: the same for a range that shrinks.
    Tau4(Prefix),
    /// Substitutes `i + term` for the counter.
    Tau5(Term),
    /// Removes a range that is empty or of constant length.
    Tau6(Unfolding),
    /// Splits `a..b` after `c`, given `c >= a - 1` and `b >= c`.
    Tau7(Term, Witness, Witness),
    /// Substitutes `term - i` for the counter.
    Tau8(Term),
    /// Narrows the range to `c..d` by unrolling both ends, given `d >= c - 1`.
    Tau10(Term, Term, Witness),
    /// Turns a comparison `t >= 0` into `\/k=0..t true`.
    Count,
    /// Splits the range where this comparison in the body changes its value.
    Separate(FormulaId),
    /// Divides a comparison by a common factor of its coefficients.
    Divide(i64),
    /// Removes `true` and `false` from inside a formula.
    Simplify,
}

/// A fresh track whose atom at `u` is the value of an iteration cut off at `u`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Prefix {
    /// The fresh symbol.
    pub symbol: Symbol,
    /// The least index for which an axiom is added.
    pub from: Term,
    /// The greatest one.
    pub to: Term,
}

/// The arguments of τ9.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Renaming {
    /// The fresh tracks.
    #[serde(deserialize_with = "list")]
    pub tracks: Vec<Track>,
    /// Atoms, each with the number of the track that it moves to.
    #[serde(deserialize_with = "list")]
    pub moves: Vec<(FormulaId, u32)>,
    /// The linking axioms: two tracks by number, each with an index.
    #[serde(deserialize_with = "list")]
    pub links: Vec<[(u32, Term); 2]>,
}

/// A fresh symbol whose atom at `j` stands for `source` at `origin + j`, or at `origin - j`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Track {
    /// The fresh symbol.
    pub symbol: Symbol,
    /// The symbol that it is a view of.
    pub source: Symbol,
    /// The index of `source` at which the track has index 0.
    pub origin: Term,
    /// Whether the track runs towards smaller indices of `source`.
    pub mirrored: bool,
}

/// A derivation of `c >= 0`, for a negative constant `c`, in its last sum.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Witness(#[serde(deserialize_with = "list")] pub Vec<Sum>);

/// A positive combination of inequalities `t >= 0`, divided and rounded down.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Sum {
    /// The inequalities, each after its multiplier.
    #[serde(deserialize_with = "list")]
    pub parts: Vec<(i64, Premise)>,
    /// A positive divisor of every coefficient of the combination.
    pub divisor: i64,
}

/// An inequality that a witness may use.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Premise {
    /// A comparison in the node.
    Comparison(FormulaId),
    /// `parameter >= 0`.
    Parameter(Parameter),
    /// The negation of the side condition that the witness is for.
    NegatedGoal,
    /// An earlier sum of the same witness, numbered from 0.
    Sum(u32),
}

/// A clause that follows by unit propagation.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Lemma {
    /// The literals. A lemma with just one stays assumed for the rest of the step.
    #[serde(deserialize_with = "list")]
    pub clause: Vec<FormulaId>,
    /// The clauses that become unit, and then one that becomes false.
    #[serde(deserialize_with = "list")]
    pub hints: Vec<Hint>,
}

/// A clause to propagate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Hint {
    /// An earlier lemma of the same step, numbered from 0.
    Lemma(u32),
    /// One of the clauses that define a connective, by number.
    Definition(FormulaId, u32),
}
