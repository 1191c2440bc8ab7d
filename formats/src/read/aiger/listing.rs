//! The sections of an AIGER file, in either form, with the literals as the file numbers them.

use super::circuit::{Circuit, Latch, Literal};
use super::scanner::Scanner;
use crate::Budget;
use crate::read::frontend::{Fault, Parsed};
use crate::text::is_line_end;

/// An upper bound on the bytes that a line takes, here and while it is renumbered and translated.
const LINE_BYTES: usize = 64;
/// The same for an entry of the symbol table, without its name.
const SYMBOL_BYTES: usize = 128;

/// The two forms of a file, by the word that they start with.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Form {
    Ascii,
    Binary,
}

pub(super) struct Listing {
    /// In the binary form this is the circuit. In the other it has yet to be renumbered.
    pub circuit: Circuit,
    /// In the ASCII form, the literal that each input, latch and gate defines.
    pub defined: Vec<Literal>,
    /// Where the line of each input, latch, output, bad state, constraint and ASCII gate starts.
    pub lines: Vec<usize>,
    /// Where the comments start.
    pub comments: usize,
}

struct Header {
    largest: usize,
    inputs: usize,
    latches: usize,
    outputs: usize,
    gates: usize,
    bad: usize,
    constraints: usize,
}

impl Header {
    /// Reads the first line, and confirms that the file can be as long as it says.
    fn read(scanner: &mut Scanner, form: Form) -> Parsed<Self> {
        let mut fields = [(0, 0); 9];
        for (position, field) in fields.iter_mut().enumerate() {
            if position < 5 || scanner.has_number() {
                *field = scanner.number("the header's five numbers `M I L O A`")?;
            }
        }
        scanner.end_line()?;
        for ((count, at), what) in [(fields[7], "justice"), (fields[8], "fairness")] {
            if count > 0 {
                let advice = "only safety is decided, so reduce liveness to it first";
                return Err(Fault(at, format!("{what} is not supported; {advice}")));
            }
        }
        let [m, i, l, o, a, b, c, ..] = fields.map(|field| u64::from(field.0));
        let written = l + o + a + b + c + if form == Form::Ascii { i } else { 0 };
        let complaint = if m >= 1 << 31 {
            "the largest variable must be below 2^31".into()
        } else if m < i + l + a || (form == Form::Binary && m > i + l + a) {
            format!("the largest variable is {m}, but inputs, latches and gates are {}", i + l + a)
        } else if written > scanner.rest().len() as u64 {
            let left = scanner.rest().len();
            format!(
                "the header announces {written} entries, but only {left} bytes follow; \
                 the file is cut short, or its header is wrong"
            )
        } else {
            let [largest, inputs, latches, outputs, gates, bad, constraints] =
                [m, i, l, o, a, b, c].map(|count| count as usize);
            return Ok(Self { largest, inputs, latches, outputs, gates, bad, constraints });
        };
        Err(Fault(fields[0].1, complaint))
    }
}

struct Parser<'a> {
    scanner: Scanner<'a>,
    form: Form,
    /// The largest literal.
    most: u64,
    listing: Listing,
}

impl Listing {
    pub fn read(bytes: &[u8], form: Form, budget: &mut Budget) -> Parsed<Self> {
        if !bytes.starts_with(if form == Form::Ascii { b"aag" } else { b"aig" }) {
            return Err(Fault(0, "an AIGER file starts with `aag` or `aig`".into()));
        }
        let mut scanner = Scanner::new(bytes, 3);
        let header = Header::read(&mut scanner, form)?;
        let Header { inputs, latches, outputs, gates, bad, constraints, .. } = header;
        let counts = [inputs, latches, outputs, gates, bad, constraints];
        (counts.into_iter().try_for_each(|count| budget.reserve(count, LINE_BYTES)))
            .and_then(|()| budget.spend(bytes.len()))
            .map_err(|limit| Fault(0, limit.to_string()))?;

        let circuit = Circuit { inputs, ..Circuit::default() };
        let listing = Self { circuit, defined: Vec::new(), lines: Vec::new(), comments: 0 };
        let mut parser = Parser { scanner, form, most: 2 * header.largest as u64 + 1, listing };
        if form == Form::Ascii {
            parser.lines(inputs, |parser| parser.definition("an input"))?;
        }
        parser.lines(latches, Parser::latch)?;
        parser.listing.circuit.outputs = parser.literals(outputs, "an output")?;
        parser.listing.circuit.bad = parser.literals(bad, "a bad state")?;
        parser.listing.circuit.constraints = parser.literals(constraints, "a constraint")?;
        match form {
            Form::Ascii => parser.lines(gates, Parser::ascii_gate)?,
            Form::Binary => (0..gates).try_for_each(|_| parser.binary_gate())?,
        }
        parser.symbols(budget)?;
        Ok(Self { comments: parser.scanner.at, ..parser.listing })
    }
}

impl Parser<'_> {
    fn lines(&mut self, count: usize, mut read: impl FnMut(&mut Self) -> Parsed<()>) -> Parsed<()> {
        for _ in 0..count {
            self.listing.lines.push(self.scanner.at);
            read(self)?;
            self.scanner.end_line()?;
        }
        Ok(())
    }

    fn literal(&mut self, what: &str) -> Parsed<Literal> {
        let (literal, at) = self.scanner.number(what)?;
        let complaint = match u64::from(literal) {
            wide if wide > self.most => {
                format!("literal {literal} is above the header's largest, {}", self.most)
            }
            // Only where another digit could follow does the last line need its end.
            wide @ 1.. if 10 * wide <= self.most && self.scanner.rest().is_empty() => {
                "the file may be cut short in this number; if not, end the line".into()
            }
            _ => return Ok(literal),
        };
        Err(Fault(at, complaint))
    }

    fn literals(&mut self, count: usize, what: &str) -> Parsed<Vec<Literal>> {
        let mut literals = Vec::new();
        self.lines(count, |parser| parser.literal(what).map(|literal| literals.push(literal)))?;
        Ok(literals)
    }

    fn definition(&mut self, what: &str) -> Parsed<()> {
        let (at, literal) = (self.scanner.at, self.literal(what)?);
        if literal == 0 || literal % 2 == 1 {
            return Err(Fault(at, format!("{what} must be an even literal above 0")));
        }
        self.listing.defined.push(literal);
        Ok(())
    }

    fn latch(&mut self) -> Parsed<()> {
        if self.form == Form::Ascii {
            self.definition("a latch")?;
        }
        let implied = 2 * self.listing.circuit.first_gate() as Literal;
        let own = self.listing.defined.last().copied().unwrap_or(implied);
        let next = self.literal("the next state of a latch")?;
        let reset = match self.scanner.has_number().then(|| self.scanner.number("")).transpose()? {
            None | Some((0, _)) => Some(false),
            Some((1, _)) => Some(true),
            Some((reset, _)) if reset == own => None,
            Some((_, at)) => {
                let message = format!("a latch resets to 0, to 1, or to its own literal {own}");
                return Err(Fault(at, message));
            }
        };
        self.listing.circuit.latches.push(Latch { next, reset });
        Ok(())
    }

    fn ascii_gate(&mut self) -> Parsed<()> {
        self.definition("a gate")?;
        let what = "an operand of a gate";
        let operands = [self.literal(what)?, self.literal(what)?];
        self.listing.circuit.gates.push(operands);
        Ok(())
    }

    /// Two differences: from the gate down to one operand, and from there to the other.
    fn binary_gate(&mut self) -> Parsed<()> {
        let (at, gate) = (self.scanner.at, 2 * self.listing.circuit.variables() as u64);
        let Some((first, second)) = self.scanner.delta().zip(self.scanner.delta()) else {
            return Err(self.scanner.expected(&format!("the end of gate {gate}")));
        };
        if first == 0 || first.saturating_add(second) > gate {
            let message = format!("the operands of gate {gate} are not literals below it");
            return Err(Fault(at, message));
        }
        let operands = [gate - first, gate - first - second];
        self.listing.circuit.gates.push(operands.map(|operand| operand as Literal));
        Ok(())
    }

    /// Reads up to the comments, which start with a `c` that no position follows.
    fn symbols(&mut self, budget: &mut Budget) -> Parsed<()> {
        let (scanner, circuit) = (&mut self.scanner, &mut self.listing.circuit);
        while let Some(section) = scanner.peek().map(char::from) {
            let (at, is_entry) = (scanner.at, matches!(scanner.rest(), [_, b'0'..=b'9', ..]));
            let count = match section {
                '\n' => {
                    scanner.end_line()?;
                    continue;
                }
                'c' if !is_entry => break,
                'i' => circuit.inputs,
                'l' => circuit.latches.len(),
                'o' => circuit.outputs.len(),
                'b' => circuit.bad.len(),
                'c' => circuit.constraints.len(),
                '0'..='9' => return Err(Fault(at, "the header announces fewer lines".into())),
                _ => return Err(scanner.expected("a symbol such as `i0 clock`, or `c`")),
            };
            scanner.at += 1;
            let position = scanner.number("the position of a symbol")?.0 as usize;
            let name = String::from_utf8_lossy(scanner.line());
            let paid = budget.reserve(1, SYMBOL_BYTES + name.len());
            paid.map_err(|limit| Fault(at, limit.to_string()))?;
            let complaint = if position >= count {
                format!("is not among the {count} that the header announces")
            } else if name.is_empty() {
                "lacks its name".into()
            } else if name.contains(is_line_end) {
                "has a line break in its name".into()
            } else if circuit.symbols.insert((section, position), name.into()).is_some() {
                "has a name already".into()
            } else {
                continue;
            };
            return Err(Fault(at, format!("`{section}{position}` {complaint}")));
        }
        Ok(())
    }
}
