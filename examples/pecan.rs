//! Checks an implication between two predicates that Pecan saved: `cargo run --example pecan [A B]`.

use forq::{Automaton, Checker};

fn main() -> forq::Result<()> {
    let read = |place: usize, default: &str| {
        let default = format!("{}/examples/automata/{default}", env!("CARGO_MANIFEST_DIR"));
        Automaton::from_path(std::env::args().nth(place).unwrap_or(default))
    };
    // Each file's `VAR_MAP:` line turns its own proposition names into `x[0]`, `x[1]`, and so on.
    let (premise, conclusion) = (read(1, "at-most.aut")?, read(2, "less.aut")?);
    let checker = Checker::new();
    match checker.included(&premise, &conclusion)?.verdict.counterexample() {
        None => println!("the theorem holds"),
        Some(word) => println!("the theorem fails:\n\n{}", checker.explain(&premise, &conclusion, word)?),
    }
    Ok(())
}
