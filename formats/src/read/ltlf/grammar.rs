//! The one parser of all dialects.

use super::dialects::{Grouping, Syntax};
use super::tree::{Node, Operator, Tree, truth};
use super::words::{Vocabulary, bounded};
use crate::read::frontend::{Fault, Parsed};
use crate::read::lexer::Token;
use crate::read::parser::Cursor;
use crate::{Budget, Exceeded, Map, Pool};

/// A text as one dialect reads it.
pub(super) struct Parse {
    pub tree: Tree,
    /// Whether tools could group it differently: some binary operators stand side by side, or a
    /// line ends in an operator that others may take for a name.
    pub relies_on_precedence: bool,
    /// Its tokens in their standard spelling.
    pub spelling: String,
    /// The budget, once the tree is paid for.
    pub budget: Budget,
}

struct Parser<'a> {
    cursor: Cursor<'a>,
    syntax: &'static Syntax,
    vocabulary: Vocabulary,
    tree: Tree,
    numbers: Map<String, usize>,
    depth: u32,
    /// The latest binary operator inside the innermost brackets.
    neighbour: Option<Operator>,
    relies_on_precedence: bool,
}

/// Where a subformula begins: its first node and its first byte.
type Mark = (usize, usize);

/// The outer error is a limit, which says nothing about whether the dialect has the text.
pub(super) fn parse(
    text: &str,
    syntax: &'static Syntax,
    budget: &mut Budget,
) -> Parsed<Parsed<Parse>> {
    let (mut pool, vocabulary) = (Pool::within(budget), Vocabulary::new(syntax));
    let mut too_deep = false;
    let parse = vocabulary.tokens(text, &mut pool.budget).and_then(|tokens| {
        let cursor = Cursor::over(&mut pool, text, tokens);
        let (tree, numbers, depth, neighbour, relies_on_precedence) = Default::default();
        let mut parser = Parser {
            cursor,
            syntax,
            vocabulary,
            tree,
            numbers,
            depth,
            neighbour,
            relies_on_precedence,
        };
        parser.lines().inspect_err(|_| too_deep = parser.depth > budget.limits.depth)?;
        let relies_on_precedence = parser.relies_on_precedence || parser.carries_over_by_word();
        let Parser { cursor: Cursor { pool, tokens, .. }, tree, .. } = parser;
        let spelling = spell(&tokens);
        pool.budget.release(tokens);
        Ok(Parse { tree, relies_on_precedence, spelling, budget: pool.budget.clone() })
    });
    budget.spend(text.len()).map_err(|limit| Fault(0, limit.to_string()))?;
    match parse {
        Err(fault) if too_deep || pool.budget.reserve(0, 0).is_err() => Err(fault),
        parse => Ok(parse),
    }
}

fn spell(tokens: &[Token]) -> String {
    let mut text = String::new();
    for token in tokens {
        let tight = text.is_empty() || text.ends_with(['(', '!']) || matches!(token.text, ")" | "");
        let constant = truth(token.text).map(|value| if value { "true" } else { "false" });
        text.extend([if tight { "" } else { " " }, constant.unwrap_or(token.text)]);
    }
    text
}

impl Parser<'_> {
    fn mark(&self) -> Mark {
        (self.tree.nodes.len(), self.cursor.peek().start)
    }

    /// Whether some line ends in an operator that is a word.
    fn carries_over_by_word(&self) -> bool {
        self.cursor.tokens.windows(2).any(|pair| {
            self.cursor.text[pair[0].end..pair[1].start].contains('\n')
                && pair[0].text.starts_with(char::is_alphabetic)
                && self.vocabulary.operator(pair[0].text).is_some()
        })
    }

    /// Ends the subformula that began at `mark` with the last token read.
    fn emit(&mut self, operator: Operator, (first, start): Mark) -> Parsed<()> {
        let span = start..self.cursor.tokens[self.cursor.at - 1].end;
        let node = Node { operator, span, first };
        self.cursor.within(|pool| pool.budget.push(&mut self.tree.nodes, node))
    }

    fn name(&mut self, name: String) -> Parsed<Operator> {
        if !self.numbers.contains_key(&name) {
            self.cursor.within(|pool| pool.budget.reserve(2, 64 + name.len()))?;
            self.numbers.insert(name.clone(), self.tree.names.len());
            self.tree.names.push(name.clone());
        }
        Ok(Operator::Name(self.numbers[&name]))
    }

    /// A formula ends with its line, unless a bracket or an operator carries it on.
    fn lines(&mut self) -> Parsed<()> {
        let (file, mut count) = (self.mark(), 0);
        while count == 0 || !self.cursor.peek().text.is_empty() {
            let line = self.mark();
            (self.neighbour, count) = (None, count + 1);
            self.formula(0)?;
            let (end, next) = (self.cursor.tokens[self.cursor.at - 1].end, self.cursor.peek());
            if !next.text.is_empty() && !self.cursor.text[end..next.start].contains('\n') {
                return Err(self
                    .cursor
                    .expected("an operator such as `&`, or the end of the line"));
            }
            if self.syntax.has_one_tense {
                self.settle_tense(line)?;
            }
        }
        if count > 1 { self.emit(Operator::Lines, file) } else { Ok(()) }
    }

    /// The tool has a grammar for each tense, in which the other's constant is a name.
    fn settle_tense(&mut self, line: Mark) -> Parsed<()> {
        let nodes = &self.tree.nodes[line.0..];
        let find = |test: fn(Operator) -> bool| nodes.iter().find(|node| test(node.operator));
        let is_past = match (find(Operator::is_past), find(Operator::is_future)) {
            (Some(past), Some(_)) => {
                let reason = "LTLf2DFA has no formula with both past and future operators";
                return Err(Fault(past.span.start, reason.into()));
            }
            (None, None) => {
                find(|it| it == Operator::Start).is_some()
                    && find(|it| it == Operator::Last).is_none()
            }
            (past, _) => past.is_some(),
        };
        let (constant, word) =
            if is_past { (Operator::Last, "last") } else { (Operator::Start, "start") };
        let mut whole = is_past.then_some(Operator::AtLast);
        for node in line.0..self.tree.nodes.len() {
            if self.tree.nodes[node].operator == constant {
                self.tree.nodes[node].operator = self.name(word.into())?;
                whole.get_or_insert(Operator::AtFirst);
            }
        }
        whole.map_or(Ok(()), |operator| self.emit(operator, line))
    }

    /// The binary operator that comes next, and its level.
    fn binary(&self) -> Option<(Operator, usize)> {
        let operator = self.vocabulary.operator(self.cursor.peek().text)?;
        Some((operator, self.syntax.levels.iter().position(|level| level.0.contains(&operator))?))
    }

    /// Reads a formula whose operators are of level `loosest` or tighter.
    fn formula(&mut self, loosest: usize) -> Parsed<()> {
        let mark = self.mark();
        self.operand()?;
        while let Some((_, level)) = self.binary().filter(|next| next.1 >= loosest) {
            self.chain(level, mark)?;
        }
        Ok(())
    }

    /// Reads the rest of a chain whose first operand began at `mark`.
    fn chain(&mut self, level: usize, mut mark: Mark) -> Parsed<()> {
        let (grouping, mut waiting) = (self.syntax.levels[level].1, Vec::new());
        while let Some((operator, _)) = self.binary().filter(|next| next.1 == level) {
            self.cursor.take();
            let is_junction = |operator| matches!(operator, Operator::And | Operator::Or);
            if let Some(neighbour) = self.neighbour.replace(operator) {
                self.relies_on_precedence |= !is_junction(neighbour) || !is_junction(operator);
            }
            if grouping == Grouping::Right || grouping == Grouping::Flat && waiting.is_empty() {
                self.cursor.within(|pool| pool.budget.push(&mut waiting, (operator, mark)))?;
                mark = self.mark();
            }
            // Operands of tighter levels recurse, and must count as nesting.
            self.depth += 1;
            self.formula(level + 1)?;
            self.depth -= 1;
            if grouping == Grouping::Left {
                self.emit(operator, mark)?;
            }
        }
        waiting.iter().rev().try_for_each(|&(operator, mark)| self.emit(operator, mark))?;
        self.cursor.pool.budget.release(waiting);
        Ok(())
    }

    fn operand(&mut self) -> Parsed<()> {
        let (first, mark) = (self.cursor.peek(), self.mark());
        let most = self.cursor.pool.budget.limits.depth;
        self.depth += 1;
        if self.depth > most {
            return Err(Fault(first.start, Exceeded::Depth(most).to_string()));
        }
        if self.cursor.accept("(") {
            let outer = self.neighbour.take();
            self.formula(0)?;
            self.cursor.close(first, ")")?;
            self.neighbour = outer;
        } else {
            use Operator::{Constant, Last, Name, Start};
            let operator = self.prefix()?;
            if !matches!(operator, Name(_) | Constant(_) | Last | Start) {
                self.operand()?;
            }
            self.emit(operator, mark)?;
            if matches!(operator, Name(_)) && !self.cursor.accept("=1") && self.cursor.accept("=0")
            {
                self.emit(Operator::Not, mark)?;
            }
        }
        self.depth -= 1;
        Ok(())
    }

    /// Reads a name, a constant or a unary operator.
    #[inline(never)]
    fn prefix(&mut self) -> Parsed<Operator> {
        let word = self.cursor.peek().text;
        let operator = match self.vocabulary.operator(word) {
            Some(operator) => self.binary().is_none().then_some(operator),
            None => self.vocabulary.name(word).map(|name| self.name(name)).transpose()?,
        };
        let Some(operator) = operator else {
            return Err(self.cursor.expected(match word {
                "0" | "1" => "`true` or `false`",
                _ if self.vocabulary.operator(word).is_some() => "a formula",
                _ if word.starts_with(char::is_alphabetic) => "a name in lower case",
                _ => "a formula",
            }));
        };
        self.cursor.take();
        let next = self.cursor.peek().text;
        let has_bounds = matches!(word, "X" | "F" | "G") && next.starts_with('[') && next != "[]";
        if has_bounds { bounded(operator, self.cursor.take()) } else { Ok(operator) }
    }
}
