//! Starting jobs on loopback.

use std::process::{Child, Command, Stdio};

pub const SHARED_MEMORY: &str = "self,vader";
pub const TCP: &str = "self,tcp";

/// Whether the programs were built with MPICH, and not Open MPI.
pub fn is_mpich() -> bool {
    std::env::var_os("MPI_PKG_CONFIG").is_some_and(|name| name == "mpich")
}

/// `mpirun` for one or more programs, as in `-np 2 pleach search hex : -np 1 rank old`. An underscore
/// stands for a space within a word. It gives a job up after two minutes.
pub fn mpirun(transport: &str, job: &str) -> Command {
    let mut command = Command::new(if is_mpich() { "mpiexec.mpich" } else { "mpirun" });
    if is_mpich() {
        // Over UCX's TCP, MPICH 4.0 hangs in MPI_Finalize, whatever the program. In the place of that, messages take its way between
        // machines, but through shared memory.
        command.env("MPIR_CVAR_NOLOCAL", if transport == TCP { "1" } else { "0" });
        command.envs([("MPIEXEC_TIMEOUT", "120"), ("UCX_TLS", "self,sm")]);
        command.args("-launcher fork -hosts localhost -iface lo".split(' '));
    } else {
        command.args("--oversubscribe -H localhost:8 --timeout 120 --mca pml ob1".split(' '));
        command
            .args("--mca oob_tcp_if_include lo --mca btl_tcp_if_include lo --mca btl".split(' '));
        command.arg(transport);
    }
    if !job.contains("--bind-to") {
        command.args(["--bind-to", "none"]);
    }
    command.args(job.split(' ').map(|word| match word {
        "pleach" => std::env::var("PLEACH_PROGRAM").unwrap(),
        // The checks of wgpu share this file, and have no such program.
        "rank" => option_env!("CARGO_BIN_EXE_rank").unwrap_or(word).into(),
        _ if word.contains('=') => word.into(),
        _ => word.replace('_', " "),
    }));
    command.envs([("OMPI_ALLOW_RUN_AS_ROOT", "1"), ("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1")]);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

/// The exit status, standard output and standard error.
pub fn ending(child: Child) -> (i32, String, String) {
    let (output, text) =
        (child.wait_with_output().unwrap(), |bytes| String::from_utf8(bytes).unwrap());
    (output.status.code().unwrap(), text(output.stdout), text(output.stderr))
}

/// The standard output of a job that must succeed, and print nothing else.
pub fn output(command: &mut Command) -> String {
    let (status, output, errors) = ending(command.spawn().unwrap());
    assert_eq!((status, &*errors), (0, ""), "{command:?}");
    output
}
