//! Unrolling the loops of our own WGSL, which has no way to ask for that.
//!
//! A GPU keeps an array in registers only if every index into it is a constant. Whether a driver unrolls a loop is its own
//! affair, and naga gives each loop a second counter that may keep it from doing so.

/// `source` with these `constants`, and with a copy of the body for each turn of every loop that begins
///
/// ```wgsl
/// for (var name = 0u; name < BOUND; name++) {
/// ```
///
/// where the bound is one of the constants, or a number. The loop ends at the next line that is indented as little.
pub(crate) fn unrolled(source: &str, constants: &[(&str, usize)]) -> String {
    let mut text = String::new();
    copy(&source.lines().collect::<Vec<_>>(), constants, &mut text);
    text.extend(constants.iter().map(|(name, value)| format!("const {name} = {value}u;\n")));
    text
}

fn copy(mut lines: &[&str], constants: &[(&str, usize)], text: &mut String) {
    let indent = |line: &str| line.find(|letter| letter != ' ').unwrap_or(usize::MAX);
    while let Some(&line) = lines.split_off_first() {
        let Some((name, turns)) = counted_loop(line.trim(), constants) else {
            text.extend([line, "\n"]);
            continue;
        };
        let length = lines.iter().take_while(|inner| indent(inner) > indent(line)).count();
        let body = lines.split_off(..=length).expect("the loop has an end");
        for turn in 0..turns {
            *text += &format!("{{ const {name} = {turn}u;\n");
            copy(body, constants, text);
        }
    }
}

/// The name of the counter, and the turns.
fn counted_loop<'l>(line: &'l str, constants: &[(&str, usize)]) -> Option<(&'l str, usize)> {
    let (name, rest) = line.strip_prefix("for (var ")?.split_once(" = 0u; ")?;
    let bound =
        rest.strip_prefix(&format!("{name} < "))?.strip_suffix(&format!("; {name}++) {{"))?;
    let named = constants.iter().find(|(name, _)| *name == bound).map(|&(_, value)| value);
    Some((name, named.or_else(|| bound.strip_suffix('u')?.parse().ok())?))
}

#[test]
fn only_loops_with_a_known_bound_are_unrolled() {
    let source = "for (var i = 0u; i < N; i++) {
  for (var j = 0u; j < 1u; j++) {
    a();
  }

  for (var k = 0u; k < n; k++) {
  }
}
b();";
    let turn = |i| {
        format!(
            "{{ const i = {i}u;\n{{ const j = 0u;\n    a();\n  }}\n\n  for (var k = 0u; k < n; k++) {{\n  }}\n}}\n"
        )
    };
    assert_eq!(unrolled(source, &[("N", 2)]), turn(0) + &turn(1) + "b();\nconst N = 2u;\n");
}
