//! Claims about bit-vectors of every width, from SMT-LIB or from identities in C's notation.
//!
//! Both are read into a [`Statement`]. A proof is about its schema, in which the bits of a word are
//! a row and the width is the parameter. A model is checked on the words themselves.

mod bits;
mod complaint;
mod graph;
mod inference;
mod infix;
mod laws;
mod operators;
mod requests;
mod ring;
mod rows;
mod sexpr;
mod smtlib;
mod statement;
mod translate;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

pub use bits::{Gates, Valuation};
pub use graph::{Graph, Node, NodeId, Op, Size, Sort};
pub use laws::LAWS;
pub use ring::Ring;
pub use rows::Row;
pub use statement::{Statement, Unknown};

use super::frontend::{Fault, Frontend, Order, Parsed, Translation};
use crate::certificate::{Claim, Model};
use crate::text::{is_bidirectional, is_line_end};
use crate::{
    Budget, Conjunct, Exceeded, FormulaId, Goal, Map, Meaning, Parameter, Set, Source, Symbol, Wish,
};
use complaint::Checked;
use graph::variables;
use rows::Rows;
use translate::Translator;

pub(super) const SMTLIB: Frontend = Frontend {
    goals: |source, _| refuse_disguise(source).map(|()| vec![Goal::default()]),
    takes_requests: true,
    ..Frontend::of_formulas(|order| {
        let statement = smtlib::read(&order.source.text, &mut order.pool.budget)?;
        translation(statement, order)
    })
};

pub(super) const IDENTITIES: Frontend = Frontend {
    goals: lines,
    takes_requests: true,
    ..Frontend::of_formulas(|order| {
        let span = order.goal.span.clone();
        let statement =
            Statement::of_line(order.source.quote(&span), span, &mut order.pool.budget)?;
        translation(statement, order)
    })
};

/// What the reader knows of a goal about words.
#[derive(Debug)]
#[non_exhaustive]
pub struct Words {
    /// The goal as it was read. Its graph also has the nodes of the requests.
    pub statement: Statement,
    /// The symbol of each unknown, in the schema and in a model.
    pub symbols: Vec<Symbol>,
    /// The parameter that holds the magnitude of each size variable in a model. The size is
    /// negative if the symbol of the same name is true.
    pub parameters: Vec<Parameter>,
    /// The size variables that some node depends on.
    pub used: BTreeSet<Parameter>,
    /// The size variable that the schema's `n` is, if it is one.
    pub variable: Option<Parameter>,
    /// Otherwise the row that holds below each linear part of a size, with the least and the greatest
    /// constant that is added to that part.
    pub masks: BTreeMap<Size, (Symbol, i64, i64)>,
    /// The other symbols of the schema.
    pub rows: Vec<Row>,
    /// The nodes whose bits the schema leaves free.
    pub opaque: Vec<NodeId>,
    /// Whether the schema has a model at some `n` exactly if the goal has one at that size.
    pub is_exact: bool,
    wish: Wish,
}

fn refuse_disguise(source: &Source) -> Parsed<()> {
    let reason = "a bidirectional control character can disguise the text; delete it";
    source.text.find(is_bidirectional).map_or(Ok(()), |at| Err(Fault(at, reason.into())))
}

/// A goal for each line that is not blank before its `#`.
fn lines(source: &Source, budget: &mut Budget) -> Parsed<Vec<Goal>> {
    refuse_disguise(source)?;
    let (mut goals, mut start) = (Vec::new(), 0);
    for line in source.text.split_inclusive(is_line_end) {
        let claim = line.split('#').next().unwrap_or_default().trim_end();
        let paid = budget.spend(line.len()).and(budget.reserve(claim.len().min(1), 300));
        paid.map_err(|limit| Fault(start, limit.to_string()))?;
        if !claim.is_empty() {
            let (name, span) = (format!("rule{}", goals.len() + 1), start..start + claim.len());
            goals.push(Goal { name, wish: Wish::Valid, span, ..Goal::default() });
        }
        start += line.len();
    }
    if let [only] = &mut goals[..] {
        only.name.clear();
    }
    Ok(goals)
}

fn translation(statement: Statement, order: Order) -> Parsed<Translation> {
    let start = order.goal.span.start;
    translate(statement, order).map_err(|complaint| Fault(start, complaint.0))
}

fn translate(
    mut statement: Statement,
    Order { pool, goal, requests, .. }: Order,
) -> Checked<Translation> {
    let granted = requests::grant(&mut statement.graph, requests, &mut pool.budget)?;
    statement.graph.pay(&mut pool.budget)?;
    let Statement { graph, unknowns, conditions, claims, .. } = &statement;
    let used = used_variables(graph);
    // A parameter cannot be negative, so some width must show that the variable is not.
    let bounds = |width: &Size| width.constant() <= 1 && variables(width).any(|it| it.1 > 0);
    let variable =
        used.first().copied().filter(|_| used.len() == 1 && graph.widths().iter().any(bounds));

    let n = Parameter(pool.name("n")?);
    let mut parameters = Vec::new();
    for number in (0..statement.variables as u32).map(Parameter) {
        let is_n = Some(number) == variable;
        parameters.push(if is_n { n } else { Parameter(pool.name(&format!("k'{}", number.0))?) });
    }
    let symbols = (0..unknowns.len()).map(|number| pool.name(&format!("w'{number}")).map(Symbol));
    let symbols = symbols.collect::<Result<Vec<_>, _>>()?;

    let assumed = Vec::from_iter(conditions.iter().chain(&granted.facts).copied());
    let roots = Vec::from_iter(claims.iter().map(|claim| claim.0).chain(assumed.iter().copied()));
    let has_masks = variable.is_none() && !used.is_empty();
    let rows = Rows::new(pool, n, has_masks.then_some(graph.widths()));
    let (formulas, opaque) = (Map::default(), Vec::new());
    let mut translator =
        Translator { graph, granted: &granted, symbols: &symbols, rows, formulas, opaque };
    let is_false =
        |&id: &NodeId| matches!(&graph[id].op, Op::Natural(it) if it.as_constant().is_some());
    let is_ill_sorted = conditions.iter().any(is_false);
    if is_ill_sorted {
        translator.formulas.extend(roots.iter().map(|&root| (root, FormulaId::FALSE)));
    } else if used.is_empty() {
        translator.fixed(&roots)?;
    } else {
        translator.open(&roots)?;
    }

    let Translator {
        rows: Rows { pool, rows, masks, mut definitions, .. }, formulas, opaque, ..
    } = translator;
    definitions.extend(assumed.iter().map(|id| formulas[id]));
    definitions.retain(|&definition| definition != FormulaId::TRUE);
    let conjunct = |(id, span): &(_, std::ops::Range<_>)| Conjunct {
        formula: formulas[id],
        span: span.clone(),
    };
    let conjuncts = Vec::from_iter(claims.iter().map(conjunct));
    let formula = pool.and(Vec::from_iter(conjuncts.iter().map(|conjunct| conjunct.formula)))?;
    let is_exact = !has_masks && opaque.is_empty() && !statement.is_universal();
    let assumption = pool.and(definitions)?;
    let vacuous =
        || Fault(0, "some term is ill-sorted at the asserted sizes, so there is no model".into());
    let warnings =
        statement.warning.take().into_iter().chain(is_ill_sorted.then(vacuous)).collect();
    let words = Words {
        statement,
        symbols,
        parameters,
        used,
        variable,
        masks,
        rows,
        opaque,
        is_exact,
        wish: goal.wish,
    };
    let meaning = Arc::new(words);
    Ok(Translation { formula, assumption, conjuncts, warnings, meaning })
}

/// The size variables that some node depends on.
fn used_variables(graph: &Graph) -> BTreeSet<Parameter> {
    let sizes = (0..graph.size()).map(NodeId).filter_map(|id| match &graph[id].op {
        Op::Natural(size) | Op::Slice(size) => Some(size),
        _ => graph.value(id),
    });
    sizes.chain(graph.widths()).flat_map(variables).map(|(variable, _)| variable).collect()
}

impl Words {
    /// The integer constant of the text that the schema's `n` is, if it is one.
    pub fn name_of_size(&self) -> Option<&str> {
        let size = Size::from(self.variable?);
        self.statement.integers.iter().find(|it| it.1 == size).map(|it| &*it.0)
    }

    /// The sizes and the unknowns of a model, unless a term is ill-sorted at its sizes.
    pub fn valuation(
        &self,
        model: &Model,
        budget: &mut Budget,
    ) -> Result<Option<Valuation<bool>>, Exceeded> {
        let Statement { graph, unknowns, conditions, .. } = &self.statement;
        let plain = Set::from_iter(&model.plain);
        let magnitudes = Map::from_iter(model.parameters.iter().copied());
        let size = |parameter: &Parameter| {
            let magnitude = magnitudes.get(parameter).copied().unwrap_or(0);
            if plain.contains(&Symbol(parameter.0)) { -magnitude } else { magnitude }
        };
        let mut valuation = Valuation::new(self.parameters.iter().map(size).collect());
        for &condition in conditions {
            if !valuation.evaluate(graph, condition, budget)?[0] {
                return Ok(None);
            }
        }
        for (unknown, symbol) in unknowns.iter().zip(&self.symbols) {
            let width = valuation.width(graph, unknown.node)?;
            budget.reserve(width, 1)?;
            budget.spend(width.saturating_mul(8))?;
            let holds = |at: i64| {
                let next = model.runs.partition_point(|run| (run.0, run.2) < (*symbol, at));
                model.runs.get(next).is_some_and(|run| run.0 == *symbol && run.1 <= at)
            };
            let bits = match graph[unknown.node].sort {
                Sort::BOOL => vec![plain.contains(symbol)],
                _ => (0..width as i64).map(holds).collect(),
            };
            valuation.bits.insert(unknown.node, bits);
        }
        Ok(Some(valuation))
    }
}

impl Meaning for Words {
    fn remainder(&self) -> String {
        self.statement.digest()
    }

    /// A script is not asked for validity: its equations between sizes have been assumed.
    fn carries(&self, claim: Claim) -> bool {
        matches!(claim, Claim::Valid | Claim::Invalid) == (self.wish == Wish::Valid)
    }

    fn size(&self) -> Option<String> {
        let Statement { graph, unknowns, .. } = &self.statement;
        let size = self.variable.map(Size::from);
        let word =
            unknowns.iter().find(|it| Some(graph.width(graph[it.node].sort)) == size.as_ref());
        match (self.name_of_size(), word) {
            _ if !self.is_exact => None,
            (Some(name), _) => Some(format!("the value of `{name}`")),
            (_, Some(word)) => Some(format!("the width of `{}`", word.name)),
            _ => (self.statement.variables == 0)
                .then(|| "any number, since all widths are fixed".into()),
        }
    }

    fn judge(
        &self,
        claim: Claim,
        model: &Model,
        budget: &mut Budget,
    ) -> Result<Option<bool>, Exceeded> {
        let valuation = self.valuation(model, budget)?.filter(|_| !self.statement.is_universal());
        let Some(mut valuation) = valuation else { return Ok(Some(false)) };
        let mut holds = true;
        for (root, _) in &self.statement.claims {
            holds &= valuation.evaluate(&self.statement.graph, *root, budget)?[0];
        }
        Ok(Some(holds == (claim == Claim::Satisfiable)))
    }
}
