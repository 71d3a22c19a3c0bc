//! Each game's command, on a few games.

use std::fs;
use std::path::Path;
use std::process::Command;

/// The weights that a command writes in a `folder`, or its message.
fn train(folder: &Path, arguments: &str) -> Result<Vec<u8>, String> {
    let mut command = Command::new(env!("CARGO_BIN_EXE_pleach-training"));
    command.args(arguments.split(' ')).args(["--output", "out.bin", "--scale", "0.0004"]);
    let output = command.current_dir(folder).output().unwrap();
    if output.status.success() {
        Ok(fs::read(folder.join("out.bin")).unwrap())
    } else {
        Err(String::from_utf8(output.stderr).unwrap())
    }
}

/// Checks that the seed alone decides the weights, and that they have the header and the length of those that are built in.
fn assert_repeats(folder: &Path, game: &str, flags: &str) {
    let [one, two, other] = ["--threads 1", "--threads 2", "--seed 2"]
        .map(|flag| train(folder, &format!("{game}{flags} {flag}")).unwrap());
    assert!(one == two && one != other, "{game}");
    let weights = Path::new(env!("CARGO_MANIFEST_DIR")).join("../games/weights");
    let built_in = fs::read(weights.join(game).with_extension("bin")).unwrap();
    assert_eq!((&one[..8], one.len()), (&built_in[..8], built_in.len()), "{game}");
}

#[test]
#[ignore = "long: verification/run long"]
fn a_seed_gives_the_same_weights_on_any_threads() {
    let folder = tempfile::tempdir().unwrap();
    assert_repeats(folder.path(), "hex", "");
    assert_repeats(folder.path(), "othello", "");
}

/// Stands in for KataGo, and likes all moves alike. The size of the board ends its second argument.
#[cfg(unix)]
const TEACHER: &str = r#"
size=${2##*=}
policy=$(yes 0.01 | head -n $((size * size + 1)) | paste -s -d , -)
while read -r _; do echo "{\"policy\": [$policy]}"; done
"#;

#[cfg(unix)]
#[test]
#[ignore = "long: verification/run long"]
fn gos_labels_are_kept_whole_and_a_damaged_file_of_them_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let (folder, labels) = (folder.path(), folder.path().join("labels"));
    // With `sh` for the program, its first argument names the script.
    fs::write(folder.join("analysis"), TEACHER).unwrap();
    assert_repeats(folder, "go", " --network none --katago sh");
    let with =
        |katago| train(folder, &format!("go --network none --labels labels --katago {katago}"));
    assert!(with("./absent").unwrap_err().contains("cannot start ./absent"));
    assert!(train(folder, "go --labels labels").unwrap_err().contains("give --network"));
    assert!(with("sh").unwrap() == train(folder, "go --labels labels").unwrap());
    let whole = fs::read(&labels).unwrap();
    let mut flipped = whole.clone();
    flipped[whole.len() / 2] ^= 1;
    for (bytes, message) in [
        (&[0][..], "no file that --labels wrote"),
        (b"pleach labels 1\n\0\x8d\xef\x02\xd2", "no labelled position"),
        (&whole[..whole.len() - 1], "cut short"),
        (&[&whole[..], b"\n"].concat(), "damaged"),
        (&flipped, "damaged"),
    ] {
        fs::write(&labels, bytes).unwrap();
        assert!(with("sh").unwrap_err().contains(message), "{message}");
        assert_eq!(fs::read(&labels).unwrap(), bytes);
    }
}
