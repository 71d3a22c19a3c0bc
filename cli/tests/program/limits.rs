//! The program under `ulimit`, and what it says on standard error of the files that it reads.

use std::fs;
use std::process::{Command, Output};

use crate::{folder, pleach, succeeded};

fn under(limit: &str, command: &Command) -> Output {
    let mut shell = Command::new("sh");
    shell.args(["-c", &format!("ulimit {limit} && exec \"$@\""), "sh"]);
    shell.arg(command.get_program()).args(command.get_args()).output().unwrap()
}

#[test]
fn the_default_cap_fits_the_limit() {
    for limit in ["-v 500000", "-d 200000"] {
        assert!(
            succeeded(under(limit, &pleach("search hex --playouts 1000 --threads 2")))
                .contains("1,000 playouts")
        );
        let sides = "--first --playouts_10_--threads_1 --second --playouts_10_--threads_1";
        assert!(
            succeeded(under(limit, &pleach(&format!("match hex --games 4 {sides}"))))
                .contains("4 games")
        );
    }
    let refused = under("-v 500000", &pleach("search hex --memory 1G"));
    assert!(
        refused.status.code() == Some(2)
            && String::from_utf8_lossy(&refused.stderr).contains("too much")
    );
}

#[test]
#[ignore = "long: verification/run long"]
fn a_huge_file_is_read_or_refused_in_one_line() {
    let file = folder("huge").join("record");
    for (game, start, part, end, status) in [
        ("othello", "", "f5d6c3d3c4f4f6f3e6e7\n", "", 0),
        ("othello", "", "f5d6c3d3c4f4f6f3e6e7\r\n", "", 0),
        ("othello", "f5\n", "a1\n", "", 2),
        ("othello", "[Event \"a\"]\nf5", "\n*", "", 0),
        ("othello", "", "XO", "", 2),
        ("samegame", "", "1\n", "", 2),
        ("samegame", "", "1", "", 2),
        ("go", "(;KM[1]PB[", "é", "];B[aa])", 0),
        ("go", "\\GS\n", "SKI 0 2\n", "\\GE", 2),
    ] {
        fs::write(&file, [start, &part.repeat((16 << 20) / part.len()), end].concat()).unwrap();
        let output = under("-v 85000", pleach(&format!("show {game} --position")).arg(&file));
        let errors = String::from_utf8_lossy(&output.stderr);
        assert_eq!(output.status.code(), Some(status), "{part}: {errors}");
        assert!(errors.lines().count() <= 1, "{errors}");
    }
    fs::remove_file(file).unwrap();
}

#[test]
fn guesses_are_one_line_on_standard_error() {
    let mut command = pleach("show go --json --position open-bracket.sgf");
    let output = command
        .current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../records/tests/faults"))
        .output()
        .unwrap();
    let expected = "note: open-bracket.sgf: line 1, column 32: 'W[dd]' is taken for part of the text before it; \
                    it gives no komi, so 7.5 is assumed\n";
    assert_eq!(
        (output.status.code(), &*String::from_utf8_lossy(&output.stderr)),
        (Some(0), expected)
    );
    assert_eq!(
        serde_json::from_slice::<serde_json::Value>(&output.stdout).unwrap()["moves_played"],
        2
    );
}
