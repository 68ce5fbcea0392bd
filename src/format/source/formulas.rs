//! How a [`Reader`] reads formulas: line by line, into statements.

use super::Reader;
use crate::format::ltl::read::Conjunction;
use crate::format::ltl::statements::Statement;
use crate::model::Operand;
use crate::support::error::{Error, Result};
use crate::support::meter::Meter;

impl Reader<'_> {
    /// Passes the next line on to the statements, and says whether there was one.
    fn read_line(&mut self) -> Result<bool> {
        let (follows_return, mut searched) = (self.buffer[self.last.clone()].ends_with(b"\r"), 0);
        let len = self.read_until(|text| {
            let from = std::mem::replace(&mut searched, text.len());
            memchr::memchr2(b'\n', b'\r', &text[from..]).map(|end| from + end + 1)
        })?;
        self.last = self.last.end..self.last.end + len.unwrap_or(self.unparsed().len());
        match &self.buffer[self.last.clone()] {
            [] => return Ok(false),
            b"\n" if follows_return => {}
            line => {
                self.statements.push_line(
                    line.trim_ascii_end(),
                    self.position,
                    &mut Meter::new(&self.budget),
                );
                self.position.0 += 1;
            }
        }
        Ok(true)
    }

    /// The next statement. Only the following line shows whether a formula continues, but a pipe may not send that line
    /// soon. So unless `may_wait`, a statement that could be complete ends when the available input does.
    fn read_statement(&mut self, may_wait: bool) -> Result<Option<Statement>> {
        loop {
            if !may_wait && !self.has_more_at_hand && self.unparsed().is_empty() {
                self.statements.end_if_whole();
            }
            if let Some(statement) = self.statements.pop() {
                return statement.map(Some);
            } else if !self.read_line()? {
                self.statements.finish();
                return self.statements.pop().transpose();
            }
        }
    }

    /// The next formula, or the conjunction of all that are left.
    pub(super) fn read_formulas(&mut self, takes_all: bool) -> Result<Option<Operand>> {
        let mut conjunction = Conjunction::new(self.dialect);
        while let Some(statement) = self.read_statement(takes_all || self.is_regular_file)? {
            conjunction.add(&statement, &self.statements)?;
            if !takes_all {
                self.last_formula = statement.into_text();
                break;
            }
        }
        if std::mem::take(&mut self.needs_formula) && conjunction.is_empty() {
            return Err(Error::syntax(super::NO_FORMULA));
        }
        (!conjunction.is_empty()).then(|| conjunction.finish(&self.file)).transpose()
    }
}
