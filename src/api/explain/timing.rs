//! Draws the steps of a counterexample as a timing diagram, in SVG.
//!
//! A Boolean row is drawn as a *wave*, and any other row as a *bus* with its values written inside. A long word is
//! wrapped into several *bands*, one below the other.

use std::fmt::Write;
use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use super::steps::{Kind, Row, Steps, printable};
use super::table::{folded, start_of};

/// The width of a character, in pixels like all lengths here. No monospace font of size 12 is wider.
const CHARACTER: f64 = 7.3;
const MARGIN: f64 = 12.0;
const ROW: f64 = 26.0;
/// From the middle of a row to the top of its wave.
const SWING: f64 = 8.0;
/// The width of the slanted end of a bus, where its value changes.
const SLOPE: f64 = 3.0;
const TEXT_LINE: f64 = 17.0;
const NARROWEST_STEP: f64 = 26.0;
/// The greatest width of the steps in one band. Further steps go into the next band.
const BAND: f64 = 900.0;
const NARROWEST: f64 = 560.0;
/// A longer text is cut short, and is whole in its tooltip.
const MOST_CHARACTERS: usize = 44;

/// Colours after Okabe and Ito's palette, which colour-blind readers can tell apart.
const BLUE: &str = "#0072b2";
const GREEN: &str = "#007a59";
const VERMILION: &str = "#d55e00";
const CYCLE_FILL: &str = "#e9f1f8";
const FAILURE_FILL: &str = "#fbdcc6";

struct Drawing<'s> {
    steps: &'s Steps,
    /// The width of each step.
    columns: Vec<f64>,
    /// Where the first step of a band starts.
    left: f64,
    /// The vertical position at which the next element is drawn.
    top: f64,
    body: String,
}

/// Escapes text for XML. `$` is escaped too, since a notebook typesets the text between two dollar signs as
/// mathematics.
fn escaped(text: &str) -> String {
    text.chars()
        .map(|c| if "<>&\"$".contains(c) { format!("&#{};", u32::from(c)) } else { c.to_string() })
        .collect()
}

fn pixels(text: &str) -> f64 {
    CHARACTER * text.width().min(MOST_CHARACTERS) as f64
}

/// The `captions` stand below the diagram.
pub(super) fn svg(steps: &Steps, captions: &[&str]) -> String {
    let column = |step: usize| {
        let buses = steps.rows.iter().filter(|row| matches!(row.kind, Kind::Value | Kind::States));
        let widest = buses.map(|row| pixels(&row.cells[step]) + 4.0 * SLOPE).fold(NARROWEST_STEP, f64::max);
        widest.max(pixels(&step.to_string()) + 2.0 * SLOPE).ceil()
    };
    let left = 2.0 * MARGIN
        + steps.rows.iter().map(|row| pixels(&row.heading)).fold(pixels("step"), f64::max).ceil();
    let columns = (0..steps.len).map(column).collect();
    let mut drawing = Drawing { steps, columns, left, top: MARGIN, body: String::new() };
    let (mut first, mut width) = (0, NARROWEST);
    while first < steps.len {
        let band = drawing.band_from(first);
        width = width.max(drawing.x(&band, band.end) + MARGIN);
        first = band.end;
        drawing.band(&band);
    }
    drawing.key(CYCLE_FILL, "the cycle, which repeats for ever");
    if let Some(step) = steps.failing_step {
        drawing.key(FAILURE_FILL, &format!("step {step}, where the rejecting side fails"));
    }
    drawing.top += TEXT_LINE / 2.0;
    for caption in captions {
        for line in folded(&printable(caption), ((width - 2.0 * MARGIN) / CHARACTER) as usize).lines() {
            drawing.top += TEXT_LINE;
            drawing.text((MARGIN, drawing.top - 5.0), "", line, None);
        }
    }
    let height = (drawing.top + MARGIN).ceil();
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" \
         font-family=\"monospace\" font-size=\"12\" fill=\"black\" role=\"img\" xml:space=\"preserve\">\n\
         <desc>Timing diagram of a counterexample</desc>\n<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n{}</svg>\n",
        drawing.body
    )
}

impl Drawing<'_> {
    fn band_from(&self, first: usize) -> Range<usize> {
        let mut used = 0.0;
        let fits = |&step: &usize| {
            used += self.columns[step];
            used <= BAND || step == first
        };
        first..first + (first..self.steps.len).take_while(fits).count()
    }

    /// Where a step of a band starts.
    fn x(&self, band: &Range<usize>, step: usize) -> f64 {
        self.left + self.columns[band.start..step].iter().sum::<f64>()
    }

    fn text(&mut self, (x, y): (f64, f64), attributes: &str, text: &str, tooltip: Option<&str>) {
        let tooltip = tooltip.map(|whole| format!("<title>{}</title>", escaped(whole))).unwrap_or_default();
        _ = writeln!(self.body, "<text x=\"{x}\" y=\"{y}\"{attributes}>{}{tooltip}</text>", escaped(text));
    }

    /// Draws text that may come from the user, vertically centred on `middle`. Long text is cut short and gets a
    /// tooltip.
    fn label(&mut self, (x, middle): (f64, f64), anchor: &str, text: &str) {
        let is_long = text.width() > MOST_CHARACTERS;
        let shown =
            if is_long { format!("{}...", start_of(text, MOST_CHARACTERS - 3)) } else { text.to_owned() };
        self.text((x, middle + 4.0), &format!(" text-anchor=\"{anchor}\""), &shown, is_long.then_some(text));
    }

    fn rectangle(&mut self, across: Range<f64>, height: f64, fill: &str) {
        let (x, width, y) = (across.start, across.end - across.start, self.top);
        _ = writeln!(
            self.body,
            "<rect x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\" fill=\"{fill}\"/>"
        );
    }

    fn path(&mut self, path: &str, colour: &str, width: f64) {
        _ = writeln!(
            self.body,
            "<path d=\"{path}\" fill=\"none\" stroke=\"{colour}\" stroke-width=\"{width}\"/>"
        );
    }

    fn key(&mut self, fill: &str, meaning: &str) {
        self.rectangle(MARGIN..MARGIN + NARROWEST_STEP, TEXT_LINE - 3.0, fill);
        self.text((2.0 * MARGIN + NARROWEST_STEP, self.top + 11.0), "", meaning, None);
        self.top += TEXT_LINE;
    }

    fn band(&mut self, band: &Range<usize>) {
        let (steps, height) = (self.steps, ROW * (1 + self.steps.rows.len()) as f64);
        if steps.cycle_start < band.end {
            let start = self.x(band, steps.cycle_start.max(band.start));
            self.rectangle(start..self.x(band, band.end), height, CYCLE_FILL);
        }
        if let Some(step) = steps.failing_step.filter(|step| band.contains(step)) {
            self.rectangle(self.x(band, step)..self.x(band, step + 1), height, FAILURE_FILL);
        }
        let border = |step| format!("M{} {}v{height}", self.x(band, step), self.top);
        let grid: String = (band.start..=band.end).map(border).collect();
        let cycle = band.contains(&steps.cycle_start).then(|| border(steps.cycle_start));
        self.path(&grid, "#ccc", 0.5);
        if let Some(cycle) = cycle {
            self.path(&cycle, "#555", 1.5);
        }
        self.label((self.left - MARGIN, self.top + ROW / 2.0), "end", "step");
        for step in band.clone() {
            self.label(
                (self.x(band, step) + self.columns[step] / 2.0, self.top + ROW / 2.0),
                "middle",
                &step.to_string(),
            );
        }
        for row in &steps.rows {
            self.top += ROW;
            self.label((self.left - MARGIN, self.top + ROW / 2.0), "end", &row.heading);
            match row.kind {
                Kind::Proposition => self.wave(row, band, BLUE),
                Kind::Subformula => self.wave(row, band, VERMILION),
                Kind::Value => self.bus(row, band, BLUE),
                Kind::States => self.bus(row, band, GREEN),
            }
        }
        self.top += ROW + MARGIN;
    }

    /// Where the row holds, the wave is high and filled.
    fn wave(&mut self, row: &Row, band: &Range<usize>, colour: &str) {
        let (high, low) = (self.top + ROW / 2.0 - SWING, self.top + ROW / 2.0 + SWING);
        let level = |step: usize| if row.cells[step] == "1" { high } else { low };
        let mut path = format!("M{} {}", self.left, level(band.start));
        for step in band.clone() {
            _ = write!(path, "V{}h{}", level(step), self.columns[step]);
        }
        _ = writeln!(
            self.body,
            "<path d=\"{path}V{low}H{}z\" fill=\"{colour}\" fill-opacity=\"0.18\"/>",
            self.left
        );
        self.path(&path, colour, 1.8);
    }

    fn bus(&mut self, row: &Row, band: &Range<usize>, colour: &str) {
        let (middle, mut first) = (self.top + ROW / 2.0, band.start);
        while first < band.end {
            let is_same =
                |&step: &usize| row.cells[step] == row.cells[first] && step != self.steps.cycle_start;
            let past = first + 1 + (first + 1..band.end).take_while(is_same).count();
            let (start, end) = (self.x(band, first), self.x(band, past));
            let flat = end - start - 2.0 * SLOPE;
            let outline = format!(
                "M{start} {middle}l{SLOPE} -{SWING}h{flat}l{SLOPE} {SWING}l-{SLOPE} {SWING}h-{flat}z"
            );
            self.path(&outline, colour, 1.3);
            self.label(((start + end) / 2.0, middle), "middle", &row.cells[first]);
            first = past;
        }
    }
}
