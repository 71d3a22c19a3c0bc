//! The statistics of a match.

/// The normal distribution has 95% of its weight within this many deviations.
const Z: f64 = 1.959_963_984_540_054;

/// The games so far, from the first side's point of view.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Score {
    /// The games that it won.
    pub wins: u32,
    /// Those that neither side won.
    pub draws: u32,
    /// Those that it lost.
    pub losses: u32,
    /// The pairs of games that are complete, by the points that it took of the two: none, a half, and so on up to both.
    pub pairs: [u32; 5],
}

impl Score {
    /// All of them.
    pub fn games(self) -> u32 {
        self.wins + self.draws + self.losses
    }

    /// The share of the points, with a draw as half a win; `None` without games.
    pub fn share(self) -> Option<f64> {
        let points = f64::from(self.wins) + f64::from(self.draws) / 2.0;
        (self.games() > 0).then(|| points / f64::from(self.games()))
    }

    /// Wilson's 95% interval for the share. Unlike the normal approximation, it keeps its width
    /// when one side wins every game. Draws make it a little wider than it need be.
    pub fn interval(self) -> [f64; 2] {
        let Some(share) = self.share() else { return [0.0, 1.0] };
        let games = self.games().into();
        [wilson_lower(share, games), 1.0 - wilson_lower(1.0 - share, games)]
    }
}

/// The lower end of Wilson's 95% interval for this share of so many trials.
#[doc(hidden)]
pub fn wilson_lower(share: f64, trials: f64) -> f64 {
    // This form of the lower root is exactly 0 for a share of 0.
    let weight = Z * Z / trials;
    let spread = (weight * (share * (1.0 - share) + weight / 4.0)).sqrt();
    share * share / (share + weight / 2.0 + spread)
}

/// The lead in Elo that earns this share; `None` where that is infinite.
pub fn elo(share: f64) -> Option<f64> {
    Some(400.0 * (share / (1.0 - share)).log10()).filter(|elo| elo.is_finite())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The examples of Robert Newcombe, *Two-sided confidence intervals for the single proportion*.
    #[test]
    fn intervals_are_the_published_ones() {
        for (wins, games, expected) in [
            (81, 263, [0.2553, 0.3662]),
            (15, 148, [0.0624, 0.1605]),
            (0, 20, [0.0, 0.1611]),
            (1, 29, [0.0061, 0.1718]),
        ] {
            let score = Score { wins, draws: 0, losses: games - wins, ..Score::default() };
            assert_eq!(score.interval().map(|end| (end * 1e4).round() / 1e4), expected);
        }
    }

    /// From `proportion_confint(points, games, method="wilson")` of statsmodels.
    #[test]
    fn a_draw_is_half_a_win() {
        for (wins, draws, losses, share, expected) in [
            (470, 20, 510, 0.48, [0.449171, 0.510982]),
            (3, 3, 2, 0.5625, [0.258948, 0.825501]),
            (10, 0, 0, 1.0, [0.722467, 1.0]),
            (0, 1, 0, 0.5, [0.054621, 0.945379]),
        ] {
            let score = Score { wins, draws, losses, ..Score::default() };
            assert_eq!(score.share(), Some(share));
            assert_eq!(score.interval().map(|end| (end * 1e6).round() / 1e6), expected);
        }
        assert_eq!((Score::default().share(), Score::default().interval()), (None, [0.0, 1.0]));
    }

    #[test]
    fn four_hundred_elo_are_odds_of_ten_to_one() {
        let rounded = |share| elo(share).map(|elo| (elo * 100.0).round() / 100.0);
        let shares = [10.0 / 11.0, 1.0 / 101.0, 0.5, 0.75, 0.0, 1.0];
        assert_eq!(
            shares.map(rounded),
            [Some(400.0), Some(-800.0), Some(0.0), Some(190.85), None, None]
        );
    }
}
