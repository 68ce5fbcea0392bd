//! Imports and calls point one way, and the trusted code cannot see an engine.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

/// From the bottom up.
const LAYERS: [&str; 12] = [
    "support", "graph", "model", "format", "trusted", "alphabet", "tableau", "reduce", "forq", "product",
    "decide", "api",
];

/// The Rust files in a folder and below it.
fn files(folder: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    entries.flat_map(|path| if path.is_dir() { files(&path) } else { vec![path] }).collect()
}

/// The text of a layer's files, without their tests.
fn sources(layer: &str) -> Vec<String> {
    let files = files(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(layer));
    files
        .iter()
        .filter(|path| !path.to_string_lossy().ends_with("tests.rs"))
        .map(|path| without_tests(path))
        .collect()
}

fn without_tests(path: &Path) -> String {
    std::fs::read_to_string(path).unwrap().split("#[cfg(test)]\nmod tests {").next().unwrap().to_owned()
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
fn each_folder_of_the_library_is_a_layer() {
    let entries = std::fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("src")).unwrap();
    let folders = entries.map(|entry| entry.unwrap()).filter(|entry| entry.path().is_dir());
    let names: BTreeSet<String> = folders.map(|entry| entry.file_name().into_string().unwrap()).collect();
    assert_eq!(names, LAYERS.iter().chain(&["cli"]).map(|name| name.to_string()).collect());
}

fn identifier(text: &str) -> &str {
    &text[..text.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(text.len())]
}

/// The types that have an `impl` block of their own methods in these files, and are defined in none of them.
fn extended_types(files: &[String]) -> BTreeSet<&str> {
    let text = || files.iter().flat_map(|file| file.lines());
    let declarations =
        text().filter_map(|line| ["struct ", "enum ", "type "].iter().find_map(|word| line.split_once(word)));
    let defined: BTreeSet<&str> = declarations.map(|(_, rest)| identifier(rest)).collect();
    let blocks = text().filter(|line| line.starts_with("impl") && !line.contains(" for "));
    let types = blocks.filter_map(|line| match line.strip_prefix("impl ") {
        Some(rest) => Some(rest),
        None => line.split_once("> ").map(|(_, rest)| rest),
    });
    types.map(identifier).filter(|name| !defined.contains(name)).collect()
}

/// A method needs no import, so one that a layer adds to the type of a lower layer could be called from below unseen.
#[test]
fn no_layer_adds_methods_to_the_types_of_another() {
    for layer in LAYERS {
        let public_types: &[&str] = if layer == "api" { &["Automaton", "Word"] } else { &[] };
        assert_eq!(Vec::from_iter(extended_types(&sources(layer))), public_types, "{layer}");
    }
    let planted = ["struct Own;\nimpl Own {}\nimpl<'a> Lower<'a> {}\nimpl Clone for Other {}".to_owned()];
    assert_eq!(extended_types(&planted), BTreeSet::from(["Lower"]));
}

/// The public `Automaton` has all its methods in `api`. Below that, only the readers name it, to return one.
#[test]
fn public_handle_is_used_only_at_the_top() {
    for layer in LAYERS.iter().filter(|layer| !["model", "format", "api"].contains(layer)) {
        let text = sources(layer).concat();
        let mut imports = text.split("use crate::").skip(1).map(|rest| rest.split(';').next().unwrap());
        assert_eq!(imports.find(|import| import.contains("Automaton")), None, "{layer}");
    }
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

/// A module, as its path from the crate's root.
type Module = Vec<String>;

/// For each module, the other files' modules that its `crate::`, `super::` and re-exported paths lead to.
fn file_imports() -> BTreeMap<Module, BTreeSet<Module>> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let mut texts = BTreeMap::new();
    for path in files(&root)
        .iter()
        .filter(|path| path.parent() != Some(&root) && !path.to_string_lossy().ends_with("tests.rs"))
    {
        let name = path.strip_prefix(&root).unwrap().with_extension("");
        let module: Module =
            name.iter().map(|part| part.to_str().unwrap().to_owned()).filter(|part| part != "mod").collect();
        let text = without_tests(path);
        let code: Vec<_> = text.lines().filter(|line| !line.trim_start().starts_with("//")).collect();
        texts.insert(module, code.join(" "));
    }
    let mut imports = BTreeMap::new();
    for (module, code) in &texts {
        let parent = &module[..module.len() - 1];
        let mut paths = Vec::new();
        for (prefix, base) in [("crate::", &[][..]), ("super::", parent), (" use ", &module[..])] {
            paths.extend(code.split(prefix).skip(1).flat_map(|rest| paths_at(rest, base)));
        }
        let file_of = |path: Module| {
            (1..=path.len()).rev().map(|len| path[..len].to_vec()).find(|file| texts.contains_key(file))
        };
        imports.insert(
            module.clone(),
            paths.into_iter().filter_map(file_of).filter(|file| file != module).collect(),
        );
    }
    imports
}

/// The path that `text` starts with, or each path of its `a::{b, c}`.
fn paths_at(text: &str, base: &[String]) -> Vec<Module> {
    let end = text.find(|c: char| !c.is_alphanumeric() && !"_:".contains(c)).unwrap_or(text.len());
    let parts = text[..end].split("::").filter(|part| !part.is_empty()).map(str::to_owned);
    let path: Module = base.iter().cloned().chain(parts).collect();
    match text[end..].strip_prefix('{') {
        Some(group) => group
            .split('}')
            .next()
            .unwrap()
            .split(',')
            .flat_map(|item| paths_at(item.trim(), &path))
            .collect(),
        None => vec![path],
    }
}

/// What is left once every module that imports nothing, or that nothing imports, is taken out.
fn cycles(mut imports: BTreeMap<Module, BTreeSet<Module>>) -> Vec<Module> {
    loop {
        let before = imports.clone();
        imports.retain(|module, own| {
            own.iter().any(|other| before.contains_key(other))
                && before.values().any(|others| others.contains(module))
        });
        if imports.len() == before.len() {
            return imports.into_keys().collect();
        }
    }
}

#[test]
fn no_files_import_each_other() {
    let mut imports = file_imports();
    assert_eq!(cycles(imports.clone()), Vec::<Module>::new());
    let [stems, search] = ["stems", "search"].map(|file| ["forq", file].map(String::from).to_vec());
    imports.get_mut(&stems).unwrap().insert(search.clone());
    assert!(cycles(imports).contains(&search), "a planted cycle is not seen");
}

#[test]
fn no_engine_knows_another() {
    assert!(!imports("product").contains("forq") && !imports("forq").contains("product"));
}
