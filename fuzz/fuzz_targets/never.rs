//! The reader of never claims. The prefix keeps the input from being taken for .ba.
#![no_main]

#[path = "../../tests/common/properties.rs"]
mod properties;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    properties::automaton(&[b"never {", bytes].concat());
});
