//! A rank's share of its machine.

use pleach::mpi::topology::Communicator;
use pleach_engines::{Engine, Options, Position, gpus};

use crate::args::SearchFlags;
use crate::failure::Failure;
use crate::quantity::Gpus;

#[derive(Clone, Copy)]
pub struct Place {
    rank: usize,
    /// Its number among the ranks on this machine, and how many those are.
    local: usize,
    neighbours: usize,
}

impl Place {
    pub fn of(world: &impl Communicator) -> Place {
        let machine = world.split_shared(0);
        Place {
            rank: world.rank() as usize,
            local: machine.rank() as usize,
            neighbours: machine.size() as usize,
        }
    }

    fn wanted_threads(self, flags: &SearchFlags) -> usize {
        flags.threads.unwrap_or(machine_cores() / self.neighbours).max(1)
    }

    /// The `options` of the `flags`, with this rank's number, threads and memory.
    pub fn options(self, flags: &SearchFlags, options: Options) -> Options {
        let memory = pleach::Pages::machine_limit() / 2 / self.neighbours as u64;
        options
            .rank(self.rank)
            .threads(
                flags
                    .threads
                    .unwrap_or(self.wanted_threads(flags).min(pleach::available_threads())),
            )
            .memory(flags.memory.unwrap_or(memory.min(pleach::default_memory())))
    }

    /// Builds this rank's engine from the `options` of the `flags`, and gives any warning about it.
    pub fn build(
        self,
        flags: &SearchFlags,
        position: Position,
        options: Options,
    ) -> Result<(Engine, Option<String>), Failure> {
        let (cores, wanted) = (pleach::available_threads(), self.wanted_threads(flags));
        let starved = wanted > cores && (flags.threads.is_some() || is_bound());
        let (api, Gpus { numbers, are_given, .. }) = (flags.gpu_api(), &flags.device);
        let dealt = flags
            .on_gpu()
            .then(|| self.deal(&if *are_given { numbers.clone() } else { gpus::best(api) }));
        let software = dealt.as_ref().and_then(|numbers| gpus::warning(api, numbers));
        let search = Engine::with_options(position, &self.options(flags, options).gpus(dealt))?;
        let warning = format!(
            "rank {} wants {wanted} cores for its threads, but may use only {cores}; if mpirun has bound it, \
             add --bind-to none or --map-by slot:PE={wanted}",
            self.rank
        );
        let software = software.map(|text| format!("on rank {}, {text}", self.rank));
        let warnings: Vec<_> = starved.then_some(warning).into_iter().chain(software).collect();
        Ok((search, (!warnings.is_empty()).then(|| warnings.join("; and "))))
    }

    /// Its GPUs among those of the machine. Ranks share one only if there are too few.
    fn deal(self, numbers: &[usize]) -> Vec<usize> {
        numbers.iter().copied().skip(self.local % numbers.len()).step_by(self.neighbours).collect()
    }
}

/// Whether the launcher has given this process other cores than its own. Only Linux tells.
fn is_bound() -> bool {
    let field = |process: &str, name: &str| {
        let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
        status.lines().find_map(|line| Some(line.strip_prefix(name)?.trim().to_string()))
    };
    let parents = field("self", "PPid:").and_then(|parent| field(&parent, "Cpus_allowed:"));
    parents.is_some() && parents != field("self", "Cpus_allowed:")
}

/// All the cores, whichever this process is bound to. Only Linux binds it so that it sees fewer.
fn machine_cores() -> usize {
    #[cfg(target_os = "linux")]
    if let Ok(Some(cores)) = nix::unistd::sysconf(nix::unistd::SysconfVar::_NPROCESSORS_ONLN) {
        return cores as usize;
    }
    pleach::available_threads()
}

#[test]
fn gpus_are_dealt_out_to_the_ranks_of_a_machine() {
    let dealt = |neighbours| {
        (0..neighbours)
            .map(|local| Place { rank: 9, local, neighbours }.deal(&[4, 5, 6]))
            .collect::<Vec<_>>()
    };
    assert_eq!(dealt(1), [[4, 5, 6]]);
    assert_eq!(dealt(2), [vec![4, 6], vec![5]]);
    assert_eq!(dealt(4), [[4], [5], [6], [4]]);
}
