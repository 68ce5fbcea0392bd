//! Imports point one way, and the verifier cannot see the search.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

const LAYERS: [&str; 10] = [
    "support",
    "logic",
    "automaton",
    "format",
    "normalize",
    "certificate",
    "alphabet",
    "reduce",
    "engine",
    "check",
];

/// The Rust files in a folder and below it.
fn files(folder: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    entries.flat_map(|path| if path.is_dir() { files(&path) } else { vec![path] }).collect()
}

/// The text of a layer's files, without their tests.
fn sources(layer: &str) -> Vec<String> {
    let files = files(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(layer));
    let texts = files.iter().filter(|path| !path.ends_with("tests.rs")).map(std::fs::read_to_string);
    texts.map(|text| text.unwrap().split("#[cfg(test)]\nmod tests {").next().unwrap().to_owned()).collect()
}

/// What follows each `crate::` outside doc comments.
fn imports(layer: &str) -> BTreeSet<String> {
    let text = sources(layer).concat();
    assert!(!text.contains("super::super") && !text.contains("#[path"), "{layer} goes round `crate::`");
    let code = text.lines().filter(|line| !line.trim_start().starts_with("//"));
    let paths = code.flat_map(|line| line.split("crate::").skip(1));
    paths.map(|path| path.chars().take_while(|&c| c.is_alphanumeric() || c == '_').collect()).collect()
}

#[test]
fn each_layer_imports_only_from_those_before_it() {
    for (place, layer) in LAYERS.iter().enumerate() {
        for import in imports(layer) {
            assert!(LAYERS[..=place].contains(&import.as_str()), "{layer} imports crate::{import}");
        }
    }
}

#[test]
fn verifier_sees_neither_search_nor_reductions_nor_classes() {
    let imports = imports("certificate");
    assert!(imports.contains("normalize"));
    assert!(
        ["engine", "reduce", "alphabet", "check"].iter().all(|layer| !imports.contains(*layer)),
        "{imports:?}"
    );
}

#[test]
fn library_never_prints_or_exits() {
    for text in LAYERS.iter().flat_map(|layer| sources(layer)) {
        let mut code = text.lines().filter(|line| !line.trim_start().starts_with("//"));
        assert_eq!(
            code.find(|line| ["print!", "println!", "dbg!", "process::", "static mut"]
                .iter()
                .any(|word| line.contains(word))),
            None
        );
    }
}
