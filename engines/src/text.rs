//! Words that go into commands, answers and messages.

use pleach_games::Colour;

/// Someone else's text, with its control characters spelt out, so that a terminal obeys none.
pub fn tame(text: &str) -> String {
    let spell = |c: char| if c.is_control() { c.escape_default().collect() } else { c.to_string() };
    text.chars().map(spell).collect()
}

/// As GTP and JSON have it.
pub fn colour_name(colour: Colour) -> &'static str {
    if colour == Colour::Black { "black" } else { "white" }
}
