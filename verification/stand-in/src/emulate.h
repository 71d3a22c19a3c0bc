// CUDA's words for a C++ compiler, so that a kernel's own source runs on the CPU. Each thread is a
// coroutine of emulator.rs, and one block runs at a time.

struct Emulator {
    unsigned thread;
    unsigned block;
    unsigned threads;
    void (*barrier)();
    unsigned long long (*shuffle_down)(unsigned mask, unsigned long long bits, unsigned distance);
    void (*trace)(unsigned long long code);
};

static const Emulator* emulator;

struct Index {
    unsigned x;
};

#define threadIdx (Index{emulator->thread})
#define blockIdx (Index{emulator->block})
#define blockDim (Index{emulator->threads})
#define __device__
#define __global__
// As on a GPU, it holds whatever the block before left there.
#define __shared__ static
#define TRACE(code) emulator->trace(code)

inline void __syncthreads() { emulator->barrier(); }

template <typename T> T __shfl_down_sync(unsigned mask, T value, unsigned distance) {
    const auto bits = __builtin_bit_cast(unsigned long long, value);
    return __builtin_bit_cast(T, emulator->shuffle_down(mask, bits, distance));
}

inline int __popc(unsigned word) { return __builtin_popcount(word); }
inline int __popcll(unsigned long long word) { return __builtin_popcountll(word); }
inline int __clz(int word) { return word == 0 ? 32 : __builtin_clz(word); }
inline unsigned __float_as_uint(float value) { return __builtin_bit_cast(unsigned, value); }

inline unsigned __umulhi(unsigned first, unsigned second) {
    return static_cast<unsigned long long>(first) * second >> 32;
}

// Calls a kernel with its arguments, which are all pointers.
template <typename... Targets> void call(void (*kernel)(Targets*...), void* const* arguments) {
    struct InOrder {
        InOrder(void (*kernel)(Targets*...), Targets*... pointers) { kernel(pointers...); }
    };
    InOrder{kernel, static_cast<Targets*>(*arguments++)...};
}

#define ENTRY(kernel)                                                                              \
    extern "C" void run_thread(const Emulator* host, void* const* arguments) {                     \
        emulator = host;                                                                           \
        call(kernel, arguments);                                                                   \
    }
