//! The states' names and numbers in the file, kept as bytes until someone asks.

use crate::support::NONE;
use crate::support::intern::Lists;

#[derive(Clone, Debug, Default)]
pub(crate) struct StateNames {
    pub(crate) texts: Lists<u8>,
    /// Each state's place in `texts`. It is `NONE`, or missing, for a state without a name.
    pub(crate) text_of: Vec<u32>,
    /// Each state's number in the file. Empty if that is its own number.
    pub(crate) numbers: Vec<u32>,
}

impl StateNames {
    pub(crate) fn from_texts(texts: Lists<u8>) -> Self {
        Self { text_of: (0..texts.len() as u32).collect(), texts, numbers: Vec::new() }
    }

    pub(crate) fn name(&self, state: u32) -> Option<String> {
        self.text_of.get(state as usize).filter(|&&text| text != NONE).map(|&text| decode(&self.texts[text]))
    }

    /// The name if there is one, or else the number in the file.
    pub(crate) fn display(&self, state: u32) -> String {
        self.name(state).unwrap_or_else(|| self.numbers.get(state as usize).unwrap_or(&state).to_string())
    }
}

/// Reads a name as UTF-8 or, failing that, as Latin-1.
pub(crate) fn decode(bytes: &[u8]) -> String {
    match str::from_utf8(bytes) {
        Ok(text) => text.to_owned(),
        Err(_) => bytes.iter().map(|&byte| char::from(byte)).collect(),
    }
}
