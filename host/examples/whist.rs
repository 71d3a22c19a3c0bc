//! Whist with 32 cards: a trick-taking game in which each player sees only one hand.
//!
//! Players 0 and 2 are partners against 1 and 3. All must follow suit if they can, and spades are trumps. Here the search plays for 0 and 2,
//! against two who play at random.

use std::fmt;

use pleach::{AnyGame, AnySearch, Hidden, Limits, Rng, Streams, Turn, random_below};

/// Eight times its suit, plus its rank. The trumps are the last suit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Card(u8);

impl Card {
    fn suit(self) -> u8 {
        self.0 / 8
    }
}

impl fmt::Display for Card {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rank = ["7", "8", "9", "10", "J", "Q", "K", "A"][usize::from(self.0 % 8)];
        write!(f, "{rank}{}", ["♣", "♦", "♥", "♠"][usize::from(self.suit())])
    }
}

/// The cards of a set, which has a bit for each.
fn cards(mut set: u32) -> impl Iterator<Item = Card> {
    std::iter::from_fn(move || {
        let card = (set != 0).then(|| Card(set.trailing_zeros() as u8));
        set &= set.wrapping_sub(1);
        card
    })
}

fn whole_suit(card: Card) -> u32 {
    0xff << (8 * card.suit())
}

/// A deal, and the play so far.
#[derive(Clone, Debug, PartialEq)]
pub struct Whist {
    hands: [u32; 4],
    /// The suits that each player has been seen to lack.
    lacks: [u32; 4],
    /// In this trick: the first card, the best card and its player, and the number of cards.
    trick: Option<(Card, (Card, u8), u8)>,
    mover: u8,
    /// The tricks of each side.
    won: [u8; 2],
}

impl Whist {
    /// A new deal.
    pub fn new(rng: &mut impl Rng) -> Whist {
        let hands = deal(u32::MAX, [8; 4], [0; 4], rng);
        Whist { hands, lacks: [0; 4], trick: None, mover: 0, won: [0; 2] }
    }
}

/// Deals a `pack` into hands of these `sizes`, where none gets a card that it `lacks`.
fn deal(pack: u32, sizes: [u32; 4], lacks: [u32; 4], rng: &mut impl Rng) -> [u32; 4] {
    'again: loop {
        let (mut hands, mut free) = ([0; 4], sizes);
        for Card(card) in cards(pack) {
            let room =
                |player: usize| if lacks[player] >> card & 1 == 0 { free[player] } else { 0 };
            let place = random_below((0..4).map(room).sum(), rng);
            let holder = (0..4).find(|&player| place < (0..=player).map(room).sum());
            let Some(player) = holder else { continue 'again };
            hands[player] |= 1 << card;
            free[player] -= 1;
        }
        return hands;
    }
}

impl AnyGame for Whist {
    type Move = Card;
    type Rewards = [f32; 4];

    fn turn(&self) -> Turn {
        if self.hands == [0; 4] { Turn::Over } else { Turn::Player(self.mover) }
    }

    fn legal_moves(&self, each: impl FnMut(Card)) {
        let hand = self.hands[usize::from(self.mover)];
        let following = self.trick.map_or(0, |(first, ..)| hand & whole_suit(first));
        cards(if following == 0 { hand } else { following }).for_each(each);
    }

    fn play(&mut self, card: Card) {
        let mover = usize::from(self.mover);
        self.hands[mover] &= !(1 << card.0);
        let (first, mut best, played) = self.trick.unwrap_or((card, (card, self.mover), 0));
        if card.suit() != first.suit() {
            self.lacks[mover] |= whole_suit(first);
        }
        if card.0 > best.0.0 && (card.suit() == best.0.suit() || card.suit() == 3) {
            best = (card, self.mover);
        }
        (self.trick, self.mover) = (Some((first, best, played + 1)), (self.mover + 1) % 4);
        if played == 3 {
            (self.trick, self.mover) = (None, best.1);
            self.won[usize::from(best.1 % 2)] += 1;
        }
    }

    /// Each player's side's share of the tricks.
    fn rewards(&self) -> [f32; 4] {
        [0, 1, 0, 1].map(|side| f32::from(self.won[side]) / 8.0)
    }
}

impl Hidden for Whist {
    /// The player knows which cards the others hold between them, how many each holds, and who has failed to follow a suit.
    fn redraw(&mut self, player: u8, rng: &mut impl Rng) {
        let own = std::mem::take(&mut self.hands[usize::from(player)]);
        let unseen = self.hands.iter().fold(0, |all, hand| all | hand);
        self.hands = deal(unseen, self.hands.map(u32::count_ones), self.lacks, rng);
        self.hands[usize::from(player)] = own;
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let rng = &mut Streams::new(1).take_one();
    let mut game = Whist::new(rng);
    let mut search = AnySearch::hidden(game.clone()).threads(1).seed(1).build()?;
    while let Turn::Player(player) = game.turn() {
        let card = if player % 2 == 0 {
            search.restart(game.clone())?;
            search.run(Limits::new().playouts(10_000))?.best_move().ok_or("the game is over")?
        } else {
            let mut legal = Vec::new();
            game.legal_moves(|card| legal.push(card));
            legal[random_below(legal.len() as u32, rng) as usize]
        };
        game.play(card);
        print!("{player}: {card}{}", if game.trick.is_some() { "\t" } else { "\n" });
    }
    println!("The search takes {} of 8 tricks", game.won[0]);
    Ok(())
}
