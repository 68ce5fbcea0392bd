//! Produces the extras that flags can ask for besides a verdict: an explanation, further counterexamples, and drawings.
//!
//! If a limit is reached while they are computed, the verdict is still reported. The one exception is a drawing that
//! blocks on a pipe or a device: see `Why::reply`.

use std::path::Path;

use forq::{Checker, OutputFile, Query, Reason, Verdict};

use super::answer::Answer;
use super::arguments::{Showing, Style};
use super::output::{self, Reply};
use super::status::Outcome;
use super::unknown;
use super::watchdog::Watchdog;

pub struct Why<'a> {
    showing: &'a Showing,
    style: Style,
    /// For `--dot` and `--svg`. Without a file, the drawing follows the verdict on standard output.
    files: [Option<OutputFile>; 2],
}

impl<'a> Why<'a> {
    /// No drawing may replace one of the `protected` files.
    pub fn new<'p>(
        showing: &'a Showing,
        style: Style,
        protected: impl Iterator<Item = &'p Path> + Clone,
    ) -> Outcome<Self> {
        let [dot, svg] = [&showing.dot, &showing.svg]
            .map(|path| path.as_deref().filter(|path| !output::names_standard_output(path)));
        let dot_file = output::destination(dot, protected.clone())?;
        let svg_file = output::destination(svg, Vec::from_iter(protected).into_iter().chain(dot))?;
        Ok(Self { showing, style, files: [dot_file, svg_file] })
    }

    pub fn warn_of_suffixes(&self, watchdog: &Watchdog) {
        for (path, format) in [(&self.showing.dot, "dot"), (&self.showing.svg, "svg")] {
            watchdog.warn_of(path.as_deref().and_then(|path| output::misleading_suffix(path, format)));
        }
    }

    /// Builds the reply to a question that has been decided. `evidence` holds the files, such as a certificate, that
    /// must be written before the verdict is printed.
    pub fn reply(
        self,
        mut answer: Answer,
        mut evidence: Reply,
        (query, verdict): (Query, &Verdict),
        checker: &Checker,
        watchdog: &Watchdog,
    ) -> Outcome<Reply> {
        let Showing { explain, dot, svg, counterexamples } = self.showing;
        answer.print_stats(self.style, watchdog);
        for path in dot.iter().chain(svg).filter(|_| verdict.holds()) {
            watchdog
                .note(&format!("there is no counterexample to draw, so {} was not written", path.display()));
        }
        let draws = self.showing.has_drawing() && !verdict.holds();
        if !explain && !draws && counterexamples.is_none() {
            return Ok(evidence.with(None, answer.text(self.style)));
        }
        watchdog.save(&mut evidence)?;
        // The verdict is printed before the extras are computed, except in two cases. JSON is a single object, and a
        // drawing must be on the disk before its verdict appears.
        let mut printed = answer.text(self.style);
        let waiting = if self.style.json || draws { std::mem::take(&mut printed) } else { String::new() };
        watchdog.print_verdict_early(printed.as_bytes(), waiting.into_bytes(), answer.status())?;

        let reason = self.complete(&mut answer, (query, verdict), checker, watchdog)?;
        let mut reply = Reply::new(&answer.text(self.style)[printed.len()..], answer.status());
        let [dot_file, svg_file] = self.files;
        if let Some(explanation) = reason.and_then(|reason| reason.explanation) {
            // A pipe or a device may never take the drawing. The verdict promises that the drawing was delivered, so
            // withdraw it: a limit that is reached during the write gives `unknown`, as it does for a certificate.
            if dot_file.iter().chain(&svg_file).any(OutputFile::is_stream) {
                *unknown::standing() = None;
            }
            if dot.is_some() {
                reply = reply.with(dot_file, explanation.to_dot());
            }
            if svg.is_some() {
                reply = reply.with(svg_file, explanation.to_svg());
            }
        }
        Ok(reply)
    }

    /// Adds to the answer what the flags ask for. Returns the reason, if they need one.
    pub fn complete(
        &self,
        answer: &mut Answer,
        (query, verdict): (Query, &Verdict),
        checker: &Checker,
        watchdog: &Watchdog,
    ) -> Outcome<Option<Reason>> {
        let Showing { explain, counterexamples, .. } = self.showing;
        let needs_reason = *explain || self.showing.has_drawing() && !verdict.holds();
        let reason = match needs_reason.then(|| checker.reason(query, verdict)).transpose() {
            Err(limit) if is_limit(&limit) => {
                watchdog.note(&format!("the explanation is unfinished: {limit}"));
                None
            }
            other => other?,
        };
        answer.reason = reason.clone().filter(|_| *explain);
        answer.lists_words = counterexamples.is_some();
        if let Some(most) = counterexamples.filter(|_| !verdict.holds()) {
            add_counterexamples(answer, most.get(), query, checker, watchdog)?;
        }
        Ok(reason)
    }
}

fn add_counterexamples(
    answer: &mut Answer,
    most: usize,
    query: Query,
    checker: &Checker,
    watchdog: &Watchdog,
) -> Outcome<()> {
    while answer.words.len() < most {
        match checker.another_counterexample(query, &answer.words) {
            Ok(Some(word)) => answer.words.push(word),
            Ok(None) => {
                if matches!(query, Query::Equivalent(..)) {
                    watchdog.note(
                        "these are all that this side accepts; `forq check` finds any that the other does",
                    );
                }
                break;
            }
            Err(limit) if is_limit(&limit) => {
                watchdog.note(&format!("the list of counterexamples is unfinished: {limit}"));
                answer.words_unfinished = Some(limit.to_string());
                break;
            }
            Err(error) => return Err(error.into()),
        }
    }
    Ok(())
}

fn is_limit(error: &forq::Error) -> bool {
    error.is_budget() || output::is_stated_limit(error)
}
