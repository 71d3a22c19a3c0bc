//! Prints the best move at the end of game.sgf. With one thread and a seed, it is the same every time.

use pleach_engines::{Engine, GameKind, Limits, Options, Position};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let position = Position::from_file(GameKind::Go, "game.sgf")?;
    let mut engine = Engine::with_options(position, &Options::new().threads(1).seed(1))?;
    let report = engine.run(Limits::new().playouts(1000))?;
    println!("{}", report.best_move().ok_or("the game is over")?);
    Ok(())
}
