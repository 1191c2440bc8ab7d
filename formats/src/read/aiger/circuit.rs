//! A sequential circuit, in one numbering whatever its file's was.

use std::collections::BTreeMap;
use std::fmt;

/// Twice a variable, and one more for its negation. Variable 0 is false.
pub type Literal = u32;

/// An and-inverter graph. Its variables are the inputs from 1 on, then the latches, and then the
/// gates, each after its operands.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Circuit {
    /// The number of inputs.
    pub inputs: usize,
    /// The state.
    pub latches: Vec<Latch>,
    /// The outputs.
    pub outputs: Vec<Literal>,
    /// What must never be true.
    pub bad: Vec<Literal>,
    /// What is true at every step of a run.
    pub constraints: Vec<Literal>,
    /// The operands of each conjunction.
    pub gates: Vec<[Literal; 2]>,
    /// The symbol table, by section (`i`, `l`, `o`, `b` or `c`) and position in it.
    pub symbols: BTreeMap<(char, usize), String>,
}

/// One bit of state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Latch {
    /// What it holds after a step.
    pub next: Literal,
    /// What it holds at the start, unless it may hold either value.
    pub reset: Option<bool>,
}

impl Circuit {
    /// The variable of the first latch.
    pub fn first_latch(&self) -> usize {
        1 + self.inputs
    }

    /// The variable of the first gate.
    pub fn first_gate(&self) -> usize {
        self.first_latch() + self.latches.len()
    }

    /// The number of variables, with the constant.
    pub fn variables(&self) -> usize {
        self.first_gate() + self.gates.len()
    }

    /// The section that holds the properties, and their literals: the bad states or, if there are
    /// none, the outputs.
    pub fn properties(&self) -> (char, &[Literal]) {
        if self.bad.is_empty() { ('o', &self.outputs) } else { ('b', &self.bad) }
    }

    /// The symbol that stands for an input or a latch in the schema.
    pub fn row(&self, variable: usize) -> String {
        match variable.checked_sub(self.first_latch()) {
            Some(latch) => format!("l{latch}"),
            None => format!("i{}", variable - 1),
        }
    }
}

/// The ASCII form, without comments.
impl fmt::Display for Circuit {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Self { inputs, latches, outputs, bad, constraints, gates, symbols } = self;
        let largest = self.variables() - 1;
        write!(out, "aag {largest} {inputs} {} {} {}", latches.len(), outputs.len(), gates.len())?;
        match (bad.len(), constraints.len()) {
            (0, 0) => writeln!(out)?,
            (bad, constraints) => writeln!(out, " {bad} {constraints}")?,
        }
        (1..=*inputs).try_for_each(|input| writeln!(out, "{}", 2 * input))?;
        for (variable, Latch { next, reset }) in (self.first_latch()..).zip(latches) {
            match reset.map_or(2 * variable, usize::from) {
                0 => writeln!(out, "{} {next}", 2 * variable)?,
                reset => writeln!(out, "{} {next} {reset}", 2 * variable)?,
            }
        }
        outputs.iter().chain(bad).chain(constraints).try_for_each(|it| writeln!(out, "{it}"))?;
        for (variable, [left, right]) in (self.first_gate()..).zip(gates) {
            writeln!(out, "{} {left} {right}", 2 * variable)?;
        }
        symbols.iter().try_for_each(|((section, at), name)| writeln!(out, "{section}{at} {name}"))
    }
}
