//! What the search flags are where they are not given. docs/strength.md has the matches behind them.

use pleach::{Rewards, Scheduler, Settings};

use super::{PlayoutKind, PolicyName, SearchFlags, Switch};
use crate::failure::Failure;
use crate::games::Board;

/// The numbers of one policy in one game.
#[derive(Clone, Copy, PartialEq)]
pub struct Tuning {
    pub exploration: f32,
    pub prior_weight: f32,
    pub equivalence: f32,
    pub expand_after: u32,
    pub packet: u32,
}

impl Tuning {
    /// For a search with no knowledge of the game.
    pub const PLAIN: Tuning = Tuning {
        exploration: 0.5,
        prior_weight: 0.0,
        equivalence: 0.0,
        expand_after: 8,
        packet: 64,
    };
}

fn is_for_two<B: Board>() -> bool {
    B::Rewards::PLAYERS == 2
}

impl PolicyName {
    fn counts_wins(self) -> bool {
        matches!(self, PolicyName::Uct | PolicyName::Rave | PolicyName::Puct)
    }
}

impl SearchFlags {
    pub fn policy<B: Board>(&self) -> PolicyName {
        let in_blocks = self.on_gpu() || Scheduler::WITH_BLOCKS.contains(&self.scheduler);
        self.policy.unwrap_or(match B::USUAL_POLICY {
            PolicyName::Rave if in_blocks => PolicyName::Uct,
            usual => usual,
        })
    }

    pub fn playout_kind<B: Board>(&self) -> Result<PlayoutKind, Failure> {
        match (self.playout, self.on_gpu() && is_for_two::<B>()) {
            (Some(PlayoutKind::Heavy), true) => {
                Err(Failure::Input(format!("{} has no heavy playouts on a GPU", B::NAME)))
            }
            (_, true) => Ok(PlayoutKind::Light),
            (kind, false) => Ok(kind.unwrap_or(PlayoutKind::Heavy)),
        }
    }

    pub fn tuning<B: Board>(&self) -> Result<Tuning, Failure> {
        let policy = self.policy::<B>();
        if self.rave_equivalence.is_some() && policy != PolicyName::Rave {
            return Err(Failure::input("--rave-equivalence is only for --policy rave"));
        } else if self.prior_weight.is_some()
            && !matches!(policy, PolicyName::Uct | PolicyName::Rave)
        {
            return Err(Failure::input("--prior-weight is only for the policies uct and rave"));
        }
        let usual = match (policy, self.playout_kind::<B>()?) {
            (PolicyName::Rave, _) => B::FOR_RAVE,
            (PolicyName::Uct, PlayoutKind::Heavy) => B::FOR_UCT,
            (PolicyName::Puct, _) => Tuning { exploration: 1.25, ..B::FOR_UCT },
            _ => Tuning::PLAIN,
        };
        Ok(Tuning {
            exploration: self.exploration.unwrap_or(usual.exploration),
            prior_weight: self.prior_weight.unwrap_or(usual.prior_weight),
            equivalence: self.rave_equivalence.unwrap_or(usual.equivalence),
            expand_after: self.expand_after.unwrap_or(usual.expand_after),
            packet: self.packet.unwrap_or(usual.packet),
        })
    }

    pub fn settings<B: Board>(&self) -> Result<Settings, Failure> {
        let tuning = self.tuning::<B>()?;
        let can_prove = is_for_two::<B>() && self.policy::<B>().counts_wins();
        Ok(Settings::default()
            .packet(tuning.packet)
            .expand_after(tuning.expand_after)
            .virtual_loss(self.virtual_loss == Switch::On)
            .solver(self.solver.map_or(can_prove, |solver| solver == Switch::On)))
    }

    /// The same flags, but with light UCT and no solver wherever a game for two has not been given others.
    pub fn plain<B: Board>(&self) -> SearchFlags {
        SearchFlags {
            policy: self.policy.or(is_for_two::<B>().then_some(PolicyName::Uct)),
            playout: self.playout.or(is_for_two::<B>().then_some(PlayoutKind::Light)),
            solver: self.solver.or(Some(Switch::Off)),
            ..self.clone()
        }
    }
}

#[cfg(test)]
mod tests {
    use clap::Parser;
    use pleach::{Sem, SpMcts, Uct};
    use pleach_games::go::Go;
    use pleach_games::hex::Hex;
    use pleach_games::samegame::SameGame;

    use super::*;
    use crate::args::{Args, Command};

    fn flags(line: &str) -> SearchFlags {
        match Args::parse_from(format!("pleach search hex {line}").split_whitespace()).command {
            Command::Search(args) => args.search,
            _ => panic!("not a search"),
        }
    }

    /// No output of one thread shows virtual loss, so the flag is checked here.
    #[test]
    fn the_plain_search_is_the_librarys_and_virtual_loss_can_be_turned_off() {
        for plain in [flags("--policy uct --playout light --solver off"), flags("").plain::<Go>()] {
            let tuning = plain.tuning::<Go>().ok().unwrap();
            assert_eq!((Uct::new(tuning.exploration), tuning.prior_weight), Default::default());
            assert_eq!(plain.settings::<Go>().ok(), Some(Settings::default()));
            assert_eq!(Sem::new(plain.sigma, plain.first_playouts), Sem::default());
            assert_eq!(SpMcts::new(tuning.exploration, plain.sp_d), SpMcts::default());
        }
        let off = flags("--virtual-loss off").settings::<SameGame>();
        assert_eq!(off.ok(), Some(Settings::default().virtual_loss(false)));
    }

    #[test]
    fn what_is_not_given_suits_the_scheduler_and_the_device() {
        for (line, policy, kind) in [
            ("", PolicyName::Rave, PlayoutKind::Heavy),
            ("--scheduler block", PolicyName::Uct, PlayoutKind::Heavy),
            ("--device cuda", PolicyName::Uct, PlayoutKind::Light),
        ] {
            let flags = flags(line);
            assert!(
                (flags.policy::<Hex>(), flags.playout_kind::<Hex>().ok()) == (policy, Some(kind)),
                "{line}"
            );
        }
        assert!(flags("--device cuda --playout heavy").playout_kind::<Hex>().is_err());
    }
}
