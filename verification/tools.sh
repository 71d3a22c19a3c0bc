# shellcheck shell=bash
# Finding or installing the tools that the checks need. Source it from the project's root.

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

# loom_cargo SUBCOMMAND ARGUMENTS...: cargo, with loom's atomics in the core.
loom_cargo() {
    RUSTFLAGS="--cfg loom" cargo "$1" --profile loom --target-dir target/loom "${@:2}"
}

# cross_cargo LIBRARY TARGETS FOLDER SUBCOMMAND ARGUMENTS...: cargo in that folder, able to build for the
# targets, which have the library `core` or `std`.
#
# It prefers rustup's targets. Where those cannot be had, Debian's second toolchain builds the library
# from source.
cross_cargo() (
    local library=$1 targets
    read -ra targets <<<"$2"
    shift 2
    local debian=(rustc-web cargo-web rust-web-src rust-web-clippy lld-22)
    cd "$1" || return
    if ! dpkg -s "${debian[@]}" &>/dev/null; then
        if rustup target add "${targets[@]}" &>/dev/null; then
            exec cargo "${@:2}"
        fi
        echo "rustup cannot add ${targets[*]}, so Debian's toolchain is used" >&2
        install_packages "${debian[@]}" || return
    fi
    # Unless its own bin folder is on PATH, cargo looks there first, and would find the wrong clippy.
    export PATH="/usr/bin:$PATH:${CARGO_HOME:-$HOME/.cargo}/bin" RUSTC=/usr/bin/rustc
    export CARGO_TARGET_THUMBV6M_NONE_EABI_LINKER=ld.lld-22
    export CARGO_TARGET_THUMBV7EM_NONE_EABIHF_LINKER=ld.lld-22
    RUSTC_BOOTSTRAP=1 /usr/bin/cargo "$2" "-Zbuild-std=$library" "${@:3}"
)

# bare_metal_cargo FOLDER SUBCOMMAND ARGUMENTS...: the same for the chips.
bare_metal_cargo() {
    cross_cargo core "thumbv6m-none-eabi thumbv7em-none-eabihf riscv32imac-unknown-none-elf" "$@"
}

# from_pypi CHECK: installs verification/CHECK/requirements.txt in target/python-CHECK.
from_pypi() {
    local wanted=verification/$1/requirements.txt home=target/python-$1
    if ! cmp -s "$wanted" "$home/installed.txt"; then
        python3 -c 'import ensurepip' 2>/dev/null || install_packages python3-venv || return
        python3 -m venv --clear "$home" && "$home/bin/pip" install --quiet -r "$wanted" >&2 || return
        cp "$wanted" "$home/installed.txt"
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

# node_tool TOOL ARGUMENTS...: node or a tool of it, in verification/engines and with its packages.
node_tool() (
    need npm npm || return
    cd verification/engines || return
    if ! cmp -s package.json node_modules/installed.json; then
        npm install --silent --no-package-lock --ignore-scripts >&2 && cp package.json node_modules/installed.json || return
    fi
    if [[ $1 == node ]]; then "$@"; else "node_modules/.bin/$1" "${@:2}"; fi
)
