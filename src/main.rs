//! x
fn main() { let a: Vec<String> = std::env::args().collect();
 std::process::exit(match forq::experiment(&a[1], &a[2]) { Ok(true) => 0, Ok(false) => 1, Err(e) => { eprint!("{e}"); 3 } }) }
