//! A model as a timing diagram, with a row for each symbol.

use std::collections::BTreeSet;

use crate::models::Model;
use crate::presenting::export::escape;

/// A stretch of more indices than this, in which no symbol changes, takes one column.
const LONGEST_SPELLED_OUT: i64 = 12;
const MOST_COLUMNS: usize = 5_000;
/// In pixels. `page.css` gives the names the same height.
const ROW: usize = 36;
const DIGIT: usize = 8;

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
    let mut columns = columns(model);
    if columns.is_empty() {
        return out;
    }
    let cut = columns.get(MOST_COLUMNS).map(|column| column.first);
    columns.truncate(MOST_COLUMNS);
    let names = String::from_iter(model.symbols().map(|name| format!("<li>{}", escape(name))));
    out += &format!(
        "<div class=\"waveform\"><ul><li class=\"aside\">index{names}</ul>\
        <div tabindex=\"0\" role=\"group\" aria-label=\"Waveform\">{}</div></div>\n\
        <p class=\"aside\">High is true and low is false. \
        Where the line is dotted, the statement does not mention the atom.</p>\n",
        picture(model, &columns)
    );
    out.extend(cut.map(|index| format!("<p>The picture stops before index {index}.</p>\n")));
    let text = escape(&model.to_string());
    out + &format!("<details><summary>As text</summary><pre>{text}</pre></details>")
}

fn columns(model: &Model) -> Vec<Column> {
    let ranges = |symbol| [true, false].into_iter().flat_map(move |v| model.ranges(symbol, v));
    let ends = model.symbols().flat_map(ranges).flat_map(|range| [*range.start(), range.end() + 1]);
    let ends = Vec::from_iter(BTreeSet::from_iter(ends));
    let column = |first, label: String| Column { first, width: DIGIT * (label.len() + 4), label };
    let mut columns = Vec::new();
    for (&first, &next) in ends.iter().zip(ends.iter().skip(1)) {
        if next.saturating_sub(first) > LONGEST_SPELLED_OUT {
            columns.push(column(first, format!("{first}..{}", next - 1)));
        } else {
            columns.extend((first..next).map(|index| column(index, index.to_string())));
        }
    }
    columns
}

fn picture(model: &Model, columns: &[Column]) -> String {
    let height = ROW * (1 + model.symbols().count());
    let (mut labels, mut grid, mut x) = (String::new(), String::new(), 0);
    for Column { label, width, .. } in columns {
        labels += &format!(r#"<text x="{}" y="{}">{label}</text>"#, x + width / 2, 2 * ROW / 3);
        grid += &format!("M{x} 0V{height}");
        x += width;
    }
    let rows = model.symbols().zip(1..).map(|(symbol, row)| wave(model, symbol, row, columns));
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
