//! One search on a communicator that the program owns.
//!
//!     cargo build --release -p pleach --features mpi --example cluster
//!     mpirun -np 4 --bind-to none target/release/examples/cluster

use std::time::Duration;

use pleach::cluster::{Cluster, Mpi, Sharing};
use pleach::mpi::{self, Threading};
use pleach::{Limits, Search};
use pleach_games::hex::Hex;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (universe, _) =
        mpi::initialize_with_threading(Threading::Funneled).ok_or("MPI was started twice")?;
    let mut cluster = Cluster::new(Mpi::new(&universe.world())?)?;
    cluster.set_timeout(Duration::from_secs(60));
    let mut search = Search::builder(Hex::new(7)?).rank(cluster.rank()).threads(1).build()?;
    let sharing = Sharing::every(Sharing::USUAL_PERIOD);
    // After a timeout, dropping the cluster aborts the job. So an error is told first.
    let outcome = cluster.run(&mut search, sharing, Limits::new().playouts(2_000_000));
    let report = outcome.inspect_err(|error| eprintln!("error: {error}"))?;
    if cluster.rank() == 0 {
        println!(
            "{} ranks ran {} playouts, and chose {:?}",
            report.ranks,
            report.playouts,
            report.best_move()
        );
    }
    Ok(())
}
