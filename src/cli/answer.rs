//! Formats the answer to a yes-or-no question, as text or as JSON: the verdict, any counterexamples, the explanation
//! and the statistics.

use forq::{Reason, Report, Stats, Word};
use serde_json::{Value, json};

use super::arguments::Style;
use super::output::{self, Reply};
use super::status::Status;
use super::watchdog::Watchdog;

/// The width of an explanation's table, in columns, when the output is not a terminal.
const WIDTH: usize = 100;

#[derive(Default)]
pub struct Answer {
    holds: bool,
    verdict: String,
    seconds: f64,
    stats: Stats,
    /// What the engines had counted at the verdict.
    figures: Vec<String>,
    /// The operand that this answer is about, if the command has several.
    file: Option<String>,
    pub words: Vec<Word>,
    /// Whether `--counterexamples` has asked for a list of words.
    pub lists_words: bool,
    /// The limit that cut the list of counterexamples short, if any.
    pub words_unfinished: Option<String>,
    /// Further lines, `name: value`, or further fields of the JSON object.
    pub details: Vec<(&'static str, String)>,
    pub reason: Option<Reason>,
}

/// The width for tables: the value of `COLUMNS`, or else the width of the terminal on standard output.
fn width() -> usize {
    let told = std::env::var("COLUMNS").ok().and_then(|columns| columns.parse().ok());
    let measured = || terminal_size::terminal_size_of(std::io::stdout()).map(|(width, _)| width.0.into());
    told.or_else(measured).filter(|&width| width > 0).unwrap_or(WIDTH)
}

fn word_json(word: &Word) -> Value {
    json!({"stem": word.stem(), "period": word.period(), "text": word.to_string()})
}

impl Answer {
    pub fn new(holds: bool, verdict: &str, watchdog: &Watchdog) -> Self {
        let seconds = watchdog.start.elapsed().as_micros() as f64 / 1e6;
        Self { holds, verdict: verdict.to_owned(), seconds, ..Self::default() }
    }

    /// `yes` is the positive verdict, and `not` goes before it for the negative one.
    pub fn of(report: &Report, yes: &str, watchdog: &Watchdog) -> Self {
        let holds = report.verdict.holds();
        Self {
            words: Vec::from_iter(report.verdict.counterexample().cloned()),
            stats: report.stats.clone(),
            figures: watchdog.budget.progress().figures(),
            ..Self::new(holds, &if holds { yes.to_owned() } else { format!("not {yes}") }, watchdog)
        }
    }

    /// Labels the answer with its operand, in a command that has several. The engines' counters add up over all
    /// operands so far, and so are left out.
    pub fn belongs_to(&mut self, file: &str, lists_words: bool) {
        self.file = Some(file.to_owned());
        self.lists_words = lists_words;
        self.figures.clear();
    }

    pub fn status(&self) -> Status {
        Status::of(self.holds)
    }

    pub fn print_stats(&self, style: Style, watchdog: &Watchdog) {
        if style.stats {
            let (steps, seconds) = (self.stats.to_string(), format!("seconds: {:.6}", self.seconds));
            let lines = steps.lines().chain(self.figures.iter().chain([&seconds]).map(String::as_str));
            watchdog.aside(|| output::complain(&Vec::from_iter(lines).join("\n")));
        }
    }

    pub fn reply(self, style: Style, watchdog: &Watchdog) -> Reply {
        self.print_stats(style, watchdog);
        Reply::new(self.text(style), self.status())
    }

    /// The text to print. Except in JSON, adding an explanation or more words to an answer only appends to this text,
    /// so callers can print the verdict early and the remainder later.
    pub fn text(&self, style: Style) -> String {
        if style.json {
            return format!("{}\n", self.json());
        }
        let mut words = self.words.iter().map(|word| format!("counterexample: {word}"));
        let mut lines = vec![self.verdict.clone()];
        lines.extend(words.next().filter(|_| self.file.is_none() || self.lists_words));
        lines.extend(self.details.iter().map(|(name, value)| format!("{name}: {value}")));
        lines.extend(words);
        let prefix =
            self.file.as_ref().map(|file| format!("{}: ", output::one_line(file))).unwrap_or_default();
        let mut text: String = lines.iter().map(|line| format!("{prefix}{line}\n")).collect();
        if let Some(reason) = &self.reason {
            text += &format!("\n{}\n", reason.to_text(width()));
        }
        text
    }

    fn json(&self) -> Value {
        let word = self.words.first().map(word_json);
        let mut object = json!({"verdict": self.verdict, "counterexample": word, "seconds": self.seconds, "stats": self.stats});
        for (name, value) in self.details.iter().cloned().chain(self.file.clone().map(|file| ("file", file)))
        {
            object[name.replace(' ', "_")] = value.into();
        }
        if self.lists_words {
            object["counterexamples"] = self.words.iter().map(word_json).collect();
            object["counterexamples_unfinished"] = json!(self.words_unfinished);
        }
        if let Some(reason) = &self.reason {
            object["explanation"] = reason.to_text(WIDTH).into();
            object["vacuous"] = json!(reason.vacuity);
            object["requirements"] = json!(reason.requirements);
            object["explanation_unfinished"] = json!(reason.unfinished.as_ref().map(ToString::to_string));
        }
        object
    }
}
