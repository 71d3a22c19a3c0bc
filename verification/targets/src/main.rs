//! Searches to be run on each kind of processor, by `verification/run targets`.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::hint::black_box;
use std::time::{Duration, Instant};

use pleach_engines::games::{TunedGame, TunedPlayouts, othello::Othello};
use pleach_engines::pleach::{Forest, InstructionSet, Rewards, Streams, widest_instruction_set};
use pleach_engines::{
    Engine, GameKind, Limits, Options, PlayoutKind, PolicyKind, Position, Setup, solve,
};

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

const USAGE: &str =
    "usage: pleach-targets trees | work GAME SIZE bare|plain|defaults INSTRUCTION_SET PLAYOUTS";

fn engine(start: &Position, kind: &str, set: InstructionSet) -> Result<Engine> {
    let options = Options::new().threads(1).seed(1).instruction_set(set);
    let options = match kind {
        "plain" => options.policy(PolicyKind::Uct).playout(PlayoutKind::Light).solver(false),
        "heavy" => options.playout(PlayoutKind::Heavy),
        "defaults" => options,
        _ => return Err(USAGE.into()),
    };
    Ok(Engine::with_options(start.clone(), &options)?)
}

/// Sums up every node of a tree: its place, its move, its counts, its prior and its proof.
fn digest(engine: &Engine) -> String {
    let (mut hasher, mut nodes) = (DefaultHasher::new(), 0);
    for node in engine.walk(u32::MAX, 0) {
        let mv = node.last_move.map(|(_, mv)| mv);
        let (value, prior) = (node.value.map(f64::to_bits), node.prior.map(f32::to_bits));
        format!("{:?}", (node.depth, mv, node.visits, value, prior, node.proof)).hash(&mut hasher);
        nodes += 1;
    }
    format!("{nodes} nodes, digest {:016x}", hasher.finish())
}

/// Prints a line for each seeded search, once all this processor's instruction sets have agreed on it.
fn trees() -> Result {
    use GameKind::{Go, Hex, Othello, SameGame};
    let sets = InstructionSet::ALL.iter().filter(|&&set| set <= widest_instruction_set());
    let games = [
        (Hex, 7, 6000),
        (Hex, 11, 3000),
        (Hex, 19, 500),
        (Othello, 8, 3000),
        (Go, 9, 300),
        (SameGame, 15, 500),
    ];
    for (game, size, playouts) in games {
        let start = Setup::new().seed(1).start(game, size)?;
        for kind in ["plain", "heavy", "defaults"] {
            let mut digests = Vec::new();
            for &set in sets.clone() {
                let mut engine = engine(&start, kind, set)?;
                let report = engine.run(Limits::new().playouts(playouts))?;
                engine.advance(&[report.best_move().ok_or("no move was found")?])?;
                engine.run(Limits::new().playouts(playouts))?;
                digests.push(digest(&engine));
            }
            assert!(digests.iter().all(|other| *other == digests[0]), "{game} {kind}: {digests:?}");
            println!("tree {game} {size} {kind}: {}", digests[0]);
        }
    }
    others()?;
    println!("sets {}", Vec::from_iter(sets.map(|set| set.name())).join(" "));
    keeps_time()
}

/// The same for a forest, and for both ways of solving SameGame.
fn others() -> Result {
    let mut forest = Forest::builder(vec![Othello::new(); 4]).seed(1).build()?;
    forest.run(Limits::new().playouts(64), |batch| {
        batch.values.fill(0.25);
        Ok(())
    })?;
    let rows = forest.decisions().into_iter().map(|tree| (tree.action, tree.value));
    println!("tree forest: {:?}", Vec::from_iter(rows));
    for size in [6, 15] {
        let (grid, options) =
            (Setup::new().seed(1).start(GameKind::SameGame, size)?, Options::new());
        let best = solve(&grid, &options.threads(1).seed(1), Limits::new().playouts(1000), |_| ())?;
        println!("tree solved {size}: {} points in {} moves", best.reward, best.moves.len());
    }
    Ok(())
}

/// A search with no other limit ends by the clock, and reports on its way, even where there are no threads.
fn keeps_time() -> Result {
    let mut engine =
        engine(&Setup::new().start(GameKind::Hex, 11)?, "plain", widest_instruction_set())?;
    let (time, mut reports) = (Duration::from_millis(200), 0);
    let report =
        engine.run_with_progress(Limits::new().time(time), Duration::from_micros(1), |_| {
            reports += 1
        })?;
    assert!(
        report.playouts > 0 && reports > 0,
        "{} playouts and {reports} reports",
        report.playouts
    );
    Ok(())
}

fn bare<G: TunedGame>(start: &G, set: InstructionSet, playouts: u64) {
    const PACKET: usize = 64;
    let (mut positions, mut rewards) =
        (vec![start.clone(); PACKET], [G::Rewards::all(0.0); PACKET]);
    let rng = &mut Streams::new(1).take_one();
    for _ in 0..playouts / PACKET as u64 {
        TunedPlayouts::LIGHT.up_to(set).run(&mut positions, black_box(&mut rewards), None, rng);
    }
}

/// Prints the playouts a second of a search, or of bare playouts with no tree.
fn work(start: &Position, kind: &str, set: InstructionSet, playouts: u64) -> Result {
    let mut engine = (kind != "bare").then(|| engine(start, kind, set)).transpose()?;
    let began = Instant::now();
    match (&mut engine, start) {
        (Some(engine), _) => drop(engine.run(Limits::new().playouts(playouts))?),
        (None, Position::Hex(board)) => bare(board, set, playouts),
        (None, Position::Othello(board)) => bare(board, set, playouts),
        (None, Position::Go(board)) => bare(board, set, playouts),
        (None, _) => return Err("that game has no playouts in vectors".into()),
    }
    println!("{:.0}", playouts as f64 / began.elapsed().as_secs_f64());
    Ok(())
}

fn main() -> Result {
    let arguments = Vec::from_iter(std::env::args().skip(1));
    match Vec::from_iter(arguments.iter().map(String::as_str))[..] {
        ["trees"] => trees(),
        ["work", game, size, kind, set, playouts] => {
            let game = GameKind::ALL.iter().find(|kind| kind.name() == game).ok_or(USAGE)?;
            let is_here = |other: &&InstructionSet| {
                other.name() == set && **other <= widest_instruction_set()
            };
            let set =
                InstructionSet::ALL.iter().find(is_here).ok_or("no such instruction set here")?;
            work(&Setup::new().seed(1).start(*game, size.parse()?)?, kind, *set, playouts.parse()?)
        }
        _ => Err(USAGE.into()),
    }
}
