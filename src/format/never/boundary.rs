//! Finds the brace that ends a never claim in a stream.

use super::tokens::continuation_len;

/// A resumable search: when more text has arrived, `find` continues where it stopped.
#[derive(Default)]
pub(crate) struct BraceFinder {
    at: usize,
    open_braces: usize,
    inside: Inside,
}

#[derive(Clone, Copy, Default)]
enum Inside {
    #[default]
    Code,
    BlockComment,
    LineComment,
    String,
}

impl BraceFinder {
    /// The length of the claim, or `None` if it has no end so far.
    pub(crate) fn find(&mut self, text: &[u8]) -> Option<usize> {
        loop {
            let (inside, len) = match (self.inside, &text[self.at..]) {
                // These may be half of a token.
                (_, [] | [b'/' | b'*' | b'\\']) => return None,
                (Inside::Code, [b'/', b'*', ..]) => (Inside::BlockComment, 2),
                (Inside::Code, [b'/', b'/', ..]) => (Inside::LineComment, 2),
                (Inside::Code, [b'"', ..]) => (Inside::String, 1),
                (Inside::Code, [b'}', ..]) if self.open_braces <= 1 => return Some(self.at + 1),
                (Inside::Code, [brace @ (b'{' | b'}'), ..]) => {
                    self.open_braces =
                        if *brace == b'{' { self.open_braces + 1 } else { self.open_braces - 1 };
                    (Inside::Code, 1)
                }
                (Inside::BlockComment, [b'*', b'/', ..]) => (Inside::Code, 2),
                (Inside::LineComment, rest @ [b'\\', after @ ..]) => match continuation_len(rest) {
                    // More blanks and the end of the line may yet come, or the `\n` of a `\r\n`.
                    _ if after.iter().all(|byte| matches!(byte, b' ' | b'\t' | b'\r')) => return None,
                    len => (Inside::LineComment, len.unwrap_or(1)),
                },
                (Inside::LineComment, [b'\n' | b'\r', ..]) | (Inside::String, [b'"', ..]) => {
                    (Inside::Code, 1)
                }
                (Inside::String, [b'\\', ..]) => (Inside::String, 2),
                _ => (self.inside, 1),
            };
            (self.inside, self.at) = (inside, self.at + len);
        }
    }
}
