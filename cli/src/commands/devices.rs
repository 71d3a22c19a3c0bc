//! `pleach devices`.

use indicatif::HumanBytes;
use pleach::{InstructionSet, Pages};
use pleach_engines::gpus::{self, Checked, Listed};
use serde_json::json;

use crate::args::DevicesArgs;
use crate::failure::Failure;
use crate::job;
use crate::output::{self, counted, spaced, strings};

pub fn run(args: &DevicesArgs) -> Result<(), Failure> {
    let ((gpus, no_gpus), checks) = (gpus::list(), args.check.then(gpus::check).transpose()?);
    let (cores, memory) = (pleach::available_threads(), Pages::machine_limit());
    let widest = pleach::widest_instruction_set();
    let (present, absent): (Vec<InstructionSet>, Vec<_>) =
        InstructionSet::ALL.iter().partition(|&&set| set <= widest);
    let mpi = job::library();
    if args.format.json {
        let gpu = |(number, gpu): (usize, &Listed)| {
            json!({
                "number": number,
                "name": gpu.name,
                "architecture": gpu.architecture,
                "multiprocessors": gpu.multiprocessors,
                "memory_bytes": gpu.memory_bytes,
                "unusable": gpu.unusable,
            })
        };
        let check = |check: &Checked| {
            json!({
                "gpu": check.gpu,
                "game": check.game,
                "compared": check.compared,
                "playouts_per_second": check.rate,
            })
        };
        return output::json(&json!({
            "cores": cores,
            "memory_bytes": memory,
            "instruction_set": widest.name(),
            "instruction_sets": strings(&present),
            "gpus": gpus.iter().enumerate().map(gpu).collect::<Vec<_>>(),
            "checks": checks.map(|checks| checks.iter().map(check).collect::<Vec<_>>()),
            "gpus_unavailable": no_gpus,
            "mpi": mpi.is_ok(),
            "mpi_unavailable": mpi.as_ref().err(),
        }));
    }
    let mut sets = format!("{widest} (present: {}", spaced(&present));
    if !absent.is_empty() {
        sets += &format!("; this processor lacks: {}", spaced(&absent));
    }
    let mut rows = vec![
        ("Cores", cores.to_string()),
        ("Memory", HumanBytes(memory).to_string()),
        ("Instruction set", sets + ")"),
    ];
    rows.extend(
        no_gpus.filter(|_| gpus.is_empty()).map(|reason| ("GPUs", format!("none: {reason}"))),
    );
    rows.extend(gpus.iter().enumerate().map(|(number, gpu)| {
        let (units, memory) =
            (counted(gpu.multiprocessors.into(), "multiprocessor"), HumanBytes(gpu.memory_bytes));
        let unusable =
            gpu.unusable.as_ref().map_or(String::new(), |reason| format!("; unusable: {reason}"));
        (
            "GPU",
            format!("{number}: {}, {}, {units}, {memory}{unusable}", gpu.name, gpu.architecture),
        )
    }));
    rows.extend(checks.iter().flatten().map(|Checked { gpu, game, compared, rate, .. }| {
        let [compared, rate] = [*compared, *rate as u64].map(|count| counted(count, "playout"));
        ("Check", format!("GPU {gpu}, {game}: {compared} agree with the CPU; {rate} a second"))
    }));
    rows.push(("MPI", mpi.unwrap_or_else(|reason| format!("unavailable: {reason}"))));
    output::text(&output::fields(&rows))
}
