//! Our reader against that of `hoars`, and the way there and back.

use fastrand::Rng;
use forq::Automaton;
use forq::hoars::HoaRepresentation;

use crate::random::{Shape, random_texts};
use crate::support::*;

#[test]
fn both_readers_see_the_same_automaton() {
    let nested = over_a(
        "1 Inf(0)",
        "State: 0 \"s\" {0}\n[!(0 & (t | f)) | f] 0\n[(0 | 0) & !(!0)] 1\nState: 1\n[t] 0",
    );
    let shapes = [Shape::Generalized, Shape::AnyAcceptance, Shape::Alternating];
    let random = (0..45).map(|seed| random_texts(&mut Rng::with_seed(seed), shapes[seed as usize % 3]).1);
    for text in random.chain([nested]) {
        let theirs = Automaton::try_from(&HoaRepresentation::try_from(text.as_str()).unwrap()).unwrap();
        assert_eq!(theirs.to_hoa().unwrap(), parse(&text).to_hoa().unwrap());
        let back = Automaton::try_from(&HoaRepresentation::try_from(&theirs).unwrap()).unwrap();
        assert_eq!(back.to_hoa().unwrap(), theirs.to_hoa().unwrap());
    }
}

#[test]
fn letters_cross_the_bridge_as_propositions() {
    let letters = parse("x,p->q\ny,q->p");
    let back = Automaton::try_from(&HoaRepresentation::try_from(&letters).unwrap()).unwrap();
    assert!(back.equivalent_to(&letters).unwrap().holds());
}

#[test]
fn long_formulas_cross_the_bridge_on_a_small_stack() {
    let work = || {
        let marks = (0..50_000).map(|mark| format!("Inf({mark})")).collect::<Vec<_>>();
        let wide = parse(&over_a(&format!("50000 {}", marks.join("|")), "State: 0 [0] 0 {49999} [!0] 0"));
        let back = Automaton::try_from(&HoaRepresentation::try_from(&wide).unwrap()).unwrap();
        assert_eq!(back.to_hoa().unwrap(), wide.to_hoa().unwrap());
        let nested = format!("2 {}Inf(0){}", "(Inf(0) | Fin(1) & ".repeat(5000), ")".repeat(5000));
        let refusal = HoaRepresentation::try_from(&parse(&over_a(&nested, "State: 0"))).err().unwrap();
        assert_eq!(refusal.kind(), forq::ErrorKind::TooLarge);
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(work).unwrap().join().unwrap();
}
