//! How a [`Reader`] reads an expression, with a reader for each file that it names.

use std::path::{Path, PathBuf};

use super::{Expected, Reader, is_named_expression};
use crate::format::decode::Bytes;
use crate::format::detect::Format;
use crate::format::expression::files::{Content, Copies, Files};
use crate::format::ltl::read::read_formula;
use crate::format::scanner::Scanner;
use crate::model::state_names::decode;
use crate::model::{Explicit, Expression};
use crate::support::error::Result;
use crate::support::meter::Meter;

impl Reader<'_> {
    /// The files that its expression names, directly or through others. There are none if it holds no expression.
    pub fn named_files(mut self) -> Result<Vec<PathBuf>> {
        let Some(text) = self.read_expression_text().map_err(|error| error.in_file(&self.file))? else {
            return Ok(Vec::new());
        };
        let read = |path: &Path, bytes: Bytes| {
            let text = match is_named_expression(path) {
                true => Reader::of_path(path, bytes)?.read_expression_text()?,
                false => None,
            };
            Ok(text.map_or_else(|| Content::Leaf(Explicit::nothing().into()), Content::Expression))
        };
        let mut files = Files::new(&read, &|_, _| Ok(Explicit::nothing().into()), self.dialect, None);
        files.expression(&text, &self.path, 0)?;
        Ok(files.paths)
    }

    /// Finds out whether a text that is taken for an expression is one.
    pub(super) fn resolve_expression(&mut self) -> Result<()> {
        if self.expected == Expected::Expression
            && matches!(self.read_format()?, Format::Hoa | Format::NeverClaim)
        {
            self.expected = Expected::Automata;
        }
        Ok(())
    }

    /// All of the text, if it is an expression. Nothing is left to read then.
    fn read_expression_text(&mut self) -> Result<Option<String>> {
        self.resolve_expression()?;
        if self.expected != Expected::Expression {
            return Ok(None);
        }
        self.read_rest()?;
        self.last = 0..self.buffer.len();
        self.expected = Expected::Automata;
        Ok(Some(decode(&self.buffer)))
    }

    pub(super) fn read_expression(&mut self, copies: Option<&mut Copies>) -> Result<Option<Expression>> {
        let Some(text) = self.read_expression_text()? else { return Ok(None) };
        let read = |path: &Path, bytes: Bytes| {
            let mut reader = Reader::of_path(path, bytes)?.budget(&self.budget).dialect(self.dialect);
            Ok(match reader.read_expression_text()? {
                Some(text) => Content::Expression(text),
                None => Content::Leaf(reader.single()?.0),
            })
        };
        let formula = |scanner: &mut Scanner, file: &str| read_formula(scanner, file, self.dialect);
        let tree = Files::new(&read, &formula, self.dialect, copies).expression(&text, &self.path, 0)?;
        let mut expression = Expression::checked(tree, &mut Meter::new(&self.budget))?;
        expression.notes.file.clone_from(&self.file);
        Ok(Some(expression))
    }
}
