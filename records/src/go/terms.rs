//! The terms of a game in SGF: its rules, its handicap and its komi.

use pleach_games::Colour;
use pleach_games::go::{Error, Go, Rules};

use super::komi;
use crate::sgf::{MainLine, Property};
use crate::{Problem, Replay};

/// Our own property for the prisoners of a set-up, Black's and then White's, which SGF has none for.
pub const PRISONERS: &str = "XP";

pub fn set(board: &mut Go, line: &MainLine<'_>, replay: &mut Replay) -> Result<(), Problem> {
    replay.is_ours = line.is_by("pleach:");
    for names in [&["KM", "KO"][..], &["RU"], &["HA"], &["SZ"]] {
        let mut given =
            names.iter().flat_map(|&name| line.0.iter().filter(move |other| other.name == name));
        let first = given.find(|property| !property.value.is_empty());
        let is_other = |other: &&Property<'_>| {
            first.is_some_and(|first| !["", first.value].contains(&other.value))
        };
        given
            .filter(is_other)
            .for_each(|other| other.note(replay, "skipped, since another differs"));
    }
    if let Some(property) = line.get("RU") {
        set_rules(board, property, replay);
    }
    let handicap = line.get("HA").map(|property| (property, handicap(property, replay)));
    if let Some((property, stones @ 2..)) = handicap {
        set_handicap(board, stones, property, line, replay)?;
    }
    if let Some(property) = line.get(PRISONERS).filter(|_| replay.is_ours) {
        let counts = property.value.split_once(':');
        let counts = counts.and_then(|(black, white)| black.parse().ok().zip(white.parse().ok()));
        let (black, white) = counts.ok_or_else(|| property.problem("prisoners are as in 3:0"))?;
        board.set_prisoners(Colour::Black, black);
        board.set_prisoners(Colour::White, white);
    }
    let has = |name| line.get(name).is_some();
    let is_even = match handicap {
        Some((_, stones)) => stones == 0,
        None => !has("AB") || has("AW") || line.first_tag() != Some("W"),
    };
    let komi = komi_of(line, board.rules(), is_even, replay)?;
    board.set_komi(komi).map_err(Problem::new)
}

fn set_rules(board: &mut Go, property: &Property<'_>, replay: &mut Replay) {
    let named = property.value.parse().ok();
    let rules = named.or_else(|| nearest_rules(&property.value.to_lowercase()));
    replay.has_rules = rules.is_some();
    board.set_rules(rules.unwrap_or_default());
    match (named, rules) {
        (Some(_), _) => (),
        (_, Some(rules)) => property.note(replay, format!("taken for {rules} rules")),
        (_, None) => property.note(replay, "these rules are not known, and are left aside"),
    }
}

/// For a text in lower case: rules that are named among other words or in another language, or the
/// nearest to Ing's or to those that KataGo spells out.
fn nearest_rules(text: &str) -> Option<Rules> {
    let has = |parts: &[&str]| parts.iter().any(|part| text.contains(part));
    let words = || text.split(|c: char| !c.is_alphabetic());
    Some(match () {
        () if has(&["scoreterritory", "日", "韩", "韓", "한국", "일본"]) => Rules::Japanese,
        () if has(&["sui1"]) && has(&["kopositional"]) => Rules::TrompTaylor,
        () if has(&["sui1", "zealand", "应氏", "應氏"]) => Rules::NewZealand,
        () if words().any(|word| ["goe", "ing"].contains(&word)) => Rules::NewZealand,
        () if has(&["whbn-1"]) => Rules::Aga,
        () if has(&["scorearea", "中", "중국"]) => Rules::Chinese,
        () if has(&["tromp"]) => Rules::TrompTaylor,
        () => words().filter(|word| word.len() > 2).find_map(|word| word.parse().ok())?,
    })
}

fn handicap(property: &Property<'_>, replay: &mut Replay) -> u16 {
    property.value.parse().unwrap_or_else(|_| {
        // These say that Black just moves first, and so with no komi.
        let moves_first =
            ["先", "定先", "让先", "讓先", "先相先", "정선"].contains(&property.value);
        let stones = komi::number_in(property.value).map_or(u16::from(moves_first), |n| n as u16);
        let meaning = match stones {
            0 => "an even game".into(),
            1 => "no stones and no komi".into(),
            _ => format!("{stones} stones"),
        };
        property.note(replay, format!("taken for {meaning}"));
        stones
    })
}

/// The stones are usually given, by `AB` or as Black's first moves. If not, they are the fixed ones.
fn set_handicap(
    board: &mut Go,
    stones: u16,
    property: &Property<'_>,
    line: &MainLine<'_>,
    replay: &mut Replay,
) -> Result<(), Problem> {
    if usize::from(stones) >= board.size().pow(2) {
        return Err(property.problem("the board has no room for so many stones"));
    }
    board.set_handicap(stones);
    board.set_to_move(Colour::White);
    let before_white = line.0.iter().take_while(|property| property.name != "W");
    let given = before_white.filter(|property| matches!(property.name, "AB" | "B"));
    // A rectangle may hold them all. Our own records may start later, when some are gone.
    let given: usize =
        given.map(|property| if property.value.contains(':') { stones.into() } else { 1 }).sum();
    if replay.is_ours || given >= stones.into() {
        return Ok(());
    } else if given > 0 {
        property.note(replay, format!("it is counted so, though Black starts with {given}"));
    } else {
        board.place_handicap(stones.into()).map_err(|error| property.problem(error))?;
        property.note(replay, "the stones are not given, and are put on the star points");
    }
    Ok(())
}

fn komi_of(
    line: &MainLine<'_>,
    rules: Rules,
    is_even: bool,
    replay: &mut Replay,
) -> Result<f32, Problem> {
    let usual = komi::usual(rules, is_even);
    // Servers in Korea and Japan write the komi under KO, which SGF has for a move that breaks a ko.
    let Some(property) = line.get("KM").or_else(|| line.get("KO")) else {
        replay.note_on_all(format!("it gives no komi, so {usual} is assumed"));
        return Ok(usual);
    };
    let plain = property.value.replace(',', ".").parse().ok().filter(|komi: &f32| komi.is_finite());
    let from_fox = line.is_by("foxwq");
    let komi = match plain {
        Some(written) if replay.is_ours => written,
        Some(0.0) if from_fox && is_even => usual,
        Some(written) => komi::in_points(written, from_fox),
        None => match komi::in_words(property.value) {
            Some(komi) => komi,
            None if property.name == "KO" => usual,
            None => return Err(property.problem(Error::Komi)),
        },
    };
    if plain != Some(komi) || property.name == "KO" {
        property.note(replay, format!("taken for a komi of {komi}"));
    }
    Ok(komi)
}
