//! Takes an automaton from `hoars`, reduces it, and hands it back: `cargo run --example hoars`.

use forq::hoars::HoaRepresentation;
use forq::{Automaton, Checker};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let theirs =
        HoaRepresentation::try_from(include_str!("automata/spec.hoa")).map_err(|error| error.to_string())?;
    let reduced = Checker::new().reduce(&Automaton::try_from(&theirs)?)?;
    let back = HoaRepresentation::try_from(&reduced)?;
    println!("{} states over {:?}", back.body().len(), back.aps());
    Ok(())
}
