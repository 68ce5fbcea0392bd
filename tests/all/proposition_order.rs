//! Two files may list their propositions in different orders.

use crate::support::*;

/// An automaton with one state, whose names are in this order, and whose labels number them by `place`.
fn looping(names: &[String], labels: impl Fn(&dyn Fn(&str) -> usize) -> Vec<String>) -> String {
    let place = |name: &str| names.iter().position(|other| other == name).unwrap();
    let edges: String = labels(&place).iter().map(|label| format!("[{label}] 0 {{0}}\n")).collect();
    let quoted: String = names.iter().map(|name| format!(" \"{name}\"")).collect();
    format!(
        "HOA: v1 Start: 0 AP: {}{quoted} Acceptance: 1 Inf(0) --BODY-- State: 0\n{edges}--END--\n",
        names.len()
    )
}

fn equal_bits(x: usize, y: usize) -> String {
    format!("({x}&{y} | !{x}&!{y})")
}

#[test]
fn whatever_is_checked_is_verified() {
    const BITS: usize = 18;
    let name = |variable: &str, bit: usize| format!("{variable}{bit}");
    let interleaved: Vec<String> = (0..BITS).flat_map(|bit| [name("x", bit), name("y", bit)]).collect();
    let blocks: Vec<String> = ["x", "y"].iter().flat_map(|v| (0..BITS).map(|bit| name(v, bit))).collect();
    let equal_on = |bits: usize| {
        move |place: &dyn Fn(&str) -> usize| {
            let parts = (0..bits).map(|bit| equal_bits(place(&name("x", bit)), place(&name("y", bit))));
            vec![parts.collect::<Vec<_>>().join("&")]
        }
    };
    let zero = |place: &dyn Fn(&str) -> usize| {
        vec![blocks.iter().map(|name| format!("!{}", place(name))).collect::<Vec<_>>().join("&")]
    };
    let folder = Folder::new();
    folder.write("equal.hoa", looping(&interleaved, equal_on(BITS)));
    folder.write("zero.hoa", looping(&blocks, zero));
    folder.write("low.hoa", looping(&blocks, equal_on(3)));
    for pair in ["zero.hoa equal.hoa", "equal.hoa low.hoa"] {
        for flags in ["", "--without global-classes"] {
            folder.shell(&format!("forq check {pair} {flags} --certificate proof")).says(0, "included\n");
            folder.shell(&format!("forq verify {pair} proof")).says(0, "valid\n");
        }
    }
    assert_eq!(folder.shell("forq check low.hoa equal.hoa --without global-classes").status, 1);
}

#[test]
fn shuffled_one_hot_propositions_still_give_few_classes() {
    let sorted: Vec<String> = (0..600).map(|number| format!("p{number}")).collect();
    let mut shuffled = sorted.clone();
    fastrand::Rng::with_seed(1).shuffle(&mut shuffled);
    let one_hot = |_: &dyn Fn(&str) -> usize| {
        let literal = |hot: usize, other: usize| format!("{}{other}", if hot == other { "" } else { "!" });
        (0..600).map(|hot| (0..600).map(|other| literal(hot, other)).collect::<Vec<_>>().join("&")).collect()
    };
    let folder = Folder::new();
    folder.write("sorted.hoa", looping(&sorted, one_hot));
    folder.write("shuffled.hoa", looping(&shuffled, one_hot));
    let json = folder.shell("forq check sorted.hoa shuffled.hoa --engine forq --json").json();
    assert_eq!((json["verdict"].as_str(), json["stats"]["classes"].as_u64()), (Some("included"), Some(600)));
}
