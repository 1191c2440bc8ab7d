//! The operators of SMT-LIB: their sorts, and each in terms of the graph's few.

use super::complaint::{Checked, Complaint, complain};
use super::graph::{Graph, NodeId, Op, Size, Sort};
use super::inference::Inference;
use super::statement::Statement;
use crate::Budget;

/// What an expression stands for.
#[derive(Clone)]
pub(super) enum Value {
    Size(Size),
    Node(NodeId),
}

impl Value {
    pub fn size(&self) -> Checked<&Size> {
        match self {
            Self::Size(size) => Ok(size),
            Self::Node(_) => Err(complain("expected an `Int`")),
        }
    }
}

pub(super) struct Builder<'a> {
    pub statement: Statement,
    pub inference: &'a mut Inference,
    pub budget: &'a mut Budget,
}

impl Builder<'_> {
    fn graph(&mut self) -> &mut Graph {
        &mut self.statement.graph
    }

    fn width(&self, word: NodeId) -> Size {
        self.statement.graph.width(self.statement.graph[word].sort).clone()
    }

    /// Leaves no model to the sizes at which `size < least`. If that is all of them, it is an error.
    fn require(&mut self, size: &Size, least: i64, otherwise: &str) -> Checked<()> {
        match size.as_constant() {
            Some(value) if value >= least => {}
            Some(_) if !self.inference.is_second_pass => return Err(complain(otherwise)),
            _ => {
                let condition = self.natural(size.plus(-least)?);
                self.statement.conditions.insert(condition);
            }
        }
        Ok(())
    }

    fn natural(&mut self, size: Size) -> NodeId {
        self.graph().add(Op::Natural(size), &[], Sort::BOOL)
    }

    pub fn sort(&mut self, width: &Size) -> Checked<Sort> {
        self.require(width, 1, "a width must be at least 1")?;
        Ok(self.graph().sort(width))
    }

    pub fn word(&self, value: &Value) -> Checked<NodeId> {
        match *value {
            Value::Node(id) if self.statement.graph[id].sort != Sort::BOOL => Ok(id),
            _ => Err(complain("expected a bit-vector")),
        }
    }

    pub fn of_sort(&mut self, value: &Value, sort: Sort) -> Checked<NodeId> {
        if sort == Sort::BOOL {
            return match *value {
                Value::Node(id) if self.graph()[id].sort == sort => Ok(id),
                _ => Err(complain("expected a `Bool`")),
            };
        }
        let word = self.word(value)?;
        self.inference.same_width(
            &self.width(word),
            self.statement.graph.width(sort),
            self.budget,
        )?;
        Ok(word)
    }

    /// Words of one width, or else truth values.
    fn alike(&mut self, values: &[Value]) -> Checked<Vec<NodeId>> {
        let sort = self.word(&values[0]).map_or(Sort::BOOL, |word| self.graph()[word].sort);
        values.iter().map(|value| self.of_sort(value, sort)).collect()
    }

    pub fn literal(&mut self, digits: &str, radix: u32, sort: Sort) -> Checked<Value> {
        let literal = self.statement.graph.literal(digits, radix, sort, self.budget)?;
        literal.map(Value::Node).ok_or_else(|| complain(format!("expected digits of base {radix}")))
    }

    pub fn size_value(&mut self, size: &Value, sort: Sort) -> Checked<Value> {
        Ok(Value::Node(self.graph().size_value(size.size()?, sort)))
    }

    pub fn quantify(&mut self, is_universal: bool, body: &Value) -> Checked<Value> {
        let (body, graph) = (self.of_sort(body, Sort::BOOL)?, self.graph());
        let dual = |graph: &mut Graph, id| if is_universal { graph.not(id) } else { id };
        let body = dual(graph, body);
        let quantified = graph.apply(Op::Exists, [body]);
        Ok(Value::Node(dual(graph, quantified)))
    }

    /// Applies an operator to its indices, followed by its operands.
    pub fn apply(&mut self, written: &str, values: &[Value]) -> Checked<Value> {
        let stems = ["bv", "concat", "extract", "zero_extend", "sign_extend"];
        let plain =
            written.strip_prefix('p').filter(|it| stems.iter().any(|stem| it.starts_with(stem)));
        let result = self.operator(plain.unwrap_or(written), values);
        result.map_err(|cause| complain(format!("`{written:.40}`: {}", cause.0)))
    }

    fn operator(&mut self, name: &str, values: &[Value]) -> Checked<Value> {
        use Value::Size as Int;
        Ok(Value::Node(match (name, values) {
            ("true" | "false", []) => self.graph().number(-i64::from(name == "true"), Sort::BOOL),
            ("+" | "-" | "*", [_, ..]) => return arithmetic(name, values).map(Int),
            ("bvsize", [x]) => return Ok(Int(self.width(self.word(x)?))),
            ("int_to_pbv" | "int2bv", [width, size]) => {
                let sort = self.sort(width.size()?)?;
                return self.size_value(size, sort);
            }
            ("=" | "distinct" | "<" | "<=" | ">" | ">=", [_, _, ..]) => self.chain(name, values)?,
            ("not" | "and" | "or" | "xor" | "=>", [_, ..])
                if name != "not" || values.len() == 1 =>
            {
                self.connective(name, values)?
            }
            ("ite", [condition, _, _]) => {
                let (condition, cases) =
                    (self.of_sort(condition, Sort::BOOL)?, self.alike(&values[1..])?);
                self.graph().apply(Op::Choice, [condition, cases[0], cases[1]])
            }
            ("concat", [first, rest @ ..]) => rest
                .iter()
                .try_fold(self.word(first)?, |high, low| self.concat(high, self.word(low)?))?,
            ("extract", [Int(high), Int(low), x] | [x, Int(high), Int(low)]) => {
                let x = self.word(x)?;
                for room in [low, &high.minus(low)?, &self.width(x).minus(high)?.plus(-1)?] {
                    self.require(room, 0, "the bits are out of range")?;
                }
                self.slice(x, low.clone(), &high.minus(low)?.plus(1)?)?
            }
            ("zero_extend" | "sign_extend", [Int(more), x] | [x, Int(more)]) => {
                self.extend(self.word(x)?, more, name == "sign_extend")?
            }
            ("repeat" | "rotate_left" | "rotate_right", [Int(count), x]) => {
                self.rearrange(name, count, self.word(x)?)?
            }
            (_, [first, ..]) if name.starts_with("bv") => {
                self.word(first)?;
                let words = self.alike(values)?;
                // Only the overflow predicates have such a name.
                if name.ends_with('o') {
                    return self.overflow(name, &words).map(Value::Node);
                }
                let bit = self.graph().sort(&1.into());
                on_words(self.graph(), name, &words, bit).ok_or_else(unknown)?
            }
            (_, []) => return Err(complain("this name is not declared")),
            _ => return Err(unknown()),
        }))
    }

    fn connective(&mut self, name: &str, values: &[Value]) -> Checked<NodeId> {
        self.of_sort(&values[0], Sort::BOOL)?;
        let (mut claims, graph) = (self.alike(values)?, self.graph());
        if name == "=>" {
            claims.reverse();
        }
        let joined = claims[1..].iter().fold(claims[0], |done, &next| match name {
            "and" => graph.apply(Op::And, [done, next]),
            "or" => graph.apply(Op::Or, [done, next]),
            "xor" => graph.apply(Op::Xor, [done, next]),
            _ => graph.implies(next, done),
        });
        Ok(if name == "not" { graph.not(joined) } else { joined })
    }

    /// Compares each value with the next one or, for `distinct`, with every later one.
    fn chain(&mut self, name: &str, values: &[Value]) -> Checked<NodeId> {
        let mut links = Vec::new();
        for (at, x) in values.iter().enumerate() {
            for y in values[at + 1..].iter().take(if name == "distinct" { usize::MAX } else { 1 }) {
                let link = self.compare(name, x, y)?;
                let link = if name == "distinct" { self.graph().not(link) } else { link };
                self.budget.spend(60)?;
                self.budget.push(&mut links, Value::Node(link))?;
                self.statement.graph.pay(self.budget)?;
            }
        }
        self.connective("and", &links)
    }

    fn compare(&mut self, name: &str, x: &Value, y: &Value) -> Checked<NodeId> {
        if let ("=" | "distinct", Value::Node(_)) = (name, x) {
            let sides = self.alike(&[x.clone(), y.clone()])?;
            return Ok(self.graph().equal(sides[0], sides[1]));
        }
        let (above, below) = (x.size()?.minus(y.size()?)?, y.size()?.minus(x.size()?)?);
        Ok(match name {
            ">=" => self.natural(above),
            ">" => self.natural(above.plus(-1)?),
            "<=" => self.natural(below),
            "<" => self.natural(below.plus(-1)?),
            _ => {
                let bounds = [self.natural(above), self.natural(below)];
                self.graph().apply(Op::And, bounds)
            }
        })
    }

    fn slice(&mut self, x: NodeId, offset: Size, width: &Size) -> Checked<NodeId> {
        let sort = self.sort(width)?;
        self.statement.graph.pay(self.budget)?;
        Ok(self.graph().add(Op::Slice(offset), &[x], sort))
    }

    fn concat(&mut self, high: NodeId, low: NodeId) -> Checked<NodeId> {
        let width = self.width(high).plus_times(1, &self.width(low))?;
        let high = self.slice(high, self.width(low).times(-1)?, &width)?;
        let low = self.slice(low, 0.into(), &width)?;
        Ok(self.graph().apply(Op::Or, [high, low]))
    }

    fn extend(&mut self, x: NodeId, more: &Size, is_signed: bool) -> Checked<NodeId> {
        self.require(more, 0, "a word cannot be extended by a negative number of bits")?;
        let width = self.width(x).plus_times(1, more)?;
        let sort = self.sort(&width)?;
        let pad = |graph: &mut Graph, x| graph.add(Op::Slice(0.into()), &[x], sort);
        Ok(if is_signed { with_sign(self.graph(), x, pad) } else { pad(self.graph(), x) })
    }

    /// An operation overflows if it gives another number on words that are wide enough.
    fn overflow(&mut self, name: &str, words: &[NodeId]) -> Checked<NodeId> {
        let sort = self.graph()[words[0]].sort;
        let (op, more, operands) = match (name, words) {
            ("bvnego", &[x]) => (Op::Subtract, 1.into(), [self.graph().number(0, sort), x]),
            ("bvuaddo" | "bvsaddo", &[x, y]) => (Op::Add, 1.into(), [x, y]),
            ("bvusubo" | "bvssubo", &[x, y]) => (Op::Subtract, 1.into(), [x, y]),
            ("bvumulo" | "bvsmulo", &[x, y]) => (Op::Multiply, self.width(x), [x, y]),
            ("bvsdivo", &[x, y]) => {
                let minus_one = self.graph().number(-1, sort);
                let both = [self.overflow("bvnego", &[x])?, self.graph().equal(y, minus_one)];
                return Ok(self.graph().apply(Op::And, both));
            }
            _ => return Err(unknown()),
        };
        let wrapped = self.graph().apply(op.clone(), operands);
        let mut widen = |x| self.extend(x, &more, !name.starts_with("bvu"));
        let (wide, wrapped) = ([widen(operands[0])?, widen(operands[1])?], widen(wrapped)?);
        let exact = self.graph().apply(op, wide);
        let fits = self.graph().equal(exact, wrapped);
        Ok(self.graph().not(fits))
    }

    fn rearrange(&mut self, name: &str, count: &Size, x: NodeId) -> Checked<NodeId> {
        let width = self.width(x);
        match (name, count.as_constant(), width.as_constant()) {
            ("repeat", Some(count @ 1..), _) => {
                (1..count).try_fold(x, |done, _| self.concat(done, x))
            }
            ("rotate_left" | "rotate_right", Some(count @ 0..), Some(bits)) => {
                let down =
                    if name == "rotate_left" { -count } else { count }.rem_euclid(bits.max(1));
                let low = self.slice(x, down.into(), &width)?;
                let high = self.slice(x, Size::from(down).minus(&width)?, &width)?;
                Ok(self.graph().apply(Op::Or, [high, low]))
            }
            _ => Err(complain("the count must be a numeral, and a rotated word of a fixed width")),
        }
    }
}

fn unknown() -> Complaint {
    complain("there is no such operator, or it takes other arguments")
}

fn arithmetic(name: &str, values: &[Value]) -> Checked<Size> {
    let first = values[0].size()?.times(if (name, values.len()) == ("-", 1) { -1 } else { 1 })?;
    values[1..].iter().try_fold(first, |x, y| {
        let y = y.size()?;
        Ok(match (name, x.as_constant(), y.as_constant()) {
            ("+", ..) => x.plus_times(1, y)?,
            ("-", ..) => x.minus(y)?,
            (_, Some(factor), _) => y.times(factor)?,
            (_, _, Some(factor)) => x.times(factor)?,
            _ => return Err(complain("all factors but one must be numerals")),
        })
    })
}

/// An operator on words of one width. `bit` is the sort of one bit.
fn on_words(graph: &mut Graph, name: &str, words: &[NodeId], bit: Sort) -> Option<NodeId> {
    let (op, swapped, negated) = match (name, words) {
        ("bvnot", &[x]) => return Some(graph.not(x)),
        ("bvneg", &[x]) => return Some(graph.negative(x)),
        ("bvashr", &[x, y]) => {
            return Some(with_sign(graph, x, |graph, x| graph.apply(Op::Right, [x, y])));
        }
        ("bvsdiv" | "bvsrem" | "bvsmod", &[x, y]) => {
            return Some(signed_division(graph, name, x, y));
        }
        ("bvcomp", &[x, y]) => {
            let operands = [graph.equal(x, y), graph.number(1, bit), graph.number(0, bit)];
            return Some(graph.apply(Op::Choice, operands));
        }
        ("bvand", _) => (Op::And, false, false),
        ("bvor", _) => (Op::Or, false, false),
        ("bvxor", _) => (Op::Xor, false, false),
        ("bvadd", _) => (Op::Add, false, false),
        ("bvmul", _) => (Op::Multiply, false, false),
        _ if words.len() != 2 => return None,
        ("bvnand", _) => (Op::And, false, true),
        ("bvnor", _) => (Op::Or, false, true),
        ("bvxnor", _) => (Op::Xor, false, true),
        ("bvsub", _) => (Op::Subtract, false, false),
        ("bvudiv", _) => (Op::Divide, false, false),
        ("bvurem", _) => (Op::Remainder, false, false),
        ("bvshl", _) => (Op::Left, false, false),
        ("bvlshr", _) => (Op::Right, false, false),
        ("bvult" | "bvugt" | "bvule" | "bvuge" | "bvslt" | "bvsgt" | "bvsle" | "bvsge", _) => {
            let op = if name.starts_with("bvu") { Op::Less } else { Op::SignedLess };
            (op, name.ends_with("gt") || name.ends_with("le"), name.ends_with('e'))
        }
        _ => return None,
    };
    let join = |x, &y| graph.apply(op.clone(), if swapped { [y, x] } else { [x, y] });
    let result = words[1..].iter().fold(words[0], join);
    Some(if negated { graph.not(result) } else { result })
}

fn is_negative(graph: &mut Graph, x: NodeId) -> NodeId {
    let zero = graph.number(0, graph[x].sort);
    graph.apply(Op::SignedLess, [x, zero])
}

/// Makes an operation that fills with zeros fill with the sign: it is `~f(~x)` if `x` is negative.
fn with_sign(graph: &mut Graph, x: NodeId, f: impl Fn(&mut Graph, NodeId) -> NodeId) -> NodeId {
    let complement = graph.not(x);
    let of_complement = f(graph, complement);
    let operands = [is_negative(graph, x), graph.not(of_complement), f(graph, x)];
    graph.apply(Op::Choice, operands)
}

fn negated_if(graph: &mut Graph, condition: NodeId, x: NodeId) -> NodeId {
    let negative = graph.negative(x);
    graph.apply(Op::Choice, [condition, negative, x])
}

fn signed_division(graph: &mut Graph, name: &str, x: NodeId, y: NodeId) -> NodeId {
    let signs = [is_negative(graph, x), is_negative(graph, y)];
    let magnitudes = [negated_if(graph, signs[0], x), negated_if(graph, signs[1], y)];
    let signs_differ = graph.apply(Op::Xor, signs);
    if name == "bvsdiv" {
        let quotient = graph.apply(Op::Divide, magnitudes);
        return negated_if(graph, signs_differ, quotient);
    }
    let rest = graph.apply(Op::Remainder, magnitudes);
    let rest = negated_if(graph, signs[0], rest);
    if name == "bvsrem" {
        return rest;
    }
    let zero = graph.number(0, graph[x].sort);
    let conditions = [signs_differ, graph.apply(Op::Less, [zero, rest])];
    let operands = [graph.apply(Op::And, conditions), graph.apply(Op::Add, [rest, y]), rest];
    graph.apply(Op::Choice, operands)
}
