// EXTRA in the environment asks for that many more benchmarks.
#include <benchmark/benchmark.h>

#include <cstdlib>
#include <vector>

extern "C" {
#include "kernels.h"
}

static std::vector<uint64_t> words(int64_t count) {
    std::vector<uint64_t> made(static_cast<size_t>(count));
    for (uint64_t index = 0; index < made.size(); index++) made[index] = hash(&index, 1);
    return made;
}

// cppcheck-suppress constParameterCallback
static void time_product(benchmark::State &state) {
    auto limbs = words(32), sum = words(64);
    for (auto _ : state) product(limbs.data(), limbs.size(), sum.data());
}

static void time_hash(benchmark::State &state) {
    auto input = words(state.range(0));
    for (auto _ : state) benchmark::DoNotOptimize(hash(input.data(), input.size()));
}

static void time_sort(benchmark::State &state) {
    auto input = words(state.range(0));
    for (auto _ : state) {
        auto copy = input;
        sort(copy.data(), copy.size());
    }
}

int main(int count, char **arguments) {
    const char *extra = std::getenv("EXTRA");
    benchmark::RegisterBenchmark("product", time_product);
    for (int index = 0; index < 2 + (extra ? std::atoi(extra) : 0); index++) {
        benchmark::RegisterBenchmark(index % 2 ? "sort" : "hash", index % 2 ? time_sort : time_hash)
            ->Arg(1000 + 100 * (index / 2));
    }
    benchmark::Initialize(&count, arguments);
    benchmark::RunSpecifiedBenchmarks();
    return 0;
}
