//! Runs a command that takes one automaton (`empty`, `universal` or `info`) on each of several operands.
//!
//! All verdicts are computed first, and explanations and further counterexamples afterwards, so that these extras
//! cannot use up the time that a later verdict needs.

use std::collections::VecDeque;

use forq::{Automaton, Stats};
use serde_json::json;

use super::arguments::Style;
use super::inputs;
use super::operands::Operands;
use super::output::{self, Reply};
use super::status::{Outcome, Status};
use super::watchdog::Watchdog;

/// The answer for one operand.
pub struct Answered<'a> {
    pub text: String,
    pub status: Status,
    /// Computes the extras that the flags ask for, and returns the full text. It is called only after every operand has
    /// its verdict.
    pub completed: Option<Box<dyn FnOnce() -> Outcome<String> + 'a>>,
}

/// The texts to print if a limit ends the run at this point: `unknown` for each operand without a verdict, and any JSON
/// that is held back.
struct Waiting<'w> {
    texts: VecDeque<String>,
    watchdog: &'w Watchdog,
}

impl Waiting<'_> {
    fn print(&self, text: &str, status: Status) -> Outcome<()> {
        let texts = self.texts.iter().take_while(|_| self.watchdog.has_limit());
        self.watchdog.print_verdict_early(
            text.as_bytes(),
            texts.flat_map(|text| text.bytes()).collect(),
            status,
        )
    }
}

fn worse(first: Status, second: Status) -> Status {
    let order = [Status::Yes, Status::No, Status::Unknown, Status::Error];
    std::cmp::max_by_key(first, second, |status| order.iter().position(|ranked| ranked == status))
}

fn unknown(name: &str, style: Style) -> String {
    if !style.json {
        return format!("{}: unknown\n", output::one_line(name));
    }
    let (stats, reason) = (Stats::default(), "a limit was reached");
    let object = json!({
        "verdict": "unknown", "counterexample": null, "seconds": null, "stats": stats, "reason": reason, "file": name
    });
    format!("{object}\n")
}

/// Prints the answer for each operand as soon as it is known. The limits are for all of them together.
///
/// An error is reported, and the next operand is taken. The status is the worst: an error, then unknown, then no.
pub fn each<'a>(
    operands: &Operands,
    style: Style,
    watchdog: &Watchdog,
    answer: impl Fn(&str, Automaton) -> Outcome<Answered<'a>>,
) -> Outcome {
    inputs::check_one_standard_input(operands.paths())?;
    let names: Vec<String> = operands.list.iter().map(ToString::to_string).collect();
    let mut waiting = Waiting { texts: names.iter().map(|name| unknown(name, style)).collect(), watchdog };
    watchdog.run(|| {
        let (mut status, mut unfinished) = (Status::Yes, Vec::new());
        waiting.print("", Status::Unknown)?;
        for (index, (operand, name)) in operands.list.iter().zip(&names).enumerate() {
            let read = inputs::read_alone(operand, operands.reading, watchdog);
            let mut answered = match read.and_then(|automaton| answer(name, automaton)) {
                Ok(answered) => answered,
                Err(failure) if failure.downcast_ref().is_some_and(forq::Error::is_budget) => {
                    return Err(failure);
                }
                Err(failure) => {
                    watchdog.aside(|| output::complain(&format!("error: {failure}")));
                    Answered { text: String::new(), status: Status::Error, completed: None }
                }
            };
            status = worse(status, answered.status);
            // In JSON the verdict and its extras are one object, so the verdict is held back until they are known.
            let held = if style.json && answered.completed.is_some() {
                std::mem::take(&mut answered.text)
            } else {
                String::new()
            };
            match answered.completed {
                Some(completed) => {
                    waiting.texts[unfinished.len()] = held;
                    unfinished.push((answered.text.len(), completed));
                }
                None => _ = waiting.texts.remove(unfinished.len()),
            }
            waiting.print(
                &answered.text,
                if index + 1 == names.len() { status } else { worse(status, Status::Unknown) },
            )?;
        }
        for (printed, completed) in unfinished {
            let text = completed()?;
            waiting.texts.pop_front();
            waiting.print(&text[printed..], status)?;
        }
        Ok(Reply::new("", status))
    })
}
