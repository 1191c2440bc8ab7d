//! What an identity says otherwise than it seems to.

use stabcert_formats::words::{NodeId, Op, Size};
use stabcert_formats::{Budget, Diagnostic, Language};

use super::goal::words;
use crate::deciding::task::Task;

/// The warnings on all the lines of a goal's file.
pub(super) fn slips(Task { source, limits, .. }: &Task) -> Vec<Diagnostic> {
    if source.language != Language::Identities {
        return Vec::new();
    }
    let mut goals = source.list_goals(&mut Budget::new(*limits)).unwrap_or_default();
    goals.retain(|goal| source.quote(&goal.span).contains('n'));
    let tasks = goals.iter().filter_map(|goal| Task::read(source, goal, Vec::new(), *limits).ok());
    tasks.filter_map(|task| wrapping_guard(&task)).collect()
}

/// Warns of a guard such as `n >= 8` that holds at width 1, where 8 is 0.
fn wrapping_guard(Task { source, statement, .. }: &Task) -> Option<Diagnostic> {
    let graph = &words(statement).statement.graph;
    let misleads = |id: NodeId| {
        let (op @ (Op::Less | Op::Equal), &[a, b]) = (&graph[id].op, &graph[id].operands[..])
        else {
            return None;
        };
        let sides = [graph.value(a)?, graph.value(b)?];
        let constant = sides.iter().find_map(|side| side.as_constant()).filter(|&it| it > 0)?;
        sides.iter().find(|side| side.as_constant().is_none())?;
        let holds = |[a, b]: [i64; 2]| if *op == Op::Less { a < b } else { a == b };
        let differs = |&width: &u32| {
            let at_width = |side: &Size| side.evaluate(|_| width.into()).unwrap_or(0);
            let values = sides.map(at_width);
            holds(values) != holds(values.map(|value| value.rem_euclid(1 << width)))
        };
        Some((constant, (1..=constant.ilog2()).find(differs)?))
    };
    let (constant, width) = (0..graph.size()).map(NodeId).find_map(misleads)?;
    let message = format!(
        "warning: `n` is compared as a word, and at width {width} the constant {constant} is {}; \
         the condition `{} != 0` leaves out the widths at which it wraps",
        constant % (1 << width),
        1i64 << constant.ilog2(),
    );
    Some(source.diagnostic(statement.goal.span.start, message))
}
