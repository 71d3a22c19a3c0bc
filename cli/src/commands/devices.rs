//! `pleach devices`.

use indicatif::HumanBytes;
use pleach::{InstructionSet, Pages};
use pleach_engines::gpus::{self, Adapter, Api, Checked, Listed};
use serde_json::json;

use crate::args::DevicesArgs;
use crate::failure::Failure;
use crate::job;
use crate::output::{self, counted, spaced, strings};

pub fn run(args: &DevicesArgs) -> Result<(), Failure> {
    let ((gpus, no_gpus), checks) = (gpus::list(), args.check.then(gpus::check).transpose()?);
    let (adapters, no_adapters) = gpus::adapters()
        .map_or_else(|error| (Vec::new(), Some(error.to_string())), |all| (all, None));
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
        let adapter = |(number, adapter): (usize, &Adapter)| {
            json!({
                "number": number,
                "name": adapter.name,
                "kind": adapter.kind,
                "api": adapter.api,
                "driver": adapter.driver,
            })
        };
        let check = |check: &Checked| {
            json!({
                "device": check.api.name(),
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
            "adapters": adapters.iter().enumerate().map(adapter).collect::<Vec<_>>(),
            "adapters_unavailable": no_adapters,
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
        no_gpus.filter(|_| gpus.is_empty()).map(|reason| ("CUDA GPUs", format!("none: {reason}"))),
    );
    rows.extend(gpus.iter().enumerate().map(|(number, gpu)| {
        let (units, memory) =
            (counted(gpu.multiprocessors.into(), "multiprocessor"), HumanBytes(gpu.memory_bytes));
        let unusable =
            gpu.unusable.as_ref().map_or(String::new(), |reason| format!("; unusable: {reason}"));
        (
            "CUDA GPU",
            format!(
                "cuda:{number}, {}, {}, {units}, {memory}{unusable}",
                gpu.name, gpu.architecture
            ),
        )
    }));
    rows.extend(no_adapters.map(|reason| ("Adapters", format!("none: {reason}"))));
    rows.extend(adapters.iter().enumerate().map(
        |(number, Adapter { name, kind, api, driver, is_software, .. })| {
            let kind = if *is_software { "software on the CPU, not a GPU" } else { kind };
            ("Adapter", format!("wgpu:{number}, {name}, {kind}, {api} {driver}").trim_end().into())
        },
    ));
    rows.extend(checks.iter().flatten().map(
        |Checked { api, gpu, game, compared, rate, .. }| {
            let is_software = *api == Api::Wgpu && adapters[*gpu].is_software;
            let place = if is_software { " in software" } else { "" };
            let [compared, rate] = [*compared, *rate as u64].map(|count| counted(count, "playout"));
            (
                "Check",
                format!(
                    "{api}:{gpu}, {game}: {compared} agree with the CPU; {rate} a second{place}"
                ),
            )
        },
    ));
    rows.push(("MPI", mpi.unwrap_or_else(|reason| format!("unavailable: {reason}"))));
    output::text(&output::fields(&rows))
}
