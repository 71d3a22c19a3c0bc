//! Searches the problems of the examples, and a tour, and holds each to a known answer. `verification/run problems` runs it.
//!
//! Give the names of some checks to run only those.

#[expect(dead_code, reason = "only the problem is wanted")]
#[path = "../../../host/examples/car.rs"]
mod car;
mod cards;
#[expect(dead_code, reason = "only the problem is wanted")]
#[path = "../../../host/examples/chess.rs"]
mod chess;
mod mates;
mod parking;
mod tour;
#[expect(dead_code, reason = "only the problem is wanted")]
#[path = "../../../host/examples/whist.rs"]
mod whist;

const CHECKS: [(&str, fn()); 4] = [
    ("chess", mates::check),
    ("cards", cards::check),
    ("car", parking::check),
    ("tour", tour::check),
];

fn main() {
    let wanted = Vec::from_iter(std::env::args().skip(1));
    for name in &wanted {
        assert!(CHECKS.iter().any(|check| check.0 == name), "there is no check of {name}");
    }
    for (name, check) in CHECKS {
        if wanted.is_empty() || wanted.iter().any(|own| own == name) {
            check();
        }
    }
}
