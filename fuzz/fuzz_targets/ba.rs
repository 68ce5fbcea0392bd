//! The .ba reader and writer, and the decoding of files.
#![no_main]

#[path = "../../tests/common/properties.rs"]
mod properties;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    properties::automaton(bytes);
});
