//! Loads the files that an expression names.
//!
//! Each file is read once, however often it is named. A file that holds another expression is parsed recursively, and a
//! cycle of such files is an error.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{Cursor, Read};
use std::path::{Path, PathBuf};

use super::read::{ReadFormula, read_expression};
use crate::format::decode::Bytes;
use crate::format::ltl::dialect::Dialect;
use crate::model::Operand;
use crate::model::expression::tree::Tree;
use crate::support::error::{Error, Result};
use crate::support::hash::Map;
use crate::support::limits;

/// The bytes of files, by their paths.
pub(in crate::format) type Copies = BTreeMap<PathBuf, Vec<u8>>;

/// What a file holds.
pub(in crate::format) enum Content {
    Leaf(Operand),
    Expression(String),
}

pub(in crate::format) struct Files<'f> {
    read: &'f dyn Fn(&Path, Bytes) -> Result<Content>,
    read_formula: ReadFormula<'f>,
    dialect: Option<Dialect>,
    /// Saved contents, which are used in place of the files on disk. A file that has no copy yet is added when it is
    /// read.
    copies: Option<&'f mut Copies>,
    /// Maps the `identity` of each file to the path that first named it, and to its tree. The tree is `None` while the
    /// file is being read, which is how a cycle is detected.
    known: Map<PathBuf, (PathBuf, Option<Tree>)>,
    /// Each file so far, in the order of first sight.
    pub(in crate::format) paths: Vec<PathBuf>,
}

impl<'f> Files<'f> {
    pub(in crate::format) fn new(
        read: &'f dyn Fn(&Path, Bytes) -> Result<Content>,
        read_formula: ReadFormula<'f>,
        dialect: Option<Dialect>,
        copies: Option<&'f mut Copies>,
    ) -> Self {
        Self { read, read_formula, dialect, copies, known: Map::default(), paths: Vec::new() }
    }

    /// Parses `text`, the expression in `file`. `depth` is the number of operators and files that enclose it.
    pub(in crate::format) fn expression(&mut self, text: &str, file: &Path, depth: usize) -> Result<Tree> {
        let folder = file.parent().unwrap_or(Path::new(""));
        let (read_formula, dialect) = (self.read_formula, self.dialect);
        let open = &mut |name: &str, depth| self.content(&folder.join(name), depth);
        read_expression(text, &file.display().to_string(), depth, open, read_formula, dialect)
    }

    /// The key by which two paths count as the same file. Only the folder is canonicalised. A symbolic link to a file
    /// is not followed, since the link's name decides the format, and its folder decides where the leaves are looked
    /// up.
    fn identity(&self, path: &Path) -> PathBuf {
        let has_copy = self.copies.as_ref().is_some_and(|copies| copies.contains_key(path));
        let on_disk =
            || Some(Path::new(".").join(path.parent()?).canonicalize().ok()?.join(path.file_name()?));
        (!has_copy).then(on_disk).flatten().unwrap_or_else(|| path.to_owned())
    }

    fn content(&mut self, path: &Path, depth: usize) -> Result<Tree> {
        let identity = self.identity(path);
        if let Some((first, known)) = self.known.get(&identity).or_else(|| self.known.get(path)) {
            let cycle = || Error::syntax(format!("the files form a cycle: {} names itself", first.display()));
            let tree = known.clone().ok_or_else(cycle)?;
            if let Some(copies) = self.copies.as_mut().filter(|copies| !copies.contains_key(path)) {
                copies.insert(path.to_owned(), copies[first].clone());
            }
            return Ok(tree);
        }
        self.note(path, &identity, None);
        self.paths.push(path.to_owned());
        let in_file = |error: Error| error.in_file(&path.display().to_string());
        let read = self.read;
        let content = self.open(path).and_then(|bytes| read(path, bytes)).map_err(in_file)?;
        let tree = match content {
            Content::Leaf(leaf) => leaf.to_tree(),
            Content::Expression(text) => self.expression(&text, path, depth)?,
        };
        self.note(path, &identity, Some(tree.clone()));
        Ok(tree)
    }

    /// Records the file under both its path and its identity, because `identity` returns the path once the file has a
    /// copy.
    fn note(&mut self, path: &Path, identity: &Path, tree: Option<Tree>) {
        for key in [path, identity] {
            self.known.insert(key.to_owned(), (path.to_owned(), tree.clone()));
        }
    }

    fn open(&mut self, path: &Path) -> Result<Bytes<'_>> {
        let Some(copies) = &mut self.copies else { return Ok(Box::new(File::open(path)?)) };
        if !copies.contains_key(path) {
            let mut bytes = Vec::new();
            if File::open(path)?.take(limits::TEXT_BYTES as u64).read_to_end(&mut bytes)?
                == limits::TEXT_BYTES
            {
                return Err(Error::too_large("bytes in one automaton", limits::TEXT_BYTES));
            }
            copies.insert(path.to_owned(), bytes);
        }
        Ok(Box::new(Cursor::new(&copies[path])))
    }
}
