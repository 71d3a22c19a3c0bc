//! The flags of a search across processes.

use std::time::Duration;

use clap::ValueEnum;
use pleach::cluster::Sharing;

use super::values::{fraction, whole};
use crate::failure::Failure;
use crate::quantity;

#[derive(Clone, clap::Args)]
#[command(next_help_heading = "Cluster")]
pub struct ClusterFlags {
    /// Under mpirun: sum the ranks' results, share as they search, or leave each alone [default: reduce]
    #[arg(long, value_name = "MODE")]
    cluster: Option<Mode>,
    /// The time between exchanges [default: 100ms]
    #[arg(long, value_name = "T", value_parser = quantity::time, allow_hyphen_values = true)]
    share_period: Option<Duration>,
    /// The levels of the tree that are shared [default: 3]
    #[arg(long, value_name = "N", value_parser = whole(1..=1000u32), allow_hyphen_values = true)]
    share_depth: Option<u32>,
    /// The least share of the playouts that a shared node or a sibling has [default: 0.05]
    #[arg(long, value_name = "F", value_parser = fraction, allow_hyphen_values = true)]
    share_fraction: Option<f32>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Mode {
    Reduce,
    Share,
    Off,
}

impl ClusterFlags {
    pub const NO_MPI: &str =
        "this build has no MPI support: build or install pleach with --features mpi";

    /// `in_job` says whether this process is a rank. It is one whenever it is asked to be, if it can.
    pub fn sharing(&self, in_job: bool) -> Result<Sharing, Failure> {
        if !in_job && self.cluster.is_some_and(|mode| mode != Mode::Off) {
            return Err(Failure::input(Self::NO_MPI));
        }
        let tuned = self.share_period.is_some()
            || self.share_depth.is_some()
            || self.share_fraction.is_some();
        if !self.cluster.map_or(in_job && tuned, |mode| mode == Mode::Share) {
            let refusal =
                "--share-period, --share-depth and --share-fraction are only for --cluster share";
            return if tuned { Err(Failure::input(refusal)) } else { Ok(Sharing::REDUCE) };
        }
        let sharing = Sharing::every(self.share_period.unwrap_or(Duration::from_millis(100)));
        let sharing = self.share_depth.into_iter().fold(sharing, Sharing::depth);
        let sharing =
            self.share_fraction.into_iter().map(f64::from).fold(sharing, Sharing::fraction);
        sharing.check().map(|()| sharing).map_err(Failure::input)
    }
}
