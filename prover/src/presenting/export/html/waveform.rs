//! A model as a timing diagram, with a row for each signal.

use std::collections::BTreeSet;

use crate::models::{Model, Signal};
use crate::presenting::export::escape;

/// A stretch of more indices than this, in which no symbol changes, takes one column.
const LONGEST_SPELLED_OUT: i64 = 12;
const MOST_COLUMNS: usize = 5_000;
/// In pixels. `page.css` gives the names the same height.
const ROW: usize = 36;
const DIGIT: usize = 8;
const SLANT: usize = 4;

/// Indices at which every symbol has one value.
struct Column {
    first: i64,
    label: String,
    width: usize,
}

pub(super) fn section(model: &Model) -> String {
    let parameters = model.parameters().map(|(name, value)| format!("{name} = {value}"));
    let plain = model.plain().map(|(name, value)| format!("{name} = {value}"));
    let values = parameters.chain(plain).map(|text| format!("<code>{}</code>", escape(&text)));
    let mut out = format!("<h2>Model</h2>\n<p>{}</p>\n", Vec::from_iter(values).join(", "));
    let signals = model.signals();
    let mut columns = columns(model, &signals);
    if columns.is_empty() {
        return out;
    }
    let cut = columns.get(MOST_COLUMNS).map(|column| column.first);
    columns.truncate(MOST_COLUMNS);
    let names = String::from_iter(signals.iter().map(|it| format!("<li>{}", escape(&it.name))));
    out += &format!(
        "<div class=\"waveform\"><ul><li class=\"aside\">index{names}</ul>\
        <div tabindex=\"0\" role=\"group\" aria-label=\"Waveform\">{}</div></div>\n\
        <p class=\"aside\">High is true and low is false. \
        Where the line is dotted, the statement does not mention the atom.</p>\n",
        picture(model, &signals, &columns)
    );
    out.extend(cut.map(|index| format!("<p>The picture stops before index {index}.</p>\n")));
    let text = escape(&model.to_string());
    out + &format!("<details><summary>As text</summary><pre>{text}</pre></details>")
}

fn columns(model: &Model, signals: &[Signal]) -> Vec<Column> {
    let ends = BTreeSet::from_iter(signals.iter().flat_map(|signal| model.moments(signal)));
    let ends = Vec::from_iter(ends);
    let buses = Vec::from_iter(signals.iter().filter(|signal| signal.bits.len() > 1));
    let column = |first, label: String| {
        let numbers = buses.iter().filter_map(|bus| model.cell(bus, first));
        let digits = numbers.map(|number| number.len()).fold(label.len(), usize::max);
        Column { first, width: DIGIT * (digits + 4), label }
    };
    let mut columns = Vec::new();
    for (&first, &next) in ends.iter().zip(ends.iter().skip(1)) {
        if next.saturating_sub(first) > LONGEST_SPELLED_OUT {
            columns.push(column(first, format!("{first}..{}", next - 1)));
        } else {
            columns.extend((first..next).map(|index| column(index, index.to_string())));
        }
        if columns.len() > MOST_COLUMNS {
            break;
        }
    }
    columns
}

fn picture(model: &Model, signals: &[Signal], columns: &[Column]) -> String {
    let height = ROW * (1 + signals.len());
    let (mut labels, mut grid, mut x) = (String::new(), String::new(), 0);
    for Column { label, width, .. } in columns {
        labels += &format!(r#"<text x="{}" y="{}">{label}</text>"#, x + width / 2, 2 * ROW / 3);
        grid += &format!("M{x} 0V{height}");
        x += width;
    }
    let rows = signals.iter().zip(1..).map(|(signal, row)| match &signal.bits[..] {
        [symbol] => wave(model, symbol, row, columns),
        _ => bus(model, signal, row, columns),
    });
    format!(
        r#"<svg width="{x}" height="{height}" aria-hidden="true"><path class="grid" d="{grid}"/>{labels}{}</svg>"#,
        String::from_iter(rows)
    )
}

fn wave(model: &Model, symbol: &str, row: usize, columns: &[Column]) -> String {
    let [high, middle, low] = [1, 2, 3].map(|quarter| ROW * row + ROW * quarter / 4);
    let (mut line, mut fill, mut free) = (String::new(), String::new(), String::new());
    let (value, mut x, mut pen) = (|column: &Column| model.value(symbol, column.first), 0, 'M');
    for run in columns.chunk_by(|a, b| value(a) == value(b)) {
        let end = x + run.iter().map(|column| column.width).sum::<usize>();
        match value(&run[0]) {
            Some(true) => {
                line += &format!("{pen}{x} {high}H{end}");
                fill += &format!("M{x} {high}H{end}V{low}H{x}Z");
            }
            Some(false) => line += &format!("{pen}{x} {low}H{end}"),
            None => free += &format!("M{x} {middle}H{end}"),
        }
        (x, pen) = (end, if value(&run[0]).is_some() { 'L' } else { 'M' });
    }
    let paths = [("fill", fill), ("free", free), ("line", line)];
    paths.map(|(class, path)| format!(r#"<path class="{class}" d="{path}"/>"#)).concat()
}

/// A bus, as a band that narrows wherever its number changes.
fn bus(model: &Model, signal: &Signal, row: usize, columns: &[Column]) -> String {
    let [high, middle, low] = [1, 2, 3].map(|quarter| ROW * row + ROW * quarter / 4);
    let (mut line, mut free, mut numbers) = (String::new(), String::new(), String::new());
    let cells = Vec::from_iter(columns.iter().map(|it| (model.cell(signal, it.first), it.width)));
    let mut x = 0;
    for run in cells.chunk_by(|a, b| a.0 == b.0) {
        let end = x + run.iter().map(|cell| cell.1).sum::<usize>();
        if let (Some(number), width) = &run[0] {
            let (left, right) = (x + SLANT, end - SLANT);
            line += &format!(
                "M{x} {middle}L{left} {high}H{right}L{end} {middle}L{right} {low}H{left}Z"
            );
            numbers +=
                &format!(r#"<text x="{}" y="{}">{number}</text>"#, x + width / 2, low - SLANT);
        } else {
            free += &format!("M{x} {middle}H{end}");
        }
        x = end;
    }
    format!(r#"<path class="free" d="{free}"/><path class="line" d="{line}"/>{numbers}"#)
}
