//! The binary form of AIGER, which is the only one that ABC reads.

use stabcert_formats::aiger::Circuit;

/// A circuit's bytes, without its symbols.
pub(crate) fn binary(circuit: &Circuit) -> Vec<u8> {
    let Circuit { inputs, latches, outputs, bad, constraints, gates, .. } = circuit;
    let counts = [latches.len(), outputs.len(), gates.len(), bad.len(), constraints.len()];
    let counts = counts.map(|count| count.to_string()).join(" ");
    let mut text = format!("aig {} {inputs} {counts}\n", circuit.variables() - 1);
    for (variable, latch) in (circuit.first_latch()..).zip(latches) {
        text += &format!("{} {}\n", latch.next, latch.reset.map_or(2 * variable, usize::from));
    }
    text.extend(outputs.iter().chain(bad).chain(constraints).map(|it| format!("{it}\n")));
    let mut bytes = text.into_bytes();
    for (variable, &[left, right]) in (circuit.first_gate() as u32..).zip(gates) {
        for mut delta in [2 * variable - left.max(right), left.abs_diff(right)] {
            while delta >= 0x80 {
                bytes.push(delta as u8 | 0x80);
                delta >>= 7;
            }
            bytes.push(delta as u8);
        }
    }
    bytes
}
