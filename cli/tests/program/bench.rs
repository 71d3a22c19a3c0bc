//! `pleach bench`, with budgets so small that its timings mean nothing.

use std::fs;

use serde_json::Value;

use crate::{folder, json, json_of, pleach, text};

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

/// The values of one series of one finding.
fn values(result: &Value, finding: usize, series: usize) -> Vec<f64> {
    let points = list(&result["findings"][finding]["series"][series]["points"]);
    points.iter().map(|point| point["value"].as_f64().unwrap()).collect()
}

#[test]
#[ignore = "long: verification/run long"]
fn every_experiment_fills_its_tables_and_draws_them() {
    let report = folder("reports").join("report.html");
    let two_cores = json("devices")["cores"] != 1;
    for (arguments, shapes) in [
        ("--playouts 300", &[(1, 13), (1, 13)][..]),
        ("speed --game othello --playouts 99 --scheduler root", &[(1, 3), (1, 3)]),
        ("scaling --game go --size 5 --playouts 99 --threads 3", &[(5, 3), (4, 3), (5, 3)]),
        ("grain --playouts 500 --scheduler task-split", &[(1, 13)]),
        (
            "locks --size 5 --playouts 500 --scheduler task-fifo",
            &[(3, 8), (1, 3), (3, 8), (3, 8), (3, 8)],
        ),
        ("tokens --game samegame --size 5 --seed 1 --playouts 99 --threads 2", &[(1, 7)]),
        ("cluster --size 3 --playouts 30 --memory 1M", &[(3, 6), (1, 5), (1, 6)]),
        (
            "exchange --size 2 --playouts 2 --policy uct --playout light --memory 64M",
            &[(3, 10), (2, 10)],
        ),
        ("depth --playouts 500", &[(3, 6)]),
        ("effect --size 4 --playouts 99", &[(2, 6)]),
        ("strength --size 4 --time 1ms --threads 4", &[(2, 2), (1, 11)]),
        ("root --game samegame --size 4 --seed 1 --playouts 99", &[(2, 3), (4, 3)]),
        ("puzzle --playouts 20", &[(1, 12), (1, 3), (3, 4), (3, 4)]),
        ("machine --memory 8M --threads 2", &[(1, 2), (1, 2), (1, 3)]),
        ("grid --size 3", &[(2, 4)]),
        (
            "rocki --playouts 16 --memory 8M",
            &[(3, 6), (3, 6), (2, 3), (5, 6), (6, 5), (2, 5), (2, 5), (1, 2)],
        ),
        ("repetition --size 3", &[(3, 8)]),
        ("feed --game othello --playouts 500k", &[(1, 5)]),
        ("traffic --playouts 5000", &[(2, 6), (3, 6)]),
    ] {
        if !two_cores && ["machine", "traffic"].iter().any(|name| arguments.starts_with(name)) {
            continue;
        }
        let result = json_of(
            pleach(&format!("bench {arguments} --repeats 2 --games 2 --report")).arg(&report),
        );
        let findings = list(&result["findings"]);
        assert_eq!(findings.len(), shapes.len(), "{arguments}");
        for (finding, &(series, points)) in findings.iter().zip(shapes) {
            let lengths: Vec<_> = list(&finding["series"])
                .iter()
                .map(|series| list(&series["points"]).len())
                .collect();
            assert_eq!(lengths, vec![points; series], "{arguments}");
            for point in list(&finding["series"]).iter().flat_map(|series| list(&series["points"]))
            {
                assert!(
                    ["low", "value", "high"].map(|name| point[name].as_f64().unwrap()).is_sorted()
                );
            }
        }
        let page = fs::read_to_string(&report).unwrap().replace("http://www.w3.org/2000/svg", "");
        assert_eq!(page.matches("<svg").count(), shapes.len());
        assert!(
            !["http", "<script", "src=", "href=", "NaN"].iter().any(|word| page.contains(word))
        );
    }
}

#[test]
#[ignore = "long: verification/run long"]
fn less_exploration_digs_deeper_and_more_trees_play_better() {
    let depths = values(&json("bench depth --playouts 20k --repeats 1 --seed 1"), 0, 0);
    assert!(depths[0] > 2.0 * depths[5], "{depths:?}");
    let scores =
        values(&json("bench root --size 5 --playouts 200 --games 30 --seed 1 --memory 1M"), 0, 0);
    assert!(scores[2] > 70.0, "{scores:?}");
}

#[test]
fn the_users_text_stays_text_on_the_page() {
    let report = folder("escaped").join("<img onerror=x>&.html");
    json_of(pleach("bench tokens --playouts 9 --repeats 1 --report").arg(&report));
    let page = fs::read_to_string(report).unwrap();
    assert!(page.contains("&lt;img onerror=x&gt;&amp;") && !page.contains("<img"));
    assert!(text("bench --playouts 9 --repeats 1").contains("  coarse-lock "));
}

#[test]
fn a_failure_keeps_what_was_measured_before_it() {
    let output = pleach("bench root --memory 20k --playouts 32 --games 2 --json").output().unwrap();
    assert!(
        output.status.code() == Some(2)
            && String::from_utf8_lossy(&output.stderr).contains("give at least")
    );
    assert_eq!(values(&serde_json::from_slice(&output.stdout).unwrap(), 0, 0).len(), 2);
    assert!(text("bench tokens --game go --playouts 9 --repeats 1").contains("Go 9x9"));
}

#[test]
fn repeats_are_counted_as_the_rules_say() {
    // Hex 2x2 has 4 * 3 * 2 orders of three moves. Six of them win, and the others have a fourth.
    let shares = values(&json("bench repetition --size 2 --repeats 1"), 0, 2);
    assert!((shares[7] - (100.0 - 100.0 * 24.0 / 14_336.0)).abs() < 1e-9, "{shares:?}");
}
