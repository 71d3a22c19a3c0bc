# shellcheck shell=bash disable=SC2154
# The checks of `verification/run` on processors other than this machine's.

ARM=aarch64-unknown-linux-gnu WASI=wasm32-wasip1 WEB=wasm32-unknown-unknown
CORE_AND_GAMES=(-p pleach-core -p pleach-games --features pleach-games/learned)
ON_ARM=(qemu-aarch64 -L /usr/aarch64-linux-gnu)
# Node.js 20 aborts now and then if it takes its fast way into WASI.
ON_WASI=(node --no-warnings --no-turbo-fast-api-calls "$PWD/verification/targets/wasi.js")
WITH_VECTORS=(--config 'target."cfg(target_arch = \"wasm32\")".rustflags = ["-Ctarget-feature=+simd128"]')

need_arm() {
    need qemu-aarch64 qemu-user
    need aarch64-linux-gnu-gcc gcc-aarch64-linux-gnu
    [[ -f /usr/aarch64-linux-gnu/lib/crt1.o ]] || install_packages libc6-dev-arm64-cross
    need_target "$ARM" std
    export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER=${ON_ARM[*]}
}

need_wasi() {
    need node nodejs
    need_target "$WASI" std
    export CARGO_TARGET_WASM32_WASIP1_RUNNER=${ON_WASI[*]}
}

# tested COMMAND...: runs programs of tests, and sets $tests to how many passed.
tested() {
    "$@" &>"$log" || { cat "$log"; fail "a test failed"; }
    ! grep -q '^test result: FAILED' "$log" || { cat "$log"; fail "a test failed"; }
    tests=$(($(passed | paste -s -d +)))
}

# same_trees SET COMMAND...: the command searches with that instruction set, among others, and grows the trees that this machine does.
same_trees() {
    built --bin pleach-targets
    target/debug/pleach-targets trees | grep '^tree' >"$scratch/here"
    "${@:2}" >"$scratch/there" || { cat "$scratch/there"; fail "the searches failed with $1"; }
    grep -q "^sets .*$1" "$scratch/there" || fail "nothing searched with $1"
    grep '^tree' "$scratch/there" | diff "$scratch/here" - || fail "the trees differ with $1"
    trees=$(wc -l <"$scratch/here")
}

# Only the vectors' own operations, unoptimised, and lints. It is quick enough for every change.
target_lanes() {
    need_arm
    need_wasi
    need_target "$WEB" std
    local target
    for target in "$ARM" "$WASI"; do
        tested cargo test --config profile.dev.opt-level=0 "${WITH_VECTORS[@]}" --target "$target" -p pleach-games --lib lanes::
    done
    cargo clippy --quiet --target "$ARM" -p pleach-games -- -D warnings
    CLIPPY_CONF_DIR=$PWD/verification/targets/browser cargo clippy --quiet "${WITH_VECTORS[@]}" --target "$WEB" -p pleach -- -D warnings
    cargo clippy --quiet --locked "${WITH_VECTORS[@]}" --target "$WEB" --manifest-path web/Cargo.toml --target-dir target -- -D warnings
    echo "lanes: each operation of NEON and of WebAssembly's vectors agrees with plain integers, and the page's engine compiles"
}

target_arm() {
    need_arm
    tested cargo test --target "$ARM" "${CORE_AND_GAMES[@]}" --tests
    cargo build --quiet --target "$ARM" -p pleach-stress -p pleach-targets
    "${ON_ARM[@]}" "target/$ARM/debug/pleach-stress" 30
    same_trees neon "${ON_ARM[@]}" "target/$ARM/debug/pleach-targets" trees
    echo "arm: $tests tests and a stress run hold under QEMU, and $trees seeded trees are this machine's"
}

target_wasm() {
    need_wasi
    tested cargo test --target "$WASI" "${WITH_VECTORS[@]}" "${CORE_AND_GAMES[@]}" --tests
    same_trees simd128 cargo run --quiet --target "$WASI" "${WITH_VECTORS[@]}" -p pleach-targets trees
    echo "wasm: $tests tests hold in Node.js, and $trees seeded trees are this machine's"
}

# under_bochs PROGRAM [ARGUMENT]: runs it on an emulated Ice Lake, with its libraries, as all that a Linux system does.
under_bochs() {
    local machine=$scratch/bochs kernel=$PWD/target/bochs
    if [[ ! -d $kernel/boot ]]; then
        install_packages bochs bochs-term bochsbios vgabios isolinux syslinux-common xorriso cpio busybox-static
        (cd "$scratch" && apt-get download -qq "$(apt-cache depends linux-image-cloud-amd64 | awk '/Depends/ { print $2 }')")
        dpkg-deb --extract "$scratch"/linux-image-*.deb "$kernel"
    fi
    rm -rf "$machine"
    mkdir -p "$machine"/{root/proc,disc/isolinux}
    ldd "$1" | grep -o '/[^ ]*' | xargs cp --parents --dereference --target-directory "$machine/root" /bin/busybox
    cp "$1" "$machine/root/program"
    cp "$kernel"/boot/vmlinuz-* "$machine/disc/linux"
    (
        cd "$machine" || exit
        printf '%s\n' '#!/bin/busybox sh' '/bin/busybox mount -t proc proc /proc' "/program ${2:-}" 'echo "ended with $?"' \
            '/bin/busybox sleep 2' '/bin/busybox poweroff -f' >root/init
        chmod +x root/init
        (cd root && find . | cpio --quiet --create --format newc) >disc/initrd
        cp /usr/lib/ISOLINUX/isolinux.bin /usr/lib/syslinux/modules/bios/ldlinux.c32 disc/isolinux
        # Bochs lists some features that it lacks.
        echo "default /linux initrd=/initrd console=ttyS0,115200 quiet nokaslr mitigations=off" \
            "clearcpuid=xsaves,xsavec,pku,fsrm cryptomgr.notests panic=-1 reboot=t" >disc/isolinux/isolinux.cfg
        xorriso -as mkisofs -quiet -o disc.iso -b isolinux/isolinux.bin -no-emul-boot -boot-load-size 4 -boot-info-table disc 2>/dev/null
        printf '%s\n' 'megs: 2048' 'cpu: model=corei7_icelake_u, ips=1000000000, reset_on_triple_fault=0' 'display_library: term' \
            'ata0-master: type=cdrom, path=disc.iso, status=inserted' 'boot: cdrom' 'com1: enabled=1, mode=file, dev=serial' \
            'sound: driver=dummy' 'panic: action=fatal' >settings
        printf 'c\nq\n' >commands
        # It always exits with 1.
        TERM=vt100 bochs -q -f settings -rc commands </dev/null &>output || true
        tr -d '\r' <serial || cat output
        grep -q '^ended with 0' serial
    )
}

target_avx512() {
    need jq jq
    local run=env how=natively program programs all=0
    grep -qs avx512vl /proc/cpuinfo || run=under_bochs how="under Bochs"
    same_trees avx512 "$run" target/debug/pleach-targets trees
    cargo test --quiet "${CORE_AND_GAMES[@]}" --tests --no-run --message-format json >"$scratch/built.json"
    mapfile -t programs < <(jq -r 'select(.profile.test).executable' "$scratch/built.json")
    for program in "${programs[@]}"; do
        tested "$run" "$program"
        all=$((all + tests))
    done
    ((all > 0)) || fail "no test ran"
    echo "avx512: $all tests hold $how, and $trees seeded trees are the same with each instruction set"
}

target_page() {
    need chromium chromium
    need_target "$WEB" std
    web/build
    cargo clippy --quiet --locked --manifest-path web/Cargo.toml --target-dir target -p bind -- -D warnings
    mkdir -p target/page
    node_tool node verification/targets/page.js "$(command -v chromium)" target/page
    echo "page: a whole game of each kind was played in Chromium; target/page has screenshots"
}

run_targets() {
    local part tests trees
    for part in ${1:-lanes arm wasm avx512 page}; do "target_$part"; done
}

# instructions PROGRAM WORK...: how many a program for Arm runs.
instructions() {
    local singly=-one-insn-per-tb
    "${ON_ARM[@]}" -h | grep -q -- "$singly" || singly=-singlestep
    "${ON_ARM[@]}" "$singly" -d exec,nochain -D /dev/stderr "$@" 2>&1 >/dev/null | grep -c '^Trace'
}

run_targets_speed() {
    need_arm
    need_wasi
    local build=(build --quiet --release -p pleach-targets) game size kind playouts set counts round
    cargo "${build[@]}" --target "$ARM"
    cargo "${build[@]}" --target "$WASI"
    cp "target/$WASI/release/pleach-targets.wasm" "$scratch/portable.wasm"
    cargo "${build[@]}" --target "$WASI" "${WITH_VECTORS[@]}"
    cp "target/$WASI/release/pleach-targets.wasm" "$scratch/simd128.wasm"
    echo "Instructions a playout on Arm, scalar and with NEON. They are the second half of a run's, which leaves out its start."
    while read -r game size kind playouts; do
        counts=()
        for set in portable neon; do
            local work=("target/$ARM/release/pleach-targets" work "$game" "$size" "$kind" "$set")
            counts+=($((($(instructions "${work[@]}" $((2 * playouts))) - $(instructions "${work[@]}" "$playouts")) / playouts)))
        done
        echo "$game $size $kind: ${counts[*]}"
    done < <(printf '%s\n' 'hex 11 '{bare,plain}' 1024' 'othello 8 '{bare,plain}' 256' 'go 9 bare 64')
    echo "Playouts a second in Node.js, from builds without and with vectors: medians of 7 interleaved rounds, and of their ratios."
    while read -r game size kind playouts; do
        for ((round = 0; round < 7; round++)); do
            for set in portable simd128; do "${ON_WASI[@]}" "$scratch/$set.wasm" work "$game" "$size" "$kind" "$set" "$playouts"; done | xargs
        done | jq -rs --arg row "$game $size $kind" 'def median: sort[length / 2 | floor]; [_nwise(2)]
            | "\($row): \(map(.[0]) | median) \(map(.[1]) | median) \(map(.[1] / .[0] * 100 | round / 100) | median)"'
    done < <(printf '%s\n' 'hex 11 '{'plain 2000000','defaults 80000'} 'othello 8 '{'plain 200000','defaults 150000'} 'go 9 '{'plain 30000','defaults 8000'})
}
