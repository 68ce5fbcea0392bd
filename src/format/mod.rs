//! Text to automaton and back: HOA, .ba, words, DOT, and the bridge to `hoars`.

pub(crate) mod builder;
mod decode;
mod expression;
mod hoars_bridge;
mod read_ba;
mod read_hoa;
mod read_hoa_header;
mod scanner;
pub(crate) mod source;
mod unfinished;
pub(crate) mod word;
pub(crate) mod write_ba;
pub(crate) mod write_dot;
mod write_hoa;

/// Text in double quotes, with `\"` and `\\` as the only escapes.
fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
}

fn joined<T: ToString>(items: impl IntoIterator<Item = T>, separator: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
}
