//! A cactus plot: for each tool, the time within which it solves so many problems.

use std::fmt::Write;

const COLOURS: [&str; 5] = ["#0072b2", "#56b4e9", "#d55e00", "#009e73", "#cc79a7"];
const LEFT: f64 = 70.0;
const RIGHT: f64 = 520.0;
const TOP: f64 = 20.0;
const BOTTOM: f64 = 320.0;
/// The time axis starts at a millisecond.
const LEAST_EXPONENT: f64 = -3.0;

pub fn cactus(series: Vec<(&str, Vec<f64>)>, problems: usize, limit: f64) -> String {
    let x = |solved: usize| LEFT + (RIGHT - LEFT) * solved as f64 / problems as f64;
    let y = |seconds: f64| {
        BOTTOM
            - (BOTTOM - TOP) * (seconds.log10() - LEAST_EXPONENT).max(0.0)
                / (limit.log10() - LEAST_EXPONENT)
    };
    let mut svg = String::from(
        r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 680 370" font-family="sans-serif" font-size="13">"#,
    );
    svg += "\n<rect width=\"680\" height=\"370\" fill=\"white\"/>\n";
    let label = |x: f64, y: f64, anchor: &str, text: &str| {
        format!("<text x=\"{x:.0}\" y=\"{y:.0}\" text-anchor=\"{anchor}\">{text}</text>\n")
    };
    for seconds in
        (LEAST_EXPONENT as i32..).map(|power| 10f64.powi(power)).take_while(|&time| time <= limit)
    {
        _ = writeln!(svg, r##"<path d="M{LEFT} {:.0}H{RIGHT}" stroke="#ddd"/>"##, y(seconds));
        svg += &label(LEFT - 8.0, y(seconds) + 4.0, "end", &format!("{seconds} s"));
    }
    for solved in (0..=problems).step_by(5 * problems.div_ceil(50).max(1)) {
        svg += &label(x(solved), BOTTOM + 18.0, "middle", &solved.to_string());
    }
    svg += &label(
        (LEFT + RIGHT) / 2.0,
        BOTTOM + 40.0,
        "middle",
        &format!("problems solved, of {problems}"),
    );
    for (row, ((name, mut times), colour)) in (1..).zip(series.into_iter().zip(COLOURS)) {
        times.sort_by(f64::total_cmp);
        let points = Vec::from_iter(
            (1..).zip(&times).map(|(solved, &time)| format!("{:.1},{:.1}", x(solved), y(time))),
        );
        let (style, key) = (
            format!(r#"fill="none" stroke="{colour}" stroke-width="2.5""#),
            TOP + 22.0 * f64::from(row),
        );
        _ = writeln!(
            svg,
            r#"<polyline points="{}" {style}/><path d="M{} {key}h20" {style}/>"#,
            points.join(" "),
            RIGHT + 10.0
        );
        svg += &label(RIGHT + 36.0, key + 4.0, "start", &format!("{name} ({})", times.len()));
    }
    svg + "</svg>\n"
}
