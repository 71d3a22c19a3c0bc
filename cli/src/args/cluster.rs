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
    /// Under mpirun: only sum the ranks' results, share as they search, or leave each alone [default: share]
    #[arg(long, value_name = "MODE")]
    cluster: Option<Mode>,
    /// The time between exchanges [default: 20ms]
    #[arg(long, value_name = "T", value_parser = quantity::time, allow_hyphen_values = true)]
    share_period: Option<Duration>,
    /// The levels of the tree that are shared [default: 1000]
    #[arg(long, value_name = "N", value_parser = whole(1..=1000u32), allow_hyphen_values = true)]
    share_depth: Option<u32>,
    /// The least share of the job's playouts that a node has, for its moves to be shared [default: 0.005]
    #[arg(long, value_name = "F", value_parser = fraction, allow_hyphen_values = true)]
    share_fraction: Option<f32>,
    /// A rank that is silent for this long ends the job [default: 60s]
    #[arg(long, value_name = "T", value_parser = quantity::time, allow_hyphen_values = true)]
    cluster_timeout: Option<Duration>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Mode {
    Reduce,
    Share,
    Off,
}

impl ClusterFlags {
    pub const USUAL_TIMEOUT: Duration = Duration::from_secs(60);
    pub const NO_MPI: &str =
        "this build has no MPI support: build or install pleach with --features mpi";

    /// Whether they say what to share of a tree.
    pub fn tune_sharing(&self) -> bool {
        self.share_period.is_some() || self.share_depth.is_some() || self.share_fraction.is_some()
    }

    /// Whether they name a way to join trees.
    pub fn name_a_mode(&self) -> bool {
        self.cluster.is_some_and(|mode| mode != Mode::Off)
    }

    /// `in_job` says whether this process is a rank. It is one whenever it is asked to be, if it can.
    pub fn timeout(&self, in_job: bool) -> Result<Duration, Failure> {
        match self.cluster_timeout {
            Some(_) if !in_job => {
                Err(Failure::input("--cluster-timeout is only for a job under MPI"))
            }
            Some(timeout) if timeout < Duration::from_secs(1) => {
                Err(Failure::input("--cluster-timeout must be at least 1s"))
            }
            timeout => Ok(timeout.unwrap_or(Self::USUAL_TIMEOUT)),
        }
    }

    /// `in_job` is as for the timeout.
    pub fn sharing(&self, in_job: bool) -> Result<Sharing, Failure> {
        if !in_job && self.name_a_mode() {
            return Err(Failure::input(Self::NO_MPI));
        }
        if !self.cluster.map_or(in_job, |mode| mode == Mode::Share) {
            let refusal = "--share-period, --share-depth and --share-fraction are only for --cluster share, under mpirun";
            return if self.tune_sharing() {
                Err(Failure::input(refusal))
            } else {
                Ok(Sharing::REDUCE)
            };
        }
        let sharing = Sharing::every(self.share_period.unwrap_or(Sharing::USUAL_PERIOD));
        let sharing = self.share_depth.into_iter().fold(sharing, Sharing::depth);
        let sharing =
            self.share_fraction.into_iter().map(f64::from).fold(sharing, Sharing::fraction);
        sharing.check().map(|()| sharing).map_err(Failure::input)
    }
}
