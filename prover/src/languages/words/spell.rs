//! Nodes as text in C's notation: for requests, and for people.

use stabcert_formats::words::{Graph, NodeId, Op, Size, Sort, Statement};

/// How many operators of a term a message shows.
const MOST_SHOWN: usize = 24;

fn sign(op: &Op, sort: Sort) -> Option<&'static str> {
    Some(match op {
        Op::And if sort == Sort::BOOL => "&&",
        Op::Or if sort == Sort::BOOL => "||",
        Op::And => "&",
        Op::Or => "|",
        Op::Xor => "^",
        Op::Equal => "=",
        Op::Less => "<",
        Op::SignedLess => "<s",
        Op::Add => "+",
        Op::Subtract => "-",
        Op::Multiply => "*",
        Op::Divide => "/",
        Op::Remainder => "%",
        Op::Left => "<<",
        Op::Right => ">>",
        _ => return None,
    })
}

/// A node with no outer brackets. `name` is asked first for each part.
fn spell(graph: &Graph, id: NodeId, name: &mut dyn FnMut(NodeId) -> Option<String>) -> String {
    if let Some(name) = name(id) {
        return name;
    }
    let node = &graph[id];
    let mut operand = |at: usize| match spell(graph, node.operands[at], name) {
        text if text.contains(' ') => format!("({text})"),
        text => text,
    };
    match (&node.op, sign(&node.op, node.sort)) {
        (Op::Subtract, _) if graph[node.operands[0]].op == Op::Number(0) => {
            format!("-{}", operand(1))
        }
        (_, Some(sign)) => format!("{} {sign} {}", operand(0), operand(1)),
        (Op::Number(value), _) if node.sort == Sort::BOOL => (*value != 0).to_string(),
        (Op::Number(value), _) => value.to_string(),
        (Op::Literal(bits), _) => format!("0x{}", digits(bits, 16)),
        (Op::Not, _) => {
            format!("{}{}", if node.sort == Sort::BOOL { '!' } else { '~' }, operand(0))
        }
        (Op::Choice, _) => format!("{} ? {} : {}", operand(0), operand(1), operand(2)),
        (Op::Exists, _) => format!("exists({})", operand(0)),
        (Op::Slice(_), _) => format!("bits({})", operand(0)),
        _ => "…".into(),
    }
}

/// A word as the reader takes it in a request. The first `known` nodes are the goal's own.
pub(super) fn for_reader(graph: &Graph, id: NodeId, known: usize) -> String {
    spell(graph, id, &mut |part| {
        let is_width = || graph.value(part) == Some(graph.width(graph[part].sort));
        (part.0 < known).then(|| format!("t{}", part.0)).or(is_width().then(|| "n".into()))
    })
}

/// A node in the user's own names, cut short if it is long.
pub(super) fn for_user(statement: &Statement, id: NodeId) -> String {
    let mut room = MOST_SHOWN;
    spell(&statement.graph, id, &mut |part| match statement.graph[part].op {
        Op::Unknown(number) => Some(statement.unknowns[number].name.clone()),
        Op::SizeValue(variable) => {
            let named = statement.integers.iter().find(|it| it.1 == Size::from(variable));
            Some(named.map_or("width".into(), |integer| integer.0.clone()))
        }
        Op::Number(_) => None,
        _ if room == 0 => Some("…".into()),
        _ => {
            room -= 1;
            None
        }
    })
}

/// The digits of a natural number in a base up to 16, from its bits.
pub(crate) fn digits(bits: &[bool], base: u32) -> String {
    // Limbs of seven digits each, least significant first.
    let (limb, mut limbs) = (base.pow(7), vec![0]);
    for &bit in bits.iter().rev() {
        let mut carry = u32::from(bit);
        for part in &mut limbs {
            (*part, carry) = ((2 * *part + carry) % limb, (2 * *part + carry) / limb);
        }
        limbs.extend((carry > 0).then_some(carry));
    }
    let places = |part: u32| {
        (0..7).rev().filter_map(move |at| char::from_digit(part / base.pow(at) % base, base))
    };
    let text =
        String::from_iter(limbs.into_iter().rev().flat_map(places).skip_while(|&c| c == '0'));
    if text.is_empty() { "0".into() } else { text }
}
