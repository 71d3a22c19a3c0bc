//! A user's own game, in Pleach and in the `mcts` crate. Each search is a process of its own, so that its
//! memory can be measured. It needs Linux.

mod hex;

use std::cell::RefCell;
use std::process::{Command, ExitCode};
use std::time::Instant;

use hex::Hex;
use mcts::tree_policy::UCTPolicy;
use mcts::{GameState, MCTS, MCTSManager, SearchHandle};
use pleach::{Game, InstructionSet, Limits, Search, Settings, Turn};
use pleach_core::Stream;
use pleach_oracles::rng;

const PLAYOUTS: u64 = 500_000;
const ROUNDS: usize = 9;
/// The first is the peer, and the second is held to the targets.
const SEARCHES: [&str; 4] = ["mcts", "defaults", "packet 1", "packet 1, expand after 1"];

impl GameState for Hex {
    type Move = u8;
    type Player = u8;
    type MoveList = Vec<u8>;

    fn current_player(&self) -> u8 {
        self.mover
    }

    fn available_moves(&self) -> Vec<u8> {
        let mut moves = Vec::with_capacity(121);
        if self.turn() != Turn::Over {
            self.legal_moves(|cell| moves.push(cell));
        }
        moves
    }

    fn make_move(&mut self, &cell: &u8) {
        self.play(cell);
    }
}

struct Peer;

impl MCTS for Peer {
    type State = Hex;
    type Eval = Peer;
    type TreePolicy = UCTPolicy;
    type NodeData = ();
    type TranspositionTable = ();
    type ExtraThreadData = ();
}

thread_local!(static RANDOM: RefCell<Stream> = RefCell::new(rng(1)));

impl mcts::Evaluator<Peer> for Peer {
    type StateEvaluation = [f32; 2];

    fn evaluate_new_state(
        &self,
        position: &Hex,
        moves: &Vec<u8>,
        _: Option<SearchHandle<Peer>>,
    ) -> (Vec<()>, [f32; 2]) {
        (vec![(); moves.len()], RANDOM.with_borrow_mut(|rng| position.clone().playout(rng)))
    }

    fn evaluate_existing_state(
        &self,
        _: &Hex,
        known: &[f32; 2],
        _: SearchHandle<Peer>,
    ) -> [f32; 2] {
        *known
    }

    fn interpret_evaluation_for_player(&self, rewards: &[f32; 2], &player: &u8) -> i64 {
        rewards[usize::from(player)] as i64
    }
}

fn peak_bytes() -> f64 {
    let status = std::fs::read_to_string("/proc/self/status").expect("this is Linux");
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.strip_suffix("kB"));
    1024.0 * line.and_then(|size| size.trim().parse::<f64>().ok()).expect("it has the peak")
}

/// Prints the playouts a second, and the bytes a playout. Freeing the tree is not timed.
fn search(name: &str) {
    let (before, start) = (peak_bytes(), Instant::now());
    let print = || {
        let playouts = PLAYOUTS as f64;
        println!(
            "{} {}",
            playouts / start.elapsed().as_secs_f64(),
            (peak_bytes() - before) / playouts
        );
    };
    let settings = match name {
        "mcts" => {
            // Its formula doubles the constant, so this is Pleach's 0.5.
            let policy = UCTPolicy::new(0.25);
            let mut manager = MCTSManager::new(Hex::default(), Peer, Peer, policy, ());
            manager.playout_n(PLAYOUTS);
            return print();
        }
        "defaults" => Settings::default(),
        "packet 1" => Settings::default().packet(1),
        _ => Settings::default().packet(1).expand_after(1),
    };
    let builder = Search::builder(Hex::default()).settings(settings).threads(1).seed(1);
    let mut search = builder.instruction_set(InstructionSet::Portable).build().expect("it builds");
    let report = search.run(Limits::new().playouts(PLAYOUTS)).expect("it runs");
    assert!(report.playouts == PLAYOUTS && !report.pool_full);
    print();
}

fn measure(name: &str) -> [f64; 2] {
    let program = std::env::current_exe().expect("it has a path");
    let output = Command::new(program).args(["--search", name]).output().expect("it starts");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let text = String::from_utf8_lossy(&output.stdout);
    let mut numbers = text.split_whitespace().map(|number| number.parse().expect("a number"));
    [(); 2].map(|()| numbers.next().expect("two numbers"))
}

fn main() -> ExitCode {
    if let Some(name) = std::env::args().skip_while(|word| word != "--search").nth(1) {
        search(&name);
        return ExitCode::SUCCESS;
    }
    let rounds: Vec<_> = (0..ROUNDS).map(|_| SEARCHES.map(measure)).collect();
    let spread = |figure: &dyn Fn(&[[f64; 2]; 4]) -> f64| {
        let mut samples: Vec<_> = rounds.iter().map(figure).collect();
        samples.sort_by(f64::total_cmp);
        [0, ROUNDS / 2, ROUNDS - 1].map(|index| samples[index])
    };
    let mut met = false;
    for (index, name) in SEARCHES.iter().enumerate() {
        let [rate, bytes] = [0, 1].map(|figure| spread(&|round| round[index][figure])[1]);
        let [least, ratio, most] = spread(&|round| round[index][0] / round[0][0]);
        let share = spread(&|round| round[index][1] / round[0][1])[1];
        println!(
            "{name:25} {rate:9.0} playouts a second, {ratio:4.1} times ({least:.1} to {most:.1}); \
             {bytes:4.0} bytes a playout, {share:.3} of the peer's"
        );
        met |= index == 1 && ratio >= 10.0 && share <= 0.1;
    }
    println!("{}", if met { "Every target is met." } else { "A target is missed." });
    ExitCode::from(u8::from(!met))
}
