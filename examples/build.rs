//! Builds two automata in code and compares them: `cargo run --example build`.

use forq::Builder;

fn main() -> forq::Result<()> {
    let mut finally_always = Builder::new("Fin(0)")?;
    finally_always.initial(0)?.edge(0, "ready", 0, &[])?.edge(0, "!ready", 0, &[0])?;
    let mut infinitely_often = Builder::new("Inf(0)")?;
    infinitely_often.initial(0)?.edge(0, "ready", 0, &[0])?.edge(0, "!ready", 0, &[])?;
    let (finally_always, infinitely_often) = (finally_always.build(), infinitely_often.build());

    println!("FG ready implies GF ready: {}", finally_always.included_in(&infinitely_often)?.holds());
    if let Some(word) = infinitely_often.included_in(&finally_always)?.counterexample() {
        println!("the converse fails on {word}");
    }
    Ok(())
}
