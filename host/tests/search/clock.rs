//! Time management, against a simulated referee who sees lag and never tells the time.

use std::time::Duration;

use pleach::{Clock, TimeControl, random_below};
use pleach_oracles::rng;

const LAG: Duration = Duration::from_millis(50);

fn seconds(count: f64) -> Duration {
    Duration::from_secs_f64(count)
}

/// Whether moves that took these times stay within `control`.
fn within(control: TimeControl, times: &[f64]) -> bool {
    let (main, gain, period, quota) = match control {
        TimeControl::SuddenDeath { main } => (main, Duration::ZERO, Duration::ZERO, 1),
        TimeControl::Fischer { main, increment } => (main, increment, Duration::ZERO, 1),
        TimeControl::Canadian { main, period, moves } => (main, Duration::ZERO, period, moves),
        // Stricter than the rules: no period may be lost.
        TimeControl::ByoYomi { main, period, .. } => (main, Duration::ZERO, period, 1),
        _ => unreachable!(),
    };
    let (mut main, mut in_period) = (main.as_secs_f64(), Vec::new());
    times.iter().all(|time| {
        if *time <= main {
            main += gain.as_secs_f64() - time;
            return true;
        }
        in_period.push(time - std::mem::take(&mut main));
        let holds = in_period.iter().sum::<f64>() <= period.as_secs_f64();
        if in_period.len() == quota as usize {
            in_period.clear();
        }
        holds
    })
}

/// The times of a game of `length` moves, in which the player expected 100 and always at least 20 more.
fn game(control: TimeControl, length: u32, mut lag: impl FnMut() -> Duration) -> Vec<f64> {
    let mut clock = Clock::new(control, LAG);
    let think = |made| {
        let time = clock.allowance(100u32.saturating_sub(made).max(20)).time;
        clock.spend(time);
        (time + lag()).as_secs_f64()
    };
    (0..length).map(think).collect()
}

fn controls() -> Vec<TimeControl> {
    let mut all = Vec::new();
    for main in [30.0, 300.0, 7200.0].map(seconds) {
        all.push(TimeControl::SuddenDeath { main });
        all.extend(
            [0.0, 0.02, 2.0, 500.0]
                .map(|gain| TimeControl::Fischer { main, increment: seconds(gain) }),
        );
    }
    for main in [0.0, 0.3, 1.0, 30.0, 600.0].map(seconds) {
        for period in [3.0, 30.0].map(seconds) {
            all.extend([1, 5, 25].map(|moves| TimeControl::Canadian { main, period, moves }));
            all.extend([1, 5].map(|periods| TimeControl::ByoYomi { main, period, periods }));
        }
    }
    all
}

#[test]
fn with_lag_and_no_word_from_the_referee_the_time_never_runs_out() {
    let random = &mut rng(1);
    for control in controls() {
        assert!(within(control, &game(control, 170, || LAG)), "{control:?}");
        assert!(within(control, &game(control, 170, || Duration::ZERO)), "{control:?}");
        for _ in 0..20 {
            let times = game(control, 170, || LAG * random_below(101, random) / 100);
            assert!(within(control, &times), "{control:?}");
        }
    }
    let control = TimeControl::SuddenDeath { main: seconds(30.0) };
    assert!(!within(control, &game(control, 170, || 4 * LAG)), "the referee misses an overrun");
}

#[test]
fn a_game_of_the_expected_length_uses_most_of_the_main_time() {
    let used: f64 =
        game(TimeControl::SuddenDeath { main: seconds(300.0) }, 100, || LAG).iter().sum();
    assert!((240.0..300.0).contains(&used), "{used}");
    let fischer = TimeControl::Fischer { main: seconds(10.0), increment: seconds(2.0) };
    assert!(game(fischer, 100, || LAG).iter().all(|&time| time > 1.9));
}

#[test]
fn a_move_in_overtime_uses_most_of_its_period_and_never_all() {
    for period in [0.5, 1.0, 30.0, 600.0] {
        for (main, length) in [(0.0, 1), (period, 1), (0.0, 25)] {
            let (main, whole) = (seconds(main), seconds(period) * length);
            let control = match length {
                1 => TimeControl::ByoYomi { main, period: whole, periods: 3 },
                moves => TimeControl::Canadian { main, period: whole, moves },
            };
            for time in game(control, 60, || Duration::ZERO) {
                assert!(time > 0.8 * period && time < period, "{control:?}: {time}");
            }
            assert_eq!(Clock::new(control, LAG).allowance(50).carries_over, length > 1);
        }
    }
}

#[test]
fn the_referee_corrects_the_clock() {
    let control = TimeControl::Canadian { main: seconds(600.0), period: seconds(20.0), moves: 10 };
    let mut clock = Clock::new(control, Duration::ZERO);
    assert_eq!(clock.allowance(50).time, seconds(12.0));
    clock.set_overtime(seconds(7.0), 2);
    assert_eq!(clock.allowance(50).time, seconds(3.0));
    clock.set_main_time(seconds(200.0));
    assert_eq!(clock.allowance(50).time, seconds(4.0));

    let control = TimeControl::ByoYomi { main: seconds(600.0), period: seconds(20.0), periods: 5 };
    let mut clock = Clock::new(control, Duration::ZERO);
    clock.set_overtime(seconds(20.0), 5);
    assert_eq!(clock.allowance(50).time, seconds(19.0));
}
