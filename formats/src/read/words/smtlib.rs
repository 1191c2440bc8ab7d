//! The commands, sorts and binders of SMT-LIB, with integer constants or `PBitVec` for open widths.

use super::complaint::{Checked, complain};
use super::graph::{NodeId, Op, Size, Sort};
use super::inference::{Inference, Origin};
use super::operators::{Builder, Value};
use super::sexpr::{self, Sexpr};
use super::statement::{Statement, Unknown};
use crate::read::frontend::{Fault, Parsed};
use crate::{Budget, Exceeded, Map, Set};

/// A level of nesting here takes the stack of this many in a formula.
const FRAMES: u32 = 2;

#[derive(Clone)]
enum Global<'a> {
    Value(Value),
    /// Its arguments, the sort of its result and its body. It is expanded where it is used.
    Definition(&'a [Sexpr<'a>], &'a Sexpr<'a>, &'a Sexpr<'a>),
}

/// A sort as it is written. A width is required to be positive only once a term has it.
#[derive(Clone)]
enum Kind {
    Int,
    Bool,
    Word(Size),
    /// A word whose width is inferred.
    OpenWord,
}

struct Script<'a, 'b> {
    builder: Builder<'b>,
    /// Each name, and the place from which it may be used.
    globals: Map<&'a str, (usize, Global<'a>)>,
    /// The sorts that have a name.
    sorts: Map<&'a str, Kind>,
    /// The values that each name has in the enclosing binders, innermost last.
    locals: Map<&'a str, Vec<Value>>,
    depth: u32,
    expanded: u64,
}

pub(super) fn read(text: &str, budget: &mut Budget) -> Parsed<Statement> {
    let (commands, mut inference) = (sexpr::parse(text, budget)?, Inference::default());
    if commands.is_empty() {
        return Err(Fault(0, "the file claims nothing".into()));
    }
    loop {
        let builder = Builder { statement: Statement::new(), inference: &mut inference, budget };
        let (globals, locals) = Default::default();
        let sorts =
            Map::from_iter([("Int", Kind::Int), ("Bool", Kind::Bool), ("PBitVec", Kind::OpenWord)]);
        let statement =
            Script { builder, globals, sorts, locals, depth: 0, expanded: 0 }.run(&commands)?;
        if inference.is_second_pass || !inference.needs_second_pass {
            return Ok(Statement { variables: inference.met, ..statement });
        }
        (inference.is_second_pass, inference.met) = (true, 0);
    }
}

/// Blames an expression for a complaint.
fn at<T>(place: &Sexpr, result: Checked<T>) -> Parsed<T> {
    result.map_err(|complaint| place.fault(complaint.0))
}

/// The name and the other half of `(name sort)` or `(name value)`.
fn binding<'a>(pair: &'a Sexpr<'a>) -> Parsed<(&'a str, &'a Sexpr<'a>)> {
    match &pair.items[..] {
        [name, other] => name.name().map(|name| (name, other)),
        _ => None,
    }
    .ok_or_else(|| pair.fault("expected a name and its sort or value, in brackets"))
}

impl<'a> Script<'a, '_> {
    fn run(mut self, commands: &'a [Sexpr<'a>]) -> Parsed<Statement> {
        let mut has_ended = false;
        for command in commands {
            let (head, rest) = command.items.split_first().unwrap_or((command, &[]));
            match (head.text, rest) {
                _ if command.items.is_empty() => return Err(head.fault("expected a command")),
                ("set-logic" | "set-option" | "set-info" | "echo", _) => {}
                (query, _) if query.starts_with("get-") => {}
                ("check-sat" | "exit", []) => has_ended = true,
                _ if has_ended => return Err(head.fault("a file holds one query, which has ended")),
                ("assert", [claim]) => self.assert(command, claim)?,
                ("declare-const", [name, sort]) => self.declare(command, name, sort)?,
                ("declare-fun", [name, Sexpr { text: "", items, .. }, sort])
                    if items.is_empty() =>
                {
                    self.declare(command, name, sort)?;
                }
                ("define-sort", [name, Sexpr { text: "", items, .. }, sort])
                    if items.is_empty() =>
                {
                    self.define_sort(name, sort)?;
                }
                ("define-const", [name, sort, body]) => {
                    self.introduce(command, name, Global::Definition(&[], sort, body))?;
                }
                ("define-fun", [name, arguments, sort, body]) if arguments.text.is_empty() => {
                    self.introduce(
                        command,
                        name,
                        Global::Definition(&arguments.items, sort, body),
                    )?;
                }
                ("declare-fun", [_, arguments, _]) => {
                    return Err(arguments.fault("functions with arguments need `define-fun`"));
                }
                (other, _) => {
                    return Err(
                        head.fault(format!("`{other:.40}` is not read, or not in this form"))
                    );
                }
            }
        }
        Ok(self.builder.statement)
    }

    fn introduce(&mut self, command: &Sexpr, name: &Sexpr<'a>, meaning: Global<'a>) -> Parsed<()> {
        let symbol = name.name().ok_or_else(|| name.fault("expected a name"))?;
        match self.globals.insert(symbol, (command.span.end, meaning)) {
            None if !matches!(symbol, "true" | "false") => Ok(()),
            _ => Err(name.fault(format!("`{symbol:.40}` already has a meaning"))),
        }
    }

    fn define_sort(&mut self, name: &Sexpr<'a>, sort: &'a Sexpr<'a>) -> Parsed<()> {
        let kind = self.kind(sort)?;
        match name.name().map(|symbol| self.sorts.insert(symbol, kind)) {
            Some(None) => Ok(()),
            _ => Err(name.fault("expected a new name for the sort")),
        }
    }

    fn declare(&mut self, command: &Sexpr, name: &Sexpr<'a>, sort: &'a Sexpr<'a>) -> Parsed<()> {
        let value = self.unknown(name.name().unwrap_or_default(), sort, Origin::Declared)?;
        self.introduce(command, name, Global::Value(value))
    }

    fn unknown(&mut self, name: &str, sort: &'a Sexpr<'a>, origin: Origin) -> Parsed<Value> {
        at(sort, self.keep(name.len(), name.len()))?;
        let sort = match self.kind(sort)? {
            Kind::Int if origin == Origin::Bound => {
                return Err(sort.fault("an `Int` cannot be quantified; declare it as a constant"));
            }
            Kind::Int => {
                let size = at(sort, self.builder.inference.variable(Origin::Integer))?;
                self.builder.statement.integers.push((name.into(), size.clone()));
                return Ok(Value::Size(size));
            }
            Kind::Bool => Sort::BOOL,
            Kind::Word(width) => at(sort, self.builder.sort(&width))?,
            Kind::OpenWord => {
                let width = at(sort, self.builder.inference.variable(origin))?;
                at(sort, self.builder.sort(&width))?
            }
        };
        let Statement { graph, unknowns, .. } = &mut self.builder.statement;
        let node = graph.add(Op::Unknown(unknowns.len()), &[], sort);
        unknowns.push(Unknown { name: name.into(), node, is_witness: origin == Origin::Bound });
        Ok(Value::Node(node))
    }

    fn kind(&mut self, sort: &'a Sexpr<'a>) -> Parsed<Kind> {
        if let [mark, name, width] = &sort.items[..]
            && (mark.text, name.text) == ("_", "BitVec")
        {
            let value = self.value(width)?;
            return Ok(Kind::Word(at(width, value.size())?.clone()));
        }
        let kind = sort.name().and_then(|name| self.sorts.get(name).cloned());
        let length = if let Some(Kind::Word(width)) = &kind { width.monomials().len() } else { 0 };
        at(sort, self.keep(sort.text.len() + length, 32 * length))?;
        kind.ok_or_else(|| sort.fault("expected `Bool`, `Int`, `(_ BitVec k)` or `PBitVec`"))
    }

    fn width(&mut self, width: &'a Sexpr<'a>) -> Parsed<Sort> {
        let value = self.value(width)?;
        at(width, value.size().and_then(|size| self.builder.sort(size)))
    }

    /// Confirms that a value has the sort that a definition gives it.
    fn conform(&mut self, value: &Value, kind: Kind) -> Checked<()> {
        match kind {
            Kind::Int => value.size().map(drop),
            Kind::Bool => self.builder.of_sort(value, Sort::BOOL).map(drop),
            Kind::Word(width) => {
                let wanted = self.builder.sort(&width)?;
                self.builder.of_sort(value, wanted).map(drop)
            }
            Kind::OpenWord => self.builder.word(value).map(drop),
        }
    }

    fn assert(&mut self, command: &Sexpr, claim: &'a Sexpr<'a>) -> Parsed<()> {
        let value = self.value(claim)?;
        let root = at(claim, self.builder.of_sort(&value, Sort::BOOL))?;
        self.builder.statement.claims.push((root, command.span.clone()));
        if claim.items.first().is_some_and(|head| head.text == "!") {
            for label in claim.items.windows(2).filter(|pair| pair[0].text == ":named") {
                self.introduce(command, &label[1], Global::Value(value.clone()))?;
            }
        }
        at(claim, self.solve_equations(root))
    }

    /// Solves the equations between sizes that are conjuncts of an assertion.
    fn solve_equations(&mut self, root: NodeId) -> Checked<()> {
        let Builder { statement: Statement { graph, .. }, inference, budget } = &mut self.builder;
        let conjuncts =
            graph.cone([root], |id, all| if graph[id].op == Op::And { all } else { &[] });
        budget.spend(20 * conjuncts.len())?;
        let mut naturals = Set::default();
        for id in conjuncts {
            if let (Op::Natural(size), false) = (&graph[id].op, inference.is_second_pass) {
                if naturals.contains(&size.times(-1)?) {
                    inference.solve(size, budget)?;
                }
                naturals.insert(size.clone());
            }
        }
        Ok(())
    }

    fn value(&mut self, term: &'a Sexpr<'a>) -> Parsed<Value> {
        (self.depth, self.expanded) = (self.depth + FRAMES, self.expanded + 1);
        at(term, self.pay(term))?;
        let value = match &term.items[..] {
            [] => self.token(term),
            [head, bindings, body] if matches!(head.text, "let" | "exists" | "forall") => {
                self.binder(head, bindings, body)
            }
            [head, rest @ ..] if head.text == "!" => match rest {
                [body, attribute, ..] if attribute.text.starts_with(':') => self.value(body),
                _ => Err(head.fault("`!` gives a term an attribute; to negate it, write `not`")),
            },
            [head, rest @ ..] => self.application(head, rest),
        };
        self.depth -= FRAMES;
        if let Ok(Value::Size(size)) = &value {
            at(term, self.keep(size.monomials().len(), 32 * size.monomials().len()))?;
        }
        value
    }

    /// Pays for looking at a name or a size, and for the bytes of its copies.
    fn keep(&mut self, work: usize, bytes: usize) -> Checked<()> {
        self.builder.budget.spend(work)?;
        Ok(self.builder.budget.reserve(1, bytes)?)
    }

    fn pay(&mut self, term: &Sexpr) -> Checked<()> {
        let Builder { statement, budget, .. } = &mut self.builder;
        if self.depth > budget.limits.depth {
            return Err(Exceeded::Depth(budget.limits.depth).into());
        } else if self.expanded > budget.limits.expansion {
            return Err(Exceeded::Expansion(budget.limits.expansion).into());
        }
        budget.spend(60 + term.text.len())?;
        Ok(statement.graph.pay(budget)?)
    }

    fn token(&mut self, token: &'a Sexpr<'a>) -> Parsed<Value> {
        if let Some(name) = token.name() {
            return self.named(token, name, Vec::new());
        }
        let (radix, bits) = match token.text.as_bytes() {
            [b'#', b'b', ..] => (2, 1),
            [b'#', b'x', ..] => (16, 4),
            [b'0'..=b'9', ..] => {
                let number = token.text.parse::<i64>().ok().filter(|&it| it <= Size::LARGEST);
                let number = number.ok_or_else(|| token.fault("expected an integer up to 2^62"))?;
                return Ok(Value::Size(number.into()));
            }
            _ => return Err(token.fault("expected a term")),
        };
        let digits = &token.text[2..];
        let sort = at(token, self.builder.sort(&(bits * digits.len() as i64).into()))?;
        at(token, self.builder.literal(digits, radix, sort))
    }

    fn application(&mut self, head: &'a Sexpr<'a>, rest: &'a [Sexpr<'a>]) -> Parsed<Value> {
        let is_numeral = |text: &str| text.starts_with(|c: char| c.is_ascii_digit());
        match (head.text, rest) {
            ("_", [number, width]) if number.text.starts_with("bv") => {
                let (sort, digits) = (self.width(width)?, &number.text[2..]);
                if is_numeral(digits) {
                    return at(number, self.builder.literal(digits, 10, sort));
                }
                let size = self.named(number, digits, Vec::new())?;
                return at(number, self.builder.size_value(&size, sort));
            }
            // Here a numeral may be larger than any size.
            ("int_to_pbv", [width, number])
                if is_numeral(number.text) && !self.knows(head.text) =>
            {
                let sort = self.width(width)?;
                return at(number, self.builder.literal(number.text, 10, sort));
            }
            _ => {}
        }
        let (operator, indices) = match &head.items[..] {
            [mark, operator, indices @ ..] if mark.text == "_" => (operator, indices),
            _ => (head, &[][..]),
        };
        let name = operator.name().ok_or_else(|| head.fault("expected an operator"))?;
        let mut arguments = Vec::new();
        for argument in indices.iter().chain(rest) {
            arguments.push(self.value(argument)?);
        }
        match head.items.is_empty() {
            true => self.named(operator, name, arguments),
            // No name of the script is indexed: `(_ repeat 2)` is not a function called `repeat`.
            false => at(operator, self.builder.apply(name, &arguments)),
        }
    }

    fn knows(&self, name: &str) -> bool {
        self.globals.contains_key(name) || self.locals.get(name).is_some_and(|it| !it.is_empty())
    }

    /// Applies a name of the script, or else an operator.
    fn named(&mut self, place: &Sexpr, name: &'a str, arguments: Vec<Value>) -> Parsed<Value> {
        at(place, self.keep(name.len(), 0))?;
        let local = self.locals.get(name).and_then(|values| values.last().cloned());
        let global = self.globals.get(name).filter(|global| global.0 <= place.span.start);
        match local.map(Global::Value).or(global.map(|global| global.1.clone())) {
            None => at(place, self.builder.apply(name, &arguments)),
            Some(Global::Value(value)) if arguments.is_empty() => Ok(value),
            Some(Global::Definition(formals, sort, body)) if formals.len() == arguments.len() => {
                // A body does not see the binders around its use.
                let outer = std::mem::take(&mut self.locals);
                for (formal, argument) in formals.iter().zip(arguments) {
                    let (formal, sort) = binding(formal)?;
                    at(place, self.keep(formal.len(), 0))?;
                    let kind = self.kind(sort)?;
                    if matches!(kind, Kind::Int) && self.builder.word(&argument).is_ok() {
                        // Published problems have this slip, and the body can mean only one thing.
                        let slip = sort.fault("this `Int` is given a word, and is read as one");
                        self.builder.statement.warning.get_or_insert(slip);
                    } else {
                        at(place, self.conform(&argument, kind))?;
                    }
                    self.locals.entry(formal).or_default().push(argument);
                }
                let (value, kind) = (self.value(body)?, self.kind(sort)?);
                at(body, self.conform(&value, kind))?;
                self.locals = outer;
                if let Some(global) = self.globals.get_mut(name).filter(|_| formals.is_empty()) {
                    global.1 = Global::Value(value.clone());
                }
                Ok(value)
            }
            _ => {
                at(place, Err(complain(format!("`{name:.40}` takes another number of arguments"))))
            }
        }
    }

    /// `let`, or a quantifier. `forall x. F` is `not exists x. not F`, with a fresh witness for `x`.
    fn binder(
        &mut self,
        head: &Sexpr,
        bindings: &'a Sexpr<'a>,
        body: &'a Sexpr<'a>,
    ) -> Parsed<Value> {
        if bindings.items.is_empty() {
            return Err(bindings.fault("expected a list of bindings"));
        }
        let mut bound = Vec::new();
        for pair in &bindings.items {
            let (name, other) = binding(pair)?;
            at(pair, self.pay(&pair.items[0]))?;
            bound.push(match head.text {
                "let" => (name, self.value(other)?),
                _ => (name, self.unknown(name, other, Origin::Bound)?),
            });
        }
        for (name, value) in &bound {
            self.locals.entry(name).or_default().push(value.clone());
        }
        let value = self.value(body)?;
        for (name, _) in bound {
            self.locals.entry(name).or_default().pop();
        }
        match head.text {
            "let" => Ok(value),
            quantifier => at(body, self.builder.quantify(quantifier == "forall", &value)),
        }
    }
}
