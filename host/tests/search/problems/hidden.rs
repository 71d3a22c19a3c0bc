//! Hidden information, in Kuhn poker and in games that each show one thing.

use pleach::{
    AnyGame, AnySearch, Hidden, Normalised, Puct, RewardRange, Rng, Sem, Settings, Turn, Uct,
    random_below,
};

use super::{assert_refused, each_scheduler, playouts};

/// Each of two players has one of three cards. A move is true to bet or call, and false to check or fold.
#[derive(Clone, Debug)]
struct Kuhn {
    cards: [u8; 2],
    bets: Vec<bool>,
}

impl AnyGame for Kuhn {
    type Move = bool;
    type Rewards = [f32; 2];

    fn turn(&self) -> Turn {
        match self.bets[..] {
            [] | [false, true] => Turn::Player(0),
            [_] => Turn::Player(1),
            _ => Turn::Over,
        }
    }
    fn legal_moves(&self, each: impl FnMut(bool)) {
        [false, true].into_iter().for_each(each);
    }
    fn play(&mut self, bet: bool) {
        self.bets.push(bet);
    }
    fn rewards(&self) -> [f32; 2] {
        let shown = if self.cards[0] > self.cards[1] { 1.0 } else { -1.0 };
        let first = match self.bets[..] {
            [false, false] => shown,
            [true, false] => 1.0,
            [false, true, false] => -1.0,
            _ => 2.0 * shown,
        };
        [first, -first]
    }
    fn reward_range(&self) -> RewardRange {
        RewardRange::new(-2.0, 2.0)
    }
    /// They look at both cards, as they may in a guess.
    fn priors(&self) -> impl FnMut(&bool) -> f32 {
        |&bets| 1.0 + f32::from(bets == (self.cards[0] > self.cards[1]))
    }
}

impl Hidden for Kuhn {
    fn redraw(&mut self, player: u8, rng: &mut impl Rng) {
        let player = usize::from(player);
        self.cards[1 - player] = (self.cards[player] + 1 + random_below(2, rng) as u8) % 3;
    }
}

/// The position in which the mover has `own`, the other has `other`, and these `bets` were made.
fn kuhn(own: u8, other: u8, bets: &[bool]) -> Kuhn {
    Kuhn { cards: if bets.len() == 1 { [other, own] } else { [own, other] }, bets: bets.into() }
}

#[test]
fn kuhn_poker_never_folds_the_best_card_or_calls_with_the_worst() {
    for (own, calls) in [(0, false), (2, true)] {
        for (bets, seed) in [&[true][..], &[false, true]]
            .into_iter()
            .flat_map(|bets| (0..50).map(move |seed| (bets, seed)))
        {
            let builder =
                AnySearch::hidden(kuhn(own, 1, bets)).threads(1 + seed as usize % 2).seed(seed);
            let report =
                builder.memory(1 << 16).build().unwrap().run(playouts(10 + 20 * seed)).unwrap();
            assert_eq!((report.best_move(), &report.main_line[..]), (Some(calls), &[calls][..]));
        }
    }
}

#[test]
fn the_card_that_the_mover_cannot_see_changes_nothing() {
    for (own, bets) in
        (0..3).flat_map(|own| [&[][..], &[false], &[true], &[false, true]].map(|bets| (own, bets)))
    {
        let report = |other: u8, seed| {
            let search =
                AnySearch::hidden(kuhn(own, (own + other) % 3, bets)).threads(1).seed(seed).build();
            search.unwrap().run(playouts(500)).unwrap().moves
        };
        assert_eq!(report(1, 1), report(2, 1));
        let guided = |other: u8| {
            let builder =
                AnySearch::hidden(kuhn(own, (own + other) % 3, bets)).policy(Puct::default());
            let mut search = builder.threads(1).seed(1).build().unwrap();
            [0, 100].map(|count| search.run(playouts(count)).unwrap().moves)
        };
        assert_eq!(guided(1), guided(2));
        assert!(own != 1 || report(1, 1) != report(1, 2));
    }
}

/// Player 0 settles for 0.7 with move 0, or goes on with move 1. Chance then picks one of 40 numbers, and the player guesses whether that is odd.
#[derive(Clone)]
struct Parity {
    is_shown: bool,
    moves: Vec<u8>,
}

impl AnyGame for Parity {
    type Move = u8;
    type Rewards = [f32; 1];

    fn turn(&self) -> Turn {
        match self.moves[..] {
            [] | [1, _] => Turn::Player(0),
            [1] => Turn::Chance,
            _ => Turn::Over,
        }
    }
    fn legal_moves(&self, each: impl FnMut(u8)) {
        (0..if self.moves.len() == 1 { 40 } else { 2 }).for_each(each);
    }
    fn play(&mut self, mv: u8) {
        self.moves.push(mv);
    }
    fn rewards(&self) -> [f32; 1] {
        [if let [1, number, guess] = self.moves[..] { f32::from(number % 2 == guess) } else { 0.7 }]
    }
    fn priors(&self) -> impl FnMut(&u8) -> f32 {
        |&mv| if self.moves.is_empty() { 1.0 + 99.0 * f32::from(mv) } else { f32::from(mv == 0) }
    }
    /// So three numbers in five are odd.
    fn chance_weight(&self, number: &u8) -> f32 {
        f32::from(2 + number % 2)
    }
}

impl Hidden for Parity {
    fn redraw(&mut self, _: u8, _: &mut impl Rng) {}
    fn sees_move(&self, _: u8) -> bool {
        self.is_shown
    }
}

#[test]
fn later_moves_depend_on_what_will_be_seen_and_on_nothing_else() {
    // A blind guess is right two or three times in five.
    for (is_shown, best, worth) in [(true, 1, 0.85..1.0), (false, 0, 0.25..0.7)] {
        for (scheduler, builder) in
            each_scheduler!(AnySearch::hidden(Parity { is_shown, moves: vec![] }))
        {
            let mut search = builder.policy(Uct::new(1.5)).build().unwrap();
            let report = search.run(playouts(100_000)).unwrap();
            let going_on = report.moves.iter().find(|row| row.mv == 1).unwrap().value.unwrap();
            assert_eq!(
                (report.best_move(), report.playouts, search.check()),
                (Some(best), 100_000, Ok(())),
                "{scheduler}"
            );
            assert!(worth.contains(&going_on), "{scheduler}: {going_on}");
        }
    }
}

#[test]
fn priors_guide_it_at_the_root_and_below() {
    let builder =
        AnySearch::hidden(Parity { is_shown: true, moves: vec![] }).policy(Puct::new(100.0));
    let best = builder.threads(1).seed(1).build().unwrap().run(playouts(5000)).unwrap().moves[0];
    // It goes on, and then guesses even whatever it sees.
    assert!(
        best.mv == 1 && best.visits > 4800 && (best.value.unwrap() - 0.4).abs() < 0.05,
        "{best:?}"
    );
}

/// Player 0 has one move. Player 1 then plays a card, of which 0 is always there, and wins. It holds one of `others` too, which loses.
#[derive(Clone)]
struct Rare {
    others: u32,
    held: u32,
    moves: Vec<u32>,
}

impl AnyGame for Rare {
    type Move = u32;
    type Rewards = [f32; 2];

    fn turn(&self) -> Turn {
        if self.moves.len() < 2 { Turn::Player(self.moves.len() as u8) } else { Turn::Over }
    }
    fn legal_moves(&self, each: impl FnMut(u32)) {
        [0, self.held].into_iter().take(1 + self.moves.len()).for_each(each);
    }
    fn play(&mut self, card: u32) {
        assert!(card == 0 || card == self.held, "a card was played that was not dealt");
        self.moves.push(card);
    }
    fn rewards(&self) -> [f32; 2] {
        if self.moves[1] == 0 { [0.0, 1.0] } else { [1.0, 0.0] }
    }
}

impl Hidden for Rare {
    fn redraw(&mut self, _: u8, rng: &mut impl Rng) {
        self.held = 1 + random_below(self.others, rng);
    }
}

fn rare(others: u32) -> Rare {
    Rare { others, held: 1, moves: vec![] }
}

#[test]
fn a_move_is_explored_by_how_often_it_was_legal() {
    let builder = AnySearch::hidden(rare(100)).policy(Uct::new(1.0)).threads(1).seed(1);
    let report = builder
        .settings(Settings::default().packet(1).expand_after(0))
        .build()
        .unwrap()
        .run(playouts(40_000))
        .unwrap();
    // Each of 100 cards is legal about 400 times, so it is tried while n < ln 400, which is 6 times. By the parent's visits it would be 10.
    let tries = report.value.unwrap() * 400.0;
    assert!((5.5..6.5).contains(&tries), "{tries}");
    // The root and its move; then one family of two cards, and 99 of one, each with a spare child.
    assert_eq!((report.nodes, report.max_depth), (2 + 3 + 2 * 99, 2));
}

#[test]
fn a_small_pool_is_pruned_or_stops_growing_and_stays_true() {
    for prune in [true, false] {
        let builder =
            AnySearch::hidden(rare(300)).policy(Normalised::new(Uct::new(0.5))).threads(3);
        let mut search = builder.memory(2000).prune(prune).build().unwrap();
        let report = search.run(playouts(5000)).unwrap();
        assert_eq!(
            (report.pool_full, report.prunings > 0, report.moves[0].visits),
            (true, prune, 5000)
        );
        assert_eq!(search.check(), Ok(()));
    }
}

/// Its redraw changes the mover's own cards, in so many draws of 100.
#[derive(Clone)]
struct Forgetful(u32, Vec<u8>);

impl AnyGame for Forgetful {
    type Move = u8;
    type Rewards = [f32; 1];

    fn turn(&self) -> Turn {
        if self.1.is_empty() { Turn::Over } else { Turn::Player(0) }
    }
    fn legal_moves(&self, each: impl FnMut(u8)) {
        self.1.iter().copied().for_each(each);
    }
    fn play(&mut self, _: u8) {
        self.1.clear();
    }
    fn rewards(&self) -> [f32; 1] {
        [0.5]
    }
}

impl Hidden for Forgetful {
    fn redraw(&mut self, _: u8, rng: &mut impl Rng) {
        if random_below(100, rng) < self.0 {
            self.1 = [&[][..], &[1], &[1, 3], &[1, 2, 3]][random_below(4, rng) as usize].into();
        }
    }
}

#[test]
fn a_redraw_that_changes_the_movers_moves_is_an_error() {
    assert_refused(AnySearch::hidden(Forgetful(100, vec![1, 2])).build(), "a redraw changed");
    let mut search = AnySearch::hidden(Forgetful(1, vec![1, 2])).seed(1).build().unwrap();
    for _ in 0..20 {
        assert_refused(search.run(playouts(100_000)), "a redraw changed");
        assert_eq!(search.check(), Ok(()));
    }
    let twice = AnySearch::hidden(Forgetful(0, vec![1, 1])).build();
    assert_refused(twice.unwrap().run(playouts(1)), "two legal moves of a position are equal");
}

#[test]
fn what_cannot_work_is_refused_and_the_tree_is_not_kept() {
    let builder = || AnySearch::hidden(kuhn(1, 0, &[]));
    assert_refused(builder().settings(Settings::default().solver(true)).build(), "solver");
    assert_refused(builder().policy(pleach::Rave::default()).build(), "use Uct");
    assert_refused(builder().policy(Sem::default()).build(), "use Uct");
    assert_refused(builder().policy(pleach::Gumbel::default()).build(), "use Uct");
    assert_refused(
        AnySearch::hidden(Parity { is_shown: true, moves: vec![1] }).build(),
        "chance is to move",
    );

    let mut search = builder().build().unwrap();
    let before = search.run(playouts(100)).unwrap().moves;
    assert_refused(search.advance(&[true]), "cannot keep its tree");
    assert_eq!(search.run(playouts(0)).unwrap().moves, before);
    search.restart(kuhn(2, 0, &[true])).unwrap();
    assert_eq!(search.run(playouts(100)).unwrap().value, Some(2.0));
    search.restart(kuhn(2, 0, &[true, true])).unwrap();
    assert_eq!(search.run(playouts(100)).unwrap().stopped_by, Some(pleach::StopReason::GameOver));
}

/// Player 0 has one move. A secret then says who picks the next, and each wants another: player 0 wins by 0, and player 1 by 1.
#[derive(Clone)]
struct Contested {
    picker: u8,
    moves: Vec<u8>,
}

impl AnyGame for Contested {
    type Move = u8;
    type Rewards = [f32; 2];

    fn turn(&self) -> Turn {
        *[Turn::Player(0), Turn::Player(self.picker)].get(self.moves.len()).unwrap_or(&Turn::Over)
    }
    fn legal_moves(&self, each: impl FnMut(u8)) {
        (0..=self.moves.len() as u8).for_each(each);
    }
    fn play(&mut self, mv: u8) {
        self.moves.push(mv);
    }
    fn rewards(&self) -> [f32; 2] {
        [0, 1].map(|player| f32::from(self.moves[1] == player))
    }
}

impl Hidden for Contested {
    fn redraw(&mut self, _: u8, rng: &mut impl Rng) {
        self.picker = u8::from(random_below(4, rng) == 0);
    }
}

#[test]
fn where_the_mover_depends_on_the_deal_each_chooses_for_itself() {
    let mut search = AnySearch::hidden(Contested { picker: 0, moves: vec![] }).build().unwrap();
    assert!((search.run(playouts(50_000)).unwrap().value.unwrap() - 0.75).abs() < 0.02);
}

/// Each of two moves earns a secret, which is 0 or 1. If that is 0, what follows counts for nothing.
#[derive(Clone)]
struct Wages {
    secret: f32,
    played: u8,
}

impl AnyGame for Wages {
    type Move = ();
    type Rewards = [f32; 1];
    const STEP_REWARDS: bool = true;

    fn turn(&self) -> Turn {
        if self.played < 2 { Turn::Player(0) } else { Turn::Over }
    }
    fn legal_moves(&self, mut each: impl FnMut(())) {
        each(());
    }
    fn play(&mut self, (): ()) {
        self.played += 1;
    }
    fn rewards(&self) -> [f32; 1] {
        [4.0 * self.secret]
    }
    fn step_rewards(&self) -> [f32; 1] {
        [self.secret]
    }
    fn discount(&self) -> f32 {
        self.secret
    }
}

impl Hidden for Wages {
    fn redraw(&mut self, _: u8, rng: &mut impl Rng) {
        self.secret = random_below(2, rng) as f32;
    }
}

#[test]
fn each_playout_earns_the_rewards_of_its_own_deal() {
    let builder = || AnySearch::hidden(Wages { secret: 1.0, played: 0 });
    assert_refused(builder().build(), "Normalised");
    for expand_after in [0, u32::MAX] {
        let settings = Settings::default().expand_after(expand_after);
        let builder = || builder().policy(Normalised::new(Uct::default())).settings(settings);
        let played = builder().build().unwrap().run(playouts(100_000));
        let estimated =
            builder().estimate(|own| [5.0 * own.secret]).build().unwrap().run(playouts(100_000));
        for report in [played, estimated] {
            assert!((report.unwrap().value.unwrap() - 3.0).abs() < 0.05);
        }
    }
}

#[test]
fn a_node_whose_moves_seldom_come_again_stops_growing() {
    let report =
        AnySearch::hidden(rare(1 << 30)).threads(1).build().unwrap().run(playouts(4000)).unwrap();
    assert!((4096..4110).contains(&report.nodes), "{}", report.nodes);
}
