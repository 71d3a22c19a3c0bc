//! The solver's look ahead. `verification/run problems` tries it on chess, and a fuzz target holds its proofs to exact values.

use pleach::{Builder, Game, Limits, Proof, Puct, Search, Settings, StopHandle, StopReason, Turn};

use super::{each_scheduler, playouts};

/// Player 0 has 20 moves each turn, and wins by making move 7 so many times from the start. Meanwhile player 1 has so many `replies`. After any other move the
/// game goes on for ever. The first `lead_in` moves are forced, and count for nothing.
#[derive(Clone)]
struct Combination {
    lead_in: u8,
    needed: u8,
    replies: u8,
    mover: u8,
    has_strayed: bool,
    /// It is stopped by any winning move.
    stop: StopHandle,
}

fn combination(lead_in: u8, needed: u8, replies: u8) -> Combination {
    Combination {
        lead_in,
        needed,
        replies,
        mover: lead_in % 2,
        has_strayed: false,
        stop: StopHandle::new(),
    }
}

impl Game for Combination {
    type Move = u8;
    type Rewards = [f32; 2];

    fn turn(&self) -> Turn {
        if self.needed == 0 { Turn::Over } else { Turn::Player(self.mover) }
    }
    fn legal_moves(&self, each: impl FnMut(u8)) {
        let moves = if self.mover == 1 && !self.has_strayed { self.replies } else { 20 };
        (0..if self.lead_in > 0 { 1 } else { moves }).for_each(each);
    }
    fn play(&mut self, mv: u8) {
        if self.lead_in > 0 {
            self.lead_in -= 1;
        } else if self.mover == 0 {
            self.has_strayed |= mv != 7;
            self.needed -= u8::from(!self.has_strayed);
        }
        self.mover = 1 - self.mover;
    }
    fn rewards(&self) -> [f32; 2] {
        self.stop.stop();
        [1.0, 0.0]
    }
}

/// The winning line looks lost.
fn gloomy(position: &Combination) -> [f32; 2] {
    if position.has_strayed { [0.9, 0.1] } else { [0.0, 1.0] }
}

type Gloomy = pleach::Estimate<fn(&Combination) -> [f32; 2]>;

fn builder(game: Combination) -> Builder<Combination, pleach::Uct, Gloomy> {
    Search::builder(game).estimate(gloomy as _).settings(Settings::default().solver(true))
}

#[test]
fn forced_replies_are_followed_when_a_node_gets_its_children() {
    for (lead_in, most_playouts) in [(0, 1), (1, 9), (2, 17)] {
        let mut search = builder(combination(lead_in, 3, 1)).threads(1).build().unwrap();
        let report = search.run(playouts(1000)).unwrap();
        assert_eq!(report.moves[0].weight, 1.0);
        let proof = if lead_in == 1 { Proof::Loss } else { Proof::Win };
        assert_eq!((report.proof, report.playouts), (Some(proof), most_playouts));
        assert_eq!(
            (report.main_line.last(), report.stopped_by),
            (Some(&7), Some(StopReason::Solved))
        );
    }
}

#[test]
fn a_quiet_win_is_found_under_every_scheduler_and_only_by_looking_ahead() {
    for (scheduler, builder) in each_scheduler!(builder(combination(0, 3, 6))) {
        let report = builder.clone().build().unwrap().run(playouts(300_000)).unwrap();
        assert_eq!((report.best_move(), report.proof), (Some(7), Some(Proof::Win)), "{scheduler}");
        assert_eq!(
            builder.lookahead(false).build().unwrap().run(playouts(30_000)).unwrap().proof,
            None
        );
    }
}

#[test]
fn a_search_in_batches_looks_ahead_too() {
    let search =
        builder(combination(2, 3, 1)).policy(Puct::default()).build_with_batches(4, |requests| {
            requests.iter().for_each(|request| {
                request.answer(gloomy(request.position()), |mv| f32::from(mv != 7))
            });
            Ok(())
        });
    assert_eq!(search.unwrap().run(playouts(10)).unwrap().proof, Some(Proof::Win));
}

#[test]
fn a_long_look_heeds_a_stop() {
    // After the first win that it sees, the proof needs thousands more positions.
    let game = combination(0, 3, 20);
    let limits = Limits::new().stop_handle(game.stop.clone());
    let mut search = builder(game).threads(1).build().unwrap();
    search.tree_mut().add_playouts(&[0], 1 << 20, [0.9, 0.1]).unwrap();
    let report = search.run(limits).unwrap();
    assert_eq!((report.proof, report.stopped_by), (None, Some(StopReason::Interrupt)));
    assert!(report.playouts <= 64);
}
