//! Finding the greatest of many keys again and again, while one of them changes at a time.

/// A binary tree of maxima. Entry `i` is the greater of `2i` and `2i + 1`, and the second half of
/// the entries are the children's keys.
pub(crate) struct Tournament<'a>(&'a mut [u64]);

impl<'a> Tournament<'a> {
    #[inline(always)]
    pub fn new(entries: &'a mut [u64]) -> Self {
        entries[0] = 0;
        let mut end = entries.len() / 2;
        while end > 2 {
            let start = end.div_ceil(2);
            let (winners, players) = entries.split_at_mut(2 * start);
            for (winner, pair) in winners[start..end].iter_mut().zip(players.as_chunks::<2>().0) {
                *winner = pair[0].max(pair[1]);
            }
            end = start;
        }
        Tournament(entries)
    }

    /// Gives `child` a new key, and returns the greatest key.
    #[inline(always)]
    pub fn replace(&mut self, child: usize, key: u64) -> u64 {
        // The best of the others is found apart, so that it need not wait while `key` is worked out.
        let (mut entry, mut others) = (self.0.len() / 2 + child, 0);
        // The same number of rounds for every child, so that the branch is predicted. A child that
        // reaches entry 1 early plays a round against entry 0, which never wins.
        for _ in 0..(self.0.len() - 1).ilog2() {
            self.0[entry] = key.max(others);
            others = others.max(self.0[entry ^ 1]);
            entry /= 2;
        }
        key.max(others)
    }
}

#[cfg(test)]
mod tests {
    use crate::{Rng, Streams};

    #[test]
    fn the_winner_is_the_maximum_at_every_width() {
        let mut rng = Streams::new(1).take_one();
        for width in 1..70 {
            let mut entries: std::vec::Vec<_> = (0..2 * width).map(|_| rng.next_u64()).collect();
            let mut keys = entries[width..].to_vec();
            let mut tournament = super::Tournament::new(&mut entries);
            for _ in 0..200 {
                let (child, key) = (rng.next_u32() as usize % width, rng.next_u64());
                keys[child] = key;
                assert_eq!(Some(tournament.replace(child, key)), keys.iter().copied().max());
            }
        }
    }
}
