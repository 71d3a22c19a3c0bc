//! A rank other than 0, which does as it is told.

use std::time::Duration;

use clap::Parser;
use pleach::{Limits, Move};
use pleach_games::go::Go;
use pleach_games::hex::Hex;
use pleach_games::othello::Othello;
use pleach_games::samegame::SameGame;

use super::Job;
use super::orders::{self, Answer, Order, after_run, decode};
use crate::args::{Args, GameName, SearchFlags};
use crate::engine::Rank;
use crate::failure::Failure;
use crate::games::Board;

pub fn follow(mut job: Job) {
    let mut order = orders::take(&mut job.cluster);
    while let Order::Build { words, position, seed } = order {
        let args = Args::try_parse_from(words).expect("rank 0 has read these flags");
        let (game, flags, _) = args.command.on_cluster().expect("the command is one for a cluster");
        let serve = match game {
            GameName::Hex => serve::<Hex>,
            GameName::Othello => serve::<Othello>,
            GameName::Go => serve::<Go>,
            GameName::Samegame => serve::<SameGame>,
        };
        order = serve(&mut job, flags, &position, seed);
    }
}

/// Builds a search and carries out orders on it. Returns the first that is not for this search. Rank 0
/// hears of every failure, and reports it.
fn serve<B: Board>(job: &mut Job, flags: &SearchFlags, position: &[u8], seed: u64) -> Order {
    let (mut search, mut answer) = match job.place.build::<B>(flags, decode(position), seed, 0) {
        Ok((search, answer)) => (Some(search), Ok(answer)),
        Err(failure) => (None, Err(failure)),
    };
    loop {
        orders::answers(&mut job.cluster, answer).ok();
        answer = match (orders::take(&mut job.cluster), &mut search) {
            (Order::Restart(position), Some(search)) => {
                search.restart(decode(&position)).map(|()| Answer::Done)
            }
            (Order::Advance(codes), Some(search)) => {
                let moves: Vec<_> = codes.into_iter().map(Move::decode).collect();
                search.advance(&moves).map(|()| Answer::Done)
            }
            (Order::Run, Some(search)) => {
                let (cluster, limits) = (&mut job.cluster, Limits::new());
                after_run(search.run_in(cluster, job.sharing, limits, (Duration::MAX, &mut |_| ())))
                    .0
            }
            (Order::Solve { seed }, Some(search)) => solution(&**search, seed),
            (other, _) => return other,
        };
    }
}

pub fn solution<B: Board>(search: &dyn Rank<B>, seed: u64) -> Result<Answer, Failure> {
    Ok(Answer::Solution(search.solution(seed)?.into_iter().map(Move::encode).collect()))
}
