# shellcheck shell=bash
# Finding or installing the tools that the checks need. Source it from the project's root.

# The other targets that the checks build for.
# shellcheck disable=SC2034
CHIPS=(thumbv6m-none-eabi thumbv7em-none-eabihf riscv32imac-unknown-none-elf) MAC=aarch64-apple-darwin WINDOWS=x86_64-pc-windows-msvc

# Installs Debian packages where that is possible, and otherwise names them.
install_packages() {
    if [[ $EUID -ne 0 ]] || ! command -v apt-get >/dev/null; then
        echo "error: this check needs the Debian packages, or their like: $*" >&2
        return 1
    fi
    apt-get update -qq >&2
    DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@" >&2
}

# need COMMAND PACKAGE
need() {
    command -v "$1" >/dev/null || install_packages "$2"
}

# game_program COMMAND PACKAGE: prints its path. Debian keeps games in a folder that root's PATH lacks.
game_program() {
    command -v "$1" || { need "/usr/games/$1" "$2" && echo "/usr/games/$1"; }
}

# Whether the `mpi` feature can be built and run.
has_mpi() {
    command -v mpirun >/dev/null && command -v mpicc >/dev/null || return
    ! command -v dpkg >/dev/null || dpkg -s libopenmpi-dev libclang-dev &>/dev/null
}

need_mpi() {
    has_mpi || install_packages openmpi-bin libopenmpi-dev libclang-dev
}

# Beside Open MPI, which Debian keeps as the default.
need_mpich() {
    need_mpi
    need pkg-config pkg-config
    { command -v mpiexec.mpich >/dev/null && pkg-config --exists mpich; } || install_packages mpich libmpich-dev
}

# vulkan_driver NAME: prints the path of the file that describes one of Mesa's drivers.
vulkan_driver() {
    compgen -G "/usr/share/vulkan/icd.d/$1_icd.$(uname -m).json" || compgen -G "/usr/share/vulkan/icd.d/$1_icd.json"
}

need_vulkan() {
    vulkan_driver lvp >/dev/null && [[ -f /usr/share/vulkan/explicit_layer.d/VkLayer_khronos_validation.json ]] && return
    install_packages mesa-vulkan-drivers libvulkan1 vulkan-validationlayers
}

# loom_cargo SUBCOMMAND ARGUMENTS...: cargo, with loom's atomics in the core.
loom_cargo() {
    RUSTFLAGS="--cfg loom" cargo "$1" --profile loom --target-dir target/loom "${@:2}"
}

need_cargo_fuzz() {
    need c++ g++ || return
    cargo fuzz --version &>/dev/null || CARGO_PROFILE_DEV_DEBUG=false cargo install cargo-fuzz --locked --debug
}

# fuzz_cargo ARGUMENTS...: cargo-fuzz. The sanitizer is an unstable option of the compiler, and
# RUSTC_BOOTSTRAP lets a stable one take it.
fuzz_cargo() {
    RUSTC_BOOTSTRAP=1 cargo fuzz "$@"
}

# from_conda PACKAGE: adds it, in this compiler's version, to target/rust.
from_conda() {
    command -v micromamba >/dev/null || { echo "error: this check needs rustup's targets, or micromamba" >&2; return 1; }
    local verb=create
    [[ ! -d target/rust/conda-meta ]] || verb=install
    micromamba "$verb" --quiet --yes --no-deps --prefix "$PWD/target/rust" --channel conda-forge \
        "$1=$(rustc --version | cut -d ' ' -f 2)" >&2
}

# build_library TARGET LIBRARY: builds Rust's own `core` or `std` from source, into target/rust.
build_library() (
    local home=$PWD/target/rust empty level=z
    [[ -d $home/lib/rustlib/src ]] || from_conda rust-src || return
    empty=$(mktemp -d)/empty
    cargo new --quiet --lib --vcs none "$empty" && echo '#![no_std]' >"$empty/src/lib.rs" || return
    # Firmware is linked with `core`. What uses `std` is only checked.
    [[ $2 == core ]] || level=0
    RUSTC_BOOTSTRAP=1 __CARGO_TESTS_ONLY_SRC_ROOT=$home/lib/rustlib/src/rust/library \
        CARGO_PROFILE_RELEASE_OPT_LEVEL=$level CARGO_PROFILE_RELEASE_CODEGEN_UNITS=1 CARGO_PROFILE_RELEASE_LTO=true \
        cargo build --quiet --release "-Zbuild-std=$2" --target "$1" --manifest-path "$empty/Cargo.toml" || return
    mkdir -p "$home/lib/rustlib/$1/lib"
    cp "$empty/target/$1"/release/deps/*.{rlib,rmeta} "$home/lib/rustlib/$1/lib"
    rm -r "${empty%/*}"
)

# need_target TARGET LIBRARY: lets cargo build for a target, which has the library `core` or `std`. It prefers rustup's
# copy of that, then conda-forge's, and then the source.
need_target() {
    local name=${1//-/_}
    if [[ ! -d target/rust/lib/rustlib/$1 ]]; then
        rustup target add "$1" &>/dev/null && return
        from_conda "rust-std-$1" 2>/dev/null || build_library "$@" || return
    fi
    export "CARGO_TARGET_${name^^}_RUSTFLAGS=--sysroot=$PWD/target/rust"
}

# firmware_cargo SUBCOMMAND ARGUMENTS...: cargo on the firmware, whose folder holds its settings.
firmware_cargo() (
    need_target thumbv6m-none-eabi core && cd verification/firmware && cargo "$1" --release --locked "${@:2}"
)

# from_pypi CHECK: installs verification/CHECK/requirements.txt in target/python-CHECK.
from_pypi() {
    local wanted=verification/$1/requirements.txt home=target/python-$1
    # One list may take in others.
    if ! cat verification/*/requirements.txt | cmp -s - "$home/installed.txt"; then
        python3 -c 'import ensurepip' 2>/dev/null || install_packages python3-venv || return
        python3 -m venv --clear "$home" && "$home/bin/pip" install --quiet -r "$wanted" >&2 || return
        cat verification/*/requirements.txt >"$home/installed.txt"
    fi
}

# python_tool TOOL ARGUMENTS...: python or a tool of it, from an environment that has OpenSpiel.
python_tool() {
    from_pypi peers && "target/python-peers/bin/$1" "${@:2}"
}

# Formats and lints each kernel, as C++ with the stand-in's header for CUDA's own words.
lint_kernels() {
    from_pypi gpu || return
    local tools=target/python-gpu/bin header=verification/stand-in/src/emulate.h game
    local sizes="constexpr int PLAYERS = 2, WORDS = 31, SIZE = 11, WIDTH = 15, PLANES = 3, HEAVY = 1, PENALTY = 1;"
    "$tools/clang-format" --dry-run --Werror gpu/kernels/*.cu "$header" || return
    for game in hex othello samegame; do
        { echo "$sizes"; printf '#include "%s"\n' "$header" gpu/kernels/{prelude,$game,blocks}.cu; } >"target/$game.cpp"
        "$tools/clang-tidy" --quiet --config-file=gpu/kernels/.clang-tidy "target/$game.cpp" -- \
            -std=c++17 -I. -Wall -Wextra -Wno-unused-const-variable || return
    done
}

# Formats and lints the C library's example and tests.
lint_c() {
    from_pypi gpu || return
    local tools=target/python-gpu/bin sources=(capi/examples/*.c capi/tests/*.c)
    "$tools/clang-format" --dry-run --Werror "${sources[@]}" || return
    "$tools/clang-tidy" --quiet "${sources[@]}" -- -std=c11 -Icapi/include -Wall -Wextra
}

# node_tool TOOL ARGUMENTS...: node or a tool of it, with the packages of verification/package.json.
node_tool() (
    need npm npm || return
    cd verification || return
    if ! cmp -s package.json node_modules/installed.json; then
        npm install --silent --no-package-lock --ignore-scripts >&2 && cp package.json node_modules/installed.json || return
    fi
    cd .. || return
    if [[ $1 == node ]]; then "$@"; else "verification/node_modules/.bin/$1" "${@:2}"; fi
)
