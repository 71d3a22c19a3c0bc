//! The many ways in which people write a komi.

use pleach_games::go::Rules;

/// The komi of a record that gives none.
pub fn usual(rules: Rules, is_even: bool) -> f32 {
    match rules {
        _ if !is_even => 0.5,
        Rules::Japanese => 6.5,
        _ => 7.5,
    }
}

/// The points that a bare number stands for. China counts in stones, of two points each, and Fox writes
/// hundredths: of points, as in 650, or of stones, as in 375.
pub fn in_points(written: f32, from_fox: bool) -> f32 {
    let least = if from_fox { 50.0 } else { 200.0 };
    match written.abs() {
        2.75 | 3.25 | 3.75 => 2.0 * written,
        size if size < least || size % 25.0 != 0.0 => written,
        200.0..500.0 => written / 50.0,
        _ => written / 100.0,
    }
}

/// The points of a komi such as `6.5 points`, `黒6目半`, `6집반` or `黑贴3又3/4子`.
pub fn in_words(text: &str) -> Option<f32> {
    let text = text.to_lowercase();
    let has = |words: &[&str]| words.iter().any(|word| text.contains(word));
    // What is left once the fraction is out holds the whole number.
    let fractions =
        [("3/4", 0.75), ("1/2", 0.5), ("1/4", 0.25), ("四分之三", 0.75), ("四分之一", 0.25)];
    let marks = [("半", 0.5), ("반", 0.5), ("half", 0.5), ("½", 0.5), ("¾", 0.75), ("¼", 0.25)];
    let fraction = fractions.into_iter().chain(marks).find(|(mark, _)| text.contains(mark));
    let rest = fraction.map_or(text.clone(), |(mark, _)| text.replacen(mark, " ", 1));
    let number = match (number_in(&rest), fraction) {
        (Some(whole), _) => whole + fraction.map_or(0.0, |(_, part)| part),
        (None, Some((_, part))) if !rest.contains(char::is_numeric) => part,
        _ => {
            return ["none", "no", "なし", "無し", "无", "無", "없음"]
                .contains(&&*text)
                .then_some(0.0);
        }
    };
    let unit = if has(&["子"]) { 2.0 } else { 1.0 };
    let is_reversed = has(&["逆", "倒", "역", "reverse", "minus"])
        || text
            .split(char::is_numeric)
            .next()
            .is_some_and(|before| before.contains(['-', '−', '－']))
        || text.starts_with('白');
    Some(if is_reversed { -unit * number } else { unit * number })
}

/// The one number in `text`, in digits or in Chinese numerals; `None` if there is none, or several.
pub fn number_in(text: &str) -> Option<f32> {
    let plain = text.chars().map(|c| {
        let lists = ["０１２３４５６７８９", "〇一二三四五六七八九", "零壹两叁肆伍陆柒捌玖"];
        match lists.iter().find_map(|digits| digits.chars().position(|digit| digit == c)) {
            Some(digit) => char::from(b'0' + digit as u8),
            None if ",．".contains(c) => '.',
            None => c,
        }
    });
    let plain: String = plain.collect();
    let numbers = plain.split(|c: char| !c.is_ascii_digit() && !".十".contains(c));
    let mut numbers = numbers.map(|run| run.trim_end_matches('.')).filter(|run| !run.is_empty());
    let only = numbers.next().filter(|_| numbers.next().is_none())?;
    let or =
        |digits: &str, absent| if digits.is_empty() { Some(absent) } else { digits.parse().ok() };
    let number = match only.split_once('十') {
        Some((tens, ones)) => 10.0 * or(tens, 1.0)? + or(ones, 0.0)?,
        None => only.parse().ok()?,
    };
    Some(number).filter(|number| *number < 1000.0)
}
