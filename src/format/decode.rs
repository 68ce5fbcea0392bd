//! Turns the bytes of an input into plain text: decompresses gzip, drops a byte-order mark, and converts UTF-16 to
//! UTF-8.

use std::io::{self, Cursor, Read};

use encoding_rs_io::DecodeReaderBytesBuilder;
use flate2::read::MultiGzDecoder;

pub(super) type Bytes<'a> = Box<dyn Read + Send + 'a>;

/// The decoded text of `input`, and whether it needed no decoding: no gzip, no UTF-16 and no byte-order mark.
pub(super) fn decoded(input: Bytes<'_>) -> io::Result<(Bytes<'_>, bool)> {
    let (mut start, mut input) = peek(input)?;
    let is_gzip = start.starts_with(&[0x1f, 0x8b]);
    if is_gzip {
        (start, input) = peek(Box::new(MultiGzDecoder::new(input)))?;
    }
    let utf16 = |input| Box::new(DecodeReaderBytesBuilder::new().strip_bom(true).build(input));
    let text = match start[..] {
        [0xef, 0xbb, 0xbf] => {
            input.read_exact(&mut [0; 3])?;
            input
        }
        [0xff, 0xfe, ..] | [0xfe, 0xff, ..] => utf16(input),
        // UTF-16 without a byte-order mark is recognised by the zero byte in its first character, which is ASCII.
        [1..=127, 0, ..] => utf16(Box::new([0xff, 0xfe].chain(input)) as Bytes),
        [0, 1..=127, ..] => utf16(Box::new([0xfe, 0xff].chain(input)) as Bytes),
        _ => return Ok((input, !is_gzip)),
    };
    Ok((text, false))
}

/// The first three bytes, and the whole input.
fn peek(mut input: Bytes<'_>) -> io::Result<(Vec<u8>, Bytes<'_>)> {
    let mut start = Vec::new();
    input.by_ref().take(3).read_to_end(&mut start)?;
    Ok((start.clone(), Box::new(Cursor::new(start).chain(input))))
}
