//! How much memory this process may have.

use std::fs;
use std::path::Path;

use crate::recent::Recent;

/// The least of the machine's memory, the limits of the process's control groups, and its own.
pub fn total() -> u64 {
    static OF_THE_SYSTEM: Recent = Recent::new();
    OF_THE_SYSTEM
        .get(of_the_system)
        .min(address_space().filter(|&bytes| bytes > 0).unwrap_or(u64::MAX))
}

fn of_the_system() -> u64 {
    #[cfg(target_family = "wasm")]
    let machine = None;
    #[cfg(not(target_family = "wasm"))]
    let machine = sysinfo::System::new().ok().map(|mut system| {
        system.refresh_memory();
        system.total_memory()
    });
    let groups = fs::read_to_string("/proc/self/cgroup").ok();
    let groups = groups.and_then(|groups| of_control_groups(&groups, Path::new("/sys/fs/cgroup")));
    // Where the system does not tell, it reports 0.
    let known = [machine, groups].into_iter().flatten();
    known.filter(|&bytes| bytes > 0).fold(isize::MAX as u64, u64::min)
}

/// What `ulimit -v` and `ulimit -d` leave to be mapped. They count pages that are never touched.
pub fn address_space_left() -> Option<u64> {
    let limit = address_space()?;
    Some(limit.saturating_sub(mapped().unwrap_or(0)).max(limit / 64))
}

/// The bytes that are mapped already. Only Linux tells.
pub fn mapped() -> Option<u64> {
    let status = fs::read_to_string("/proc/self/status").ok()?;
    let kib = status.lines().find_map(|line| line.strip_prefix("VmSize:")?.strip_suffix("kB"))?;
    Some(kib.trim().parse::<u64>().ok()? << 10)
}

#[cfg(all(unix, not(target_os = "openbsd")))]
fn address_space() -> Option<u64> {
    use rustix::process::{Resource, getrlimit};
    [Resource::As, Resource::Data].into_iter().filter_map(|kind| getrlimit(kind).current).min()
}

#[cfg(not(all(unix, not(target_os = "openbsd"))))]
fn address_space() -> Option<u64> {
    None
}

/// The least limit of the `groups` that a process is in, and of all the groups above them. Slurm and
/// systemd set it on one in between.
///
/// sysinfo gives none if any of those groups lacks a file, as one does that has no controller of memory.
fn of_control_groups(groups: &str, mounted_at: &Path) -> Option<u64> {
    let limits = groups.lines().filter_map(|line| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let (folder, files) = match controllers {
            "" => ("", &["memory.max", "memory.high"][..]),
            _ if controllers.split(',').any(|name| name == "memory") => {
                ("memory", &["memory.limit_in_bytes"][..])
            }
            _ => return None,
        };
        // In a container the top of the mount is the container's own group.
        let groups = Path::new(group.trim_start_matches('/')).ancestors();
        let paths = groups.flat_map(|group| {
            files.iter().map(|file| mounted_at.join(folder).join(group.join(file)))
        });
        paths.filter_map(|path| fs::read_to_string(path).ok()?.trim().parse::<u64>().ok()).min()
    });
    limits.min()
}

#[test]
fn the_least_limit_of_any_group_above_the_process_holds() {
    let top = std::env::temp_dir().join(format!("pleach-groups-{}", std::process::id()));
    for (file, limit) in [
        ("memory.max", "900"),
        ("slurm/memory.max", "max"),
        ("slurm/job:1/memory.max", "500\n"),
        ("slurm/job:1/step/memory.max", "700\n"),
        ("slurm/other/memory.max", "100"),
        ("user/memory.high", "800"),
        ("memory/memory.limit_in_bytes", "9223372036854771712"),
        ("memory/old/memory.limit_in_bytes", "300"),
    ] {
        fs::create_dir_all(top.join(file).parent().unwrap()).unwrap();
        fs::write(top.join(file), limit).unwrap();
    }
    let found = [
        "0::/slurm/job:1/step/task",
        "0::/user",
        "0::/of/the/host",
        "5:cpu:/slurm/other\n4:blkio,memory:/old/job\n0::/",
        "1:name=systemd:/user",
    ]
    .map(|groups| of_control_groups(groups, &top));
    fs::remove_dir_all(top).unwrap();
    assert_eq!(found, [Some(500), Some(800), Some(900), Some(300), None]);
}
